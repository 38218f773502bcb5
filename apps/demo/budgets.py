"""Invented costs, past repairs, committed work and two scenarios, for the invented district."""

from apps.assessment.models import PlanningSettings
from apps.core.storage.rows import Row
from apps.demo.visits import ENGINEER
from apps.inventory.models import Project, Wall
from apps.planning.models import Commitment, ExpectedLife, Scenario, Treatment

UNIT_COST = 1400
BUDGET = 3_000_000
# The share of the face that was repaired, and the cost of a square metre of that.
_REPAIRS = ((20, 260), (35, 190), (10, 340))


def add_repairs(tables: dict[str, list[Row]], this_year: int) -> None:
    """Old and partial, so that they change no status."""
    old = [wall for wall in tables["walls"] if wall["built"] and wall["built"] < this_year - 20]
    for years_ago, (wall, (extent_pct, cost_per_m2)) in enumerate(zip(old[3::20], _REPAIRS, strict=False), 4):
        repair = {
            "project": wall["project"],
            "wall": wall["wall"],
            "completed_on": f"{this_year - years_ago}-09-15",
            "treatment": "repair",
            "extent_pct": extent_pct,
            "cost": round(wall["face_area_m2"] * extent_pct / 100 * cost_per_m2, -2),
            "engineer": ENGINEER,
        }
        tables["repairs"].append(repair)


def add_scenarios(this_year: int) -> None:
    """An agency that loads the demo beside its own walls must not find invented costs in its plans.

    So the agency's settings and lists are filled only where the demo is all that there is.
    """
    projects = Project.objects.filter(code__startswith="DEMO-", agency="Invented District")
    is_alone = not Project.history.exclude(history_change_reason="demo").exists()
    has_costs = (
        PlanningSettings.load().unit_cost or Treatment.objects.exists() or ExpectedLife.objects.exists()
    )
    unit_cost: int | None = UNIT_COST
    if is_alone and not has_costs:
        _add_costs()
        unit_cost = None
    walls = Wall.objects.filter(project__in=projects, kind="cantilever").exclude(built="")
    Commitment(
        wall=walls.earliest("built", "code"), treatment="repair", year=this_year + 1, cost=180_000
    ).save()
    for name, budget in (("Full request", BUDGET), ("Half the request", BUDGET / 2)):
        scenario = Scenario.objects.create(
            name=f"{name} (invented)", budget=budget, inflation_pct=2.5, discount_pct=3, unit_cost=unit_cost
        )
        scenario.projects.set(projects)


def _add_costs() -> None:
    settings = PlanningSettings.load()
    settings.unit_cost, settings.cost_area, settings.currency = UNIT_COST, "m2", "USD"
    settings.save()
    Treatment(
        name="Soil nails (invented)", kind="reinforce", wall_kind="mse", unit_cost=760, lasts_yr=40
    ).save()
    ExpectedLife(wall_kind="gravity", life_yr=60).save()
