"""The pages of budgets, and their workbook and PDF."""

import subprocess
from io import BytesIO

import pytest
from django.utils import timezone
from python_calamine import CalamineWorkbook

from apps import demo
from apps.assessment import engine
from apps.assessment.models import PlanningSettings
from apps.core import costly
from apps.core.time_limit import OutOfTime, time_limit
from apps.inventory.models import Repair, Wall
from apps.planning.budgets import planner
from apps.planning.models import Commitment, Scenario, Treatment
from tests import build
from tests.processes import program

BUDGETS = "/admin/budgets/"
YEAR = timezone.localdate().year
TRICKY = "<b>=$x$ #y 漢"


@pytest.fixture
def district(db):
    PlanningSettings(pk=1, unit_cost=1000, currency="USD").save()
    project = build.project()
    project.county = "Lake"
    project.save()
    place = {"latitude": 39, "longitude": -121}
    build.loss(build.wall("A", face_area_m2=100, route="20", **place))
    build.loss(build.wall(TRICKY, face_area_m2=900, route=TRICKY, name=TRICKY, **place))
    build.wall("C", age_yr=64, height_m=4, length_m=50, route="20", county="Yuba")
    build.loss(build.wall("SECRET", "P2", face_area_m2=60))
    engine.assess_due()


def saved(client, name="Full", **terms):
    response = client.post(f"{BUDGETS}save/", {"name": name, "budget": "1,000,000", "years": 3} | terms)
    assert response.status_code == 302, response.context["form"].errors
    return Scenario.objects.get(pk=response.url.split("/")[-2])


def lines(table):
    rows = [cells for _, _, cells in table["rows"]]
    return [[text for *_, text in cells] for cells in [*rows, table["total"]]]


def test_a_scenario_is_saved_changed_and_deleted(staff, district):
    scenario = saved(staff, project="P1", year_budgets=f"{YEAR + 1}: 250,000", unit_cost=90, cost_area="ft2")
    assert scenario.budgets(YEAR) == (10**6, 250_000, 10**6)
    form = staff.get(f"{scenario.get_absolute_url()}?show=measure").context["form"]
    unchanged = {field.name: field.value() for field in form}
    assert saved(staff, "Half", **unchanged | {"budget": 500_000, "scenario": scenario.pk}) == scenario
    [again] = Scenario.objects.all()
    assert (again.name, again.budgets(YEAR)) == ("Half", (500_000, 250_000, 500_000))
    assert (again.unit_cost, again.cost_area, again.chosen_projects()) == (90, "ft2", [build.project()])
    staff.post(f"{scenario.get_absolute_url()}delete/")
    assert not Scenario.objects.exists()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("plan/?budget=-1", "“-1” is negative"),
        ("plan/?budget=1&years=51", "“51” is outside the range 1 to 50"),
        ("plan/?budget=1", "No cost of replacing a wall is known"),
        ("compare/?scenario=1", "Tick from 2 to 4 scenarios"),
    ],
)
def test_a_page_says_why_it_cannot_plan(staff, query, message):
    response = staff.get(BUDGETS + query)
    assert response.status_code == 400 and message in response.text


def test_works_are_totalled_by_place_and_mapped(staff, district):
    address = f"{BUDGETS}plan/?budget=200000&years=3&project=P1&show=works"
    page = staff.get(f"{address}&by=county").context
    assert lines(page["totals"]) == [
        ["Lake", "1", "50,000", "0"],
        ["Yuba", "2", "5,000", "≈ 100,000"],
        ["Total", "3", "55,000", "≈ 100,000"],
    ]
    assert [(point["name"], point["look"]) for point in page["map_points"]] == [
        ("P1 / A", "reinforce"),
        (f"P1 / {TRICKY}", "unfunded"),
    ]
    assert page["unplaced"] == 1
    narrowed = staff.get(f"{address}&by=county&only=Yuba").context["table"]
    assert [line[:3] for line in lines(narrowed)[:-1]] == [
        ["C", str(YEAR), "Measure"],
        ["C", str(YEAR + 1), "Reinforce"],
    ]


