from typing import Any
from urllib.parse import unquote_plus

from django.contrib import admin
from django.contrib.admin.exceptions import DisallowedModelAdminLookup
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ORDER_VAR, PAGE_VAR
from django.core.exceptions import BadRequest
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import access
from apps.core.schema.fields import is_id, quote
from apps.core.schema.records import TABLES, Record

# Untyped, as Unfold's class is.
_DjangoAdmin: Any = admin.ModelAdmin


class BadFilter(BadRequest):
    """An address asks for a filter that cannot be applied. The message says why, to the user."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


def refusal(request: HttpRequest, error: BadFilter, template: str) -> HttpResponse:
    context = {"title": "Check the filters", "problem": str(error)}
    return render(request, template, admin.site.each_context(request) | context, status=error.status)


class StrictFilterAdmin(_DjangoAdmin):  # type: ignore[misc]
    """Says that a filter is malformed. Django would drop them all, and show the whole list without a word."""

    bad_filter_template = "core/bad_filter.html"

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        try:
            listing: Any = super().get_changelist_instance(request)
        except (IncorrectLookupParameters, DisallowedModelAdminLookup, OverflowError):
            query = unquote_plus(request.GET.urlencode())
            raise BadFilter(f"This list cannot be filtered by {quote(query)}.") from None
        if listing.query and not listing.multi_page:  # Django would search the table a second time
            listing.result_list = listing.paginator.page(1).object_list
        if set(request.GET) <= {ORDER_VAR, PAGE_VAR}:  # or the heading would offer to "Show all"
            listing.full_result_count = listing.result_count
        return listing

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        try:
            response: HttpResponse = super().changelist_view(request, extra_context)
        except BadFilter as error:
            return refusal(request, error, self.bad_filter_template)
        return response


class ProjectFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: object) -> list[Any]:
        projects = access.visible(request.user, field.related_model)
        return list(projects.order_by("code").values_list("pk", "code"))

    def has_output(self) -> bool:
        return True  # a filter with no output is dropped, and its condition with it


class WallFilter(admin.SimpleListFilter):
    """The rows that bear on one wall. It shows only once a wall's page has led here."""

    title, parameter_name = "wall", "of_wall"

    def lookups(self, request: HttpRequest, model_admin: "admin.ModelAdmin[Record]") -> list[tuple[str, str]]:
        pk = self.value()
        if not pk:
            return []
        self.wall = None
        if is_id(pk):
            self.wall = access.visible(request.user, TABLES["walls"]).filter(pk=int(pk)).first()
        return [(pk, str(self.wall or "No such wall"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Record]) -> QuerySet[Record]:
        if self.wall is None:
            return queryset.none()
        model = queryset.model
        assert model.wall_path
        # A subquery, since a row can reach one wall by several ways and a join would repeat it.
        of_wall = model.objects.filter(**{model.wall_path: self.wall.pk})
        return queryset.filter(pk__in=of_wall.values("pk"))
