"""How a wall's status and flags have changed."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.urls import reverse

from apps.assessment.figures import without_caveat
from apps.assessment.models import FlagEvent
from apps.dashboard.wall.dossier import Dossier

SHOWN = 8


class Event(NamedTuple):
    at: datetime
    what: str
    text: str
    url: str
    status: str = ""


def of(dossier: Dossier) -> list[Event]:
    """The latest first."""
    events = [*_assessments(dossier), *_flag_events(dossier)]
    return sorted(events, key=lambda event: event.at, reverse=True)[:SHOWN]


def _assessments(dossier: Dossier) -> Iterator[Event]:
    past = dossier.wall.past_assessments.defer("inputs", "reinforcements").order_by("-pk")
    for result in dossier.visible(past)[:SHOWN]:
        if result.assessed_at:
            verdict = dossier.in_units(without_caveat(result.reasons[0]))
            url = reverse("admin:assessment_pastassessment_change", args=[result.pk])
            yield Event(result.assessed_at, result.status_label, verdict, url, result.status)


def _flag_events(dossier: Dossier) -> Iterator[Event]:
    events = FlagEvent.objects.filter(flag__wall=dossier.wall).select_related("user").order_by("-pk")
    for event in dossier.visible(events)[:SHOWN]:
        text = dossier.in_units(without_caveat(event.text))
        if event.user:  # what a person wrote keeps the units that they wrote it in
            text = f"{event.user}: {event.text}"
        url = reverse("admin:assessment_flag_change", args=[event.flag_id])
        yield Event(event.at, f"Flag {event.kind}", text, url)
