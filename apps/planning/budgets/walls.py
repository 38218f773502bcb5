"""Reads each wall and its assessment as the planner's `Asset`."""

from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from apps.assessment.models import Assessment
from apps.planning.budgets import verdicts, work_on_record
from apps.planning.costs import PriceList
from apps.planning.listing import Row
from apps.planning.models import ExpectedLife
from apps.planning.plan import CONSEQUENCES
from assetdb.dates import parse_partial, years_between
from assetdb.planning.inputs import Asset, Life
from assetdb.results import NEAR_THE_END, WORST_FIRST, Status

USUAL_LIFE_YR = 75  # of a wall with no buried metal, where neither the agency nor its record gives one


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
    awaits_rating: bool  # it was rated poor, and the whole of it has been repaired since
    asset: Asset

    @property
    def is_life_assumed(self) -> bool:
        return self.asset.life is not None and not self.asset.has_forecast


def read(
    assessments: QuerySet[Assessment], outdated: list[int], prices: PriceList, near_end_yr: float
) -> list[PlannedWall]:
    """In the order of their codes. The `outdated` walls are assessed afresh, and nothing is stored."""
    today = timezone.localdate()
    expected_lives = dict(ExpectedLife.objects.values_list("wall_kind", "life_yr"))
    renewals = work_on_record.renewals(assessments)
    repaired = work_on_record.repaired_since_inspected(assessments)
    commitments = work_on_record.open_commitments(assessments, prices, today.year)
    walls = []
    for pk, row in verdicts.read(assessments, outdated, today).items():
        has_forecast = row["steel_status"] != "not_applicable"
        if has_forecast:
            life = _forecast_life(row)
        else:
            life_yr = expected_lives.get(row["kind"]) or row["wall_design_life_yr"] or USUAL_LIFE_YR
            life = _assumed_life(row, life_yr, renewals.get(pk, {}), prices, today, near_end_yr)
        is_unmeasured = has_forecast and _rests_on_national_rates(row, life)
        # Work on the facing cannot mend a failed anchor, so such a finding counts against the life.
        if row["judged_status"] == "near_end" or row["steel_findings"]:
            life = _near_its_end(life, near_end_yr)
        awaits_rating = _is_poor(row) and pk in repaired and row["status"] != "critical"
        asset = Asset(
            weight=CONSEQUENCES.get(row["consequence"], max(CONSEQUENCES.values())),
            face_area_m2=row["face_area_m2"] or None,
            treatments=prices.treatments(row["kind"]),
            life=life,
            has_forecast=has_forecast,
            status=_status(row, awaits_rating),
            is_poor=_is_poor(row) and not awaits_rating,
            is_unmeasured=is_unmeasured,
            commitment=commitments.get(pk),
        )
        walls.append(_described(row, asset, awaits_rating))
    # Not by the database, whose order of text differs between SQLite and PostgreSQL.
    return sorted(walls, key=lambda wall: (wall.project, wall.code))


def _is_poor(row: Row) -> bool:
    """An inspection can be urgent with no part rated poor."""
    has_inspection_finding = any(text not in row["steel_findings"] for text in row["findings"])
    return row["condition"] in ("poor", "severe") or has_inspection_finding


def _forecast_life(row: Row) -> Life | None:
    left_yr = row["remaining_life_yr"]
    if left_yr is None or row["age_yr"] is None:
        return None
    low_yr, high_yr = row["remaining_life_low_yr"], row["remaining_life_high_yr"]
    if low_yr is None or high_yr is None:  # stored by a release that gave no range
        low_yr = high_yr = left_yr
    return Life(left_yr, low_yr, high_yr, row["age_yr"])


def _assumed_life(
    row: Row, life_yr: float, renewals: dict[str, date], prices: PriceList, today: date, near_end_yr: float
) -> Life | None:
    """The expected life less the age, with no spread: nothing is known of how such walls wear."""
    built = parse_partial(row["built"], "built")
    began_on = renewals.get("replace") or (built and built.day)
    if not began_on or not row["in_service"]:
        return None
    age_yr = years_between(began_on, today)
    left_yr = life_yr - age_yr
    if reinforced_on := renewals.get("reinforce"):
        lasts_yr = prices.cheapest("reinforce", row["kind"]).lasts_yr
        left_yr = max(left_yr, lasts_yr - years_between(reinforced_on, today))
    if row["condition"] in ("good", "fair"):  # what was seen outweighs an assumption
        left_yr = max(left_yr, near_end_yr)
    return Life(left_yr, left_yr, left_yr, age_yr)


def _near_its_end(life: Life | None, near_end_yr: float) -> Life:
    """With somewhere between nothing and `near_end_yr` left, or less if its forecast says so."""
    if life is None:
        return Life(near_end_yr, 0, near_end_yr, USUAL_LIFE_YR)
    return Life(
        min(life.left_yr, near_end_yr), min(life.low_yr, 0), min(life.high_yr, near_end_yr), life.age_yr
    )


def _status(row: Row, awaits_rating: bool) -> Status:
    """Apart from poor condition, which a repair can take away. A judgement can only make it worse."""
    statuses: list[Status] = [row["steel_status"]]
    if row["status"] == "critical":
        statuses.append("critical")
    if row["condition"]:
        statuses.append("good")
    if awaits_rating:
        statuses.append("watch")
    if row["judged_status"]:
        statuses.append(row["judged_status"])
    return min(statuses, key=WORST_FIRST.index)


def _rests_on_national_rates(row: Row, life: Life | None) -> bool:
    """Whether a first measurement could show that the wall needs no rebuilding after all."""
    if life is None or row["basis"] == "site" or row["judged_status"] in NEAR_THE_END:
        return False
    was_seen_in_danger = row["steel_findings"] or (row["status"] == "critical" and row["findings"])
    is_overloaded_as_built = life.age_yr + life.high_yr < 0.1
    return not (was_seen_in_danger or is_overloaded_as_built)


def _described(row: Row, asset: Asset, awaits_rating: bool) -> PlannedWall:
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
        awaits_rating=awaits_rating,
        asset=asset,
    )
