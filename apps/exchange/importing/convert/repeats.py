"""Rows that give one record: exact repeats, and the segments of one wall."""

from collections import defaultdict

import shapely
from django.core.exceptions import ValidationError

from apps.core.schema.columns import key_columns
from apps.core.schema.records import Record
from apps.exchange.importing.convert.cells import is_unknown
from apps.exchange.importing.convert.layout import Layout
from apps.exchange.importing.convert.matching import Matching
from apps.exchange.importing.convert.places import shape_of
from apps.exchange.importing.read.sheet import Cell, cell_at, text_of
from apps.exchange.importing.texts import named_rows
from apps.inventory.models import Wall


def merge(layout: Layout, model: type[Record], matching: Matching) -> list[str]:
    """Returns its notes. Any other rows of one key stay, and are refused when they are stored."""
    positions = [matching.position_of(column) for column in key_columns(model)]
    if model.numbered or positions[-1] is None:  # two equal readings may well be two measurements
        return []
    by_key = defaultdict(list)
    for number, row in layout.rows:
        by_key[tuple(text_of(cell_at(row, at)).strip() for at in positions if at is not None)].append(
            (number, row)
        )
    repeated, joined = [], []
    for key, ((_, first), *later) in by_key.items():
        if not later or is_unknown(key[-1]) or key[-1] == "0":  # no name, so no sign that they are one
            continue
        distinct = {repr(first): first}
        segments = []
        for number, row in later:
            if repr(row) in distinct:
                repeated.append(number)
            else:
                distinct[repr(row)] = row
                segments.append(number)
        if segments and model is Wall and _join_segments(list(distinct.values()), matching):
            joined += segments
    gone = {*repeated, *joined}
    layout.rows = [(number, row) for number, row in layout.rows if number not in gone]
    notes = []
    if repeated:
        notes.append(f"Passed over an exact repeat of an earlier row: {named_rows(sorted(repeated))}.")
    if joined:
        notes.append(f"Joined to the line of an earlier row of the same wall: {named_rows(sorted(joined))}.")
        if matching.given_names() & {"length_m", "face_area_m2"}:
            notes.append("Warning: the length and face area of a joined wall are not added up. Check them.")
    return notes


def _join_segments(rows: list[list[Cell]], matching: Matching) -> bool:
    """Puts the whole line in the first row, if the rows agree on every field and their lines lie together."""
    first, at = rows[0], matching.geometry
    if at is None or any(len(row) != len(first) for row in rows):
        return False
    compared = set(range(len(first))) - {at, *matching.extras}
    if any(row[index] != first[index] for row in rows for index in compared):
        return False
    try:
        parts = shapely.get_parts([shape_of(cell_at(row, at)) for row in rows])
    except ValidationError:
        return False
    if not len(parts) or any(part.geom_type != "LineString" or part.is_empty for part in parts):
        return False
    lines = shapely.MultiLineString(list(parts))
    if any(parts[0].distance(part) > 2 * lines.length for part in parts):
        return False
    first[at] = shapely.line_merge(lines).wkb
    for index in matching.extras:
        first[index] = "; ".join(dict.fromkeys(text_of(row[index]) for row in rows if row[index] != ""))
    return True
