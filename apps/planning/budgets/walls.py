"""Reads each wall and its assessment as the planner's `Asset`."""

from datetime import date
from typing import NamedTuple

from django.db.models import F, Max, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils import timezone

from apps.assessment import engine
from apps.assessment.models import Assessment
from apps.inventory.models import Repair
from apps.planning.costs import ASSUMED, PriceList
from apps.planning.listing import Row
from apps.planning.models import Commitment, ExpectedLife, is_owed
from apps.planning.plan import CONSEQUENCES
from assetdb.dates import parse_partial, years_between
from assetdb.planning import inputs
from assetdb.planning.inputs import Asset, Life
from assetdb.results import NEAR_THE_END, WORST_FIRST, Status

USUAL_LIFE_YR = 75  # of a wall with no buried metal, where neither the agency nor its record gives one

_OF_RESULT = (
    "status",
    "steel_status",
    "judged_status",
    "condition",
    "findings",
    "basis",
    "age_yr",
    "remaining_life_yr",
    "remaining_life_low_yr",
    "remaining_life_high_yr",
)
_OF_WALL = (
    "code",
    "name",
    "kind",
    "built",
    "design_life_yr",
    "in_service",
    "consequence",
    "face_area_m2",
    "face_area_estimated",
    "route",
    "map_latitude",
    "map_longitude",
)


class PlannedWall(NamedTuple):
    """What a plan says of a wall, beside what the library needs."""

    pk: int
    project: str
    code: str
    name: str
    route: str
    district: str
    county: str
    place: tuple[float, float] | None  # latitude first
    in_service: bool
    is_area_estimated: bool
    has_consequence: bool
    asset: Asset

    @property
    def is_life_assumed(self) -> bool:
        return self.asset.life is not None and not self.asset.has_forecast


def read(
    assessments: QuerySet[Assessment], outdated: list[int], prices: PriceList, near_end_yr: float
) -> list[PlannedWall]:
    """In the order of their codes. The `outdated` walls are assessed afresh, and nothing is stored."""
    today = timezone.localdate()
    rows = _rows(assessments)
    _reassess(rows, outdated, today)
    expected_lives = dict(ExpectedLife.objects.values_list("wall_kind", "life_yr"))
    renewals = _renewals(assessments)
    commitments = _open_commitments(assessments, prices, today.year)
    walls = []
    for pk, row in rows.items():
        has_forecast = row["steel_status"] != "not_applicable"
        if has_forecast:
            life = _forecast_life(row)
        else:
            life_yr = expected_lives.get(row["kind"]) or row["wall_design_life_yr"] or USUAL_LIFE_YR
            life = _assumed_life(row, life_yr, renewals.get(pk, {}), today, near_end_yr)
        asset = Asset(
            weight=CONSEQUENCES.get(row["consequence"], max(CONSEQUENCES.values())),
            face_area_m2=row["face_area_m2"] or None,
            treatments=prices.treatments(row["kind"]),
            life=_as_judged(life, row["judged_status"], near_end_yr),
            has_forecast=has_forecast,
            status=_status(row),
            is_poor=row["condition"] in ("poor", "severe") or bool(row["findings"]),
            is_unmeasured=has_forecast and _rests_on_national_rates(row, life),
            commitment=commitments.get(pk),
        )
        walls.append(_described(row, asset))
    # Not by the database, whose order of text differs between SQLite and PostgreSQL.
    return sorted(walls, key=lambda wall: (wall.project, wall.code))


def _rows(assessments: QuerySet[Assessment]) -> dict[int, Row]:
    columns: Row = {name: F(f"wall__{name}") for name in _OF_WALL}
    columns["project"] = F("wall__project__code")
    for name in ("district", "county"):
        columns[name] = Coalesce(NullIf(f"wall__{name}", Value("")), f"wall__project__{name}")
    # The assessment has a design life of its own, which is that of the steel.
    columns["wall_design_life_yr"] = columns.pop("design_life_yr")
    return {row["pk"]: row for row in assessments.values("pk", *_OF_RESULT, **columns)}


def _reassess(rows: dict[int, Row], pks: list[int], today: date) -> None:
    for start in range(0, len(pks), engine.BATCH):
        for pk, computed in engine.compute(pks[start : start + engine.BATCH], today).items():
            if pk in rows:
                rows[pk] |= {name: getattr(computed.result, name) for name in _OF_RESULT}


