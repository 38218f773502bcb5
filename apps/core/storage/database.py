"""Gets the database ready for a command."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from enum import IntEnum
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from apps.core.storage import data_folder
from apps.core.storage.waiting import JOB_WAITS_S, waiting_at_most

_LONGEST_WAIT_S = 24 * 3600


class Lock(IntEnum):
    """The kinds of advisory lock, together so that no two share a number."""

    MIGRATING = 1
    ASSESSING = 2
    MAILING = 3
    CLEARING = 4
    JOB = 5
    IMPORTING = 30


def is_installed() -> bool:
    """Creates nothing, where connecting to SQLite would."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        return False
    return MigrationRecorder(connection).has_table()


def require_installed() -> None:
    if not is_installed():
        raise CommandError(f"There is no installation in {place()}. Check ASSETDB_DATA_DIR and DATABASE_URL.")


def place() -> str:
    """Where the records are, for a message."""
    if connection.vendor == "sqlite":
        return str(settings.DATA_DIR)
    return f"the database {connection.settings_dict['NAME']}"


def make_data_folder() -> None:
    data_folder.make(settings.DATA_DIR)
    str(settings.SECRET_KEY)  # to use the key is to make it


def prepare() -> None:
    """Migrate the embedded database, or an empty PostgreSQL one. The operator upgrades PostgreSQL."""
    make_data_folder()
    _, pending = _state()
    if not pending:
        return
    with one_at_a_time():
        applied, pending = _state()
        if applied and pending:
            if connection.vendor != "sqlite":
                raise CommandError("The database needs an upgrade. Back it up, then run `assetdb migrate`.")
            copy_embedded()
        if pending:
            call_command("migrate", verbosity=0, skip_checks=True)
        if not applied:
            data_folder.announce(f"There was no installation in {place()}, so an empty one was made.")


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


def clear_copies(before: datetime) -> None:
    """Remove what `copy_embedded` wrote. They stay behind when an agency moves to PostgreSQL, too."""
    for copy in Path(settings.DATA_DIR).glob("assetdb.before-*.sqlite3"):
        if copy.stat().st_mtime < before.timestamp():
            copy.unlink()


@contextmanager
def one_at_a_time(kind: Lock = Lock.MIGRATING, number: int = 0, wait: bool = True) -> Iterator[bool]:
    """A lock between processes and threads, on either database. Yields whether it was got."""
    if connection.vendor != "sqlite":
        with advisory_lock(kind, number, wait) as held:
            yield held
        return
    # A second SQLite file serves as a lock that works on every system and dies with its holder.
    path = f"{connection.settings_dict['NAME']}.{kind.name.lower()}-{number}.lock"
    with closing(sqlite3.connect(path, timeout=_LONGEST_WAIT_S if wait else 0)) as lock:
        try:
            held = bool(lock.execute("BEGIN EXCLUSIVE"))
        except sqlite3.OperationalError:
            if wait:
                raise
            held = False
        yield held


@contextmanager
def advisory_lock(kind: Lock, number: int, wait: bool = False) -> Iterator[bool]:
    """Yields whether the lock was got. It ends with the connection. On SQLite it is always got."""
    if connection.vendor != "postgresql":
        yield True
        return
    with connection.cursor() as cursor:
        if wait:
            with waiting_at_most(JOB_WAITS_S):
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
