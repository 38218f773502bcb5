"""List columns for any row that leads to a result.

`prefix` is the lookup from the row to its result, such as "wall__assessment__", or "" for a result itself.
"""

from collections.abc import Callable, Iterator
from typing import Any

from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import F, Model, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

from apps.assessment.figures import basis_label, years_left
from apps.assessment.models import BASES, Result

# Long texts that no list shows.
UNLISTED = ("reinforcements", "reasons", "missing", "next_action")

Column = Callable[[object, Model], str]  # a method of an admin class, which takes the row


def _result_of(row: Model, prefix: str) -> Result | None:
    """`None` where the wall is deleted."""
    found: object = row
    for link in prefix.split("__")[:-1]:
        found = getattr(found, link, None)
    return found if isinstance(found, Result) else None


def status(prefix: str = "", sorted_by: str = "severity") -> Column:
    @admin.display(description="Status", ordering=f"{prefix}{sorted_by}")
    def status(model_admin: object, row: Model) -> str:
        result = _result_of(row, prefix)
        return render_to_string("assessment/status.html", {"result": result}) if result else "-"

    return status


def remaining_life(prefix: str = "") -> Column:
    ordering = F(f"{prefix}remaining_life_yr").asc(nulls_last=True)

    @admin.display(description="Years left", ordering=ordering)
    def remaining_life(model_admin: object, row: Model) -> str:
        return _life_with_range(_result_of(row, prefix))

    return remaining_life


def basis(prefix: str = "") -> Column:
    @admin.display(description="Basis", ordering=f"{prefix}basis")
    def basis(model_admin: object, row: Model) -> str:
        result = _result_of(row, prefix)
        if result is None or result.remaining_life_yr is None:
            return "-"  # no forecast was made, so none rests on an assumed fill
        return basis_label(result.basis, result.assumptions)

    return basis


class BasisFilter(admin.ChoicesFieldListFilter):
    """Like the column, it leaves out results with no forecast."""

    def choices(self, changelist: ChangeList) -> Iterator[Any]:
        for choice in super().choices(changelist):
            if choice["display"] == BASES["population"]:  # one stored value, which the column tells apart
                choice["display"] = "National or adopted rates"
            yield choice

    def queryset(self, request: HttpRequest, queryset: QuerySet[Model]) -> QuerySet[Model] | None:
        if self.used_parameters:
            prefix = self.field_path.removesuffix("basis")
            queryset = queryset.filter(**{f"{prefix}remaining_life_yr__isnull": False})
        return super().queryset(request, queryset)


def _life_with_range(result: Result | None) -> str:
    if result is None or result.remaining_life_yr is None:
        return "-"
    life = years_left(result.remaining_life_yr)
    if result.remaining_life_low_yr is None or result.remaining_life_high_yr is None:
        return life
    low = years_left(result.remaining_life_low_yr)
    high = years_left(result.remaining_life_high_yr)
    if low == high:
        return life
    return f"{life} ({low} to {high})"
