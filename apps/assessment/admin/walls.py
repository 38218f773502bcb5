from typing import Any

from django.contrib import admin
from django.contrib.admin.views.main import ORDER_VAR
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from apps.assessment.admin import columns
from apps.assessment.finding import order, pages, search
from apps.assessment.models import WAITING, Assessment
from apps.core import access
from apps.core.admin.filters import BadFilter
from apps.core.schema.fields import quote
from apps.inventory.admin import WallAdmin
from apps.inventory.models import Wall
from apps.inventory.models.wall import KINDS

DECADES = 8
UNLOCATED = Q(wall__map_latitude=None)

Choices = dict[str, tuple[str, Q]]  # a label and a condition on assessments, by the value in the address


def life_spans() -> Choices:
    """When a life ends. Every wall is in exactly one."""
    this_decade = timezone.localdate().year // 10 * 10
    horizon = this_decade + 10 * DECADES
    has_life_left = Q(remaining_life_yr__gt=0)
    spans = {"past": ("Past", Q(remaining_life_yr__lte=0))}
    for start in range(this_decade, horizon, 10):
        ends_within = Q(end_of_life_year__lt=start + 10)
        # This decade has no lower bound: a result stored in December 2029 may still say 2029 in January.
        if start > this_decade:
            ends_within &= Q(end_of_life_year__gte=start)
        spans[str(start)] = (f"{start}s", has_life_left & ends_within)
    ends_later = Q(end_of_life_year__gte=horizon) | Q(end_of_life_year=None)
    spans["later"] = (f"{horizon} or later", has_life_left & ends_later)
    spans["none"] = ("No forecast", Q(remaining_life_yr=None))
    return spans


class _ResultFilter(admin.SimpleListFilter):
    def offered(self) -> Choices:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return [(value, label) for value, (label, _) in self.offered().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Wall]) -> QuerySet[Wall]:
        value = self.value()
        if not value:
            return queryset
        offered = self.offered()
        if value not in offered:
            raise BadFilter(f"{self.parameter_name}: {quote(value)} is not one of {', '.join(offered)}.")
        _, condition = offered[value]
        return queryset.filter(pk__in=Assessment.objects.filter(condition).values("pk"))


class EndFilter(_ResultFilter):
    title = "end of life"
    parameter_name = "ends"

    def offered(self) -> Choices:
        return life_spans()


class GapFilter(_ResultFilter):
    title = "what it lacks"
    parameter_name = "gap"

    def offered(self) -> Choices:
        return {"pending": ("A current result", WAITING), "location": ("A location", UNLOCATED)}


class WallList(pages.NarrowedList):
    """Worst first, until a column is chosen. Elsewhere, such as in a form's choices, walls go by code."""

    def get_ordering(self, request: HttpRequest, queryset: QuerySet[Wall]) -> list[object]:
        if self.params.get(ORDER_VAR):
            return list(super().get_ordering(request, queryset))
        return list(order.WORST_FIRST)

    def get_ordering_field_columns(self) -> dict[int, str]:
        if self.params.get(ORDER_VAR):
            return dict(super().get_ordering_field_columns())
        return {}

    def url_for_result(self, result: Wall) -> str:
        return result.page_path


@admin.register(Wall)
class AssessedWallAdmin(WallAdmin):
    list_before_template = pages.LIST_TEMPLATE
    bad_filter_template = pages.REFUSAL_TEMPLATE
    # A new column goes last, as an address sorts by position.
    list_display = [
        "code",
        "project",
        "name",
        "status",
        "remaining_life",
        "basis",
        "flag",
        "kind_shown",
        "built_shown",
        "route",
        "milepost_shown",
    ]
    # Beside the shared filters, which are above the list.
    list_filter: list[Any] = [
        "assessment__steel_status",
        "assessment__condition",
        EndFilter,
        ("assessment__basis", columns.BasisFilter),
        "assessment__flagged",
        GapFilter,
        "subtype",
        "in_service",
        "marine",
        "deicing",
    ]
    change_form_outer_before_template = "assessment/wall_summary.html"

    status = columns.status("assessment__")
    remaining_life = columns.remaining_life("assessment__")
    basis = columns.basis("assessment__")

    @admin.display(description="Type", ordering="kind")
    def kind_shown(self, wall: Wall) -> str:
        return KINDS.get(wall.kind, "-")

    @admin.display(description="Built", ordering="built")
    def built_shown(self, wall: Wall) -> str:
        """With any replacement, since the years left count from that."""
        built = wall.built or "-"
        if replaced_on := wall.assessment.replaced_on:
            return f"{built}, rebuilt {replaced_on.year}"
        return built

    @admin.display(description="Milepost", ordering=F("least_milepost").asc(nulls_last=True))
    def milepost_shown(self, wall: Wall) -> str:
        return wall.milepost or "-"

    @admin.display(ordering="-assessment__flagged")
    def flag(self, wall: Wall) -> str:
        return "⚑ Flagged" if wall.assessment.flagged else "-"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Wall]:
        walls = super().get_queryset(request).select_related("assessment")
        return walls.defer(*(f"assessment__{name}" for name in columns.UNLISTED))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        found, may_repeat = super().get_search_results(request, queryset, search_term)
        if search_term.strip():
            found |= queryset.filter(search.matching(access.visible(request.user, Wall), search_term))
        return found, may_repeat

    def get_changelist(self, request: HttpRequest, **kwargs: object) -> type[WallList]:
        return WallList

    def response_post_save_add(self, request: HttpRequest, obj: Wall) -> HttpResponse:
        return redirect(obj.page_path)

    response_post_save_change = response_post_save_add
