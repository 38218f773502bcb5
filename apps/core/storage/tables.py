"""Makes the tables of an empty database at once, as its migrations would leave them.

Replaying them takes five times as long, and longer with each release, because Django rebuilds every
linked model after each step. An empty database has no rows for a step to change. So a migration must never
add rows of its own; `tests/core/test_tables.py` holds the two ways to the same result.
"""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]  # its app and its name


def create_tables(targets: Collection[Migration], loader: MigrationLoader) -> None:
    """Records the targets, and all that they depend on, as applied."""
    steps = dict.fromkeys(step for target in targets for step in loader.graph.forwards_plan(target))
    state = loader.project_state(list(targets))
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in state.apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in steps:
            recorder.record_applied(app, name)
