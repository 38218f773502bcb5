"""Temporary tables that lie over the stored ones, for this connection alone.

Both databases look for a name among the temporary objects first. So a temporary view that has a table's name
shows every query the stored rows together with the drafted ones, with nothing copied and nothing locked.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter

from django.db import connection, transaction

from apps.core.schema.records import Record
from apps.core.schema.tracked import Tracked, links
from apps.core.storage import bulk


class Overlay:
    """One table's drafted rows. A row takes the place of the stored one that has its id."""

    def __init__(self, model: type[Tracked]) -> None:
        self.model = model
        self.name = f"draft_{model._meta.db_table}"
        self.table = _quote(model._meta.db_table)
        self.columns = [_quote(str(field.column)) for field in model._meta.concrete_fields]
        self._sequence = ""
        self._rows = 0
        self._analyzed_rows = 0

    def create(self) -> None:
        if connection.vendor == "postgresql":  # once the view is there, the name no longer leads to it
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [self.table])
                (self._sequence,) = cursor.fetchone()
        fields = self.model._meta.concrete_fields
        types = [field.db_type(connection) for field in fields]
        definitions = ", ".join(f"{name} {kind}" for name, kind in zip(self.columns, types, strict=True))
        _execute(f"CREATE TEMP TABLE {self.name} ({definitions}, PRIMARY KEY (id))")
        for number, names in enumerate(self._searched_columns()):
            _execute(f"CREATE INDEX {self.name}_{number} ON {self.name} ({', '.join(map(_quote, names))})")
        _execute(f"CREATE TEMP VIEW {self.table} AS {self._merged_rows()}")

    def _searched_columns(self) -> Iterator[list[str]]:
        model = self.model
        parent = None
        if issubclass(model, Record):
            parent = model.parent
            yield [f"{parent}_id", *model.key] if parent else list(model.key)
        for link in links(model):
            if link.name != parent:
                yield [link.attname]

    def _merged_rows(self) -> str:
        """A join uses the indexes only in this form.

        PostgreSQL needs the condition outside the union, and SQLite needs the null to have a type.
        """
        listed = ", ".join(self.columns)
        stored = self.table  # PostgreSQL settles what the name means now, and SQLite at each query
        if connection.vendor == "sqlite":
            stored = f"main.{self.table}"
        return (
            f"SELECT {listed} FROM ("
            f"SELECT {listed}, id AS stored_id FROM {stored} "
            f"UNION ALL SELECT {listed}, CAST(NULL AS bigint) FROM {self.name}"
            f") AS merged WHERE NOT EXISTS (SELECT 1 FROM {self.name} WHERE id = merged.stored_id)"
        )

    def reserve_ids(self, count: int) -> Sequence[int]:
        """Ids that no other writer will be given. Those that go unused leave a gap."""
        with transaction.atomic(savepoint=False), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [self._sequence, count])
                return [pk for (pk,) in cursor.fetchall()]
            name = self.model._meta.db_table
            cursor.execute("UPDATE main.sqlite_sequence SET seq = seq + %s WHERE name = %s", [count, name])
            if not cursor.rowcount:  # the table has never held a row
                cursor.execute("INSERT INTO main.sqlite_sequence (seq, name) VALUES (%s, %s)", [count, name])
            cursor.execute("SELECT seq FROM main.sqlite_sequence WHERE name = %s", [name])
            (last,) = cursor.fetchone()
            return range(last - count + 1, last + 1)

    def add(self, records: Sequence[Tracked]) -> None:
        names = [field.attname for field in self.model._meta.concrete_fields]
        cells = zip(*map(attrgetter(*names), records), strict=True)
        # Most columns of a batch are wholly null, and to hand a null to the driver takes time.
        filled = {name: own for name, own in zip(names, cells, strict=True) if own.count(None) < len(own)}
        with _one_write():
            bulk.insert(self.model, list(filled), zip(*filled.values(), strict=True), table=self.name)
        self._rows += len(records)
        if connection.vendor == "postgresql" and self._rows > 4 * self._analyzed_rows + 1000:
            _execute(f"ANALYZE {self.name}")  # autovacuum cannot see a temporary table
            self._analyzed_rows = self._rows

    def replace(self, records: Sequence[Tracked]) -> None:
        _execute(f"DELETE FROM {self.name} WHERE id IN ({bulk.listed_ids(each.pk for each in records)})")
        self.add(records)

    def lift(self) -> None:
        """Gives the stored table its name back."""
        _execute(f"DROP VIEW IF EXISTS {_temporary_schema()}.{self.table}")

    def drop(self) -> None:
        self.lift()
        _execute(f"DROP TABLE IF EXISTS {_temporary_schema()}.{self.name}")


@contextmanager
def _one_write() -> Iterator[None]:
    """SQLite would commit each row by itself, and `atomic` would take its write lock."""
    if connection.vendor != "sqlite":
        yield
        return
    _execute("SAVEPOINT drafting")
    try:
        yield
    finally:
        if connection.connection.in_transaction:  # a full disk has ended it already
            _execute("RELEASE drafting")


def _temporary_schema() -> str:
    return "temp" if connection.vendor == "sqlite" else "pg_temp"


def _quote(name: str) -> str:
    return connection.ops.quote_name(name)


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)
