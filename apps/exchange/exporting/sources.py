"""A table as the rows of a file."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection
from django.db.models import Exists, Model, OuterRef, QuerySet

from apps.assessment.api import AssessmentViewSet, FlagViewSet, PastAssessmentViewSet
from apps.assessment.models import Assessment
from apps.core import time_limit
from apps.core.api.views import ReadViewSet
from apps.core.models import User
from apps.core.schema.columns import Column, columns
from apps.core.schema.records import TABLES, parent_of
from apps.exchange.importing.convert.headers import is_plain_extra, squash
from apps.exchange.limits import Stop
from apps.exchange.scope import visible_to

# The tables that can be exported but not imported. Each has the columns of its list in the API.
COMPUTED: dict[str, type[ReadViewSet]] = {
    "assessments": AssessmentViewSet,
    "past_assessments": PastAssessmentViewSet,
    "flags": FlagViewSet,
}
READINGS = "readings"  # no table, but one row for each reading of two of them
_MOST_EXTRA_COLUMNS = 500
_PLACE = ("line", "longitude", "latitude")
_NESTED = ("id", "inputs", "reinforcements")  # left to the API
# Where the first release wrote `notes`. Newer fields come after it, as a script may read by position.
_NOTES_POSITION = {
    "projects": 10,
    "walls": 38,
    "backfills": 19,
    "backfill_samples": 21,
    "reinforcements": 53,
    "sections": 15,
    "levels": 6,
    "observation_points": 13,
    "elements": 16,
    "ndt_results": 33,
    "direct_observations": 28,
    "load_tests": 23,
    "load_readings": 8,
    "inspections": 15,
    "judgements": 8,
}


def model_of(name: str) -> type[Model]:
    if name in TABLES:
        return TABLES[name]
    return COMPUTED[name].model


def name_of(model: type[Model]) -> str | None:
    for name in (*TABLES, *COMPUTED):
        if model_of(name) is model:
            return name
    return None


def columns_of(name: str) -> list[Column]:
    if name in TABLES:
        return columns(TABLES[name])
    if name == READINGS:
        raise Stop("The readings cannot be filtered here. The explorer of corrosion rates does that.")
    return list(COMPUTED[name].columns)


def flat_columns(name: str) -> list[Column]:
    """The columns that hold one value each."""
    left_out = {"extra"}
    if name in COMPUTED:
        left_out.update(_NESTED)
    flat = [column for column in columns_of(name) if column.name not in left_out]
    if name in _NOTES_POSITION:
        flat.insert(_NOTES_POSITION[name], flat.pop())  # `columns` lists it last
    return flat


def rows_of(name: str, user: User | None, chosen: QuerySet[Model] | None = None) -> QuerySet[Model]:
    rows = visible_to(user, model_of(name))
    if chosen is not None:
        rows = rows.filter(pk__in=chosen.order_by().values("pk"))
    if name in COMPUTED:
        rows = rows.annotate(is_pending=Exists(Assessment.objects.waiting().filter(pk=OuterRef("wall"))))
    return rows.order_by("pk")


@dataclass
class Table:
    name: str
    rows: QuerySet[Model]

    def __post_init__(self) -> None:
        self.columns = flat_columns(self.name)
        self.extras: list[str] = []  # the extra attributes that get a column each
        self.has_rest = False  # whether there are others, which share the column `extra`
        if self.name in TABLES:
            self._sort_out_extras()
        self.headers = [column.name for column in self.columns] + self.extras
        if self.has_rest:
            self.headers.append("extra")

    def cells(self, with_place: bool = False) -> Iterator[list[object]]:
        """`with_place` adds a line, a longitude and a latitude to the end of each row."""
        paths = [column.path for column in self.columns]
        width = len(paths)
        has_extras = bool(self.extras) or self.has_rest
        if has_extras:
            paths.append("extra")
        place_positions: list[int | None] = []
        if with_place:
            for path in self._place_paths():
                if path and path not in paths:
                    paths.append(path)
                place_positions.append(paths.index(path) if path else None)
        for values in self.rows.values_list(*paths).iterator(2000):
            time_limit.check()
            row = [None if value == "" else value for value in values[:width]]
            if has_extras:
                row += self._extra_cells(values[width])
            for position in place_positions:
                row.append(None if position is None else values[position])
            yield row

    def _extra_cells(self, extra: dict[str, str]) -> list[object]:
        rest = dict(extra)
        cells: list[object] = [rest.pop(name, None) for name in self.extras]
        if self.has_rest:
            cells.append(rest or None)
        return cells

    def _sort_out_extras(self) -> None:
        """An attribute gets its own column only if an import would read that column back as it is."""
        names = set()
        unfit = set()
        for extra in self.rows.exclude(extra={}).values_list("extra", flat=True).iterator(2000):
            for name, text in extra.items():
                names.add(name)
                if not text or text != text.strip():
                    unfit.add(name)
        spellings = Counter(map(squash, [*names, "fid"]))  # a GeoPackage has its own fid
        for name in sorted(names - unfit):
            is_distinct = spellings[squash(name)] == 1
            if (
                is_distinct
                and name.isprintable()
                and len(name) < 60
                and is_plain_extra(TABLES[self.name], name)
            ):
                self.extras.append(name)
        del self.extras[_MOST_EXTRA_COLUMNS:]
        self.has_rest = len(self.extras) < len(names)

    def _place_paths(self) -> list[str | None]:
        """The lookups of a row's own line, longitude and latitude, or else of its wall's."""
        if self.name in COMPUTED:
            return [f"wall__{name}" for name in _PLACE]
        model = TABLES[self.name]
        prefix = ""
        while True:
            names = {column.name for column in columns(model)}
            if "line" in names or ("latitude" in names and not prefix):
                return [prefix + name if name in names else None for name in _PLACE]
            if not model.parent:
                return [None, None, None]
            prefix += f"{model.parent}__"
            model = parent_of(model)


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads every table as of one moment. `atomic` would take SQLite's write lock."""
    if connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        else:
            cursor.execute("BEGIN")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
