"""The doubts about the stored records that a user may see. Confirmed ones are among them."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet, Value

from apps.core import access
from apps.core.access import Visitor
from apps.core.doubts import Doubt
from apps.core.schema.records import TABLES, Record
from apps.inventory.models import Wall
from apps.quality import codes, confirming, places, records


def doubts(user: Visitor, project_id: int | None = None, wall_id: int | None = None) -> list[Doubt]:
    found = []
    for model in TABLES.values():
        rows = access.visible(user, model)
        if project_id is not None:
            rows = rows.filter(**{model.project_path: project_id})
        if wall_id is not None:
            if not model.wall_path:
                continue
            rows = rows.filter(pk__in=model.objects.filter(**{model.wall_path: wall_id}).values("pk"))
        found += doubts_among(user, rows)
    return found


def doubts_about(user: Visitor, record: Record) -> list[Doubt]:
    return doubts_among(user, type(record).objects.filter(pk=record.pk))


def open_doubts_about(user: Visitor, record: Record) -> list[Doubt]:
    return confirming.unconfirmed(doubts_about(user, record))


def doubts_among(user: Visitor, rows: QuerySet[Any]) -> list[Doubt]:
    """The rows have passed the gate. They are compared only with others that the user may see."""
    found = list(records.doubts(rows))
    if codes.has_code(rows.model):
        found += _doubtful_codes(user, rows)
    if rows.model is Wall:
        found += _strays(user, rows)
    return sorted(found, key=lambda doubt: doubt.pk)


def _doubtful_codes(user: Visitor, rows: QuerySet[Any]) -> Iterator[Doubt]:
    model = rows.model
    own_codes = dict(rows.values_list("pk", "code"))
    if not own_codes:
        return
    neighbours = access.visible(user, model)
    if model.parent:
        neighbours = neighbours.filter(**{f"{model.parent}__in": rows.values(model.parent)})
    if len(own_codes) == 1:  # a project can have thousands of walls, and most share no number with this one
        [code] = own_codes.values()
        for part in filter(str.isdecimal, codes.plain_form(code)):
            neighbours = neighbours.filter(code__contains=part)
    keys = neighbours.order_by("pk").values_list("pk", model.parent or Value(0), "code")
    for pk, suspicion in codes.suspicions(model, keys):
        if pk in own_codes:
            yield Doubt(model.table, pk, *suspicion)


def _strays(user: Visitor, rows: QuerySet[Wall]) -> Iterator[Doubt]:
    located = set(rows.exclude(map_longitude=None).values_list("pk", flat=True))
    if not located:
        return
    walls: QuerySet[Any] = access.visible(user, Wall).exclude(map_longitude=None)
    found = walls.values_list("pk", "project", "map_longitude", "map_latitude")
    for pk, suspicion in places.strays({pk: places.Place(*place) for pk, *place in found}).items():
        if pk in located:
            yield Doubt(Wall.table, pk, *suspicion)
