"""How long a write waits for another's lock. A person is told soon; a background job waits its turn."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, OperationalError, connection

PERSON_WAITS_S = 2.5  # with a command's start-up, or a second lock, that comes to under five
JOB_WAITS_S = 600
BUSY = "The database is busy with a long write, such as an import."

_LOCK_NOT_AVAILABLE, _DEADLOCK = "55P03", "40P01"


def is_busy(error: BaseException) -> bool:
    """Whether a query failed only because someone else held a lock."""
    if not isinstance(error, OperationalError):
        return False
    cause = error.__cause__
    if isinstance(cause, sqlite3.Error):
        return cause.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
    return getattr(cause, "sqlstate", None) in (_LOCK_NOT_AVAILABLE, _DEADLOCK)


@contextmanager
def waiting_at_most(wait_s: float) -> Iterator[None]:
    """Inside, a query that has waited this long for a lock fails with an error that `is_busy`."""
    connection.ensure_connection()
    driver = connection.connection
    before = _set_wait(str(round(wait_s * 1000)))
    try:
        yield
    finally:
        # A failed transaction takes no query, but its rollback undoes the setting.
        with suppress(Error):
            if connection.connection is driver:
                _set_wait(before)


def _set_wait(setting: str) -> str:
    """Returns the setting that it replaces. It asks the driver, so that it can run inside another query."""
    driver = connection.connection
    with connection.wrap_database_errors:
        if connection.vendor == "sqlite":
            (before,) = driver.execute("PRAGMA busy_timeout").fetchone()
            driver.execute(f"PRAGMA busy_timeout = {setting}")
        else:
            query = "SELECT current_setting('lock_timeout'), set_config('lock_timeout', %s, false)"
            before, _ = driver.execute(query, [setting]).fetchone()
    return str(before)


@contextmanager
def unless_busy() -> Iterator[None]:
    """For work that a background job would do anyway. Use it outside any transaction."""
    try:
        yield
    except OperationalError as error:
        if not is_busy(error):
            raise
