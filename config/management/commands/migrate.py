from django.core.management import CommandError
from django.core.management.commands import migrate
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader

from apps.core.storage import database, ids
from apps.core.storage.tables import create_tables

# With any of these, the operator wants something other than all the tables of this release.
SPECIAL_OPTIONS = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    help = "Bring the database up to this release. SQLite needs no such step."

    def execute(self, *args: object, **options: object) -> str | None:
        database.make_data_folder()  # ahead of Django's checks, which open the database
        return super().execute(*args, **options)

    def handle(self, *args: object, **options: object) -> None:
        try:
            loader = MigrationLoader(connection)
        except DatabaseError as error:
            raise CommandError(f"The database refused: {error}") from None
        database.refuse_newer("database", loader.applied_migrations, loader)
        if not loader.applied_migrations and not any(options[name] for name in SPECIAL_OPTIONS):
            create_tables(loader.graph.leaf_nodes(), loader)
        super().handle(*args, **options)
        if not (options["plan"] or options["check_unapplied"]):
            ids.reserve_deleted()
