from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.contrib import admin, messages
from django.contrib.admin.views.main import ChangeList
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.assessment import flags
from apps.assessment.admin import columns
from apps.assessment.admin.wall_rows import WallRowAdmin
from apps.assessment.models import Flag
from apps.core import access
from apps.core.admin.base import project_filter
from apps.core.requests import StaffRequest
from apps.inventory.models import Repair

if TYPE_CHECKING:
    from django.contrib.admin.filters import _ListFilterChoices


class StateFilter(admin.SimpleListFilter):
    """Leaves closed flags out until they are asked for."""

    title = "state"
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return list(Flag.State.choices)

    def choices(self, changelist: ChangeList) -> Iterator["_ListFilterChoices"]:
        unfiltered, *states = super().choices(changelist)
        unfiltered["display"] = "Open or acknowledged"  # Django calls it "All"
        return iter([unfiltered, *states])

    def queryset(self, request: HttpRequest, queryset: QuerySet[Flag]) -> QuerySet[Flag]:
        if state := self.value():
            return queryset.filter(state=state)
        return queryset.filter(closed_at=None)


@admin.register(Flag)
class FlagAdmin(WallRowAdmin[Flag]):
    page_template = "assessment/flag.html"
    list_display = [
        "wall_named",
        "status_now",
        "remaining_life",
        "basis",
        "state",
        "raised_at",
        "acknowledged_by",
    ]
    list_filter = [StateFilter, "status", "basis", project_filter(Flag)]
    list_select_related = ["wall_label", "wall__assessment", "acknowledged_by"]
    ordering = list(Flag.WORST_FIRST)

    status_now = columns.status("wall__assessment__")
    remaining_life = columns.remaining_life("wall__assessment__")

    def change_view(
        self, request: StaffRequest, object_id: str, *args: object, **kwargs: object
    ) -> HttpResponse:
        flag = self.find(request, object_id)
        may_acknowledge = access.may(request.user, "change", Flag)
        note = request.POST.get("note", "")
        errors = []
        if request.method == "POST":
            if not may_acknowledge:
                raise PermissionDenied
            try:
                flags.acknowledge(flag.pk, request.user, note, request.POST.get("times_raised"))
            except ValidationError as error:
                errors = error.messages
            else:
                messages.success(request, f"The flag on {flag.wall_label} is acknowledged.")
                return redirect(request.path)
        return self.page(
            request,
            flag,
            may_acknowledge=may_acknowledge,
            may_repair=access.may(request.user, "add", Repair),
            note=note,
            errors=errors,
            events=access.visible(request.user, flag.events.select_related("user").order_by("-pk")),
        )
