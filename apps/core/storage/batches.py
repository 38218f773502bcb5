"""Copies drafted rows into their table, with all that `save()` would do for each. Use a transaction."""

from collections.abc import Collection, Iterator

from django.db import connection

from apps.core.audit.history import add_history
from apps.core.schema.tracked import Tracked, links, writing
from apps.core.storage.bulk import listed_ids
from apps.core.storage.overlay import Overlay

_AT_ONCE = 5000  # a listener may name each id three times in a query, and SQLite takes 32,766 values


def in_batches(pks: Collection[int]) -> Iterator[list[int]]:
    ordered = sorted(pks)
    for start in range(0, len(ordered), _AT_ONCE):
        yield ordered[start : start + _AT_ONCE]


def insert(overlay: Overlay, pks: Collection[int]) -> None:
    for batch in in_batches(pks):
        _copy(overlay, batch)
        writing.send(overlay.model, pks=batch)


def insert_unannounced(overlay: Overlay, pks: Collection[int]) -> list[int]:
    """For a table with no other below it. Returns the ids to `announce`: one for each place that has any."""
    if not pks:
        return []
    for batch in in_batches(pks):
        _copy(overlay, batch)
    place = ", ".join(connection.ops.quote_name(link.attname) for link in links(overlay.model))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT max(id) FROM {overlay.name} GROUP BY {place}")
        return [pk for (pk,) in cursor.fetchall()]


def announce(model: type[Tracked], pks: Collection[int]) -> None:
    for batch in in_batches(pks):
        writing.send(model, pks=batch)


def _copy(overlay: Overlay, pks: list[int]) -> None:
    listed = ", ".join(overlay.columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {overlay.table} ({listed}) "
            f"SELECT {listed} FROM {overlay.name} WHERE id IN ({listed_ids(pks)}) ORDER BY id"
        )
    add_history(overlay.model, pks, "+")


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
                f"WHERE id IN ({listed_ids(batch)}) AND version = (SELECT version {drafted})"
            )
            if cursor.rowcount != len(batch):
                return False
        add_history(overlay.model, batch, "~")
        writing.send(overlay.model, pks=batch)
    return True
