"""Gets the database ready for a command."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from enum import IntEnum
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from apps.core.storage.tables import create_tables


class Lock(IntEnum):
    """The kinds of advisory lock, together so that no two share a number."""

    MIGRATING = 1
    ASSESSING = 2
    MAILING = 3
    IMPORTING = 30


def prepare() -> None:
    """Migrate the embedded database, or an empty PostgreSQL one. The operator upgrades PostgreSQL."""
    _, pending = _state()
    if not pending:
        return
    with one_at_a_time():
        applied, pending = _state()
        if applied and pending:
            if connection.vendor != "sqlite":
                raise CommandError("The database needs an upgrade. Back it up, then run `assetdb migrate`.")
            copy_embedded()
        if not applied:
            loader = MigrationLoader(connection)
            create_tables(loader.graph.leaf_nodes(), loader)
        if pending:
            call_command("migrate", verbosity=0, skip_checks=True)


def _state() -> tuple[bool, bool]:
    """Whether any migration has been applied, and whether any is still to be."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    refuse_newer("database", loader.applied_migrations, loader)
    return bool(loader.applied_migrations), bool(executor.migration_plan(loader.graph.leaf_nodes()))


def refuse_newer(what: str, migrations: Iterable[tuple[str, str]], loader: MigrationLoader) -> None:
    if newer := sorted(set(migrations) - set(loader.disk_migrations)):
        name = ".".join(newer[-1])
        raise CommandError(f"The {what} is from a newer assetdb (it has {name}). Upgrade this program.")


def copy_embedded() -> None:
    path = Path(connection.settings_dict["NAME"])
    copy = path.with_name(f"{path.stem}.before-{timezone.now():%Y%m%dT%H%M%S}{path.suffix}")
    connection.ensure_connection()
    with closing(sqlite3.connect(copy)) as target:
        connection.connection.backup(target)


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Lets one process at a time change the schema."""
    if connection.vendor == "sqlite":
        # A second SQLite file serves as a lock that works on every system and dies with its holder.
        with closing(sqlite3.connect(f"{connection.settings_dict['NAME']}.lock", timeout=600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
    else:
        with advisory_lock(Lock.MIGRATING, 0, wait=True):
            yield


@contextmanager
def advisory_lock(kind: Lock, number: int, wait: bool = False) -> Iterator[bool]:
    """Yields whether the lock was got. It ends with the connection. On SQLite it is always got."""
    if connection.vendor != "postgresql":
        yield True
        return
    with connection.cursor() as cursor:
        if wait:
            cursor.execute("SELECT pg_advisory_lock(%s, %s)", [kind.value, number])
            held = True
        else:
            cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [kind.value, number])
            (held,) = cursor.fetchone()
    try:
        yield held
    finally:
        if held and connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", [kind.value, number])
