import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from apps.core.management.base import DatabaseCommand
from apps.core.schema.records import TABLES
from apps.exchange import exporting
from apps.exchange.exporting import sources
from apps.exchange.limits import Stop


class Command(DatabaseCommand):
    help = "Export a table to .csv, .xlsx, .geojson or .gpkg; or all of them to a folder or a workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "table",
            metavar="TABLE|all",
            help="or `readings`, for one row a reading; or `blank`, for a workbook to fill in",
        )
        parser.add_argument("path", metavar="PATH", type=Path)

    def execute(self, *args: object, **options: Any) -> str | None:
        # A wrong data folder must not turn a good export into an empty one.
        replaces = any(target.exists() for target in _targets(options["table"], options["path"]).values())
        self.needs_installation = replaces and options["table"] != "blank"
        return super().execute(*args, **options)

    def handle(self, table: str, path: Path, **_: object) -> None:
        try:
            with sources.snapshot():
                for name, target in _targets(table, path).items():
                    _export(name.replace("-", "_"), target)
                    self.stdout.write(f"Wrote {target}")
        except Stop as stop:
            raise CommandError(str(stop)) from None
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None


def _targets(table: str, path: Path) -> dict[str, Path]:
    if table == "all" and (path.is_dir() or path.suffix[1:].lower() not in exporting.FORMATS):
        return {name: path / f"{name}.csv" for name in TABLES}
    return {table: path}


def _export(name: str, path: Path) -> None:
    """By way of a draft, so that a failure leaves an earlier export whole."""
    extension = path.suffix[1:].lower()
    exporting.check(name, extension)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".draft") as scratch:
        draft = Path(scratch, f"export.{extension}")
        exporting.export(name, draft, user=None)
        draft.replace(path)