def test_every_tab_leads_with_unfunded_danger_and_shows_text_as_text(staff, district):
    scenario = saved(staff, TRICKY, budget=200_000)
    for tab in ("overview", "works&by=route", "measure", "left_out"):
        text = staff.get(f"{scenario.get_absolute_url()}?show={tab}").text
        assert text.index("1 urgent wall is not funded") < text.index("the backlog")
        assert "<b>" not in text
        assert tab != "overview" or "It is not a probability of collapse" in text


def test_scenarios_stand_side_by_side_on_the_page_in_the_workbook_and_in_the_pdf(staff, district):
    full, little = saved(staff), saved(staff, f"={TRICKY}", budget=200_000)
    address = f"{BUDGETS}compare/?scenario={full.pk}&scenario={little.pk}"
    page = staff.get(address)
    figures = {line[0].label: [figure.value for figure in line] for line in page.context["figures"]}
    assert figures["Spent"] == ["535k USD", "85k USD"]
    assert figures["Backlog at the end"] == ["0 USD", "450k USD"]
    assert page.text.count("data:image/svg+xml") == 5 and "<b>" not in page.text

    book = CalamineWorkbook.from_filelike(BytesIO(staff.get(f"{address}&format=xlsx").getvalue()))
    totals = [row for row in book.get_sheet_by_name("Works by route").to_python() if row[1] == "Total"]
    assert totals == [["Full", "Total", 5, 535_000, 100_000], [f"={TRICKY}", "Total", 4, 85_000, 100_000]]

    for document in (address, f"{little.get_absolute_url()}?"):
        pdf = staff.get(f"{document}&format=pdf").getvalue()
        text = subprocess.run(
            [program("pdftotext"), "-", "-"], input=pdf, capture_output=True
        ).stdout.decode()
        assert text.count("\f") == 2
        words = " ".join(text.split())
        for phrase in ("=<b>=$x$ #y [U+6F22]", "1 urgent wall is not funded", "450k USD", "of collapse"):
            assert phrase in words


def test_the_steady_budget_follows_the_records_and_is_left_out_of_too_large_a_request(api, monkeypatch):
    def steady():
        return api.get("plan/", budget=0, years=5, unit_cost=1000, steady="true").json()[
            "least_steady_budget"
        ]

    Wall.objects.create(project=build.project(), code="G", kind="gravity", built=YEAR - 73, face_area_m2=120)
    assert steady() == 60_000  # to reinforce the one wall, whose life ends within the plan
    Wall.objects.update(face_area_m2=60)
    assert steady() == 30_000
    monkeypatch.setattr(planner, "MOST_FOR_STEADY", 4)
    assert steady() is None


def test_a_scenario_is_seen_only_by_those_who_may_see_all_of_its_projects(staff, district):
    person = build.user("engineer", ["P1"])
    own = build.signed_in(person)
    mine = saved(own, "Mine")
    hidden = [saved(staff, "SECRET"), saved(staff, "SECRET", project=["P1", "P2"])]
    assert mine.chosen_projects() == [build.project()]
    for address in (
        BUDGETS,
        f"{mine.get_absolute_url()}?show=works",
        f"{BUDGETS}plan/?budget=9e9&show=works",
    ):
        assert "SECRET" not in own.get(address).text
    for scenario in hidden:
        answers = [
            own.get(scenario.get_absolute_url()),
            own.get(f"{BUDGETS}compare/?scenario={mine.pk}&scenario={scenario.pk}"),
            own.post(f"{BUDGETS}save/", {"name": "x", "budget": 1, "scenario": scenario.pk}),
            own.post(f"{scenario.get_absolute_url()}delete/"),
            build.Api(person).get("plan/", scenario=scenario.pk),
        ]
        assert {answer.status_code for answer in answers} == {404}
    assert own.post(f"{BUDGETS}save/", {"name": "x", "budget": 1, "project": "P2"}).status_code == 400

    viewer = build.signed_in(build.user("viewer"))
    assert viewer.post(f"{BUDGETS}save/", {"name": "x", "budget": 1}).status_code == 403
    assert viewer.post(f"{mine.get_absolute_url()}delete/").status_code == 403
    assert Scenario.objects.count() == 3


