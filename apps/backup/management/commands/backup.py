from argparse import ArgumentParser
from pathlib import Path

from django.core.management import BaseCommand, CommandError

from apps.backup import verify
from apps.backup.write import write_backup
from apps.core.management.base import DatabaseCommand
from apps.core.storage import database


class Command(DatabaseCommand):
    help = "Write everything, attachments included, to one file. The service may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--verify", action="store_true", help="only check FILE; needs no installation")
        parser.add_argument("--allow-missing", action="store_true", help=verify.ALLOW_MISSING_HELP)

    def prepare(self) -> None:
        """A backup makes no installation, and takes one that awaits an upgrade as it is."""
        database.require_installed()

    def execute(self, *args: object, **options: object) -> str | None:
        if options["verify"]:  # it must not touch the database
            return BaseCommand.execute(self, *args, **options)
        return super().execute(*args, **options)

    def handle(self, file: Path, allow_missing: bool, **options: object) -> None:
        try:
            if options["verify"]:
                with verify.opened(file) as archive:
                    verified = verify.check(archive, allow_missing)
                self.stdout.write(f"Verified {file}, of {verified.manifest.made_at}: {verified.summary()}.")
            else:
                self.stdout.write(f"Wrote {file}: {write_backup(file, allow_missing).summary()}.")
        except OSError as error:
            action = "read" if options["verify"] else "write"
            raise CommandError(f"Cannot {action} {file}: {error.strerror}.") from None