def _renewals(assessments: QuerySet[Assessment]) -> dict[int, dict[str, date]]:
    """By wall and treatment, the last day on which the whole of the wall had that work."""
    whole = Repair.objects.filter(wall__in=assessments.values("pk"), extent_pct=100)
    found: dict[int, dict[str, date]] = {}
    for wall, treatment, day in whole.values_list("wall", "treatment").annotate(Max("completed_on")):
        found.setdefault(wall, {})[treatment] = day
    return found


def _open_commitments(
    assessments: QuerySet[Assessment], prices: PriceList, this_year: int
) -> dict[int, inputs.Commitment]:
    owed = Commitment.objects.filter(is_owed(), wall__in=assessments.values("pk")).order_by("pk")
    found = {}
    for row in owed.values("wall", "wall__kind", "treatment", "year", "cost"):
        treatment = prices.cheapest(row["treatment"], row["wall__kind"])
        found[row["wall"]] = inputs.Commitment(treatment, (row["year"] or this_year) - this_year, row["cost"])
    return found


def _forecast_life(row: Row) -> Life | None:
    left_yr = row["remaining_life_yr"]
    if left_yr is None or row["age_yr"] is None:
        return None
    low_yr, high_yr = row["remaining_life_low_yr"], row["remaining_life_high_yr"]
    if low_yr is None or high_yr is None:  # stored by a release that gave no range
        low_yr = high_yr = left_yr
    return Life(left_yr, low_yr, high_yr, row["age_yr"])


def _assumed_life(
    row: Row, life_yr: float, renewals: dict[str, date], today: date, near_end_yr: float
) -> Life | None:
    """The expected life less the age, with no spread: nothing is known of how such walls wear."""
    built = parse_partial(row["built"], "built")
    began_on = renewals.get("replace") or (built and built.day)
    if not began_on or not row["in_service"]:
        return None
    age_yr = years_between(began_on, today)
    left_yr = life_yr - age_yr
    if reinforced_on := renewals.get("reinforce"):
        left_yr = max(left_yr, ASSUMED["reinforce"].lasts_yr - years_between(reinforced_on, today))
    if row["condition"] in ("good", "fair"):  # what was seen outweighs an assumption
        left_yr = max(left_yr, near_end_yr)
    return Life(left_yr, left_yr, left_yr, age_yr)


def _as_judged(life: Life | None, judged_status: str | None, near_end_yr: float) -> Life | None:
    """A wall that is judged near its end has somewhere between nothing and `near_end_yr` left."""
    if judged_status != "near_end":
        return life
    if life is None:
        return Life(near_end_yr, 0, near_end_yr, USUAL_LIFE_YR)
    return Life(
        min(life.left_yr, near_end_yr), min(life.low_yr, 0), min(life.high_yr, near_end_yr), life.age_yr
    )


def _status(row: Row) -> Status:
    """Apart from poor condition, which a repair can take away. A judgement can only make it worse."""
    statuses: list[Status] = [row["steel_status"]]
    if row["status"] == "critical":
        statuses.append("critical")
    if row["condition"]:
        statuses.append("good")
    if row["judged_status"]:
        statuses.append(row["judged_status"])
    return min(statuses, key=WORST_FIRST.index)


def _rests_on_national_rates(row: Row, life: Life | None) -> bool:
    """Whether a first measurement could show that the wall needs no rebuilding after all."""
    if life is None or row["basis"] == "site" or row["judged_status"] in NEAR_THE_END:
        return False
    was_seen_in_danger = row["status"] == "critical" and (
        row["findings"] or row["steel_status"] != "critical"
    )
    is_overloaded_as_built = life.age_yr + life.high_yr < 0.1
    return not (was_seen_in_danger or is_overloaded_as_built)


def _described(row: Row, asset: Asset) -> PlannedWall:
    place = None
    if row["map_latitude"] is not None:
        place = round(row["map_latitude"], 5), round(row["map_longitude"], 5)
    return PlannedWall(
        pk=row["pk"],
        project=row["project"],
        code=row["code"],
        name=row["name"],
        route=row["route"],
        district=row["district"],
        county=row["county"],
        place=place,
        in_service=row["in_service"],
        is_area_estimated=bool(row["face_area_estimated"]),
        has_consequence=bool(row["consequence"]),
        asset=asset,
    )
