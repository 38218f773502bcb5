"""Copies drafted rows into their table, with all that `save()` would do for each. Use a transaction."""

from collections.abc import Collection, Iterator, Sequence

from django.db import connection, transaction

from apps.core.audit.history import add_history
from apps.core.schema.tracked import Tracked, writing
from apps.core.storage.overlay import Overlay

_AT_ONCE = 5000  # a listener may name each id three times in a query, and SQLite takes 32,766 values


def in_batches(pks: Collection[int]) -> Iterator[list[int]]:
    ordered = sorted(pks)
    for start in range(0, len(ordered), _AT_ONCE):
        yield ordered[start : start + _AT_ONCE]


def reserve_ids(model: type[Tracked], count: int) -> Sequence[int]:
    """Ids that no other writer will be given. Those that go unused leave a gap."""
    table = model._meta.db_table
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id'))) FROM generate_series(1, %s)",
                [f"{_stored_schema(table)}.{table}", count],
            )
            return [pk for (pk,) in cursor.fetchall()]
        cursor.execute("UPDATE main.sqlite_sequence SET seq = seq + %s WHERE name = %s", [count, table])
        if not cursor.rowcount:  # the table has never held a row
            cursor.execute("INSERT INTO main.sqlite_sequence (seq, name) VALUES (%s, %s)", [count, table])
        (last,) = cursor.execute("SELECT seq FROM main.sqlite_sequence WHERE name = %s", [table]).fetchone()
        return range(last - count + 1, last + 1)


def _stored_schema(table: str) -> str:
    """By itself, a table's name may mean the view that lies over it."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT quote_ident(name) FROM unnest(current_schemas(false)) AS name "
            "WHERE to_regclass(format('%%I.%%I', name, %s::text)) IS NOT NULL",
            [table],
        )
        return str(cursor.fetchone()[0])


def insert(overlay: Overlay, pks: Collection[int]) -> None:
    listed = ", ".join(overlay.columns)
    for batch in in_batches(pks):
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {overlay.table} ({listed}) "
                f"SELECT {listed} FROM {overlay.name} WHERE id IN ({_listed(batch)}) ORDER BY id"
            )
        add_history(overlay.model, batch, "+")
        writing.send(overlay.model, pks=batch)


def update(overlay: Overlay, pks: Collection[int]) -> bool:
    """Returns False, part of the way through, if a row is no longer at the version that was drafted from."""
    table = overlay.table
    listed = ", ".join(name for name in overlay.columns if name not in ('"id"', '"version"'))
    drafted = f"FROM {overlay.name} AS drafted WHERE drafted.id = {table}.id"
    for batch in in_batches(pks):
        # The row is locked before its wall's assessment, in the order that `save()` takes.
        rows = overlay.model._base_manager.filter(pk__in=batch).select_for_update(no_key=True)
        list(rows.order_by("pk").values_list("pk"))
        writing.send(overlay.model, pks=batch)
        with connection.cursor() as cursor:
            cursor.execute(
                f"UPDATE {table} SET ({listed}) = (SELECT {listed} {drafted}), version = version + 1 "
                f"WHERE id IN ({_listed(batch)}) AND version = (SELECT version {drafted})"
            )
            if cursor.rowcount != len(batch):
                return False
        add_history(overlay.model, batch, "~")
        writing.send(overlay.model, pks=batch)
    return True


def _listed(pks: list[int]) -> str:
    return ", ".join(map(str, pks))
