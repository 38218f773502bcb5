"""Runs a collection's query without rebuilding it: building one costs as much as running it.

The ORM writes each statement once, through the gate, and a request's conditions go around it. What is kept is
the statement. Column names come from `layers`, and a request's values are always bound.
"""

import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import orjson
import psycopg
from django.db import connection
from django.db.models import Q

from apps.core import access
from apps.core.models import User
from apps.core.roles import Role
from apps.gis.kept import until_next_write
from apps.gis.layers import Layer
from apps.gis.rows import Rows

Row = tuple[Any, ...]
EVERYONE = User(role=Role.VIEWER, all_projects=True)  # a reader of all projects


class Condition(NamedTuple):
    sql: str  # with {0}, {1} and so on for the columns, and %s for each value
    columns: Sequence[str]
    values: Sequence[object] = ()
    one_plan: bool = False  # the best way to run it does not depend on the values


@dataclass(frozen=True)
class Filter:
    """A condition of the ORM's. It becomes part of the statement, which is kept under its `key`."""

    key: Hashable
    test: Q = field(compare=False)


def among(ids: Sequence[int]) -> Condition:
    """As one value, since a database takes only so many."""
    if connection.vendor == "postgresql":
        return Condition("{0} = ANY(%s::bigint[])", ["id"], [list(ids)])
    return Condition("{0} IN (SELECT value FROM json_each(%s))", ["id"], [orjson.dumps(ids).decode()])


def either(first: Condition, second: Condition) -> Condition:
    shifted = second.sql.format(
        *(f"{{{len(first.columns) + place}}}" for place in range(len(second.columns)))
    )
    columns, values = [*first.columns, *second.columns], [*first.values, *second.values]
    return Condition(f"({first.sql}) OR ({shifted})", columns, values)


def as_sent(layer: Layer, source: str) -> str:
    """A column as readers see it, to group or sort by: blank text is null, and a boolean is 0 or 1."""
    [column] = _quoted([source])
    types = {each.type for each in layer.properties if each.source == source}
    if "boolean" in types:
        return f"CAST({column} AS integer)"
    if "string" in types:
        return f"NULLIF({column}, '')"
    return column


def as_user(row: Sequence[object]) -> User:
    """From the values of all its fields, in order."""
    return User.from_db(connection.alias, [each.attname for each in User._meta.concrete_fields], row)


def visible_rows(user: User, layer: Layer, project_ids: Sequence[int] | None = None) -> Rows:
    return layer.annotate(access.visible(user, layer.model, project_ids))


@dataclass(frozen=True)
class Query:
    user: User
    layer: Layer
    conditions: Sequence[Condition]
    filter: Filter | None = None

    def where(self, condition: Condition) -> "Query":
        return replace(self, conditions=[*self.conditions, condition])

    def count(self) -> int:
        return int(self.groups([], ["COUNT(*)"], [])[0][0])

    def groups(
        self, keys: Sequence[str], totals: Sequence[str], columns: Sequence[str], ending: str = ""
    ) -> list[Row]:
        """Each row holds its keys, then its totals. Both are our own SQL over `columns`."""
        source, values = self._source(columns, self.conditions)
        if keys:
            source += f" GROUP BY {', '.join(str(place) for place in range(1, len(keys) + 1))}"
        return self._run(f"SELECT {', '.join([*keys, *totals])} {source} {ending}", values)

    def fetch(self, after: int, count: int, boxed: bool = False) -> list[Row]:
        """The first `count` rows whose id is above `after`. `boxed` says that a condition is a box."""
        columns = self.layer.sources
        conditions = [*self.conditions, Condition("{0} > %s", ["id"], [after])]
        if self._is_quicker_by_ids(boxed):
            source, values = self._source_by_ids([], conditions, f"ORDER BY id LIMIT {count:d}")
        else:
            if connection.vendor == "postgresql":
                # It does not carry `id > n` across a join, and would read the other table's earlier rows.
                conditions += [Condition("{0} > %s", [key], [after]) for key in self.layer.joined_keys]
            source, values = self._source(columns, conditions)
        sql = f"SELECT {_whole_row(self.layer)} {source} ORDER BY id LIMIT {count:d}"
        one_plan = not self.filter and all(each.one_plan for each in self.conditions)
        return self._run(sql, values, one_plan)

    def window(self, order: str, columns: Sequence[str], offset: int, count: int) -> list[Row]:
        """Rows by their place in an order, which is SQL over `columns`. Those skipped are never built."""
        ending = f"ORDER BY {order} LIMIT {count:d} OFFSET {offset:d}"
        source, values = self._source_by_ids(columns, self.conditions, ending)
        return self._run(f"SELECT {_whole_row(self.layer)} {source} ORDER BY {order}", values)

    def rows(self, columns: Sequence[str], ending: str = "", also: Sequence[str] = ()) -> list[Row]:
        """These columns of every row. `ending` is SQL over them and `also`."""
        source, values = self._source([*columns, *also], self.conditions)
        return self._run(f"SELECT {', '.join(_quoted(columns))} {source} {ending}", values)

    def _run(self, sql: str, values: list[Any], one_plan: bool = False) -> list[Row]:
        if self.layer.is_summary:  # it reads every wall, and gives few rows
            return until_next_write((sql, repr(values)), lambda: run(sql, values, one_plan))
        return run(sql, values, one_plan)

    def _is_quicker_by_ids(self, boxed: bool) -> bool:
        """Whether to find a page's ids first, and only then build its rows."""
        if connection.vendor == "postgresql":
            # It would otherwise add up every site, or read the assessments of other projects' walls.
            return self.layer.is_summary or (bool(self.layer.joined_keys) and not self.user.all_projects)
        # SQLite would otherwise build every row of the box, or of the user's projects, before it sorts.
        return not self.layer.is_summary and (boxed or not self.user.all_projects)

    def _source_by_ids(
        self, columns: Sequence[str], conditions: Sequence[Condition], ending: str
    ) -> tuple[str, list[object]]:
        """The layer's rows for the ids that `ending`, which is SQL over `columns`, picks."""
        id_source, id_values = self._source(columns, conditions)
        ids = f"SELECT id {id_source} {ending}"
        picked = f"= ANY(ARRAY({ids}))" if connection.vendor == "postgresql" else f"IN ({ids})"
        # Those ids have passed the gate and the filter, and to pass them again would double the cost.
        source, values = Query(EVERYONE, self.layer, [])._source([*self.layer.sources, *columns], [])
        return f"{source} AND id {picked}", values + id_values

    def _source(self, columns: Sequence[str], conditions: Sequence[Condition]) -> tuple[str, list[object]]:
        needed = dict.fromkeys(["id", *columns, *(name for each in conditions for name in each.columns)])
        user = tuple(getattr(self.user, each.attname) for each in User._meta.concrete_fields)
        kept = _filtered_statement if self.filter else _plain_statement
        statement, values = kept(user, _project_ids(self.user), self.layer, tuple(needed), self.filter)
        where = "".join(f" AND ({each.sql.format(*_quoted(each.columns))})" for each in conditions)
        bound = [*values, *(value for each in conditions for value in each.values)]
        return f"FROM ({statement}) features WHERE 1 = 1{where}", bound


