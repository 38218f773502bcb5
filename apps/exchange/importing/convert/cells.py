"""A reader for each kind of column. It gives a cell's stored form, or raises `ValidationError`."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import orjson
from django.core.exceptions import ValidationError

from apps.core import json_text
from apps.core.display.spreadsheet import as_typed
from apps.core.schema import fields, units
from apps.core.schema.columns import key_columns, qualifiers
from apps.core.schema.fields import Checked, Measure, quote
from apps.core.schema.records import Record
from apps.exchange.importing.convert import dates, laboratory, meanings, numbers, per_area, words
from apps.exchange.importing.convert.headers import Target, squash, unit_of
from apps.exchange.importing.options import Options
from apps.exchange.importing.read.sheet import Broken, Cell, Coded, is_blank, text_of
from apps.exchange.importing.texts import abridged
from apps.exchange.limits import Stop
from apps.exchange.models import ImportSettings

Reader = Callable[[Cell], object]
_UNKNOWN = re.compile(
    r"n/?a|n\.a\.?|null|<null>|\\N|none|unknown|not (available|applicable|measured)|[-–—?]+", re.I
)
_YES_OR_NO = {"t": "yes", "f": "no", "x": "yes", "1.0": "yes", "0.0": "no"}
_CONCENTRATIONS = ("chloride_ppm", "sulfate_ppm", "organics_pct")  # ND is "not determined" in any other
_AND_INCHES = re.compile(r"(?:['′’]|ft\.?) ?-? ?(1[01]|0?[0-9]) ?(?:[\"″”]|''|in\.?)")  # as in 12'-6"


@dataclass
class Context:
    """What the readers of one sheet's columns share."""

    model: type[Record]
    options: Options
    defaults: ImportSettings
    points_are_decimal: bool
    escaped: bool  # the cells come from a text file, where an apostrophe shields a formula
    add_note: Callable[[str], None]


def is_unknown(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell.strip() or bool(_UNKNOWN.fullmatch(cell.strip())))


def reader(target: Target, header: str, cells: list[Cell], context: Context) -> Reader:
    """`cells` are the column's distinct values. Raises `Stop` where they leave a question open."""
    field = target.column.field
    assert isinstance(field, Checked)
    read = _reader_for(field, target, header, [cell for cell in cells if not is_unknown(cell)], context)
    is_text = isinstance(field, fields.Text | fields.LongText)
    codes = dict(field.flatchoices)  # "none" can be a choice

    def checked(cell: Cell) -> object:
        if isinstance(cell, Broken):
            raise ValidationError(f"The cell holds {cell}. Mend or clear it.")
        if isinstance(cell, Coded) and _goes_by_code(cell, target, context):
            cell = cell.code
        means_blank = not is_text and is_unknown(cell) and squash(text_of(cell)) not in codes
        if not (means_blank or is_blank(cell)):
            return read(cell)
        if target.column.link:
            return ""
        return field.clean("")

    return checked


def _goes_by_code(cell: Coded, target: Target, context: Context) -> bool:
    """A record is named by its code. A choice goes by it only where the code is ours and the label is not."""
    field = target.column.field
    if isinstance(field, fields.Choice):
        ours = dict(field.flatchoices)
        return choice(field, cell) not in ours and choice(field, cell.code) in ours
    return bool(target.column.link) or target.column in key_columns(context.model)


def _reader_for(field: Checked, target: Target, header: str, cells: list[Cell], context: Context) -> Reader:
    if isinstance(field, fields.Number):
        return _number_reader(field, target, header, cells, context)
    if isinstance(field, fields.Day | fields.YearOrDay):
        return _day_reader(field, header, cells, context)
    if target.column.name in qualifiers(context.model).values():
        return lambda cell: field.clean(laboratory.sign_of(text_of(cell)))
    if target.column.name == "reference_electrode":
        return lambda cell: field.clean(
            meanings.electrode_named(text_of(cell)) or choice(field, text_of(cell))
        )
    if isinstance(field, fields.Clock):
        return lambda cell: field.clean(dates.read_time(cell))
    if isinstance(field, fields.Choice | fields.YesNo):
        return lambda cell: field.clean(choice(field, text_of(cell)))
    if isinstance(field, fields.Attributes):
        return lambda cell: field.clean(_attributes(cell))
    return lambda cell: field.clean(text(cell, context.escaped))


