"""Gives the shared filters to a list of the admin, or to a view."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from unfold.views import ChangeList

from apps.assessment.finding import asked
from apps.assessment.finding.scope import scope_of
from apps.core.admin.filters import BadFilter, refusal

LIST_TEMPLATE = "assessment/finding/list.html"
REFUSAL_TEMPLATE = "assessment/finding/refused.html"

View = Callable[..., HttpResponseBase]


class NarrowedList(ChangeList):  # type: ignore[misc]
    """A list of walls or of flags. Django's own filters, search and order then work within the scope."""

    def get_filters_params(self, params: dict[str, list[str]] | None = None) -> dict[str, list[str]]:
        given = super().get_filters_params(params)
        return {name: values for name, values in given.items() if not asked.is_shared(name)}

    def get_queryset(self, request: HttpRequest, exclude_parameters: object = None) -> QuerySet[Any]:
        return scope_of(request).narrow(super().get_queryset(request, exclude_parameters))


def explains_bad_filters(view: View) -> View:
    """Answers a `BadFilter` with its message and the bar, in place of the page."""

    @wraps(view)
    def explaining(request: HttpRequest, **names: str) -> HttpResponseBase:
        try:
            return view(request, **names)
        except BadFilter as error:
            return refusal(request, error, REFUSAL_TEMPLATE)

    return explaining
