"""The work that is done or decided, where it bears on a plan beyond what the assessments say."""

from datetime import date

from django.db.models import Exists, Max, OuterRef, QuerySet

from apps.assessment.models import Assessment
from apps.inventory.models import Repair
from apps.monitoring.models import Inspection
from apps.planning.costs import PriceList
from apps.planning.models import Commitment, is_owed
from assetdb.planning import inputs


def renewals(assessments: QuerySet[Assessment]) -> dict[int, dict[str, date]]:
    """By wall and treatment, the last day on which the whole of the wall had that work."""
    found: dict[int, dict[str, date]] = {}
    latest = _of_whole_walls(assessments).values_list("wall", "treatment").annotate(Max("completed_on"))
    for wall, treatment, day in latest:
        found.setdefault(wall, {})[treatment] = day
    return found


def repaired_since_inspected(assessments: QuerySet[Assessment]) -> set[int]:
    """Walls whose ratings all date from before a repair of the whole wall."""
    since = Inspection.objects.filter(
        wall=OuterRef("wall"), inspected_on__gte=OuterRef("completed_on"), excluded_reason=""
    )
    repairs = _of_whole_walls(assessments).filter(~Exists(since), treatment="repair")
    return set(repairs.values_list("wall", flat=True))


def open_commitments(
    assessments: QuerySet[Assessment], prices: PriceList, this_year: int
) -> dict[int, inputs.Commitment]:
    owed = Commitment.objects.filter(is_owed(), wall__in=assessments.values("pk")).order_by("pk")
    found = {}
    for row in owed.values("wall", "wall__kind", "treatment", "year", "cost"):
        treatment = prices.cheapest(row["treatment"], row["wall__kind"])
        found[row["wall"]] = inputs.Commitment(treatment, (row["year"] or this_year) - this_year, row["cost"])
    return found


def _of_whole_walls(assessments: QuerySet[Assessment]) -> QuerySet[Repair]:
    return Repair.objects.filter(wall__in=assessments.values("pk"), extent_pct=100)
