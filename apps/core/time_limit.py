"""Stops work that has run too long. A thread cannot be killed, so it stops at its next query or `check`."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from django.db import DatabaseError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper

_deadline_s: ContextVar[float] = ContextVar("deadline_s", default=math.inf)


class OutOfTime(Exception):
    def __init__(self, limit_s: float) -> None:
        super().__init__(f"The work was stopped at its limit of {limit_s:g} seconds.")


class _Stopping(BaseException):
    """Not an `Exception`, so that no handler on the way out takes it for a fault and carries on."""


def check() -> None:
    """Call it in a long loop that makes no queries. Where there is no limit it does nothing."""
    if time.monotonic() > _deadline_s.get():
        _deadline_s.set(math.inf)  # the way out has queries of its own, to roll back and to unlock
        raise _Stopping


@contextmanager
def time_limit(limit_s: float) -> Iterator[None]:
    """Raises `OutOfTime`, once every transaction that was begun inside has been rolled back."""
    deadline_s = time.monotonic() + limit_s
    token = _deadline_s.set(deadline_s)
    try:
        with connection.execute_wrapper(_checked), after(limit_s, _cancel_query, connections["default"]):
            yield
    except (_Stopping, DatabaseError):
        if time.monotonic() < deadline_s:
            raise
        if not connection.in_atomic_block:
            connection.close()  # with it goes any lock whose release was cut short
        raise OutOfTime(limit_s) from None
    finally:
        _deadline_s.reset(token)


@contextmanager
def after(delay_s: float, action: Callable[..., object], *arguments: object) -> Iterator[None]:
    """Calls `action` in another thread, unless the block has ended by then."""
    timer = threading.Timer(delay_s, action, arguments)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _checked(execute: Callable[..., object], *query: object) -> object:
    check()
    return execute(*query)


def _cancel_query(database: BaseDatabaseWrapper) -> None:
    with suppress(AttributeError, database.Database.Error):  # type: ignore[attr-defined]  # it is closed
        if database.vendor == "sqlite":
            database.connection.interrupt()
        else:
            database.connection.cancel_safe()
