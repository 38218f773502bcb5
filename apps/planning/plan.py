"""The work plan's ranks and totals, all by SQL over stored figures. The rules are assetdb's own."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from django.db.models import Case, Count, F, IntegerField, Q, QuerySet, Sum, Value, When
from django.db.models.functions import Greatest

from apps.assessment.models import Assessment
from apps.planning.costs import PriceList

if TYPE_CHECKING:
    from django_stubs_ext import WithAnnotations

CONSEQUENCES = {"low": 1, "moderate": 2, "high": 3, "severe": 4}
HORIZON_YR = 30

HAS_STEEL = ~Q(steel_status="not_applicable")
MAY_NEED_REPLACING = HAS_STEEL | Q(status="critical")
PLANNED = Q(likelihood__gt=0)
UNMEASURED = HAS_STEEL & Q(last_reading_on=None)
# What a wall can lack, and how the plan then treats it.
GAPS = {
    "consequence": ("no consequence on record, ranked as severe", PLANNED & Q(wall__consequence="")),
    "life": ("no life that can be computed, ranked above “watch”", Q(steel_status="unknown")),
    "area": (
        "no face area on record, left out of areas and costs",
        MAY_NEED_REPLACING & Q(wall__face_area_m2=None),
    ),
    "steel": ("no buried steel in service and no rating, not ranked", ~PLANNED),
}
_CONSEQUENCE_WEIGHT = Case(
    *(When(wall__consequence=name, then=weight) for name, weight in CONSEQUENCES.items()),
    default=max(CONSEQUENCES.values()),
)
_SOONEST = F("remaining_life_yr").asc(nulls_first=True)
_SUMS = {
    "walls": Count("pk"),
    "without_area": Count("pk", filter=Q(wall__face_area_m2=None)),
    "with_estimated_area": Count("pk", filter=Q(wall__face_area_estimated=True)),
    "area_m2": Sum("wall__face_area_m2"),
}


class _NeedYear(TypedDict):
    need_year: int | None


class Need(NamedTuple):
    """What it would take to replace some walls, such as those whose lives end in one year."""

    key: str  # a year, "unknown", or blank for a total
    label: str
    walls: int
    without_area: int
    with_estimated_area: int
    area_m2: float | None
    cost: int | None


def ranked(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    scored = assessments.annotate(score=F("likelihood") * _CONSEQUENCE_WEIGHT)
    return scored.order_by("-score", "-likelihood", _SOONEST, "pk")


def to_measure(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    chance = F("p_status_change").desc(nulls_last=True)
    return ranked(assessments.filter(UNMEASURED)).order_by(chance, F("score").desc(), _SOONEST, "pk")


def with_need_year(
    assessments: QuerySet[Assessment], this_year: int
) -> "QuerySet[WithAnnotations[Assessment, _NeedYear]]":
    """Adds `need_year`, when each life ends. All years past the horizon count as the first one past it."""
    beyond = this_year + HORIZON_YR + 1
    year = Case(
        When(status="critical", then=Value(this_year)),
        When(remaining_life_yr=None, then=None),
        When(end_of_life_year__lt=beyond, then=Greatest("end_of_life_year", Value(this_year))),
        default=Value(beyond),
        output_field=IntegerField(),
    )
    return assessments.filter(MAY_NEED_REPLACING).annotate(need_year=year)


def needs(assessments: QuerySet[Assessment], this_year: int, prices: PriceList) -> list[Need]:
    by_year = defaultdict(list)
    for group in with_need_year(assessments, this_year).values("need_year", "wall__kind").annotate(**_SUMS):
        by_year[group["need_year"]].append(_need_of_kind(group, prices))
    years = sorted(by_year, key=lambda year: year or math.inf)
    return [_sum(str(year or "unknown"), year_label(year, this_year), by_year[year]) for year in years]


def totals_of_needs(by_year: list[Need], this_year: int) -> list[Need]:
    last_year = this_year + HORIZON_YR
    within = [need for need in by_year if need.key.isdigit() and int(need.key) <= last_year]
    return [_sum("", f"Total to {last_year}", within), _sum("", "Total of all", by_year)]


def total(assessments: QuerySet[Assessment], prices: PriceList) -> Need:
    groups = assessments.order_by().values("wall__kind").annotate(**_SUMS)
    return _sum("", "Total", [_need_of_kind(group, prices) for group in groups])


def _need_of_kind(group: Mapping[str, Any], prices: PriceList) -> Need:
    """Walls are added up by kind, since each kind may have its own cost of replacing."""
    cost = prices.cost_of_replacing(group["wall__kind"], group["area_m2"])
    counts = group["walls"], group["without_area"], group["with_estimated_area"]
    return Need("", "", *counts, group["area_m2"], None if cost is None else round(cost))


def _sum(key: str, label: str, parts: list[Need]) -> Need:
    areas_m2 = [part.area_m2 for part in parts if part.area_m2 is not None]
    costs = [part.cost for part in parts if part.cost is not None]
    return Need(
        key=key,
        label=label,
        walls=sum(part.walls for part in parts),
        without_area=sum(part.without_area for part in parts),
        with_estimated_area=sum(part.with_estimated_area for part in parts),
        area_m2=sum(areas_m2) if areas_m2 else None,
        cost=sum(costs) if costs else None,
    )


def year_label(year: int | None, this_year: int) -> str:
    if year is None:
        return "No life can be given"
    if year > this_year + HORIZON_YR:
        return f"After {this_year + HORIZON_YR}"
    if year == this_year:
        return f"{year} or overdue"
    return str(year)


def gaps(assessments: QuerySet[Assessment]) -> list[tuple[str, str, int]]:
    """The key, wording and number of walls of each of `GAPS` that some wall has."""
    counts = assessments.aggregate(
        **{f"no_{key}": Count("pk", filter=condition) for key, (_, condition) in GAPS.items()}
    )
    found = []
    for key, (wording, _) in GAPS.items():
        if number := counts[f"no_{key}"]:
            found.append((key, wording, number))
    return found