def text(cell: Cell, escaped: bool) -> str:
    if escaped:
        return as_typed(text_of(cell))
    return text_of(cell)


def choice(field: Checked, given: str) -> str:
    """The code for a code or label in any case or spacing, or for the field's words; else what was given."""
    squashed = squash(given)
    for code, label in field.flatchoices:
        if given.strip() == code or (squashed and squashed in (squash(code), squash(str(label)))):
            return str(code)
    if (said := words.meaning(field, given)) is not None:
        return said.get(field.name, "")
    if isinstance(field, fields.YesNo):
        return _YES_OR_NO.get(given.strip().lower(), given)
    return given


def _attributes(cell: Cell) -> object:
    if not isinstance(cell, str):
        return cell
    try:
        return json_text.loads(cell)
    except orjson.JSONDecodeError:
        return {"extra": cell}


def _day_reader(field: Checked, header: str, cells: list[Cell], context: Context) -> Reader:
    style = dates.settle(cells, context.options.date_order, context.defaults.date_order)
    for remark in style.remarks():
        context.add_note(f"In {quote(header)}, {remark}.")
    takes_years = isinstance(field, fields.YearOrDay)

    def read(cell: Cell) -> object:
        if takes_years and (year := dates.year_shown_as_day(cell)):
            raise ValidationError(
                f"{quote(text_of(cell))} may be the year {year} in a cell formatted as a date. "
                "Format the cell as text, and type it again."
            )
        day = dates.read(cell, style, may_be_old=takes_years)
        if isinstance(day, str) and not takes_years:
            raise ValidationError(f"{quote(day)} is only a year. This needs the day, as YYYY-MM-DD.")
        return field.clean(day)

    return read


def decimal_mark(cells: list[Cell], context: Context, small: bool = False) -> str:
    default = context.defaults.decimal_mark
    return context.options.decimal or numbers.settle(cells, context.points_are_decimal, default, small)


def _number_reader(
    field: fields.Number, target: Target, header: str, cells: list[Cell], context: Context
) -> Reader:
    name = target.column.name
    keeps_limits = name in qualifiers(context.model)
    if keeps_limits:
        _note_laboratory_letters(header, cells, context)

    def tidy(cell: Cell) -> Cell:
        if name == "offset_m":
            return numbers.without_station(cell)
        if name == "cost" and isinstance(cell, str) and cell.startswith(("$", "€", "£")):
            return cell[1:]
        if keeps_limits:
            return laboratory.without_letters(cell)
        return cell

    cells = list(map(tidy, cells))
    column_unit = None
    if isinstance(field, Measure):
        column_unit = _column_unit(field, target, header, cells, context)

    def read(cell: Cell, mark: str) -> object:
        given, plain = text_of(cell), text_of(tidy(cell)).removeprefix("'")
        if keeps_limits and plain == laboratory.NO_LIMIT:
            return plain if name in _CONCENTRATIONS else None
        limit_sign, number, cell_unit = _parts(plain, numbers.mark_of(cell, mark), column_unit)
        if limit_sign and not keeps_limits:
            raise ValidationError(f"{quote(given)} is a limit, which this column cannot keep. Give a number.")
        if target.negated:
            number = _negated(number, given)
        unit = cell_unit or column_unit
        if unit and per_area.applies(name, unit):
            return per_area.hold(name, float(number), unit, limit_sign)
        written = f"{number} {cell_unit}".strip()
        try:
            value = field.parse(written, column_unit) if isinstance(field, Measure) else field.parse(written)
        except ValidationError as error:
            # The message quotes our rewriting of the cell. Its owner must find their own text in it.
            if column_unit and column_unit != unit_of(target.column) and not cell_unit:
                given += f" {units.UNITS[column_unit].symbol}"
            raise ValidationError(error.messages[0].replace(quote(written), quote(given))) from None
        if limit_sign:
            return f"{limit_sign}{value!r}"
        return value

    try:
        mark = decimal_mark(cells, context)
    except numbers.Ambiguous:
        if not (mark := _mark_by_range(cells, read, context)):
            raise
        context.add_note(f"{quote(header)} is read with a decimal {mark}: the other reading is out of range.")
    return lambda cell: read(cell, mark)


