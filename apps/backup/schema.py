"""The database as a set of migrations leaves it, which need not be as today's models have it."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from pydantic import BaseModel

FORMAT = 1
MANIFEST = "manifest.json"
# Sign-ins and heartbeats describe the running service, not the agency's records.
NOT_BACKED_UP = ("django_session", "core_jobrun", "axes_")

Migration = tuple[str, str]


class Table(BaseModel):
    columns: list[str]
    rows: int
    sha256: str
    last_id: int  # the history still names deleted rows, so their ids must never be given out again


class Manifest(BaseModel):
    format: int
    release: str
    made_at: str
    migrations: list[Migration]
    tables: dict[str, Table]
    attachments: list[str]

    def is_empty(self) -> bool:
        return not (self.changes() or self.tables["inventory_project"].rows or self.tables["core_user"].rows)

    def changes(self) -> int:
        """How many the history holds. In one installation this only grows."""
        return sum(table.rows for name, table in self.tables.items() if "_historical" in name)

    def summary(self) -> str:
        walls = self.tables["inventory_wall"].rows
        rows = sum(table.rows for table in self.tables.values())
        return f"{walls:,} walls, {rows:,} rows in all, and {len(self.attachments):,} attachments"


def latest(migrations: Collection[Migration], loader: MigrationLoader) -> list[Migration]:
    """The last of each app."""
    applied = set(migrations)
    last = []
    for app, name in sorted(applied):
        following = [child.key for child in loader.graph.node_map[app, name].children if child.key[0] == app]
        if applied.isdisjoint(following):
            last.append((app, name))
    return last


def models_at(migrations: Collection[Migration], loader: MigrationLoader) -> dict[str, type[Model]]:
    """By table name."""
    state = loader.project_state(latest(migrations, loader))
    found = {model._meta.db_table: model for model in state.apps.get_models(include_auto_created=True)}
    return {table: model for table, model in sorted(found.items()) if not table.startswith(NOT_BACKED_UP)}


def last_id(model: type[Model]) -> int:
    if not model._meta.auto_field:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _serial(model))
        return int(cursor.fetchone()[0] or 0)


def set_last_id(model: type[Model], value: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_serial(model), value])


def _serial(model: type[Model]) -> list[str]:
    """The table and the column that a PostgreSQL sequence belongs to."""
    assert model._meta.auto_field and model._meta.auto_field.column
    return [model._meta.db_table, model._meta.auto_field.column]