def _project_ids(user: User) -> tuple[int, ...] | None:
    """Read afresh for each query. PostgreSQL tests a row against a list three times as fast as by a join."""
    if user.all_projects or connection.vendor != "postgresql":
        return None
    [(ids,)] = run(_projects_statement(user.pk), [], one_plan=True)
    return tuple(ids)


@lru_cache(maxsize=512)
def _projects_statement(user_id: int) -> str:
    projects = access.projects_of(User(pk=user_id)).order_by("project_id")
    return f"SELECT ARRAY({_written_out(*projects.query.sql_with_params())})"


def _statement(
    user: Row,
    project_ids: tuple[int, ...] | None,
    layer: Layer,
    columns: tuple[str, ...],
    only: Filter | None,
) -> tuple[str, Sequence[object]]:
    """Cached by every field of the user, and by their projects unless those are a subquery in it."""
    rows = visible_rows(as_user(user), layer, project_ids)
    if layer.is_summary and columns == ("id",) and not only:
        rows = access.visible(as_user(user), layer.model, project_ids)  # there is nothing to add up
    if only:
        rows = rows.filter(only.test)
    sql, values = rows.values_list(*columns).query.sql_with_params()
    if connection.vendor == "postgresql":
        return _written_out(sql, values), ()
    return sql, values


def _written_out(sql: str, values: Sequence[object]) -> str:
    """With its constants in place, as PostgreSQL cannot always tell the type of a bound one."""
    composed: str = connection.ops.compose_sql(sql, values)  # type: ignore[attr-defined]
    return composed.replace("%", "%%")


# Filters are many and can be large, so few are kept, and they do not crowd out the rest.
_plain_statement = lru_cache(maxsize=512)(_statement)
_filtered_statement = lru_cache(maxsize=32)(_statement)


def _whole_row(layer: Layer) -> str:
    """The layer's sources, with blank text as null."""
    texts = {each.source for each in layer.properties if each.type == "string" and not each.repeats}
    columns = zip(layer.sources, _quoted(layer.sources), strict=True)
    return ", ".join(f"NULLIF({column}, '')" if source in texts else column for source, column in columns)


def _quoted(columns: Iterable[str]) -> list[str]:
    return [f'features."{name}"' for name in columns]


def run(sql: str, values: list[Any], one_plan: bool = False) -> list[Row]:
    """With `one_plan`, PostgreSQL may plan the statement once for each connection."""
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            return list(cursor.execute(sql, values).fetchall())
        connection.connection.prepare_threshold = sys.maxsize  # only when asked; Django's None is never
        # Django's cursor has every number printed and parsed again.
        with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as binary:
            return binary.execute(sql, values, binary=True, prepare=one_plan).fetchall()
