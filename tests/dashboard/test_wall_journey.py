import pytest
from playwright.sync_api import expect

from tests.fixtures.browser import sign_in
from tests.processes import PASSWORD

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
READINGS = [(40, 0, ""), *((400, 32 + minutes, minutes) for minutes in (1, 2, 3, 5, 10)), (40, 12, "")]


@pytest.fixture
def empty(on_sqlite):
    on_sqlite.run("adduser", "admin", "--role", "engineer", stdin=PASSWORD)
    on_sqlite.serve()
    return on_sqlite


def fits_the_phone(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 390


def add_anchored_wall(page):
    page.get_by_role("link", name="a wall", exact=True).click()
    expect(page.locator("[name=reinforcement-grout]")).to_be_hidden()
    page.fill("[name=project-code]", "I-70")
    page.fill("[name=code]", "W1")
    page.select_option("[name=kind]", "anchored")
    page.fill("[name=built]", "2015")
    page.select_option("[name=reinforcement-kind]", "ground_anchor")
    page.select_option("[name=reinforcement-grout]", "cement")
    expect(page.locator("[name=reinforcement-width_mm]")).to_be_hidden()
    expect(page.locator("[name=reinforcement-free_length_m]")).to_be_hidden()
    page.get_by_text("More about the reinforcement").click()
    page.fill("[name=reinforcement-free_length_m]", "20 ft")
    page.fill("[name=sample-ph]", "6.5")
    assert fits_the_phone(page)
    page.click("[name=_save]")


def add_load_test(page):
    page.get_by_role("link", name="Add to Load tests").click()
    for name, text in {"code": "T1", "tested_on": "2016-05-01", "proof_load_kn": "400"}.items():
        page.fill(f"[name={name}]", text)
    page.fill("[name=datum_load_kn]", "40")
    page.select_option("[name=kind]", "proof")
    page.select_option("[name=time_from]", "step")
    first = page.locator("[name=new0-load_kn]")
    first.evaluate(PASTE, "1\t2\t3\t4")
    expect(page.locator("#adb-paste-problem")).to_contain_text("Nothing was pasted")
    first.evaluate(PASTE, "".join("\t".join(map(str, row)) + "\r\n" for row in READINGS))
    expect(page.locator(".adb-readings tbody tr")).to_have_count(len(READINGS) + 1)
    first.press("Enter")
    expect(page.locator("[name=new1-load_kn]")).to_be_focused()
    assert fits_the_phone(page)
    page.click("[name=_save]")


@pytest.mark.standalone
def test_an_engineer_on_a_phone_adds_a_first_wall_and_a_load_test_and_sees_it_fail(empty, page):
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(page, empty.url)
    add_anchored_wall(page)
    expect(page.locator(".adb-lead")).to_contain_text("No life can be given", timeout=60_000)

    page.get_by_role("tab", name="Why").focus()
    for key in ("ArrowLeft", "Home", "End", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.get_by_role("tab", selected=True)).to_be_focused()
    expect(page.get_by_role("tabpanel")).to_have_accessible_name("Records")
    add_load_test(page)

    expect(page.locator(".adb-lead")).to_contain_text("The proof test T1 failed", timeout=60_000)
    expect(page.get_by_role("tab", selected=True)).to_have_text("Records")
    assert empty.sql("SELECT COUNT(*) FROM monitoring_loadreading") == [(len(READINGS),)]
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert fits_the_phone(page), tab.inner_text()
    page.get_by_role("tab", name="Results").click()
    expect(page.locator("#results .adb-status")).to_have_text("Fail")
