"""Finds walls by what an inspector types."""

from django.db.models import Q
from django.http import HttpRequest

_SEARCHED = ("code", "name", "route", "county", "district", "project__code")


def typed(request: HttpRequest, parameter: str) -> str:
    return request.GET.get(parameter, "").replace("\x00", "")[:200]


def naming(query: str) -> Q:
    """The assessments whose walls have every word of it."""
    condition = Q()
    for word in query.replace("/", " ").split():
        anywhere = Q()
        for name in _SEARCHED:
            anywhere |= Q(**{f"wall__{name}__icontains": word})
        condition &= anywhere
    return condition