def _parts(text: str, mark: str, column_unit: str | None) -> tuple[str, str, str]:
    """As `numbers.plain`, with feet and inches, fractions of an inch, and the unit by our name for it."""
    if fraction := numbers.fraction(text):
        number, unit = fraction
        if (units.find(unit) if unit else column_unit) in ("in", "ft"):
            return "", number, unit
    limit_sign, number, unit = numbers.plain(text, mark)
    if not unit:
        return limit_sign, number, unit
    if inches := _AND_INCHES.fullmatch(unit):
        feet = float(number)
        return limit_sign, str(math.copysign(abs(feet) + int(inches[1]) / 12, feet)), "ft"
    return limit_sign, number, meanings.unit_named(unit) or unit


def _negated(number: str, given: str) -> str:
    if number.startswith(("-", "+")) and float(number):
        raise ValidationError(f"{quote(given)} has a sign, and so has its heading. Take it off one of them.")
    return repr(0 - float(number))


def _mark_by_range(cells: list[Cell], read: Callable[[Cell, str], object], context: Context) -> str:
    """The one decimal mark that puts every doubtful value in its range, or ""."""
    _, unsure = numbers.marks(cells)
    fitting = []
    for mark in ("point", "comma"):
        with suppress(ValidationError):
            for cell in unsure:
                read(cell, mark)
            fitting.append(mark)
    # Where points are decimal, 12,000 is twelve thousand even if that is out of range.
    if len(fitting) != 1 or (context.points_are_decimal and fitting == ["comma"]):
        return ""
    return fitting[0]


def _note_laboratory_letters(header: str, cells: list[Cell], context: Context) -> None:
    texts = [cell for cell in cells if isinstance(cell, str) and not cell[-1:].isdigit()]
    if estimates := list(filter(laboratory.is_estimate, texts)):
        context.add_note(f"In {quote(header)}, estimates are read as their numbers: {abridged(estimates)}.")
    if any(map(laboratory.is_not_detected, texts)):
        context.add_note(
            f"Warning: in {quote(header)}, “not detected” with no limit has no value to store. "
            "Write the reporting limit, as in <10."
        )


def _column_unit(
    field: Measure, target: Target, header: str, cells: list[Cell], context: Context
) -> str | None:
    """The unit of the column's bare numbers: its header's, else the agency's default."""
    if per_area.applies(field.name, target.unit):
        return target.unit
    if target.unit:
        try:
            field.from_unit(1.0, target.unit, header)
        except ValidationError as error:
            raise Stop(error.messages[0]) from None
        return target.unit
    if not field.unit:
        return None
    bare = next(filter(_is_bare_number, cells), None)
    if bare is None or field.unit in ("yr", "deg"):  # nobody gives a life or an angle in another unit
        return field.unit
    if system := context.defaults.units:
        unit = units.shown_as(field.unit, system)
        context.add_note(
            f"{quote(header)} has no unit, and is read in {units.UNITS[unit].symbol}, the agency's default."
        )
        return unit
    stem, _ = units.split_name(target.column.name)
    names = dict.fromkeys(f"{stem}_{units.shown_as(field.unit, each)}" for each in ("si", "us"))
    raise Stop(
        f"{quote(text_of(bare))} has no unit, and neither has its header. "
        f'Match the column to {" or ".join(names)}, whichever it is in (--column "{header}={stem}_UNIT").'
    )


def _is_bare_number(cell: Cell) -> bool:
    """It ends in a digit, and that is not the power in a unit such as m2."""
    given = text_of(cell).strip()
    return bool(re.search(r"\d[.,]?$", given)) and not re.search(r"[a-df-zA-DF-Z]\^?[23]$", given)
