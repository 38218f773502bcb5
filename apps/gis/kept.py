"""Keeps a slow query's rows until anything is written to the database server, so they are never stale."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.db import connection

Rows = list[tuple[Any, ...]]

MOST_QUERIES = 64

# A snapshot lists the transactions that have ended, so each commit changes it. A server that has been put
# back from a copy can count the same transactions again, but not from the same start.
_STATE = "SELECT pg_current_snapshot()::text, pg_postmaster_start_time()"


@dataclass(frozen=True)
class _Asked:
    query: Hashable
    state: Hashable
    run: Callable[[], Rows] = field(compare=False)


def until_next_write(query: Hashable, run: Callable[[], Rows]) -> Rows:
    """`query` must tell apart all that `run` may ask. SQLite has no such state, and runs it every time."""
    if connection.vendor != "postgresql" or connection.in_atomic_block:  # whose own writes would not show
        return run()
    # The state is read first. A write that comes during the run then outdates these rows, as it should.
    with connection.cursor() as cursor:
        cursor.execute(_STATE)
        state = cursor.fetchone()
    return list(_answer(_Asked(query, state, run)))


@lru_cache(MOST_QUERIES)
def _answer(asked: _Asked) -> Rows:
    return asked.run()
