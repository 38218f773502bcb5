import json
from typing import Any, get_args

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.assessment.admin import columns
from apps.assessment.admin.wall_rows import WallRow, WallRowAdmin
from apps.assessment.models import Assessment, PastAssessment
from apps.core.admin.base import project_filter
from apps.core.requests import StaffRequest
from assetdb.corrosion.rates import FillClass

_COLUMNS = ("as_of", "status_shown", "remaining_life", "end_of_life_year", "basis_shown", "fill_class")


class FillClassFilter(admin.AllValuesFieldListFilter):
    """Django would read every result to learn which classes there are."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.lookup_choices = list(get_args(FillClass))  # type: ignore[assignment]


_FILTERS = (
    "status",
    "steel_status",
    "condition",
    ("basis", columns.BasisFilter),
    "flagged",
    ("fill_class", FillClassFilter),
)


class ResultAdmin(WallRowAdmin[WallRow]):
    remaining_life = columns.remaining_life()
    basis_shown = columns.basis()

    def get_queryset(self, request: HttpRequest) -> QuerySet[WallRow]:
        return super().get_queryset(request).defer(*columns.UNLISTED)


@admin.register(Assessment)
class AssessmentAdmin(ResultAdmin[Assessment]):
    list_display = ["wall", *_COLUMNS]
    list_filter = [*_FILTERS, project_filter(Assessment)]
    list_select_related = ["wall__project"]
    search_fields = ["wall__code", "wall__name", "wall__project__code"]
    ordering = ["severity", "remaining_life_yr"]
    status_shown = columns.status()

    def change_view(
        self, request: StaffRequest, object_id: str, *args: object, **kwargs: object
    ) -> HttpResponse:
        """A current assessment is shown on its wall's page."""
        return redirect(self.find(request, object_id).wall.page_path)


@admin.register(PastAssessment)
class PastAssessmentAdmin(ResultAdmin[PastAssessment]):
    page_template = "assessment/result.html"
    list_display = ["wall_named", *_COLUMNS]
    list_filter = [*_FILTERS, project_filter(PastAssessment)]
    ordering = ["-pk"]
    status_shown = columns.status(sorted_by="status")

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        """The first release's list was narrowed to a project by way of the wall."""
        return lookup == "wall__project__id__exact" or bool(super().lookup_allowed(lookup, value, request))

    def get_queryset(self, request: HttpRequest) -> QuerySet[PastAssessment]:
        # Not joined: a filter on the wall would then drop the rows of a wall that is deleted.
        return super().get_queryset(request).defer("inputs").prefetch_related("wall_label", "wall")

    def page(self, request: HttpRequest, row: PastAssessment, **more: object) -> HttpResponse:
        return super().page(request, row, inputs=json.dumps(row.inputs, indent=2, ensure_ascii=False))
