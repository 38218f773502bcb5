from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import transaction
from tqdm import tqdm

from apps.core.audit.history import acting, actor
from apps.core.management.base import DatabaseCommand
from apps.core.schema.fields import quote
from apps.core.storage import attachments
from apps.exchange import limits
from apps.exchange.importing import loading, runs
from apps.exchange.importing.options import Options
from apps.exchange.importing.read import files_at
from apps.exchange.importing.read.sheet import File
from apps.exchange.importing.summary import ACTIONS, ImportSummary, error_line
from apps.exchange.importing.texts import storable
from apps.exchange.limits import Stop
from apps.exchange.models import Import, SavedMatch

_SHOWN_CHANGES = 50


class Command(DatabaseCommand):
    help = "Import a file, a workbook, or a folder of files named after tables. It is all or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        repeat = partial(parser.add_argument, action="append", default=[])
        add("path", metavar="PATH", type=Path)
        add("--table", metavar="T", default="", help="where neither the name nor the columns tell")
        repeat("--column", metavar="THEIRS=field", help="a field with its unit, or extra, ignore or geometry")
        repeat("--set", metavar="field=value", help="one value for all rows; {row} in a code numbers them")
        repeat("--value", metavar="THEIRS:old=new", help="read a value of their column as another")
        repeat(
            "--where", metavar="THEIRS=value", help="only these rows, or with != all others; * is any text"
        )
        repeat("--sheet", metavar="NAME", help="only this sheet or layer")
        add("--crs", default="", help="the coordinate system, such as EPSG:2285")
        add("--date-order", choices=["mdy", "dmy"], default="")
        add("--decimal", choices=["point", "comma"], default="")
        add("--match", metavar="NAME", help="a match saved in the admin; USER/NAME if several have one")
        add("--add-elements", action="store_true", help="create the points and elements that readings name")
        add("--dry-run", action="store_true", help="say what would happen, and store nothing")

    def handle(self, path: Path, dry_run: bool, add_elements: bool, **given: Any) -> None:
        summary = ImportSummary()
        try:
            options = _options(given)
            _import(path, files_at(path, summary.notes), options, summary, dry_run, add_elements)
        except Stop as stop:
            raise CommandError(str(stop)) from None
        except OSError as error:
            raise CommandError(f"Cannot use {error.filename}: {error.strerror}.") from None
        for text in summary.notes:
            self.stdout.write(text)
        if summary.error_count:
            noun = "error" if summary.error_count == 1 else "errors"
            heading = f"Nothing was imported: {summary.error_count:,} {noun}."
            raise CommandError("\n".join([heading, *map(error_line, summary.errors)]))
        if dry_run:
            self._print_changes(summary)
        self._print_doubts(summary)
        self._print_counts(summary)
        if dry_run:
            self.stdout.write("This was a dry run: nothing was stored.")

    def _print_changes(self, summary: ImportSummary) -> None:
        changed = [row for row in summary.rows if row["action"] == "changed"]
        for row in changed[:_SHOWN_CHANGES]:
            pairs = (f"{name} {before!r} → {after!r}" for name, before, after in row["changes"])
            self.stdout.write(f"{row['record']}: {'; '.join(pairs)}")

    def _print_doubts(self, summary: ImportSummary) -> None:
        for doubt in summary.doubts:
            self.stdout.write(f"Warning: {error_line(doubt)}")
        if summary.doubt_count:
            self.stdout.write(
                f"Doubtful values: {summary.doubt_count:,}. Each is kept, and cannot lengthen a life "
                "until it is confirmed or corrected under Data quality."
            )

    def _print_counts(self, summary: ImportSummary) -> None:
        for table, counts in summary.counts.items():
            parts = [f"{counts[action]} {action.replace('_', ' ')}" for action in ACTIONS if counts[action]]
            self.stdout.write(f"{table}: {', '.join(parts) or 'no rows'}")


def _import(
    path: Path, files: list[File], options: Options, summary: ImportSummary, dry_run: bool, add_elements: bool
) -> None:
    steps = loading.prepare(files, options, summary)
    with transaction.atomic(), tqdm(unit=" rows", delay=1, leave=False, disable=None) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        run = Import.objects.create(name=storable(path.resolve().name)[-200:], options=options.stored())
        with acting(f"import {run.pk} ({run.name[:40]}), {actor()[1]}"):
            loading.load(steps, None, summary, progress, add_elements)
        if dry_run or summary.error_count:
            transaction.set_rollback(True)
        else:
            for file in files:
                if file.path.stat().st_size <= limits.FILE_BYTES:
                    run.files.append([storable(file.name), _keep(file.path)])
            runs.finish(run, Import.State.DONE, summary)


def _keep(path: Path) -> str:
    with path.open("rb") as file:
        return attachments.keep(iter(partial(file.read, limits.MB), b""))


def _options(given: dict[str, Any]) -> Options:
    chosen = {name: given[name] for name in ("table", "crs", "date_order", "decimal")}
    chosen |= {"values": {}, "only": {}, "skip": {}, "sheets": {name: {} for name in given["sheet"]}}
    chosen["columns"] = dict(_pair("--column THEIRS=field", text, last=True) for text in given["column"])
    chosen["set"] = dict(_pair("--set field=value", text) for text in given["set"])
    for text in given["value"]:
        left, ours = _pair("--value THEIRS:old=new", text, last=True)
        header, theirs = _pair("--value THEIRS:old=new", left, ":")
        chosen["values"].setdefault(header, {})[theirs] = ours
    for text in given["where"]:
        header, value = _pair("--where THEIRS=value", text)
        if header.endswith("!"):
            chosen["skip"].setdefault(header[:-1], []).append(value)
        else:
            chosen["only"].setdefault(header, []).append(value)
    options = Options.parse(chosen)
    if given["match"]:
        return _saved(given["match"]).amended(options)
    return options


def _pair(form: str, text: str, sign: str = "=", last: bool = False) -> tuple[str, str]:
    left, found, right = text.rpartition(sign) if last else text.partition(sign)
    if not found or not left.strip():
        raise Stop(f"{quote(text)} is not of the form {form}.")
    return left.strip(), right.strip()


def _saved(name: str) -> Options:
    every = {f"{match.user}/{match.name}": match for match in SavedMatch.objects.select_related("user")}
    found = [match for full, match in every.items() if name in (full, match.name)]
    if len(found) != 1:
        raise Stop(f"{quote(name)} does not name one saved match. There is {', '.join(every) or 'none'}.")
    return Options.parse(found[0].options)
