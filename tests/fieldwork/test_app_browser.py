"""The field app in Chromium: on a phone's screen, under a path prefix, and over a link that fails."""

import hashlib
import itertools
import json
import random
import re
from contextlib import closing
from io import BytesIO
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.fieldwork import link as faults
from tests.fixtures.browser import launch
from tests.processes import PASSWORD, Installation, until

pytestmark = pytest.mark.standalone
expect.set_options(timeout=30_000)

PREFIX = "/agency/walls"
_numbers = itertools.count(1)


@pytest.fixture(scope="module")
def site(tmp_path_factory, _templates):
    """With the inspectors `ana` and `ben`. Each test has a route of its own in it."""
    made = Installation(tmp_path_factory.mktemp("site"), None, _templates(None))
    with closing(made), closing(faults.Link()) as link:
        made.link, made.address = link, link.url + PREFIX
        made.env["ASSETDB_URL"] = made.address
        for name in ("ana", "ben"):
            made.sql(
                "INSERT INTO core_user (username, password, role, all_projects, is_active, units, full_name, "
                f"email, receives_digest) SELECT '{name}', password, 'inspector', 1, 1, 'si', '', '', 0 "
                "FROM core_user WHERE username = 'admin'"
            )
        made.serve()
        link.upstream_port = urlsplit(made.url).port
        yield made


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def new_phone(site, browser):
    phones = []

    def make(username):
        phones.append(Phone(site, browser))
        phones[-1].page.goto(f"{site.address}/field/")
        phones[-1].sign_in(username)
        return phones[-1]

    yield make
    site.link.faults = {}
    for phone in phones:
        phone.context.close()
        assert phone.faults == []


