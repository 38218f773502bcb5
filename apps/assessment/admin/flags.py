from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from django.contrib import admin, messages
from django.contrib.admin.views.main import ChangeList
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from apps.assessment import flags
from apps.assessment.admin import columns
from apps.assessment.admin.wall_rows import WallRowAdmin, wall_of
from apps.assessment.finding import pages, places, search
from apps.assessment.models import Flag
from apps.core import access, display
from apps.core.admin.filters import BadFilter
from apps.core.requests import StaffRequest
from apps.core.schema.fields import quote
from apps.inventory.models import Repair, Wall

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
        state = self.value()
        if not state:
            return queryset.filter(closed_at=None)
        if state not in Flag.State.values:
            raise BadFilter(f"State: {quote(state)} is not one of {', '.join(Flag.State.values)}.")
        return queryset.filter(state=state)


def _wall_and_reason(system: str) -> Callable[[Flag], str]:
    """The first column, with the reason's quantities in one system of units."""

    @admin.display(description="Wall, route and reason", ordering="wall")
    def wall_and_reason(flag: Flag) -> str:
        label, about = f"{flag.wall_label} (deleted)", []
        if wall := wall_of(flag):
            label, about = str(flag.wall_label), [wall.name, places.place_label(wall.route, wall.milepost)]
        return format_html(
            '<span class="adb-flagged"><a href="{}">{}</a> {}<small>{}</small></span>',
            reverse("admin:assessment_flag_change", args=[flag.pk]),
            label,
            " · ".join(filter(None, about)),
            display.sentence(flag.reason, system),
        )

    return wall_and_reason


@admin.register(Flag)
class FlagAdmin(WallRowAdmin[Flag]):
    page_template = "assessment/flag.html"
    list_before_template = pages.LIST_TEMPLATE
    bad_filter_template = pages.REFUSAL_TEMPLATE
    # `get_list_display` puts the wall before these.
    list_display = ["status_now", "remaining_life", "basis_now", "state", "raised_on", "acknowledged_by"]
    list_display_links = None
    list_filter = [StateFilter, ("wall__assessment__basis", columns.BasisFilter)]
    list_select_related = ["wall_label", "wall__assessment", "acknowledged_by"]
    ordering = list(Flag.WORST_FIRST)

    status_now = columns.status("wall__assessment__")
    remaining_life = columns.remaining_life("wall__assessment__")
    basis_now = columns.basis("wall__assessment__")

    @admin.display(description="Raised", ordering="raised_at")
    def raised_on(self, flag: Flag) -> str:
        return timezone.localdate(flag.raised_at).isoformat()

    def get_list_display(self, request: StaffRequest) -> list[object]:
        return [_wall_and_reason(request.user.units), *self.list_display]

    def get_changelist(self, request: HttpRequest, **kwargs: object) -> type[pages.NarrowedList]:
        return pages.NarrowedList

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Model], search_term: str
    ) -> tuple[QuerySet[Model], bool]:
        found, may_repeat = super().get_search_results(request, queryset, search_term)
        if search_term.strip():
            walls = access.visible(request.user, Wall)
            found |= queryset.filter(wall__in=walls.filter(search.matching(walls, search_term)).values("pk"))
        return found, may_repeat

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
