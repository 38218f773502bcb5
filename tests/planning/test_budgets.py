"""From the records to a plan, by the command and the API."""

import csv
import json
from io import StringIO

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.assessment import engine
from apps.assessment.models import PlanningSettings
from apps.inventory.models import Repair, Wall
from apps.planning.models import Commitment, ExpectedLife, MeasuringSettings, Treatment
from tests import build

YEAR = timezone.localdate().year


def printed(*arguments):
    output, errors = StringIO(), StringIO()
    call_command("plan", *map(str, arguments), stdout=output, stderr=errors)
    return output.getvalue(), errors.getvalue()


def planned(*arguments, budget=10**7):
    return json.loads(printed("--budget", budget, "--unit-cost", 1000, "--format", "json", *arguments)[0])


def works(plan, key="works"):
    return [(work["wall"], work["year"] - YEAR, work["treatment"], work["cost"]) for work in plan[key]]


def codes(rows):
    return [row["wall"] for row in rows]


def gravity(code, age_yr=10, **fields):
    usual = {"kind": "gravity", "built": YEAR - age_yr, "face_area_m2": 100}
    return Wall.objects.create(project=build.project(), code=code, **usual | fields)


@pytest.fixture
def unassessed(db):
    build.loss(build.wall("lost", face_area_m2=100))
    build.loss(build.wall("huge", face_area_m2=9000))
    build.loss(build.wall("no-area"))
    build.wall("old", age_yr=64, height_m=4, length_m=50)
    build.wall("good", age_yr=5, face_area_m2=100)
    build.wall("undated", built="", face_area_m2=100)
    build.inspection(gravity("damp"), drainage="poor")


def test_the_command_plans_walls_that_were_never_assessed_and_stores_nothing(unassessed):
    def everything():
        return {model: list(model._base_manager.order_by("pk").values_list()) for model in apps.get_models()}

    before = everything()
    plan = planned("--years", 3, budget=200_000)
    assert everything() == before
    assert works(plan) == [
        ("lost", 0, "reinforce", 50_000),
        ("damp", 0, "repair", 15_000),
        ("old", 0, "measure", 5000),
    ]
    assert works(plan, "provisional_works") == [("old", 1, "reinforce", 100_000)]
    money = [(year["year"] - YEAR, year["budget"], year["spent"], year["reserved"]) for year in plan["years"]]
    assert money == [(0, 200_000, 70_000, 0), (1, 200_000, 0, 100_000), (2, 200_000, 0, 0)]
    assert next(iter(plan)) == "unfunded_urgent"
    assert codes(plan["unfunded_urgent"]) == ["huge", "no-area"]
    left_out = [codes(plan[key]) for key in ("over_budget", "not_costed", "not_forecast", "deferred")]
    assert left_out == [["huge"], ["no-area"], ["undated"], []]
    assert "leaves out 1 wall in need that cannot be costed" in plan["summary"]
    assert f" in {YEAR + 1}, and stays there to {YEAR + 2}." in plan["summary"]
    [old] = plan["measure_first"]
    assert old["area_estimated"] and 0 < old["chance"] < 1
    assert old["likely_cost"] == pytest.approx(old["chance"] * 100_000, abs=50)
    assert plan["risk_bound"] <= plan["risk"] <= plan["risk_worst_first"] < plan["risk_with_no_work"]

    engine.assess_due()
    assert planned("--years", 3, budget=200_000) == plan


def test_the_table_leads_with_unfunded_danger_and_csv_does_not_drop_it_in_silence(unassessed):
    gravity("=1+1", age_yr=90)
    table, _ = printed("--budget", "200,000", "--unit-cost", 1000, "--steady")
    assert table.startswith("Urgent and unfunded (2)")
    assert all(
        text in table for text in ("not a probability of collapse", "≈ 100,000", "Least steady budget")
    )
    rows, left_out = printed("--budget", 200_000, "--unit-cost", 1000, "--format", "csv")
    assert set(codes(csv.DictReader(rows.splitlines()))) == {"lost", "damp", "old", "'=1+1"}
    assert "Urgent and unfunded, 2 walls: P1 / huge, P1 / no-area" in left_out


def test_a_year_can_have_its_own_budget_and_costs_rise_with_inflation(db):
    build.loss(build.wall(face_area_m2=100))
    plan = planned("--years", 2, "--year-budget", f"{YEAR}=0", "--inflation", 10)
    assert works(plan) == [("W1", 1, "reinforce", 55_000)]
    assert [(row["year"], row["reason"]) for row in plan["unfunded_urgent"]] == [
        (YEAR + 1, f"It waits until {YEAR + 1}.")
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--budget=-5"], "--budget: “-5” is negative"),
        (["--budget=nan"], "--budget: “nan” is not a number"),
        (["--budget=inf"], "--budget: “inf” is outside the range"),
        (["--budget=1,5"], "--budget: “1,5” is not a number"),
        (["--years=51"], "--years: “51” is outside the range 1 to 50"),
        (["--years=0"], "--years: “0” is outside the range 1 to 50"),
        (["--years=2.5"], "--years: “2.5” is not a whole number"),
        (["--unit-cost=0"], "--unit-cost: “0” is outside the range"),
        (["--unit-cost="], "No cost of replacing a wall is known"),
        (["--project=NONE"], "--project: There is no project “NONE”"),
        (["--year-budget=1999=5"], "--year-budget: 1999 is outside the plan"),
        ([f"--year-budget={YEAR}=-5"], "--year-budget: “-5” is negative"),
        (["--year-budget=soon"], "“soon” is not a year, a colon and an amount"),
    ],
)
def test_bad_terms_are_refused_by_name(db, arguments, message):
    with pytest.raises(CommandError, match=message):
        planned(*arguments)


