"""The doubts about an import's records, which a preview has not stored."""

from collections import defaultdict
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, TypedDict

from django.db.models import QuerySet

from apps.core import access
from apps.core.doubts import Doubt
from apps.core.models import User
from apps.core.schema.columns import column_name, key_columns
from apps.core.schema.records import Record
from apps.inventory.models import Wall
from apps.quality import codes, confirming, places, records
from apps.quality.check import Suspicion

Key = tuple[str, ...]  # a record's codes, from its project's down
NOT_STORED = 0  # in place of a new record's id


class RowDoubt(TypedDict):
    sheet: str
    row: int
    table: str
    column: str
    message: str


class _Source(NamedTuple):
    sheet: str
    row: int
    pk: int


class Incoming:
    """Takes each record as it is read, and compares them with their neighbours at the end."""

    def __init__(self) -> None:
        self._found: list[tuple[type[Record], _Source, Suspicion]] = []
        self._sources: dict[type[Record], dict[Key, _Source]] = defaultdict(dict)
        self._places: dict[Key, places.Place] = {}

    def add(self, record: Record, is_new: bool, sheet: str, row: int) -> None:
        model = type(record)
        suspicions = records.suspicions(record)
        if not suspicions and not codes.has_code(model):
            return
        source = _Source(sheet, row, NOT_STORED if is_new else record.pk)
        self._found += [(model, source, suspicion) for suspicion in suspicions]
        if codes.has_code(model):
            key = tuple(read(record) for read in _key_readers(model))
            self._sources[model].setdefault(key, source)
            if isinstance(record, Wall) and record.map_longitude is not None:
                assert record.map_latitude is not None
                self._places[key] = places.Place(key[0], record.map_longitude, record.map_latitude)

    def doubts(self, user: User | None) -> list[RowDoubt]:
        """Those that nobody has confirmed. It may be called before the records are stored, or after."""
        found = list(self._found)
        for model, sources in self._sources.items():
            for key, suspicion in self._among_neighbours(model, user):
                if key in sources:
                    found.append((model, sources[key], suspicion))
        doubts = [Doubt(model.table, source.pk, *suspicion) for model, source, suspicion in found]
        confirmed = confirming.confirmations(doubts)
        listed = {}
        for (model, (sheet, row, _), _), doubt in zip(found, doubts, strict=True):
            if doubt not in confirmed:
                column = column_name(model, doubt.field)
                entry = RowDoubt(sheet=sheet, row=row, table=doubt.table, column=column, message=doubt.text)
                listed[sheet, row, doubt.table, column, doubt.text] = entry  # a row may be stored twice
        return [listed[place] for place in sorted(listed)]

    def _among_neighbours(self, model: type[Record], user: User | None) -> list[tuple[Key, Suspicion]]:
        visible: QuerySet[Any] = model.objects.all() if user is None else access.visible(user, model)
        paths = [column.path for column in key_columns(model)]
        neighbours = visible
        if model.parent:
            neighbours = visible.filter(**{f"{paths[0]}__in": {key[0] for key in self._sources[model]}})
        keys = dict.fromkeys([*neighbours.order_by("pk").values_list(*paths), *self._sources[model]])
        found = list(codes.suspicions(model, [(key, key[:-1], key[-1]) for key in keys]))

        if model is Wall and self._places:
            stored = visible.exclude(map_longitude=None).values_list(*paths, "map_longitude", "map_latitude")
            located = {(project, code): places.Place(project, *at) for project, code, *at in stored}
            found += places.strays(located | self._places).items()
        return found


@cache
def _key_readers(model: type[Record]) -> "list[attrgetter[str]]":
    return [attrgetter(column.path.replace("__", ".")) for column in key_columns(model)]
