"""Expressions that sort walls."""

from django.db.models import Case, F, IntegerField, OrderBy, Q, When
from django.db.models.functions import Least

from assetdb.results import WORST_FIRST as STATUSES_WORST_FIRST


def worse_severity(prefix: str = "") -> Least:
    """That of the computed or the judged status, so that neither can hide the other.

    `prefix` is the lookup from a row to its assessment.
    """
    ranks = [
        When(Q((f"{prefix}judged_status", name)), then=rank) for rank, name in enumerate(STATUSES_WORST_FIRST)
    ]
    judged = Case(*ranks, default=len(ranks))
    return Least(f"{prefix}severity", judged, output_field=IntegerField())


_HAS_FINDING = Q(assessment__flagged=True) & ~Q(assessment__findings=[])

# Within a status, what was seen comes before what is only forecast.
WORST_FIRST: tuple[OrderBy | str, ...] = (
    worse_severity("assessment__").asc(),
    Case(When(_HAS_FINDING, then=0), When(assessment__flagged=True, then=1), default=2).asc(),
    F("assessment__remaining_life_yr").asc(nulls_last=True),
    "project__code",
    "code",
)