def test_danger_that_was_seen_or_judged_does_not_wait_for_measuring(db):
    for code in ("forecast", "leaning", "judged"):
        build.wall(code, age_yr=70, resistivity_ohm_cm=500, face_area_m2=100)
    build.inspection(Wall.objects.get(code="leaning"), movement="severe")
    build.judgement(Wall.objects.get(code="judged"), "critical")
    build.judgement(build.wall("doubted", age_yr=5, face_area_m2=100), "near_end")
    build.loss(excused := build.wall("excused", face_area_m2=100))
    build.judgement(excused, "good")
    assert {wall: (year, treatment) for wall, year, treatment, _ in works(planned())} == {
        "forecast": (0, "measure"),
        "leaning": (0, "replace"),
        "judged": (0, "reinforce"),
        "doubted": (0, "reinforce"),
        "excused": (0, "reinforce"),
    }


def test_a_wall_with_no_metal_goes_by_its_condition_and_an_assumed_life(db):
    ExpectedLife(wall_kind="gravity", life_yr=40).save()
    gravity("over", age_yr=45)
    gravity("young")
    gravity("own-life", age_yr=45, kind="cantilever", design_life_yr=30)
    gravity("usual-life", age_yr=45, kind="cantilever")
    gravity("disused", age_yr=45, in_service=False)
    build.inspection(gravity("sound", age_yr=45), facing="good")
    for treatment, extent_pct in (("replace", 100), ("reinforce", 100), ("replace", 40)):
        wall = gravity(f"{treatment}-{extent_pct}", age_yr=45)
        Repair(wall=wall, completed_on=build.years_ago(2), treatment=treatment, extent_pct=extent_pct).save()
    plan = planned()
    years = {wall: year for wall, year, *_ in works(plan)}
    assert years == {"over": 0, "own-life": 0, "replace-40": 0, "sound": 10}
    assert all(work["life_assumed"] for work in plan["works"])


def test_the_agencys_treatments_take_the_place_of_assumed_ones_for_the_walls_that_they_suit(api):
    PlanningSettings(pk=1, unit_cost=100, cost_area="ft2").save()
    Treatment(name="No nails", kind="reinforce", wall_kind="gravity", offered=False).save()
    Treatment(name="Rebuild in stone", kind="replace", wall_kind="gravity", unit_cost=300).save()
    gravity("stone", age_yr=90)
    gravity("concrete", age_yr=90, kind="cantilever")
    plan = api.get("plan/", budget=10**6).json()
    named = [(work["treatment_name"], work["cost"]) for work in plan["works"]]
    assert named == [("Reinforce", 53_820), ("Rebuild in stone", 30_000)]
    assert "Reinforce costs 50 for each ft² of face (assumed: 50% of replacing)" in " ".join(
        plan["assumptions"]
    )
    assert works(planned())[1] == ("stone", 0, "replace", 100_000)  # --unit-cost stands for every replacement


def test_the_agency_can_give_its_own_cost_of_measuring(db):
    MeasuringSettings(pk=1, cost=1234).save()
    build.wall(age_yr=64, face_area_m2=100)
    plan = planned()
    assert works(plan) == [("W1", 0, "measure", 1234)]
    assert "Measuring a wall costs 1,234." in plan["assumptions"]


def test_committed_work_is_owed_until_it_is_recorded_as_a_repair(db):
    wall = gravity("G")
    Commitment(
        wall=wall, treatment="repair", year=YEAR + 2, cost=70_000, decided_on=build.years_ago(1)
    ).save()
    Repair(wall=wall, completed_on=build.years_ago(2), treatment="repair").save()
    assert works(planned()) == [("G", 2, "repair", 70_000)]
    with pytest.raises(CommandError, match=f"committed for {YEAR + 2} costs 70,000"):
        planned(budget=60_000)
    with pytest.raises(ValidationError, match="already has committed work"):
        Commitment(wall=wall, treatment="replace", year=YEAR).save()
    Repair(wall=wall, completed_on=build.years_ago(0), treatment="repair").save()
    assert works(planned()) == []
    Commitment(wall=wall, treatment="replace", year=YEAR).save()
    assert works(planned()) == [("G", 0, "replace", 100_000)]


def test_a_new_wall_fulfils_any_commitment_and_a_part_of_one_does_not(db):
    for code, extent_pct in (("new", 100), ("part", 40)):
        Commitment(wall=(wall := gravity(code)), treatment="repair", year=YEAR).save()
        build.repair(wall, extent_pct=extent_pct)
    assert works(planned()) == [("part", 0, "repair", 15_000)]


