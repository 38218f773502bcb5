"""What is due, from the figures that each assessment stores."""

from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet
from django.http import QueryDict
from django.urls import reverse
from django.utils import timezone

from apps.assessment.finding import asked
from apps.assessment.models import Assessment
from apps.core import access
from apps.inventory.models import Wall
from assetdb.dates import add_years
from assetdb.planning.schedule import CAUSES

NOTICE_DAYS = 90


class Kind(NamedTuple):
    """One list of walls that have something due."""

    label: str
    condition: Q
    sorted_by: str


class Tally(NamedTuple):
    """A number of walls, and the address that lists them."""

    key: str
    label: str
    number: int
    url: str


class Item(NamedTuple):
    """One thing that a wall has due."""

    what: str
    why: str
    on: date | None = None
    is_due: bool = False


def kinds() -> dict[str, Kind]:
    today = timezone.localdate()
    soon = Q(reading_due_on__gt=today, reading_due_on__lte=add_years(today, 1))
    unequipped = Q(reading_due_for__in=("no_station", "unmeasured"))
    ending = ~Q(judged_status="") & Q(judgement_expires_on__lte=today + timedelta(days=NOTICE_DAYS))
    return {
        "now": Kind("Readings due now", Q(reading_due_on__lte=today), "severity"),
        "soon": Kind("Readings due within a year", soon, "reading_due_on"),
        "judgements": Kind(
            "Judgements to review", ending | Q(judgement_state="overtaken"), "judgement_expires_on"
        ),
        "sampling": Kind(
            "Monitored, but below the sampling advice", ~Q(sampling_gaps="") & ~unequipped, "severity"
        ),
        "unmonitored": Kind("Not monitored", unequipped, "severity"),
    }


def summary(user: access.Visitor) -> list[Tally]:
    """In one query. Each URL lists exactly `number` walls."""
    return tallies(access.visible(user, Assessment), QueryDict())


def tallies(assessments: QuerySet[Assessment], query: QueryDict) -> list[Tally]:
    """Each address keeps the shared filters that `query` holds."""
    listed = kinds()
    counts = assessments.aggregate(
        **{key: Count("pk", filter=kind.condition) for key, kind in listed.items()}
    )
    page = reverse("due")
    return [
        Tally(key, kind.label, counts[key], asked.link(page, query, show=key)) for key, kind in listed.items()
    ]


def why_readings(cause: str, replaced_on: date | None) -> str:
    """A rebuilt wall starts with no readings, which would otherwise look like neglect."""
    if replaced_on and cause in ("first", "unmeasured"):
        return (
            f"The wall was rebuilt on {replaced_on}, and its new steel has not been measured. "
            "NCHRP Report 675 advises first readings on installation"
        )
    return CAUSES[cause]


def for_wall(wall: Wall) -> list[Item]:
    """Needs no query where `wall.assessment` is at hand."""
    result = wall.assessment
    today = timezone.localdate()
    items = []
    if result.reading_due_for:
        due_on = result.reading_due_on
        is_due = due_on is not None and due_on <= today
        why = why_readings(result.reading_due_for, result.replaced_on)
        items.append(Item("Readings", f"{why}.", due_on, is_due))
    last_day = result.judgement_expires_on
    if result.judged_status and last_day:
        review = "Review of the judgement"
        if result.judgement_notice:
            items.append(Item(review, result.judgement_notice, today, is_due=True))
        else:
            items.append(Item(review, "It lapses after this day.", last_day, is_due=last_day <= today))
    if result.sampling_gaps:
        items.append(Item("Sampling", f"Below the advice of NCHRP Report 675: {result.sampling_gaps}."))
    return items
