"""Writes plain tuples, for computed tables too large to build a model instance for each row."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import orjson
from django.db import connection, models
from django.db.backends.utils import CursorWrapper

from apps.core.schema.fields import ModelField


def insert(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[object]], table: str = ""
) -> None:
    """`table` names another table that has the model's columns."""
    own_table, listed = _names(model, names)
    table = table or own_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            _copy(cursor, table, listed, _adapted(model, names, rows))
        else:
            sql = f"INSERT INTO {table} ({', '.join(listed)}) VALUES ({', '.join(['%s'] * len(listed))})"
            cursor.executemany(sql, _adapted(model, names, rows))


def update(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The last of `names` is the primary key. Call it in a transaction."""
    table, listed = _names(model, names)
    *assigned, key = listed
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                f"CREATE TEMP TABLE staged AS SELECT {', '.join(listed)} FROM {table} WITH NO DATA"
            )
            _copy(cursor, "staged", listed, _adapted(model, names, rows))
            settings = ", ".join(f"{name} = staged.{name}" for name in assigned)
            cursor.execute(f"UPDATE {table} SET {settings} FROM staged WHERE {table}.{key} = staged.{key}")
            cursor.execute("DROP TABLE staged")
        else:
            settings = ", ".join(f"{name} = %s" for name in assigned)
            cursor.executemany(
                f"UPDATE {table} SET {settings} WHERE {key} = %s", _adapted(model, names, rows)
            )


def listed_ids(pks: Iterable[int]) -> str:
    """For the brackets after IN."""
    return ", ".join(map(str, map(int, pks)))


def _copy(cursor: CursorWrapper, table: str, listed: list[str], rows: list[list[object]]) -> None:
    with (
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({', '.join(listed)}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)


def _names(model: type[models.Model], names: Sequence[str]) -> tuple[str, list[str]]:
    """The table and its columns, quoted for SQL."""
    quote = connection.ops.quote_name
    return quote(model._meta.db_table), [quote(str(_field(model, name).column)) for name in names]


def _field(model: type[models.Model], name: str) -> ModelField:
    field = model._meta.get_field(name)
    assert isinstance(field, models.Field)
    return field


def _adapted(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[object]]
) -> list[list[Any]]:
    """The rows, with each value in a form that the database driver takes."""
    adapters = []
    for index, name in enumerate(names):
        if adapt := _adapter(_field(model, name)):
            adapters.append((index, adapt))
    adapted = [list(row) for row in rows]
    for row in adapted:
        for index, adapt in adapters:
            row[index] = adapt(row[index])
    return adapted


def _adapter(field: ModelField) -> Callable[[object], object] | None:
    if isinstance(field, models.JSONField):
        return _json_text
    if connection.vendor == "sqlite" and isinstance(field, models.DateField | models.TimeField):
        method = f"adapt_{field.get_internal_type().lower()}_value"  # such as adapt_datefield_value
        adapt: Callable[[object], object] = getattr(connection.ops, method)
        return adapt
    return None


def _json_text(value: object) -> str | None:
    if value is None:
        return None
    return orjson.dumps(value, default=as_json).decode()


def as_json(value: NamedTuple) -> dict[str, object]:
    """For orjson, which knows dataclasses and dates but not named tuples."""
    return value._asdict()
