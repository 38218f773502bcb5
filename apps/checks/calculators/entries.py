"""The kinds of entry in a calculator's form. Each reads its value from text, writes it, and shows itself."""

import csv
import operator
import re
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError

from apps.checks.calculators import Json, labels
from apps.checks.calculators.form import Box, Fold, Typed
from apps.core import display
from apps.core.schema import define, units
from apps.core.schema.fields import Measure, quote

Texts = dict[str, str]  # by path
_WIDEST = 1e300
_MOST_RECORDS = 200  # as many levels as any calculator takes
_BOUNDS = {
    "minimum": ("at least", operator.ge),
    "exclusiveMinimum": ("more than", operator.gt),
    "maximum": ("at most", operator.le),
    "exclusiveMaximum": ("less than", operator.lt),
}


@dataclass
class Entry:
    """Text in one box. The other kinds extend it."""

    name: str
    schema: Json
    unit: str | None = None
    is_required: bool = False

    def parse(self, text: str, system: str) -> object:
        """Raises `ValidationError`."""
        return text.strip()

    def format(self, value: Any, system: str) -> str:
        return str(value)

    def read(self, typed: Typed, path: str) -> object:
        """`None` if it is blank, or if it is wrong, which `typed.errors` then says."""
        text = typed.text(path)
        typed.known.add(path)
        try:
            if text:
                return self.parse(text, typed.system)
            if self.is_required:
                typed.errors[path] = "A value is required."
        except ValidationError as error:
            typed.errors[path] = error.messages[0]
        return None

    def write(self, value: Any, path: str, system: str) -> Texts:
        return {path: self.format(value, system)}

    def show(self, typed: Typed, path: str) -> Box | Fold:
        return self.box(typed, path)

    def box(self, typed: Typed, path: str) -> Box:
        box = Box(
            widget="line",
            path=path,
            label=self.label(typed.system),
            help=self.help(typed.system),
            is_required=self.is_required,
            text=typed.text(path),
            error=typed.errors.get(path, ""),
        )
        if self.schema.get("default") not in (None, []):
            box.placeholder = self.format(self.schema["default"], typed.system)
        return box

    def label(self, system: str) -> str:
        return labels.label(self.name, self.unit, system)

    def help(self, system: str) -> str:
        text = re.sub("`(.*?)`", r"“\1”", self.schema.get("description", ""))
        return display.sentence(text, system)

    def names(self) -> set[str]:
        return {self.name}


class Number(Entry):
    def parse(self, text: str, system: str) -> object:
        measure = define.measure(-_WIDEST, _WIDEST)
        assert isinstance(measure, Measure)
        measure.set_attributes_from_name(self.name)
        measure.unit = self.unit
        number = measure.parse(text.strip(), self.unit and units.shown_as(self.unit, system))
        for keyword, (wording, holds) in _BOUNDS.items():
            if keyword in self.schema and not holds(number, self.schema[keyword]):
                raise ValidationError(
                    f"{quote(text)} must be {wording} {self.format(self.schema[keyword], system)}."
                )
        if self.schema["type"] == "number":
            return number
        if not number.is_integer():
            raise ValidationError(f"{quote(text)} must be a whole number.")
        return int(number)

    def format(self, value: Any, system: str) -> str:
        if self.schema["type"] == "integer":
            return str(int(value))
        if self.unit is None or units.shown_as(self.unit, system) == self.unit:
            return f"{value:.12g}"
        return units.show(value, self.unit, system)


@dataclass
class Choice(Entry):
    values: dict[str, object] = field(default_factory=dict)  # by the text that stands for each

    def parse(self, text: str, system: str) -> object:
        if text not in self.values:
            raise ValidationError(f"{quote(text)} is not one of {', '.join(self.values)}.")
        return self.values[text]

    def format(self, value: Any, system: str) -> str:
        return next(text for text, each in self.values.items() if each == value)

    def box(self, typed: Typed, path: str) -> Box:
        box = super().box(typed, path)
        box.widget = "select"
        box.options = [(text, labels.capitalized(labels.spelled(text))) for text in self.values]
        if box.placeholder:  # the default needs no place in the link
            box.options = [("" if text == box.placeholder else text, words) for text, words in box.options]
            box.text = "" if box.text == box.placeholder else box.text
        else:
            box.options.insert(0, ("", "–"))
        return box


@dataclass(kw_only=True)
class Series(Entry):
    """A list of numbers in one box."""

    item: Entry

    def parse(self, text: str, system: str) -> object:
        if re.search(r"\d,\d", text) and re.search(r"[\s;]", text):
            raise ValidationError("Write each number with a decimal point, and with no comma inside it.")
        return [self.item.parse(part, system) for part in _split(text)]

    def format(self, value: Any, system: str) -> str:
        return ", ".join(self.item.format(each, system) for each in value)

    def box(self, typed: Typed, path: str) -> Box:
        box = super().box(typed, path)
        box.widget = "lines"  # a one-line box would run a pasted column together
        box.help = f"{box.help} A list, with commas between.".strip()
        return box


