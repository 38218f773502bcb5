"""Finds the header among a sheet's rows."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from apps.core.display.spreadsheet import as_typed
from apps.core.schema import units
from apps.core.schema.columns import columns
from apps.core.schema.records import TABLES, Record
from apps.exchange.importing.convert import dittos, reshaping, two_rows
from apps.exchange.importing.convert.headers import find, squash
from apps.exchange.importing.options import Match
from apps.exchange.importing.read.sheet import Cell, Sheet, is_blank, letters, text_of
from apps.exchange.importing.texts import named_rows, storable
from apps.inventory.models import BackfillSample
from apps.monitoring.models import NdtResult

_SEARCHED_ROWS = 40


@dataclass
class Layout:
    sheet: Sheet
    headers: list[str]  # each unlike the others
    rows: list[tuple[int, list[Cell]]]  # with their numbers; none is empty
    repeated: dict[str, str]  # a header made distinct, and what it was
    titles: list[int]  # the numbers of the rows above the header
    notes: list[str] = field(default_factory=list)
    is_reshaped: bool = False  # its columns are not the file's own
    elsewhere: frozenset[int] = frozenset()  # the columns that are read into another table

    def cells(self, index: int) -> list[Cell]:
        """A column's distinct values, less the blank."""
        found: dict[object, Cell] = {}
        for _, row in self.rows:
            if index >= len(row):
                continue
            cell = row[index]
            if type(cell) is str:
                found[cell] = cell
            else:  # 1, 1.0 and True are equal as keys, and a dict can be none
                found[type(cell), repr(cell)] = cell
        return [cell for cell in found.values() if not is_blank(cell)]

    def index(self, header: str) -> int | None:
        """Where a header that a user typed is."""
        if header in self.headers:
            return self.headers.index(header)
        alike = [i for i, own in enumerate(self.headers) if squash(own) == squash(header)]
        if len(alike) == 1:
            return alike[0]
        return None


def lay_out(sheet: Sheet, match: Match) -> Layout:
    rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if not all(map(is_blank, row))]
    if not rows:
        return Layout(sheet, [], [], {}, [])
    at = 0
    if not sheet.is_layer:
        at = _header_at([row for _, row in rows[:_SEARCHED_ROWS]], match)
    names = _texts(sheet, rows[at][1])
    titles, body = rows[:at], rows[at + 1 :]
    notes = []
    if all(re.fullmatch(r"[-+\d.,Ee]*", name) for name in names):  # only numbers, so there is no header
        names = [""] * len(names)
        body = rows[at:]
    elif body and (joined := _with_units(names, body[0][1])):
        names = joined
        body = body[1:]
    elif len(body) > 1 and not _is_fixed(sheet, names):
        below = _texts(sheet, body[0][1])
        if two_rows.continues(names, below):
            notes.append(f"Rows {rows[at][0]} and {body[0][0]} are read together as the header.")
            names = two_rows.joined(names, below)
            body = body[1:]
            if joined := _with_units(names, body[0][1]):
                names = joined
                body = body[1:]
    if titles:
        names = two_rows.under_groups(_texts(sheet, titles[-1][1]), names)
    if sheet.is_layer:  # its features count from 1, with no row for the header
        body = [(number - 1, row) for number, row in body]
    headers, repeated = _distinct(names)
    layout = Layout(sheet, headers, body, repeated, [number for number, _ in titles], notes)
    if not _is_fixed(sheet, names):
        if marked := dittos.fill(body):
            notes.append(f"A ditto mark is read as the value above it: {named_rows(marked)}.")
        _reshape(layout, match, title=" ".join(text for _, row in titles[-1:] for text in _texts(sheet, row)))
    return layout


def is_export(headers: list[str], model: type[Record]) -> bool:
    """Whether a sheet has all of a table's columns by our names. Its cells then mean just what they say."""
    return all(column.name in headers for column in columns(model) if column.name != "extra")