class Phone:
    def __init__(self, site, browser):
        self.site, self.faults, self.asked, self.agrees = site, [], [], True
        self.context = browser.new_context(
            viewport={"width": 390, "height": 844}, has_touch=True, permissions=["geolocation"]
        )
        self.context.set_default_timeout(60_000)
        self.page = self.context.new_page()
        self.main = self.page.locator("main")
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("dialog", self._answer)
        self.context.on("request", self._watch)

    def _answer(self, dialog):
        self.asked.append(dialog.message)
        (dialog.accept if self.agrees else dialog.dismiss)()

    def _watch(self, request):
        if not request.url.startswith((f"{self.site.address}/", "blob:")):
            self.faults.append(f"outside the prefix: {request.url}")

    def sign_in(self, username):
        self.page.fill("[name=username]", username)
        self.page.fill("[name=password]", PASSWORD)
        self.page.press("[name=password]", "Enter")
        self.page.wait_for_url(lambda url: "/login/" not in url)

    def tap(self, name, within=None):
        area = within or self.page
        exact = {"name": name, "exact": True}
        area.get_by_role("button", **exact).or_(area.get_by_role("link", **exact)).click()

    def open(self, tab):
        self.page.get_by_role("navigation").get_by_role("link", name=tab).click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(tab)

    def take(self, route):
        self.tap("Take walls along")
        self.page.get_by_label("Route").select_option(route)
        self.tap("Take them along")
        expect(self.main).to_contain_text("on this device.")
        expect(self.page.locator("#link")).to_be_empty()

    def signal(self, is_on):
        self.site.link.faults = {} if is_on else {"": faults.drop}
        self.context.set_offline(not is_on)

    def start(self, code):
        self.open("Walls")
        self.page.get_by_role("link", name=f"/ {code}").click()
        self.tap("Start a visit")

    def rate(self, part, rating):
        self.page.get_by_role("group", name=part, exact=True).get_by_text(rating).click()

    def add_photos(self, *contents):
        files = [
            {"name": f"{number}.png", "mimeType": "image/png", "buffer": content}
            for number, content in enumerate(contents)
        ]
        self.page.get_by_label("Choose photos").set_input_files(files)

    def finish(self):
        self.tap("Finish the visit")
        expect(self.page.get_by_role("heading", level=1)).to_have_text("Visits")

    def visit(self, code, potential="-850", photos=()):
        self.start(code)
        self.rate("Facing", "Fair")
        self.page.get_by_label("Half-cell (mV)").fill(potential)
        if photos:
            self.add_photos(*photos)
        self.finish()

    def card(self, code):
        return self.page.locator(".visit", has_text=f"/ {code},")

    def expect_all_sent(self):
        expect(self.main).to_contain_text("Nothing is left to send.")
        assert (self.kept("visits"), self.kept("photos")) == (0, 0)

    def kept(self, table):
        """How many rows the browser holds in that table, of any user."""
        return self.page.evaluate(COUNT_ROWS, table)

    def check_page(self):
        assert self.page.evaluate("document.documentElement.scrollWidth") <= 390
        found = Axe().run(self.page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []


COUNT_ROWS = """async (table) => {
    const result = (request) => new Promise((resolve) => request.onsuccess = () => resolve(request.result));
    let rows = 0;
    for (const {name} of await indexedDB.databases()) {
        const database = await result(indexedDB.open(name));
        rows += await result(database.transaction(table).objectStore(table).count());
        database.close();
    }
    return rows;
}"""

FILL_THE_DEVICE = """() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = () => { throw new DOMException("full", "QuotaExceededError"); };
    window.freeSomeSpace = () => { IDBObjectStore.prototype.put = put; };
}"""


def picture(seed):
    Image.frombytes("L", (200, 200), random.Random(seed).randbytes(40_000)).save(out := BytesIO(), "PNG")
    return out.getvalue()


def add_route(site, *codes):
    """Walls a kilometre apart, with an element each. The route has its project's name."""
    route = site.api("projects/", {"project": f"I-{next(_numbers)}"})["project"]
    for place, code in enumerate(codes):
        wall = {"project": route, "wall": code}
        where = {"route": route, "milepost": str(place), "latitude": 39 + place * 0.009, "longitude": -105}
        site.api("walls/", wall | where | {"kind": "mse", "built": "2000"})
        site.api("observation-points/", point := wall | {"point": "T"})
        site.api("elements/", point | {"element": "1", "metal": "galvanized", "area_cm2": 6000})
    return route


def rows(site, table, route):
    return site.api(f"{table}/?project={route}")["results"]


def delete(site, route, code, *tables):
    for table in tables:
        for row in site.api(f"{table}/?project={route}&wall={code}")["results"]:
            site.api(f"{table}/{row['id']}/", method="DELETE")


def test_a_day_with_no_signal_survives_reloads_and_is_sent_when_signal_returns(site, new_phone):
    route = add_route(site, "A", "<b>B")
    earlier = {"measured_on": "2020-05-01", "method": "half_cell", "potential_mv": -900}
    site.api("ndt-results/", {"project": route, "wall": "<b>B", "point": "T", "element": "1"} | earlier)
    until(lambda: site.sql("SELECT 1 FROM assessment_assessment WHERE revision != assessed_revision") == [])
    phone = new_phone("ana")
    page = phone.page
    phone.take(route)
    manifest = phone.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (manifest["errors"], manifest["manifest"]["startUrl"]) == ([], f"{site.address}/field/")

    phone.signal(False)
    page.reload()
    phone.context.set_geolocation({"latitude": 39.01, "longitude": -105, "accuracy": 10})
    phone.tap("Nearest")
    expect(page.locator(".distance")).to_have_text(["110 m S", "1.1 km S"])
    phone.check_page()
    page.locator(".walls a").first.click()
    verdict = next(row for row in rows(site, "assessments", route) if row["wall"] == "<b>B")
    for text in (f"{route} / <b>B", f"as of {verdict['as_of']}", verdict["reasons"][0], "-900 mV"):
        expect(phone.main).to_contain_text(text)
    phone.tap("Half-cell")
    expect(page.get_by_role("dialog")).to_contain_text("reference electrode")
    phone.tap("Open the glossary")
    expect(page.locator(":focus dt")).to_have_text("Half-cell")
    expect(page.get_by_role("img", name="wall in section")).to_have_js_property("naturalWidth", 528)
    phone.check_page()
    page.go_back()

    phone.tap("Start a visit")
    phone.rate("Movement", "Severe")
    phone.add_photos(picture(1), b"no picture")
    expect(phone.main).to_contain_text("“1.png” was not added")
    potential = page.get_by_label("Half-cell (mV)")
    expect(potential).to_have_attribute("inputmode", "decimal")
    potential.press_sequentially("500")
    potential.press("Enter")
    expect(phone.main).to_contain_text("500 mV is positive")
    phone.tap("Half-cell: change the sign")
    expect(phone.main).to_contain_text("-500 mV is far from the -900 mV of 2020-05-01")
    page.evaluate(FILL_THE_DEVICE)
    page.get_by_label("Measured resistance").fill("60")
    expect(page.locator("#trouble")).to_contain_text("is not being kept")
    page.evaluate("freeSomeSpace()")  # the next key keeps that value too
    page.get_by_label("Soil resistance").fill("15")
    page.get_by_label("Caption").fill("Bulge")
    expect(page.get_by_label("LPR rate (µm/yr)")).to_have_attribute("placeholder", "1.94")
    phone.kept("visits")  # a read waits for the writes before it

    page.reload()
    expect(potential).to_have_value("-500")
    expect(page.locator(".thumbnail canvas")).to_have_count(1)
    phone.check_page()
    phone.finish()
    assert "is far from" in phone.asked[-1]
    page.reload()
    expect(phone.card("<b>B")).to_contain_text("Urgent, and the office does not have it yet.")
    phone.check_page()
    assert rows(site, "inspections", route) == []

    phone.signal(True)
    phone.expect_all_sent()
    expect(phone.main).to_contain_text("Stored, but check it. T / 1: -500 mV is far from")
    [photo] = rows(site, "photos", route)
    assert (photo["caption"], site.fetch(f"api/v1/photos/{photo['id']}/file/")) == ("Bulge", picture(1))
    results = rows(site, "ndt-results", route)
    assert sorted(round(row["potential_mv"] or row["rate_um_yr"], 2) for row in results) == [-900, -500, 1.94]
    phone.open("Walls")
    expect(page.get_by_role("link", name="<b>B")).to_contain_text("Critical")


def test_only_the_servers_own_word_confirms_a_visit_and_one_sent_many_times_is_stored_once(site, new_phone):
    route = add_route(site, "A", "B")
    phone = new_phone("ana")
    phone.take(route)
    site.link.faults = {"/visits/": faults.drop}
    phone.visit("A", photos=[picture(2), picture(3)])
    card = phone.card("A")
    expect(card).to_contain_text("did not answer")

    def send(path, fault, told):
        site.link.faults = {path: fault}
        phone.tap("Send now")
        expect(card).to_contain_text(told)

    other = json.dumps({"field_app": 1, "visit": "another", "checksum": "0", "photos": [], "notices": []})
    send("/visits/", faults.answer_with(200, b"<html>Welcome to the hotel</html>"), "Wi-Fi sign-in page")
    send("/visits/", faults.answer_with(503, b'{"detail": "Busy"}'), "busy")
    send("/visits/", faults.answer_with(302, Location=f"{PREFIX}/admin/"), "sign in again")
    send("/visits/", faults.answer_with(429), "busy")
    send("/visits/", faults.answer_with(200, other.encode()), "something other than this visit")
    send("/visits/", faults.cut_halfway, "did not answer")
    send("/visits/", faults.answer_with(200, b"{}"), "Wi-Fi sign-in page")
    assert rows(site, "inspections", route) == []

    send("/visits/", faults.lose_the_answer, "did not answer")
    assert len(rows(site, "inspections", route)) == 1
    send("/photos/", faults.flip_a_bit, "error 400")
    send("/photos/", faults.cut_halfway, "did not answer")
    expect(card).to_contain_text("The server has its values, and 0 of 2 photos.")
    phone.visit("B")  # the stuck photos hold up no other visit
    expect(phone.main).to_contain_text("Confirmed by the server")
    assert (rows(site, "photos", route), phone.kept("photos")) == ([], 2)

    site.link.faults = {"/photos/": faults.lose_the_answer}
    for _ in range(3):
        phone.tap("Send now")
    site.link.faults = {}
    phone.page.reload()
    phone.expect_all_sent()
    checksums = [hashlib.sha256(picture(seed)).hexdigest() for seed in (2, 3)]
    assert sorted(row["sha256"] for row in rows(site, "photos", route)) == sorted(checksums)
    assert [len(rows(site, table, route)) for table in ("inspections", "ndt-results")] == [2, 2]


def test_a_refused_visit_holds_up_no_other_and_is_corrected_moved_or_carried_in_a_file(
    site, new_phone, tmp_path
):
    route = add_route(site, "GONE", "SLIP", "FINE", "BARE", "HEIR")
    phone = new_phone("ana")
    phone.take(route)
    phone.signal(False)
    phone.visit("GONE", "-801", [picture(4)])
    phone.visit("SLIP", "-8500")
    phone.visit("BARE", "-803")
    phone.visit("FINE", "-804")
    delete(site, route, "GONE", "elements", "observation-points", "walls")
    delete(site, route, "BARE", "elements")
    phone.signal(True)
    expect(phone.main).to_contain_text("Confirmed by the server")
    expect(phone.card("GONE")).to_contain_text("This wall has been deleted")
    expect(phone.card("SLIP")).to_contain_text("T / 1, Half-cell: “-8500” is outside the range")
    expect(phone.card("BARE")).to_contain_text("no longer in the wall")
    assert [row["wall"] for row in rows(site, "inspections", route)] == ["FINE"]

    phone.tap("Correct", phone.card("SLIP"))
    phone.page.get_by_label("Half-cell (mV)").fill("-802")
    phone.finish()
    phone.tap("Correct", phone.card("BARE"))
    expect(phone.main).to_contain_text("The wall has no element T / 1. It will be added")
    phone.finish()
    expect(phone.page.locator(".visit")).to_have_count(1)

    with phone.page.expect_download() as download:
        phone.tap("Save to a file")
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    (cut := tmp_path / "cut.json").write_text(saved.read_text()[:-500])
    desk = new_phone("ben")
    desk.take(route)
    desk.open("Visits")
    desk.page.get_by_label("Bring in a saved visit").set_input_files([cut, saved, saved])
    expect(desk.main).to_contain_text(
        re.compile("is damaged.*has been brought in.*is already on this device")
    )
    desk.tap("Move to another wall")
    desk.page.get_by_role("link", name="/ HEIR").click()
    desk.finish()
    desk.expect_all_sent()
    stored = {row["wall"]: (row["potential_mv"], row["operator"]) for row in rows(site, "ndt-results", route)}
    assert stored == {
        "HEIR": (-801, "ana"),
        "SLIP": (-802, "ana"),
        "BARE": (-803, "ana"),
        "FINE": (-804, "ana"),
    }
    assert [row["wall"] for row in rows(site, "photos", route)] == ["HEIR"]

    phone.tap("Send again")
    expect(phone.card("GONE")).to_contain_text("with other values")


def test_unsent_work_outlasts_an_expired_sign_in_and_a_sign_out_and_no_other_user_sees_it(site, new_phone):
    route = add_route(site, "A")
    phone = new_phone("ana")
    page = phone.page
    phone.take(route)
    site.sql("DELETE FROM django_session")
    page.reload()
    phone.visit("A", "-801")
    expect(page.locator("#link")).to_contain_text("Your sign-in has expired")

    def expect_nothing_of_anas():
        expect(phone.main).to_contain_text("No walls are on this device.")
        phone.open("Visits")
        expect(phone.main).to_contain_text("Nothing is left to send.")
        assert (phone.kept("walls"), phone.kept("sent"), phone.kept("visits")) == (0, 0, 1)

    # Another user picks the phone up and signs in.
    phone.tap("Sign in")
    phone.sign_in("ben")
    expect_nothing_of_anas()
    assert rows(site, "inspections", route) == []

    # A sign-out with no signal ends the server's session as soon as there is some.
    expect(page.locator("#link")).to_be_empty()
    phone.signal(False)
    phone.open("Account")
    phone.tap("Sign out")
    expect(phone.main).to_contain_text("Signing in needs a connection.")
    phone.signal(True)
    phone.sign_in("ana")
    assert (phone.asked, site.sql("SELECT count(*) FROM django_session")) == ([], [(1,)])
    phone.open("Visits")
    phone.expect_all_sent()
    [stored] = rows(site, "inspections", route)
    assert site.api(f"inspections/{stored['id']}/history/")["results"][0]["user"] == "ana"

    # From the admin's menu, with a visit unfinished and a field sheet unsaved.
    phone.open("Walls")
    phone.take(route)
    phone.start("A")
    phone.rate("Joints", "Poor")
    phone.tap("Finish later")
    expect(phone.card("A")).to_contain_text("Not finished")
    page.goto(f"{site.address}/admin/field-sheet/?wall={rows(site, 'walls', route)[0]['id']}")
    expect(page.get_by_role("button", name="Save the visit")).to_be_enabled()
    page.get_by_label("T / 1: Half-cell").fill("-777")
    for phone.agrees in (False, True):
        assert "-777" in page.evaluate("JSON.stringify(localStorage)")
        with page.expect_event("dialog"):
            page.locator("form[action$='/logout/'] button").dispatch_event("click")
    page.wait_for_url(lambda url: "field-sheet" not in url)
    assert re.search(
        rf"Not sent: 1 visit.*Not saved: the field sheet of {route} / A", phone.asked[0], re.DOTALL
    )
    assert "-777" not in page.evaluate("JSON.stringify(localStorage)")
    assert phone.kept("walls") == 0
    page.goto(f"{site.address}/field/")
    phone.sign_in("ben")
    expect_nothing_of_anas()
