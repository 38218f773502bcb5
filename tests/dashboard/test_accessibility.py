"""Every main page, as axe, a phone and a keyboard meet it."""

import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.fixtures.browser import sign_in
from tests.glossary.browsing import look_up_terms

# Add a line for each new page. `RECORDS` says what {wall} and the rest stand for.
PAGES = [
    "/admin/",
    "/admin/inventory/wall/",
    "/admin/walls/{wall}/",
    "/admin/inventory/wall/add/",
    "/admin/assessment/flag/",
    "/admin/assessment/flag/{flag}/change/",
    "/admin/inventory/repair/add/?wall={wall}",
    "/admin/due/",
    "/admin/field-sheet/?wall={wall}",
    "/admin/work-plan/",
    "/admin/budgets/",
    "/admin/budgets/{scenario}/",
    "/admin/budgets/{scenario}/?show=works",
    "/admin/budgets/costs/",
    "/admin/rates/",
    "/admin/calculators/service-life/",
    "/admin/map/",
    "/admin/tables/",
    "/admin/glossary/",
    "/admin/sign-in/",
    "/admin/exchange/import/add/",
    "/admin/export/",
    "/admin/core/user/1/change/",
]
RECORDS = """
import json
from apps.assessment import engine
from tests import build

PlanningSettings(pk=1, unit_cost=1400, currency="USD").save()
Wall.objects.update(face_area_m2=300)
name = "Westbound MSE ramp at the old county fairground, lower tier"
wall = build.wall("I70-WB-0201.25-RAMP-C", name=name, face_area_m2=9000, latitude=39, longitude=-121)
build.loss(wall)
build.reading(wall)
build.fill_other_tables(wall)
engine.assess_due()
scenario = Scenario.objects.create(name="Half", budget=500_000, years=3)
print(json.dumps({"wall": wall.pk, "flag": wall.flags.get().pk, "scenario": scenario.pk}))
"""
DESK, PHONE = {"width": 1400, "height": 900}, {"width": 390, "height": 800}
# The rules whose outcome depends on the theme or the width. To run them all twice would be slow.
RULES_OF_LOOK = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
RULES_OF_LANDMARKS = [
    "landmark-one-main",
    "landmark-no-duplicate-main",
    "skip-link",
]  # axe rates them moderate

UNTIL_TERMS_ARE_LINKED = "async () => { await (await import('/static/glossary/terms.js')).loadGlossary(); }"


def found_by_axe(page, **options):
    """Only the violations leave the browser. The whole result takes longer to pass than to find."""
    page.add_style_tag(content="* { transition: none !important; }")  # or axe may read a colour midway
    run = "async options => (await axe.run(options)).violations"
    faults = []
    for violation in page.evaluate(run, {"resultTypes": ["violations"], **options}):
        if violation["impact"] in ("serious", "critical") or violation["id"] in RULES_OF_LANDMARKS:
            faults += [f"{node['html']} {node['failureSummary']}" for node in violation["nodes"]]
    return faults


def faults_of(page, address):
    """Light at a desk, then dark on a phone."""
    page.set_viewport_size(DESK)
    assert page.goto(address).ok, address
    page.evaluate(UNTIL_TERMS_ARE_LINKED)
    faults = found_by_axe(page)

    page.set_viewport_size(PHONE)
    page.evaluate("document.documentElement.classList.add('dark')")
    faults += found_by_axe(page, runOnly=RULES_OF_LOOK)
    if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
        faults.append(f"It is {width} px wide.")
    return [f"{address} {fault}" for fault in faults]


def tab_to(page, control):
    """And see that it shows the focus."""
    target = control.element_handle()
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("target => target === document.activeElement"):
            expect(control).to_have_css("outline-style", "solid")
            return
    pytest.fail(f"Tab does not reach {control}")


def use_the_keyboard(page, url):
    page.set_viewport_size(DESK)
    page.goto(f"{url}/admin/inventory/repair/")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()

    tab_to(page, filters := page.get_by_role("button", name="Filters", exact=True))
    page.keyboard.press("Enter")
    expect(page.locator("#changelist-filter :focus")).to_be_visible()
    assert found_by_axe(page) == []
    page.keyboard.press("Escape")
    expect(filters).to_be_focused()
    expect(page.locator("#changelist-filter")).to_be_hidden()

    page.goto(f"{url}/admin/budgets/")
    menu = page.get_by_role("navigation", name="Main")
    tab_to(page, menu.get_by_role("link", name="Tables"))
    tab_to(page, menu.get_by_role("button", name="admin"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Light")).to_be_focused()
    tab_to(page, page.get_by_role("button", name="Dark"))
    page.keyboard.press("Enter")
    expect(page.locator("html")).to_have_class("dark")
    tab_to(page, page.get_by_role("button", name="Log out"))
    assert found_by_axe(page) == []

    page.set_viewport_size(PHONE)
    page.reload()
    tab_to(page, page.get_by_role("button", name="Menu"))
    page.keyboard.press("Enter")
    expect(page.locator("#nav-sidebar :focus")).to_be_visible()


@pytest.mark.standalone
def test_every_main_page_passes_axe_fits_a_phone_and_works_by_keyboard(installation, page):
    ids = json.loads(installation.run("shell", "-c", RECORDS).stdout.splitlines()[-1])
    installation.serve()
    page.add_init_script(Axe().axe_script)
    faults = faults_of(page, f"{installation.url}/admin/login/")
    sign_in(page, installation.url)
    for path in PAGES:
        faults += faults_of(page, installation.url + path.format(**ids))
    assert not faults, "\n".join(faults)
    look_up_terms(page, installation.url, ids["wall"], found_by_axe)
    use_the_keyboard(page, installation.url)