def _is_fixed(sheet: Sheet, names: list[str]) -> bool:
    """Whether a program laid the sheet out, with one row for the header and one for each record."""
    return sheet.is_layer or bool(sheet.instrument) or any(is_export(names, each) for each in TABLES.values())


def _texts(sheet: Sheet, row: list[Cell]) -> list[str]:
    texts = [storable(" ".join(text_of(cell).split())) for cell in row]
    if sheet.delimiter:
        return list(map(as_typed, texts))
    return texts


def _reshape(layout: Layout, match: Match, title: str) -> None:
    table = None
    if _may_hold(layout, match, NdtResult, key="element") and not _has_dates_matched(layout, match):
        table = reshaping.by_date(layout.headers, layout.rows, title.strip())
    if not table and _may_hold(layout, match, BackfillSample):
        named = set(map(squash, [*match.columns, *match.only, *match.skip, *match.values]))
        table = reshaping.by_analyte(layout.headers, layout.rows, named)
    if table:
        layout.headers, layout.rows = table.headers, table.rows
        layout.notes.append(table.note)
        layout.is_reshaped = True


def _has_dates_matched(layout: Layout, match: Match) -> bool:
    """Whether the user says where each reading's date is, so that one in a heading is only a remark."""
    matched = [ours for theirs, ours in match.columns.items() if layout.index(theirs) is not None]
    return "measuredon" in map(squash, [*match.set, *matched])


def _may_hold(layout: Layout, match: Match, model: type[Record], key: str = "") -> bool:
    """Whether the sheet is named for that table; or else for none, and has the `key` column."""
    name = squash(match.table or layout.sheet.part or PurePosixPath(layout.sheet.file.name).stem)
    for each in TABLES.values():
        if name in (squash(each.table), squash(str(each._meta.verbose_name))):
            return each is model
    targets = (find(model, header) for header in layout.headers)
    return not key or any(target and target.column.name == key for target in targets)


def _distinct(names: list[str]) -> tuple[list[str], dict[str, str]]:
    """A header for every column, and the original of each that had to be changed."""
    headers = []
    repeated = {}
    for index, name in enumerate(names):
        header = name or f"Column {letters(index)}"
        if header in headers:
            header = f"{name} in column {letters(index)}"
            repeated[header] = name
        headers.append(header)
    return headers, repeated


def _header_at(rows: list[list[Cell]], match: Match) -> int:
    """The row with the most known names, down to the first full row; else the first nearly full one."""
    filled = [[text_of(cell) for cell in row if not is_blank(cell)] for row in rows]
    widths = list(map(len, filled))
    widest = max(widths)
    chosen = set(map(squash, match.columns))

    def is_known(text: str) -> bool:
        return squash(text) in chosen or any(find(model, text) for model in TABLES.values())

    known_counts = [sum(map(is_known, texts)) for texts in filled[: widths.index(widest) + 1]]
    if max(known_counts) > 1:
        return known_counts.index(max(known_counts))
    return next(index for index, width in enumerate(widths) if width > 0.6 * widest)


def _with_units(names: list[str], below: list[Cell]) -> list[str] | None:
    """The headers joined to the row below, if that holds only their units."""
    joined = list(names)
    for index, cell in enumerate(below):
        text = text_of(cell).strip(" ()[]")
        if not text.strip("-–"):
            continue
        if index >= len(names) or not (unit := units.find(text)):
            return None
        if not _has_unit(names[index], unit):
            joined[index] = f"{names[index]} ({text})"
        if not _has_unit(joined[index], unit):
            return None
    has_units = any(text_of(cell).strip(" ()[]-–") for cell in below)
    if not has_units and not is_blank(below[0]):  # its "-" could be a record's code
        return None
    return joined


def _has_unit(header: str, unit: str) -> bool:
    return any((target := find(model, header)) and target.unit == unit for model in TABLES.values())
