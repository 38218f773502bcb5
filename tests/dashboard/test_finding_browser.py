import pytest
from playwright.sync_api import expect

from tests.fixtures.browser import sign_in

pytestmark = pytest.mark.standalone

# Invented. The first two stand at one point, and the third 700 m away.
WALLS = """project,wall,name,kind,built,route,milepost,latitude,longitude,line
CO,V-1,Upper tier,mse,1930,I-70,189.2,39.55,-106.22,"LINESTRING (-106.222 39.549, -106.217 39.5505)"
CO,V-2,Lower tier,gravity,1999,I70 WB,MP 189.2,39.55,-106.22,
CO,V-3,Chain-up area,gravity,1999,Interstate 70,188.7,39.553,-106.228,
CO,V-4,Beltway,gravity,1999,I-270,2,39.8,-104.95,
"""
TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


@pytest.fixture(autouse=True)
def patient_expectations():
    expect.set_options(timeout=60_000)  # as long as the page's own waits
    yield
    expect.set_options(timeout=None)


def click_wall(page, latitude, longitude, zoom):
    """Opens the map centred on a place, and clicks there."""
    address = page.url.split("#")[0]
    page.goto("about:blank")
    page.goto(f"{address}#{zoom}/{latitude}/{longitude}")
    page.locator("#adb-map[data-drawn]").click()


def test_a_wall_is_found_narrowed_to_and_opened_from_the_map(installation, page, tmp_path):
    (tmp_path / "walls.csv").write_text(WALLS)
    installation.run("import", tmp_path / "walls.csv")
    installation.serve()
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    sign_in(page, installation.url)
    page.wait_for_selector(".adb-land", state="attached")
    menu = page.locator("#nav-sidebar")

    page.get_by_label("Find a wall").focus()  # the shortcut works from within a field
    page.keyboard.press("Control+k")
    page.keyboard.type("I70")
    expect(page.locator(".adb-found a")).to_have_count(3)
    assert not [url for url in asked if "/counties/" in url]  # Home spans several states
    page.keyboard.press("ArrowUp")
    expect(page.locator(".adb-found a").last).to_be_focused()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("End")
    page.keyboard.type(" lower")
    page.keyboard.press("Enter")  # before the new results have come
    page.wait_for_url("**/admin/walls/*/")
    expect(page.locator("#content")).to_contain_text("Lower tier")

    menu.get_by_role("link", name="Walls").click()
    page.get_by_label("Route", exact=True).fill("i 70")
    page.get_by_role("button", name="Apply").click()
    page.wait_for_url("**/wall/?route=i+70")
    menu.get_by_role("link", name="Map").click()
    expect(page.locator("#adb-map")).to_have_attribute("data-drawn", "1")
    expect(page.locator(".adb-county", has_text="Summit")).to_be_visible()
    assert {url.split("/")[-1] for url in asked if "/counties/" in url} == {"colorado.geojson"}

    click_wall(page, 39.55, -106.22, zoom=9)  # a cluster of three, which parts
    expect(page.locator("#adb-map")).to_have_attribute("data-drawn", "2")
    expect(page.locator("#adb-map")).to_have_attribute("data-lines-drawn", "1")
    click_wall(page, 39.55, -106.22, zoom=16)  # two that never part
    expect(page.locator(".leaflet-popup strong")).to_have_text(["CO / V-1", "CO / V-2"])

    # Until here the fixture has failed on any outside request. From here a stand-in answers for the provider.
    referrers = set()

    def answer_tile(route):
        referrers.add(route.request.headers.get("referer"))
        route.fulfill(content_type="image/svg+xml", body=TILE)

    page.route("https://tile.openstreetmap.org/**", answer_tile)
    page.get_by_role("button", name="Streets").click()
    page.wait_for_selector(".leaflet-tile-loaded")
    credit = page.get_by_role("link", name="© OpenStreetMap contributors")
    expect(credit).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    assert (referrers, "?route=i+70#16/39.55" in page.url) == ({f"{installation.url}/"}, True)

    page.set_viewport_size({"width": 390, "height": 800})
    for path in ("map/", "inventory/wall/", "assessment/flag/", "due/", "work-plan/"):
        page.goto(f"{installation.url}/admin/{path}?route=I70&mp_from=100")
        page.get_by_text("2 filters set").click()
        page.locator(".adb-statuses summary").click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