@dataclass(kw_only=True)
class Table(Entry):
    """A list of short records in one box, one to a line, as they paste from a spreadsheet."""

    columns: list[Entry]

    def parse(self, text: str, system: str) -> object:
        rows = []
        for number, line in enumerate(text.splitlines(), 1):
            cells = _cells(line)
            if "".join(cells[len(self.columns) :]).strip():
                raise ValidationError(f"Line {number} has more than {len(self.columns)} values.")
            if not "".join(cells).strip():
                continue
            typed = Typed(
                {column.name: cell for column, cell in zip(self.columns, cells, strict=False)}, system
            )
            rows.append(_read_all(self.columns, typed, ""))
            for name, error in typed.errors.items():
                raise ValidationError(f"Line {number}, {labels.words(name)}: {error}")
        return rows

    def format(self, value: Any, system: str) -> str:
        lines = []
        for row in value:
            texts = _write_all(self.columns, row, "", system)
            cells = [_quoted(texts.get(column.name, "")) for column in self.columns]
            lines.append(", ".join(cells).rstrip(", "))
        return "\n".join(lines)

    def box(self, typed: Typed, path: str) -> Box:
        box = super().box(typed, path)
        box.widget = "lines"
        columns = ", ".join(column.label(typed.system) for column in self.columns)
        box.help = f"{box.help} One to a line, with no headings: {columns}.".strip()
        return box

    def names(self) -> set[str]:
        return {self.name}.union(*(column.names() for column in self.columns))


@dataclass(kw_only=True)
class Group(Entry):
    """A record, with an entry for each of its fields. A whole case is one, with a blank path."""

    members: list[Entry]

    def read(self, typed: Typed, path: str) -> Json | None:
        if not (self.is_required or typed.has_any_under(path)):
            return None
        return _read_all(self.members, typed, path)

    def write(self, value: Any, path: str, system: str) -> Texts:
        return _write_all(self.members, value, path, system)

    def show(self, typed: Typed, path: str) -> Fold:
        parts = [member.show(typed, _join(path, member.name)) for member in self.members]
        error = typed.errors.get(path, "")
        is_open = self.is_required or bool(error) or typed.has_any_under(path)
        return Fold(labels.label(self.name), self.help(typed.system), is_open, error, parts)

    def names(self) -> set[str]:
        return {self.name}.union(*(member.names() for member in self.members))


@dataclass(kw_only=True)
class Groups(Entry):
    """A list of long records. `x-one-for-each` in its schema names the series that has a value for each."""

    item: Group

    def read(self, typed: Typed, path: str) -> object:
        filled = self._filled(typed, path)
        if not filled:
            return None
        if filled == 1 and self.schema.get("x-one-for-all"):
            return [self.item.read(typed, f"{path}.0")]
        places = range(max(filled, self._expected(typed)))
        return [self.item.read(typed, f"{path}.{place}") or {} for place in places]

    def write(self, value: Any, path: str, system: str) -> Texts:
        texts: Texts = {}
        for place, record in enumerate(value):
            texts |= self.item.write(record, f"{path}.{place}", system)
        return texts

    def show(self, typed: Typed, path: str) -> Fold:
        filled, expected = self._filled(typed, path), self._expected(typed)
        folds: list[Box | Fold] = []
        for place in range(max(filled, expected or filled + 1)):
            fold = self.item.show(typed, f"{path}.{place}")
            fold.title, fold.help = f"Level {place + 1}", ""
            if place == 0 and self.schema.get("x-one-for-all"):
                fold.title += ", or all levels if the others are blank"
            folds.append(fold)
        error = typed.errors.get(path, "")
        return Fold(labels.label(self.name), self.help(typed.system), bool(filled or error), error, folds)

    def names(self) -> set[str]:
        return self.item.names()

    def _filled(self, typed: Typed, path: str) -> int:
        """How many records there are, up to the last that is not blank."""
        pattern = re.compile(rf"{re.escape(path)}\.([0-9]{{1,3}})\.")
        matches = (pattern.match(name) for name in typed.texts if typed.text(name))
        return min(max((int(match[1]) + 1 for match in matches if match), default=0), _MOST_RECORDS)

    def _expected(self, typed: Typed) -> int:
        series = typed.text(self.schema.get("x-one-for-each", ""))
        return min(len(_split(series)), _MOST_RECORDS)


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _read_all(members: list[Entry], typed: Typed, path: str) -> Json:
    """A blank is left out, so that the calculator takes its default."""
    values = {member.name: member.read(typed, _join(path, member.name)) for member in members}
    return {name: value for name, value in values.items() if value is not None}


def _write_all(members: list[Entry], record: Json, path: str, system: str) -> Texts:
    texts: Texts = {}
    for member in members:
        if record.get(member.name) not in (None, "", []):
            texts |= member.write(record[member.name], _join(path, member.name), system)
    return texts


def _split(text: str) -> list[str]:
    """A space parts two numbers, but not a number and its unit."""
    parts = re.split(r"[,;\t\r\n]+| (?=[-+−.\d])", text)
    return [part.strip() for part in parts if part.strip()]


def _cells(line: str) -> list[str]:
    unquoted = re.sub(r'"[^"]*"', "", line)
    delimiter = next((sign for sign in "\t;" if sign in unquoted), ",")
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValidationError(f"{quote(line)} cannot be read: {error}.") from None


def _quoted(cell: str) -> str:
    if re.search(r'[,;\t"]', cell):
        return '"' + cell.replace('"', '""') + '"'
    return cell
