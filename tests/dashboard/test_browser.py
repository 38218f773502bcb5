import pytest
from playwright.sync_api import expect

from tests.dashboard.test_report import text_of
from tests.fixtures.browser import sign_in
from tests.processes import until

MARKUP = '<img src="x" onerror="alert(1)">'


@pytest.fixture
def served(installation, page):
    installation.assessments()
    installation.serve()
    sign_in(page, installation.url)
    return installation


def open_wall(page, code):
    page.get_by_label("Find a wall").fill(code)
    page.keyboard.press("Enter")
    page.get_by_role("link", name=code, exact=True).click()


def test_a_field_visit_changes_the_status_and_the_flag_is_acknowledged_and_reported(served, page):
    open_wall(page, "10-0277")
    wall_page, status = page.url, page.locator(".adb-lead .adb-status")
    expect(status).to_have_text("Watch")

    page.locator("#content").get_by_role("link", name="Field sheet").click()
    page.locator("[data-column=rate_um_yr]").first.fill("200")
    page.get_by_role("button", name="Save the visit").click()
    page.locator("[name=confirmed]").check()  # an unusual rate
    page.get_by_role("button", name="Save the visit").click()
    page.wait_for_url(lambda url: "field-sheet" not in url)

    until(lambda: page.goto(wall_page) and status.inner_text() != "Watch")
    expect(status).to_have_text("Past forecast")
    page.get_by_role("tab", name="Plots").click()
    page.wait_for_function("[...document.querySelectorAll('.adb-plot')].every(plot => plot.naturalWidth)")
    drawn = page.locator(".adb-plot").evaluate_all("plots => plots.map(plot => plot.alt)")
    assert [alt.split(".")[0] for alt in drawn] == [
        "Plot: Growth chart of metal loss",
        "Plot: Elements past their allowance, by year",
        "Plot: Corrosion rates",
    ]

    page.get_by_role("link", name="Acknowledge the flag").click()
    page.get_by_label("What has been done").fill("Test pit booked")
    page.get_by_role("button", name="Acknowledge").click()
    page.locator("#content").get_by_role("link", name="10-0277").click()
    expect(page.locator(".adb-flag")).to_contain_text("Acknowledged by admin: Test pit booked")

    with page.expect_download() as download:
        page.get_by_role("link", name="Condition report").click()
    assert download.value.suggested_filename == "ca-north-10-0277-condition-report.pdf"
    text = text_of(download.value.path().read_bytes())
    assert ("Past forecast" in text, "Test pit booked" in text) == (True, True)


def test_a_wall_is_placed_by_clicking_and_its_pop_up_shows_text_as_text(served, page):
    served.sql("UPDATE inventory_wall SET latitude = NULL, longitude = NULL, map_latitude = NULL")
    served.sql(f"UPDATE inventory_wall SET name = '{MARKUP}'")
    open_wall(page, "28-0294")
    page.get_by_role("tab", name="The wall").click()
    page.get_by_role("link", name="Set its location").click()
    chart = page.locator("#adb-map[data-ready]")
    chart.click()
    page.get_by_label("Click along its line").check()
    for x in (200, 300, 400):
        chart.click(position={"x": x, "y": 100})
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("button", name="Save the location").click()
    page.wait_for_selector("text=is saved")
    [(*point, line)] = served.sql("SELECT latitude, longitude, line FROM inventory_wall WHERE line <> ''")
    assert (point, line.count(",")) == (pytest.approx([39, -97], abs=0.5), 1)  # where an empty map opens

    page.get_by_role("link", name="Home").click()
    page.locator("#adb-map[data-drawn='1']").click()
    expect(page.locator(".leaflet-popup")).to_contain_text(f"28-0294 {MARKUP}")
    page.locator(".adb-legend").get_by_label("Near or past end").uncheck()
    page.wait_for_selector("#adb-map[data-drawn='0']")


def test_a_tile_address_replaces_the_outlines(served, page):
    page.wait_for_selector(".adb-land", state="attached")
    page.goto(f"{served.url}/admin/dashboard/mapsettings/")
    page.fill("#id_tile_url", f"{served.url}/static/core/icon.svg?{{z}}/{{x}}/{{y}}")
    page.fill("#id_tile_credit", MARKUP)
    page.click("[name=_save]")
    page.get_by_role("link", name="Home").click()
    page.wait_for_selector(".leaflet-tile-loaded")
    expect(page.locator(".leaflet-control-attribution")).to_contain_text(MARKUP)
    assert page.locator(".adb-land").count() == 0