def test_a_repair_of_the_facing_does_not_pass_for_mending_a_failed_anchor(db):
    wall = gravity("anchored", kind="anchored")
    build.load_test(build.anchors(wall), creep_mm=9)
    build.inspection(gravity("urgent"), urgent=True, findings="It leans.")
    unassessed = planned()
    assert works(unassessed) == [("urgent", 0, "replace", 100_000), ("anchored", 0, "reinforce", 50_000)]
    engine.assess_due()
    assert planned() == unassessed


@pytest.mark.parametrize("quantities", [(2000, 4), (None, None)])
def test_retiring_its_steel_does_not_take_a_failed_wall_out_of_the_plan(db, quantities):
    build.loss(wall := build.wall(face_area_m2=100))
    engine.assess_due()
    wall.reinforcements.update(retired_on=timezone.localdate(), quantity=quantities[0])
    wall.reinforcements.create(
        code="R2", kind="strip", metal="galvanized", installed=str(YEAR), quantity=quantities[1]
    )
    for _ in ("before it is reassessed", "after"):
        assert works(planned()) == [("W1", 0, "reinforce", 50_000)]
        assert codes(planned(budget=0)["unfunded_urgent"]) == ["W1"]
        engine.assess_due()

    replacement = build.repair(wall)
    assert works(planned()) == []
    replacement.delete()
    assert works(planned()) == [("W1", 0, "reinforce", 50_000)]


def test_a_whole_wall_is_not_repaired_twice_unless_it_is_urgent_or_was_found_poor_again(db):
    for code, extent_pct in (("whole", 100), ("part", 60), ("poor-again", 100), ("urgent", 100)):
        wall = gravity(code)
        rating = "severe" if code == "urgent" else "poor"
        build.inspection(wall, inspected_on=build.years_ago(3), facing=rating)
        build.repair(wall, "repair", extent_pct=extent_pct, completed_on=build.years_ago(2))
    build.inspection(Wall.objects.get(code="poor-again"), facing="poor")
    plan = planned()
    assert codes(plan["works"]) == ["urgent", "part", "poor-again"]
    assert codes(plan["not_rated_again"]) == ["whole"]
    assert plan["years"][0]["statuses"]["watch"] == 1


def test_recorded_reinforcing_lasts_as_long_as_the_agency_says(db):
    Treatment(name="Buttress", kind="reinforce", wall_kind="gravity", lasts_yr=12).save()
    build.repair(gravity("propped", age_yr=90), "reinforce", completed_on=build.years_ago(13))
    assert works(planned()) == [("propped", 0, "replace", 100_000)]


def test_an_untidy_sheet_of_repairs_reaches_the_plan_and_loads_only_once(db, tmp_path):
    for code in ("whole", "part"):
        build.loss(build.wall(code, face_area_m2=100), observed_on=build.years_ago(3))
    (sheet := tmp_path / "repairs.csv").write_text(
        "Wall ID,Date Completed,Treatment,Extent (%),Cost\n"
        f'whole,5/14/{YEAR - 1},Replacement,100%,"$1,250,000"\n'
        f'part,6/20/{YEAR - 1},Rebuilt,40,"45,000"\n'
    )
    for _ in range(2):
        call_command("import", sheet, "--set", "project=P1", stdout=StringIO())
    assert sorted(Repair.objects.values_list("cost", flat=True)) == [45_000, 1_250_000]
    assert codes(planned()["works"]) == ["part"]


def test_the_api_gives_the_commands_plan_for_the_users_own_projects(unassessed):
    build.loss(build.wall("other", "P2", face_area_m2=100))
    viewer = build.Api(build.user("viewer", ["P1"]), read_only=True)
    terms = {"budget": 200_000, "unit_cost": 1000}
    assert viewer.get("plan/", **terms).json() == planned("--project", "P1", budget=200_000)
    for name, value in {"project": "P2", "budget": -1, "years": 51, "horizon": 5, "steady": "x"}.items():
        refused = viewer.get("plan/", **terms | {name: value})
        assert (refused.status_code, list(refused.json())) == (400, [name])


def test_a_request_reassesses_only_so_many_walls_and_says_so(unassessed, api, monkeypatch):
    monkeypatch.setattr("apps.planning.budgets.planner.MOST_REASSESSED", 2)
    plan = api.get("plan/", budget=1, unit_cost=1).json()
    assert "The assessments of 5 walls are out of date" in plan["notices"][0]
    assert codes(plan["unfunded_urgent"]) == ["huge", "lost"]


def test_the_number_of_queries_does_not_grow_with_the_walls(api):
    counts = []
    for number in range(2):
        wall = build.wall(f"W{number}", f"P{number}", age_yr=64, face_area_m2=100)
        Commitment(wall=wall, treatment="repair", year=YEAR).save()
        engine.assess_due()
        with CaptureQueriesContext(connection) as queries:
            assert len(api.get("plan/", budget=10**6, unit_cost=1000).json()["works"]) == number + 1
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 14
