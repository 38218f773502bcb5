"""Tells which table a sheet holds."""

from collections.abc import Iterable
from pathlib import PurePosixPath

from apps.assessment.api import NEWER_FIELDS
from apps.core.schema.columns import key_columns
from apps.core.schema.fields import quote
from apps.core.schema.records import TABLES, Record
from apps.exchange.exporting.sources import COMPUTED, flat_columns
from apps.exchange.importing.convert.headers import Target, find, squash
from apps.exchange.importing.convert.layout import Layout
from apps.exchange.importing.options import Match
from apps.exchange.importing.read.sheet import Sheet
from apps.exchange.limits import Stop


def table_named(name: str) -> type[Record] | None:
    for model in TABLES.values():
        for own in (model.table, model._meta.verbose_name, model._meta.verbose_name_plural):
            if squash(name) == squash(str(own)):
                return model
    return None


def require_table(name: str) -> type[Record]:
    if model := table_named(name):
        return model
    if name in COMPUTED:
        raise Stop(f"The {name} are computed. They can be exported, but not imported.")
    raise Stop(f"There is no table {quote(name)}. Choose from {', '.join(TABLES)}.")


def by_name(sheet: Sheet, alone: bool) -> type[Record] | None:
    """`alone` says that its file holds no other sheet, so that the file's name counts too."""
    model = table_named(sheet.part)
    if model is None and alone:
        return table_named(PurePosixPath(sheet.file.name).stem)
    return model


def computed_table(layout: Layout) -> str | None:
    """The name of the computed table that the sheet is an export of, by this release or an earlier one."""
    for name in COMPUTED:
        always_written = {column.name for column in flat_columns(name)}.difference(NEWER_FIELDS)
        if always_written.issubset(layout.headers):
            return name
    return None


def by_columns(layout: Layout, match: Match) -> type[Record] | None:
    """The one table that has its key here and knows every header that any table knows.

    Failing that, the one in the file's name, as in "seattle-walls.csv", if no other knows more headers.
    """
    chosen = {squash(theirs): ours for theirs, ours in match.columns.items()}
    headers = [chosen.get(squash(header), header) for header in layout.headers] + list(match.set)
    known = {model: _known_headers(model, headers) for model in TABLES.values()}
    known_anywhere: set[str] = set()
    for targets in known.values():
        known_anywhere.update(header for header, target in targets.items() if target.exact)
    most_known = max(map(len, known.values()))
    title = squash(f"{layout.sheet.part} {PurePosixPath(layout.sheet.file.name).stem}")
    certain, mentioned = [], []
    for model, targets in known.items():
        if not _has_key(model, targets.values()):
            continue
        if targets.keys() >= known_anywhere and len(targets) >= max(2, len(headers) / 2):
            certain.append(model)
        if squash(model.table) in title and len(targets) == most_known:
            mentioned.append(model)
    if len(certain) == 1:
        return certain[0]
    if len(mentioned) == 1:
        return mentioned[0]
    return None


def _known_headers(model: type[Record], headers: list[str]) -> dict[str, Target]:
    return {header: target for header in headers if (target := find(model, header))}


def _has_key(model: type[Record], targets: Iterable[Target]) -> bool:
    given = {target.column.name for target in targets}
    return all(column.name in given for column in key_columns(model) if column.required)
