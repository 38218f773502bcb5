from typing import Generic, TypeVar

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from apps.assessment.models import Assessment, Flag, PastAssessment
from apps.core.admin.base import ReadOnlyAdmin
from apps.core.requests import StaffRequest
from apps.inventory.models import Wall

WallRow = TypeVar("WallRow", bound=Assessment | PastAssessment | Flag)


class WallRowAdmin(ReadOnlyAdmin, Generic[WallRow]):
    """Shows a row that belongs to a wall on a page of its own, in place of a form."""

    page_template: str
    search_fields = ["wall_label__code", "wall__name", "wall_label__project_code"]

    @admin.display(description="Wall", ordering="wall")
    def wall_named(self, row: Flag | PastAssessment) -> str:
        if wall_of(row) is None:
            return f"{row.wall_label} (deleted)"
        return str(row.wall_label)

    def change_view(
        self, request: StaffRequest, object_id: str, *args: object, **kwargs: object
    ) -> HttpResponse:
        return self.page(request, self.find(request, object_id))

    def history_view(
        self, request: StaffRequest, object_id: str, extra_context: object = None
    ) -> HttpResponse:
        return self.change_view(request, object_id)

    def find(self, request: HttpRequest, object_id: str) -> WallRow:
        row: WallRow | None = self.get_object(request, object_id)
        if row is None:
            raise Http404
        return row

    def page(self, request: HttpRequest, row: WallRow, **more: object) -> HttpResponse:
        context = {"title": str(row), "opts": self.opts, "original": row, "wall": wall_of(row)} | more
        return render(request, self.page_template, self.admin_site.each_context(request) | context)


def wall_of(row: Assessment | PastAssessment | Flag) -> Wall | None:
    """`None` once it is deleted."""
    try:
        return row.wall
    except Wall.DoesNotExist:
        return None
