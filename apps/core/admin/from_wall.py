"""Forms that were opened from a wall's page, which names the wall in the address as `of_wall`."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core import access
from apps.core.schema.fields import is_id
from apps.core.schema.records import TABLES, Record, with_parents


def wall_of(request: HttpRequest) -> Any:
    """The wall, or `None` if the address names none that the user may see."""
    kept = vars(request)
    if "of_wall" not in kept:
        pk = request.GET.get("of_wall", "")
        kept["of_wall"] = None
        if is_id(pk):
            kept["of_wall"] = access.visible(request.user, TABLES["walls"]).filter(pk=int(pk)).first()
    return kept["of_wall"]


def is_adding(request: HttpRequest) -> bool:
    """Whether the request is for a form that adds something to a wall."""
    match = request.resolver_match
    return bool(match and str(match.url_name).endswith("_add") and wall_of(request))


def rows_for(wall: Any, model: type[Record]) -> QuerySet[Record]:
    """The rows of a table that lie under the wall, or the project that it lies in."""
    if model.wall_path:
        own = model.objects.filter(**{model.wall_path: wall.pk})
    else:
        own = model.objects.filter(pk=wall.project_id)
    # A subquery, since a row can reach one wall by several ways and a join would repeat it.
    return with_parents(model.objects.filter(pk__in=own.values("pk")))


def offer(field: "forms.ModelChoiceField[Any]", rows: QuerySet[Record], wall: Any) -> None:
    """Makes these the choices, each without the wall's name in front."""
    field.queryset = rows.order_by(*rows.model.key)
    vars(field)["label_from_instance"] = lambda row: str(row).removeprefix(f"{wall} / ")
