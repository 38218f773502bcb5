"""Takes out the rows that are not records: those that the user leaves out, totals and repeated headers."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase
from functools import cache

from apps.core.schema.columns import key_columns
from apps.core.schema.records import Record
from apps.exchange.importing.convert import repeats
from apps.exchange.importing.convert.labels import Labels, filled
from apps.exchange.importing.convert.layout import Layout, is_export
from apps.exchange.importing.convert.matching import Matching
from apps.exchange.importing.options import Match
from apps.exchange.importing.read.sheet import Cell, Coded, cell_at, text_of
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.importing.texts import named_rows

_SHORT_ROW = "Warning: fewer cells than the header, so the last columns are not given"
_WORDS_ALONE = "Warning: a row that holds only words is read as a record, but may be a heading"
_NAMED_AS_TOTAL = "Warning: a row is read as a record, but is named like a row of totals"


def leave_out(layout: Layout, match: Match) -> int:
    """Applies the row filter, and returns how many rows went."""
    before = len(layout.rows)
    for header, patterns in match.only.items():
        _filter(layout, header, patterns, keep_fitting=True)
    for header, patterns in match.skip.items():
        _filter(layout, header, patterns, keep_fitting=False)
    return before - len(layout.rows)


def _filter(layout: Layout, header: str, patterns: list[str], keep_fitting: bool) -> None:
    index = layout.index(header)
    if index is None:
        return

    @cache  # a column holds few values, and many times each
    def is_kept(text: str) -> bool:
        return _fits(text, patterns) == keep_fitting

    kept = []
    for number, row in layout.rows:
        cell = cell_at(row, index)
        if isinstance(cell, Coded) and _fits(cell.code, patterns):
            cell = cell.code
        if is_kept(text_of(cell)):
            kept.append((number, row))
    layout.rows = kept


def _fits(text: str, patterns: list[str]) -> bool:
    for pattern in patterns:
        escaped = re.sub(r"([?\[])", r"[\1]", pattern.strip().casefold())  # only * is special
        if fnmatchcase(text.strip().casefold(), escaped):
            return True
    return False


def sift(layout: Layout, model: type[Record], matching: Matching, summary: ImportSummary) -> None:
    sheet, headers = layout.sheet, layout.headers
    width = len(headers)
    key_positions = [index for index, target in matching.targets.items() if target.column.required]
    code_position = matching.position_of(key_columns(model)[-1])
    labels = Labels(layout.rows, key_positions, code_position, is_export(headers, model))
    rows_are_even = len({len(row) for _, row in layout.rows}) == 1
    kept = []
    rows_by_remark = defaultdict(list)
    for position, (number, row) in enumerate(layout.rows):
        first = _first_text(row)
        if first == headers[0] and len(row) > 1 and list(map(text_of, row)) == headers:
            rows_by_remark["Passed over a repeat of the header"].append(number)
        elif not sheet.is_layer and (remark := labels.remark(position, first)):
            rows_by_remark[remark].append(number)
        elif len(row) > width and (filled(row[width:]) or not rows_are_even):
            message = f"It has {len(row)} cells, and the header {width}. Is a “{sheet.delimiter}” unquoted?"
            summary.add_error(message, sheet.name, number, value=sheet.delimiter.join(map(text_of, row)))
            summary.count(model.table, "refused")
        else:
            if any(not header.startswith("Column ") for header in headers[len(row) :]):
                rows_by_remark[_SHORT_ROW].append(number)
            if not sheet.is_layer and labels.is_doubtful(position, first):
                rows_by_remark[_WORDS_ALONE].append(number)
            if not sheet.is_layer and labels.may_be_total(position):
                rows_by_remark[_NAMED_AS_TOTAL].append(number)
            kept.append((number, row))
    layout.rows = kept
    for remark, numbers in rows_by_remark.items():
        summary.add_note(f"{remark}: {named_rows(list(dict.fromkeys(numbers)))}.", sheet.name)
    for note in repeats.merge(layout, model, matching):
        summary.add_note(note, sheet.name)


def _first_text(row: list[Cell]) -> str:
    if row[0] != "":
        return text_of(row[0]).strip()
    return text_of(cell_at(filled(row), 0)).strip()
