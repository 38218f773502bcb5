"""The doubts about the stored records that a user may see. Confirmed ones are among them."""

from typing import Any

from django.db.models import QuerySet, Value

from apps.core import access
from apps.core.access import Visitor
from apps.core.doubts import Doubt
from apps.core.schema.records import TABLES, Record
from apps.core.schema.tracked import BATCH
from apps.inventory.models import Wall
from apps.quality import codes, confirming, places, records
from apps.quality.check import Suspicion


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


def _doubtful_codes(user: Visitor, rows: QuerySet[Any]) -> list[Doubt]:
    model = rows.model
    neighbours = access.visible(user, model)
    first_two = list(rows.values_list("code", flat=True)[:2])
    if not first_two:
        return []
    if len(first_two) == 1:  # a table can have thousands of codes, and most share no number with this one
        for part in filter(str.isdecimal, codes.plain_form(first_two[0])):
            neighbours = neighbours.filter(code__contains=part)
        if model.parent:
            neighbours = neighbours.filter(**{f"{model.parent}__in": rows.values(model.parent)})

    suspects = codes.worth_comparing(model, neighbours.values_list("code", flat=True).distinct())
    if len(suspects) < BATCH:
        neighbours = neighbours.filter(code__in=suspects)
    keys = neighbours.order_by("pk").values_list("pk", model.parent or Value(0), "code")
    return _only_of(rows, dict(codes.suspicions(model, keys)))


def _strays(user: Visitor, rows: QuerySet[Wall]) -> list[Doubt]:
    if not rows.exclude(map_longitude=None).exists():
        return []
    walls: QuerySet[Any] = access.visible(user, Wall).exclude(map_longitude=None)
    found = walls.values_list("pk", "project", "map_longitude", "map_latitude")
    return _only_of(rows, places.strays({row[0]: row[1:] for row in found}))


def _only_of(rows: QuerySet[Any], suspicions: dict[int, Suspicion]) -> list[Doubt]:
    """Leaves out those about the neighbours."""
    if not suspicions:
        return []
    pks = set(rows.values_list("pk", flat=True))
    return [Doubt(rows.model.table, pk, *suspicion) for pk, suspicion in suspicions.items() if pk in pks]