def test_a_scenario_does_not_widen_to_all_projects_when_its_last_is_deleted(db):
    first, second = build.project("A"), build.project("B")
    for name, projects in {"All": [], "A": [first], "Both": [first, second]}.items():
        Scenario.objects.create(name=name, budget=1).projects.set(projects)
    first.delete()
    left = {scenario.name: scenario.chosen_projects() for scenario in Scenario.objects.all()}
    assert left == {"All": [], "Both": [second]}


def test_recorded_costs_stand_beside_the_assumed_ones(district):
    for code, extent_pct, cost in (("A", 50, 10_000), ("A", 10, 4000), ("A", None, 1), ("SECRET", 100, 1)):
        wall = Wall.objects.get(code=code)
        Repair(
            wall=wall, completed_on=build.years_ago(3), treatment="repair", extent_pct=extent_pct, cost=cost
        ).save()
    page = build.signed_in(build.user("viewer", ["P1"])).get(f"{BUDGETS}costs/")
    assert "leaves out 1 repair with no cost, extent or face area" in page.text
    replace, _, repair = page.context["rows"]
    assert (replace["cost"], replace["offer"].is_cost_assumed, "paid_works" in replace) == (
        1000,
        False,
        False,
    )
    assert (repair["cost"], repair["offer"].is_cost_assumed) == (150, True)
    assert [repair[f"paid_{name}"] for name in ("works", "low", "median", "high")] == [2, 200, 300, 400]


def test_committed_work_is_entered_in_the_admin(staff, district):
    form = {"wall": Wall.objects.get(code="A").pk, "treatment": "replace", "year": YEAR}
    assert "is outside the range" in staff.post("/admin/planning/commitment/add/", form | {"year": 26}).text
    assert "To be done" in staff.post("/admin/planning/commitment/add/", form, follow=True).text
    assert Commitment.objects.get().decided_on == timezone.localdate()


@pytest.mark.parametrize("has_own_walls", [False, True])
def test_the_demo_has_two_scenarios_and_keeps_its_costs_from_an_agencys_own_walls(db, has_own_walls):
    if has_own_walls:
        build.wall()
    demo.load()
    full, half = (
        planner.make_plan(each, each.chosen_projects(), None) for each in Scenario.objects.order_by("pk")
    )
    assert "invented" in full.name and full.programme.risk < 0.8 * half.programme.risk
    assert bool(PlanningSettings.load().unit_cost) == Treatment.objects.exists() != has_own_walls
    assert full.prices.is_invented != has_own_walls


def test_planning_takes_turns_and_stops_at_the_time_limit(district, monkeypatch):
    person = build.user()
    staff, api = build.signed_in(person), build.Api(person)
    first, second = saved(staff), saved(staff, "Half")
    compared = f"{BUDGETS}compare/?scenario={first.pk}&scenario={second.pk}"
    pages = [f"{first.get_absolute_url()}?", f"{BUDGETS}plan/?budget=1", compared]
    monkeypatch.setattr(costly, "LONGEST_WAIT_S", 0)
    with costly.CALCULATIONS.turn(person.pk):
        answers = [*map(staff.get, pages), api.get("plan/", budget=1)]
    with costly.BULK.turn(person.pk):
        answers += [staff.get(f"{page}&format={kind}") for page in pages for kind in ("xlsx", "pdf")]
    assert {answer.status_code for answer in answers} == {429}

    plan = planner.make_plan(Scenario(budget=1, years=7), [], None)
    with pytest.raises(OutOfTime), time_limit(0):
        planner.steady_budget(plan)


def test_only_an_admin_of_all_projects_changes_the_agencys_costs(district):
    for role, projects, status in (("engineer", None, 403), ("admin", ["P1"], 403), ("admin", None, 302)):
        client = build.signed_in(build.user(role, projects))
        answer = client.post("/admin/planning/treatment/add/", {"name": "Nails", "kind": "reinforce"})
        assert answer.status_code == status
