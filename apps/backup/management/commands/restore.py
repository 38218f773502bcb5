from argparse import ArgumentParser
from pathlib import Path

from django.core.management import CommandError

from apps.backup.restore import restore_backup
from apps.backup.verify import ALLOW_MISSING_HELP
from apps.core.management.base import DatabaseCommand
from apps.core.storage import database


class Command(DatabaseCommand):
    help = "Check a backup, then load it into this installation, on SQLite or PostgreSQL."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="replace the data that is here")
        parser.add_argument("--allow-missing", action="store_true", help=ALLOW_MISSING_HELP)

    def prepare(self) -> None:
        """A restore builds the schema itself, and must be able to undo an upgrade."""
        database.make_data_folder()

    def handle(self, file: Path, overwrite: bool, allow_missing: bool, **_: object) -> None:
        try:
            verified = restore_backup(file, overwrite, allow_missing)
        except OSError as error:
            raise CommandError(f"Cannot use {error.filename or file}: {error.strerror}.") from None
        self.stdout.write(f"Restored the backup of {verified.manifest.made_at}: {verified.summary()}.")
