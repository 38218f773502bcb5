"""Reads a sheet's rows as rows of one table."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

from django.core.exceptions import ValidationError

from apps.core.models import User
from apps.core.schema.columns import columns
from apps.core.schema.fields import ModelField, Number, quote
from apps.core.schema.records import Record
from apps.core.storage.rows import Row
from apps.exchange.importing.convert import (
    cells,
    companions,
    coordinates,
    dates,
    numbers,
    per_area,
    places,
    sifting,
    words,
)
from apps.exchange.importing.convert.codes import Codes, code_columns
from apps.exchange.importing.convert.headers import COORDINATES, Target, is_plain_extra
from apps.exchange.importing.convert.layout import Layout
from apps.exchange.importing.convert.matching import is_located, match_columns
from apps.exchange.importing.options import ROW_NUMBER, Options
from apps.exchange.importing.read.sheet import Cell, Coded, cell_at, is_blank, text_of
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.importing.texts import named_rows
from apps.exchange.limits import Stop
from apps.exchange.models import ImportSettings

Translation = Callable[[Cell], Cell]  # from the file's words to ours, as --value gives them


class Source(NamedTuple):
    """Where one of our columns is in the sheet, and how its cells are read."""

    position: int
    name: str
    read: cells.Reader


class _Extra(NamedTuple):
    """A column that is kept as an extra attribute."""

    position: int
    header: str
    translate: Translation | None


class SheetReader:
    """Whatever is wrong goes in the summary. `ready` says whether the columns leave no question open."""

    def __init__(
        self, layout: Layout, model: type[Record], options: Options, user: User | None, summary: ImportSummary
    ) -> None:
        self.layout = layout
        self.sheet = layout.sheet
        self.model = model
        self.options = options
        self.summary = summary

        summary.count(model.table, "left_out", sifting.leave_out(layout, options))
        self.matching = match_columns(layout, model, options)
        companions.fold(layout, self.matching)
        self._add_opening_notes()
        if not self.matching.problems:
            sifting.sift(layout, model, self.matching, summary)

        self._problems = list(self.matching.problems)
        self._cells = {index: layout.cells(index) for index in self.matching.targets}
        self._context = cells.Context(
            model=model,
            options=options,
            defaults=ImportSettings.load(),
            points_are_decimal=self._points_are_decimal(),
            escaped=bool(self.sheet.delimiter),
            add_note=self._add_note,
        )
        self.sources = self._sources()
        self.constants = self._constants()
        self._add_time_source()
        self.positions = {source.name: source.position for source in self.sources}
        self.codes = self._codes(user)
        self._decimal_codes: set[str] = set()  # the columns already warned of
        self._elements = per_area.Elements(user)

        for header, message in self._problems:
            summary.add_error(message, self.sheet.name, column=header)
        self.ready = not self._problems

    def rows(self) -> Iterator[tuple[int, Row]]:
        """Each sound row, with its number."""
        where = self._places()
        extras = self._extra_columns()
        worded = self._worded_columns()
        numbered = self._numbered_column()
        for number, given in self.layout.rows:
            row, errors = self._read(given)
            if numbered:
                row[numbered] = row[numbered].replace(ROW_NUMBER, str(number))
            for field, text_in in worded:
                errors = errors or words.add_implied(row, field, text_in(given))
            if extras:
                row["extra"] = self._read_extras(extras, given) | row.get("extra", {})
            if not errors:
                errors = self._resolve_codes(row, given)
            if not errors:
                errors = self._elements.resolve(row)
            if where and not errors:
                errors = self._resolve_place(number, row, given, where)
            for name, message in errors.items():
                self.add_error(number, given, name, message)
            if errors:
                self.summary.count(self.model.table, "refused")
            else:
                yield number, row
        if where:
            where.finish()

    def add_error(self, number: int, given: list[Cell], name: str, message: str) -> None:
        """Takes our name for the column, and adds the file's header and cell."""
        column = name
        value = self.constants.get(name) or ""
        if name in self.positions:
            index = self.positions[name]
            if self.layout.headers[index] != name:
                column = f"{self.layout.headers[index]} → {name}"
            if index < len(given):
                value = given[index]
        self.summary.add_error(message, self.sheet.name, number, column, text_of(value))

    def _add_note(self, text: str) -> None:
        self.summary.add_note(text, self.sheet.name)

    # Once for each row.

    def _read(self, given: list[Cell]) -> tuple[dict[str, Any], dict[str, str]]:
        """The values and the errors, by column."""
        row = dict(self.constants)
        errors = {}
        for index, name, read in self.sources:
            if index >= len(given) or (name in row and is_blank(given[index])):
                continue
            try:
                value = read(given[index])
            except ValidationError as error:
                errors[name] = error.messages[0]
                continue
            if row.setdefault(name, value) != value:
                errors[name] = f"{quote(value)} differs from {quote(row[name])}, set for all rows."
        return row, errors

    def _read_extras(self, extras: list[_Extra], given: list[Cell]) -> dict[str, str]:
        values = {}
        for index, header, translate in extras:
            if index < len(given):
                cell = given[index]
                if translate:
                    cell = translate(cell)
                values[header] = cells.text(cell, self._context.escaped).strip()
        return values

    def _resolve_codes(self, row: dict[str, object], given: list[Cell]) -> dict[str, str]:
        """Returns the first error, by column."""
        for codes in self.codes:
            name = codes.column.name
            if row.get(name):
                try:
                    row[name] = codes.resolve(row, self._is_literal(name, given))
                except ValidationError as error:
                    return {name: error.messages[0]}
                self._note_decimal_code(name, given)
        return {}

    def _note_decimal_code(self, name: str, given: list[Cell]) -> None:
        """A spreadsheet holds 12.10 as 12.1, which may be another record's code."""
        index = self.positions.get(name, len(given))
        cell = given[index] if index < len(given) else None
        if isinstance(cell, float) and not cell.is_integer() and name not in self._decimal_codes:
            self._decimal_codes.add(name)
            self._add_note(
                f"Warning: the {name} “{cell}” is held as a number, which loses any zero at its end. "
                "Check the codes in that column, or format it as text."
            )

    def _is_literal(self, name: str, given: list[Cell]) -> bool:
        """Whether a code is surely text: a constant, a worksheet's text, or shielded by an apostrophe."""
        index = self.positions.get(name)
        if index is None or index >= len(given):
            return True
        cell = given[index]
        return isinstance(cell, str) and (not self.sheet.delimiter or cell.startswith("'"))

    def _resolve_place(
        self, number: int, row: dict[str, object], given: list[Cell], where: places.Places
    ) -> dict[str, str]:
        """Returns the first error, by column."""
        at = self.matching.geometry
        column = "latitude"
        try:
            where.from_columns(number, row, in_system=not self.sheet.is_layer and at is None)
            if where.crs and row.get("line") and not self.sheet.is_layer:
                column = "line"
                where.from_shape(number, row, row["line"])
            if at is not None and at < len(given) and not cells.is_unknown(given[at]):
                column = self.layout.headers[at]
                pair = places.pair_in(given[at], column)
                where.from_shape(number, row, {"type": "Point", "coordinates": pair} if pair else given[at])
        except ValidationError as error:
            return {column: error.messages[0]}
        return {}

    # Once for the sheet.

    def _add_opening_notes(self) -> None:
        for text in (*self.sheet.notes, *self.layout.notes):
            self._add_note(text)
        if self.layout.titles:
            self._add_note(f"Passed over what stands above the header: {named_rows(self.layout.titles)}.")
        for text in self.matching.notes:
            self._add_note(text)

    def _points_are_decimal(self) -> bool:
        """Whether 1.234 is a decimal: so in a comma-separated file, unless it shows decimal commas."""
        proven: set[str] = set()
        for index, target in self.matching.targets.items():
            if isinstance(target.column.field, Number):
                proofs, _ = numbers.marks(self._cells[index])
                proven.update(proofs)
        if proven:
            return "comma" not in proven
        return self.sheet.delimiter == "," or self.sheet.is_layer

    def _sources(self) -> list[Source]:
        sources = []
        for index, target in sorted(self.matching.targets.items()):
            try:
                sources.append(Source(index, target.column.name, self._column_reader(index, target)))
            except Stop as stop:
                self._problems.append((self.layout.headers[index], str(stop)))
        return sources

    def _column_reader(self, index: int, target: Target) -> cells.Reader:
        header, distinct = self.layout.headers[index], self._cells[index]
        translate = self._translation(index)
        if translate:
            read = _after(translate, self._reader(target, header, list(map(translate, distinct))))
        else:
            read = self._reader(target, header, distinct)
        if any(isinstance(cell, dict | list | Coded) for cell in distinct):  # no sound keys for a cache
            return read
        return cast(cells.Reader, lru_cache(maxsize=10_000, typed=True)(read))

    def _reader(self, target: Target, header: str, given: list[Cell]) -> cells.Reader:
        if target.column.name in COORDINATES:
            return coordinates.reader(target, header, given, self._context)
        if target.column.name == "line" and self.options.crs:
            return lambda cell: text_of(cell).strip()  # checked once it is in degrees
        return cells.reader(target, header, given, self._context)

    def _translation(self, index: int) -> Translation | None:
        target = self.matching.targets.get(index)
        words = {}
        for header, pairs in self.options.values.items():
            if self.layout.index(header) == index or (target and header == target.column.name):
                for theirs, ours in pairs.items():
                    words[theirs.strip().casefold()] = ours
        if not words:
            return None

        def translate(cell: Cell) -> Cell:
            if isinstance(cell, Coded) and cell.code.casefold() in words:
                return words[cell.code.casefold()]
            return words.get(text_of(cell).strip().casefold(), cell)

        return translate

    def _constants(self) -> dict[str, object]:
        """The values that are set for all rows. Call it after `_sources`, as it changes the context."""
        self._context.points_are_decimal = True  # a person typed these, whatever program saved the file
        constants = {}
        for name, (target, text) in self.matching.constants.items():
            try:
                read = self._reader(target, name, [text])
                constants[target.column.name] = read(text)
            except Stop as stop:
                self._problems.append((name, str(stop)))
            except ValidationError as error:
                self._problems.append((name, error.messages[0]))
        return constants

    def _add_time_source(self) -> None:
        """Times of day in a column of dates tell a day's readings apart. One time for all is only a zone."""
        positions = {source.name: source.position for source in self.sources}
        if "measured_on" not in positions or "measured_at" in positions or "measured_at" in self.constants:
            return
        index = positions["measured_on"]
        if dates.times_differ(self._cells[index]):
            given = list(map(self._translation(index) or text_of, self._cells[index]))
            style = dates.settle(given, self.options.date_order, self._context.defaults.date_order)
            self.sources.append(Source(index, "measured_at", partial(dates.time_in, style=style)))

    def _codes(self, user: User | None) -> list[Codes]:
        found = []
        for column, owner in code_columns(self.model):
            if column.name in self.positions:
                in_file = set(map(text_of, self._cells[self.positions[column.name]]))
            elif column.name in self.constants:
                in_file = set()
            else:
                continue
            is_own = owner is self.model and not column.link
            found.append(Codes(column, owner, is_own, in_file, user, self._add_note))
        return found

    def _numbered_column(self) -> str:
        """The column of the records' own codes, if it is set to a pattern such as W-{row}."""
        if ROW_NUMBER not in str(self.constants.get(self.model.noun)):
            return ""
        self._add_note(
            "Warning: the records are named by their rows, so a file in another order would mix them up. "
            "To change them later, start from an export."
        )
        return self.model.noun

    def _places(self) -> places.Places | None:
        where = None
        if is_located(self.model):
            has_line = any(column.name == "line" for column in columns(self.model))
            where = places.Places(self.options.crs or self.sheet.crs, has_line, self._add_note)
        if self.options.crs and self.sheet.crs:
            self._add_note("The coordinate system that you gave is taken over the file's own.")
        return where

    def _worded_columns(self) -> list[tuple[ModelField, Callable[[list[Cell]], str]]]:
        """Each field whose words can speak of other fields too, and how to get them from a row's cells."""
        found = []
        for index, target in self.matching.targets.items():
            if words.has_words(target.column.field):
                found.append((target.column.field, partial(_words_at, index, None)))
                if translate := self._translation(index):
                    found.append((target.column.field, partial(_words_at, index, translate)))
        for target, text in self.matching.constants.values():
            if words.has_words(target.column.field):
                found.append((target.column.field, partial(_same_words, text)))
        return list(found)

    def _extra_columns(self) -> list[_Extra]:
        headers = self.layout.headers
        extras = [_Extra(index, headers[index], self._translation(index)) for index in self.matching.extras]
        # Where the file's words are translated to our coarser choices, its own words are kept too.
        for index, target in self.matching.targets.items():
            field = target.column.field
            has_words = any(words.says_more(field, text_of(cell)) for cell in self._cells[index][:100])
            is_translated = field.choices and (has_words or self._translation(index))
            if is_translated and is_plain_extra(self.model, headers[index]):
                extras.append(_Extra(index, headers[index], None))
        return extras


def _words_at(index: int, translate: Translation | None, given: list[Cell]) -> str:
    cell = cell_at(given, index)
    if translate:
        cell = translate(cell)
    return text_of(cell)


def _same_words(text: str, given: list[Cell]) -> str:
    return text


def _after(translate: Translation, read: cells.Reader) -> cells.Reader:
    return lambda cell: read(translate(cell))
