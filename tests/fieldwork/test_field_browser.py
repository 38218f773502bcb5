import pytest
from playwright.sync_api import expect

from tests.build import picture_file
from tests.fixtures.browser import sign_in

pytestmark = pytest.mark.standalone
expect.set_options(timeout=30_000)

PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const options = {clipboardData, bubbles: true, cancelable: true};
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
}"""
# The request reaches the server, and its answer is lost.
LOSE_ONE_ANSWER = """() => {
    const real = window.fetch;
    window.fetch = async (...given) => {
        window.fetch = real;
        await real(...given);
        throw new TypeError("lost");
    };
}"""


def add_wall(service):
    wall = {"project": service.api("projects/", {"project": "P"})["project"], "wall": "W"}
    pk = service.api("walls/", wall | {"kind": "mse", "built": "2000"})["id"]
    service.api("reinforcements/", wall | {"reinforcement": "R", "kind": "strip", "metal": "galvanized"})
    service.api("observation-points/", point := wall | {"point": "T"})
    for code in "12":
        about = {"element": code, "role": "in_service", "reinforcement": "R", "area_cm2": 6000}
        service.api("elements/", point | about)
    return pk


def test_a_visit_is_typed_and_pasted_on_a_tablet_and_survives_every_mishap(installation, page):
    installation.serve()
    address = f"{installation.url}/admin/field-sheet/?wall={add_wall(installation)}"
    page.set_viewport_size({"width": 768, "height": 1024})
    sign_in(page, installation.url)
    page.goto(address)
    answer, save = page.locator("#answer"), page.get_by_role("button", name="Save the visit")

    def cell(label):
        return page.get_by_label(label)

    def stored():
        return installation.api("ndt-results/?project=P")["results"]

    expect(save).to_be_enabled()
    assert page.evaluate(
        "[...document.querySelectorAll('html, .adb-scroll')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    cell("T / 1: Half-cell").focus()
    for keys in ("-900", "Enter", "880", "ArrowUp", "ArrowRight"):
        (page.keyboard.press if keys[0].isalpha() else page.keyboard.type)(keys)
    page.evaluate(PASTE, "60\t15\r\n105\tx\r\n")
    expect(cell("T / 1: LPR rate")).to_have_attribute("placeholder", "1.94")
    page.evaluate(PASTE, "1\n2\n3\n")
    expect(answer).to_contain_text("Nothing was pasted")

    page.get_by_role("button", name="Add an element or point").click()
    page.keyboard.type("B")
    page.keyboard.press("Tab")
    page.keyboard.type("<b>C")
    cell("New element: Half-cell").fill("-850")
    page.keyboard.press("Control+Enter")
    expect(answer).to_contain_text("“x” is not a number")

    # The page is lost, and the user changes units meanwhile.
    installation.sql("UPDATE core_user SET units = 'us'")
    page.goto(address)
    expect(cell("T / 1: LPR rate (µm/yr)")).to_have_attribute("placeholder", "1.94")
    expect(cell("New element: name")).to_have_value("<b>C")
    cell("T / 2: Soil resistance").fill("15")
    page.get_by_role("button", name="Add an element or point").click()  # a spare row, which stops no save
    expect(cell("New element: point").last).to_have_value("B")
    expect(cell("New element: station").last).to_be_hidden()
    expect(page.locator(".sheet-new").last.get_by_text("Half-cell")).to_be_visible()

    installation.sql("DELETE FROM django_session")
    save.click()
    expect(answer).to_contain_text("signed out")
    with page.expect_popup() as opened:
        answer.get_by_role("link").click()
    sign_in(opened.value, installation.url)
    save.click()
    expect(answer).to_contain_text("880 mV, is positive")
    assert stored() == []

    answer.get_by_role("checkbox").check()
    page.evaluate(LOSE_ONE_ANSWER)
    save.click()
    expect(answer).to_contain_text("did not answer")
    save.dblclick()
    expect(page.get_by_text("not stored again: 5 results")).to_be_visible()
    values = sorted((row["element"], round(row["rate_um_yr"] or row["potential_mv"], 2)) for row in stored())
    assert values == [("1", -900), ("1", 1.94), ("2", 0.97), ("2", 880), ("<b>C", -850)]

    page.goto(address)
    expect(save).to_be_enabled()
    expect(cell("T / 1: Half-cell")).to_have_value("")
    cell("T / 1: Measured resistance").focus()
    page.evaluate(PASTE, "60\t15")
    expect(cell("T / 1: LPR rate (mpy)")).to_have_attribute("placeholder", "0.0764")


def test_an_inspection_takes_several_photos_with_no_console_error(installation, page):
    installation.serve()
    sign_in(page, installation.url)
    page.goto(f"{installation.url}/admin/monitoring/inspection/add/?wall={add_wall(installation)}")
    page.select_option("[name=facing]", "poor")
    files = [
        {"name": f"{side}.jpg", "mimeType": "image/jpeg", "buffer": picture_file(size=(side, 30)).read()}
        for side in (40, 50)
    ]
    page.set_input_files("[name=new_photos]", files)
    page.click("[name=_continue]")
    expect(page.locator("img[src*='/thumbnail/']")).to_have_count(2)
