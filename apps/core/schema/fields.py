"""Model fields that hold their own unit, range and help text, and parse what people type.

`clean` is the one check behind the admin, the API, imports and `save()`. Its messages quote the value.
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, Never, TypeAlias

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone

from apps.core.schema import units

EARLIEST_YEAR = 1800
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")
# Commas that can only mark thousands: there are several, or a decimal point follows.
_SURELY_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3}){2,}(?![\d,])|,\d{3}(?=\.\d))")
_THOUSANDS_OR_DECIMALS = re.compile(r"([-+]?[1-9]\d{0,2}),(\d{3})(?![\d,.])")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")

if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field

# Any field, and any foreign key, for code that reads their definitions and assigns nothing through them.
ModelField: TypeAlias = "models.Field[Never, object]"
Link: TypeAlias = "models.ForeignKey[Never, object]"


def is_id(text: str) -> bool:
    """Whether text is a whole number that the database can compare with an id."""
    return text.isascii() and text.isdigit() and len(text) < 19


def quote(value: object) -> str:
    text = _UNSTORABLE.sub("\ufffd", str(value))
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


class Checked(_Field):
    """Blank means unknown. Migrations see only the plain Django field, so rewording needs none."""

    def parse(self, value: object) -> object:
        """The stored form of a value that is not blank."""
        raise NotImplementedError

    def allowed(self) -> str:
        """The accepted values, for the data dictionary."""
        return ""

    def constraint(self) -> Q | None:
        return None

    def clean(self, value: object, model_instance: models.Model | None = None) -> Any:
        if isinstance(value, str):
            value = value.strip()
        if value is None or value == "":
            if not self.blank:
                raise ValidationError("A value is required.")
            return self.get_default()
        return self.parse(value)

    def deconstruct(self) -> tuple[str, str, list[object], dict[str, object]]:
        name, _, _, options = super().deconstruct()
        django_class = next(base for base in type(self).__mro__ if base.__module__.startswith("django."))
        kept: dict[str, object] = {
            key: options[key] for key in ("null", "max_length", "default") if key in options
        }
        if self.blank and self.empty_strings_allowed:  # else a new text field is asked for a default
            kept["blank"] = True
        return name, f"django.db.models.{django_class.__name__}", [], kept

    def clone(self) -> Any:
        _, path, _, options = self.deconstruct()
        return getattr(models, path.rpartition(".")[2])(**options)


class Number(Checked):
    low: float
    high: float

    def within_range(self, number: float, given: object) -> None:
        if not self.low <= number <= self.high:
            raise ValidationError(f"{quote(given)} is outside the range {self.allowed()}.")

    def allowed(self) -> str:
        return f"{self.low:,.12g} to {self.high:,.12g}"

    def constraint(self) -> Q:
        return Q(**{f"{self.name}__range": (self.low, self.high)})


class Measure(Number, models.FloatField):
    """Takes its unit from the end of its name. Text may give another: "30 ft"."""

    unit: str | None
    quantity: str

    def set_attributes_from_name(self, name: str) -> None:
        stem, self.unit = units.split_name(name)
        self.quantity = str(self.verbose_name or stem.replace("_", " "))
        self.verbose_name = self.label("si")
        super().set_attributes_from_name(name)

    def label(self, system: str) -> str:
        if self.unit is None:
            return self.quantity
        return f"{self.quantity} ({units.UNITS[units.shown_as(self.unit, system)].symbol})"

    def allowed(self) -> str:
        if self.unit is None:
            return super().allowed()
        return f"{super().allowed()} {units.UNITS[self.unit].symbol}"

    def parse(self, value: object, unit: str | None = None) -> float:
        """`unit` is that of a bare number, where it is not the stored one."""
        if type(value) is float and unit is None and self.low <= value <= self.high:
            return value  # as nearly every value of an import is, once it has been read
        number = value
        if isinstance(value, str):
            number, typed_unit = _number_and_unit(value)
            unit = typed_unit or unit
        if isinstance(number, bool) or not isinstance(number, int | float) or not abs(number) < math.inf:
            raise ValidationError(_why_not_a_number(value))
        if unit is not None and abs(number) < 1e100:  # a larger one is out of range, and might overflow
            number = self.from_unit(number, unit, value)
        self.within_range(number, value)
        return float(number)

    def from_unit(self, number: float, unit: str, given: object) -> float:
        try:
            if self.unit is None and unit == "deg" and self.name in ("latitude", "longitude"):
                return number
            if self.unit is None or (unit in units.ZINC_WEIGHTS and "zinc" not in self.name):
                raise ValueError(f"{self.quantity} is not measured in {units.UNITS[unit].symbol}")
            return units.convert(number, unit, self.unit)
        except ValueError as error:
            raise ValidationError(f"{quote(given)}: {error}.") from None


def _why_not_a_number(value: object) -> str:
    """A comma is refused where it may mark decimals, but its writer sees a good number."""
    if isinstance(value, str) and (match := _THOUSANDS_OR_DECIMALS.match(value)):
        before, after = match.groups()
        return (
            f"{quote(value)} is ambiguous: the comma may mark thousands or decimals. "
            f"Write {before}{after} or {before}.{after}."
        )
    if isinstance(value, str) and re.search(r"\d,\d", value):
        return f"{quote(value)} is not a number as it is read here. Use no commas, and a point for decimals."
    return f"{quote(value)} is not a number, or a number and a known unit."


def _without_thousands(text: str) -> str:
    """Takes the commas out of 1,200,000 and 7,500.5, but not out of 7,500, which may be seven and a half."""
    if match := _SURELY_THOUSANDS.match(text):
        return match[0].replace(",", "") + text[match.end() :]
    return text


def _number_and_unit(text: str) -> tuple[float | None, str | None]:
    """Reads "30 ft" or "30". The number is `None` if there is none, or if its unit is unknown."""
    match = _NUMBER_AND_UNIT.fullmatch(_without_thousands(text.replace("−", "-")))
    if not match:
        return None, None
    digits, spelling = match.groups()
    if not spelling:
        return float(digits), None
    if unit := units.find(spelling):
        return float(digits), unit
    return None, None


class Count(Number, models.IntegerField):
    def parse(self, value: object) -> int:
        if type(value) is int and self.low <= value <= self.high:
            return value
        text = _without_thousands(str(value))
        if _THOUSANDS_OR_DECIMALS.fullmatch(text):
            raise ValidationError(_why_not_a_number(text))
        if isinstance(value, bool) or not re.fullmatch(r"[-+]?\d{1,18}(\.0*)?", text):
            raise ValidationError(f"{quote(value)} is not a whole number.")
        number = int(text.partition(".")[0])
        self.within_range(number, value)
        return number


class _Words(Checked):
    def parse(self, value: object) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise ValidationError(f"{quote(value)} is not text.")
        text = str(value).replace("\r\n", "\n")  # browsers send every line end as CR LF
        if _UNSTORABLE.search(text):
            raise ValidationError(f"{quote(text)} holds a character that cannot be stored.")
        if self.max_length and len(text) > self.max_length:
            raise ValidationError(f"{quote(text)} is longer than {self.max_length} characters.")
        return text


class Text(_Words, models.CharField):
    pass


class LongText(_Words, models.TextField):
    pass


class Choice(Checked, models.CharField):
    def parse(self, value: object) -> str:
        if code := self._codes_by_word.get(str(value).casefold()):
            return code
        raise ValidationError(f"{quote(value)} is not one of {self.allowed()}.")

    @cached_property
    def _codes_by_word(self) -> dict[str, str]:
        codes: dict[str, str] = {}
        for code, label in self.flatchoices:
            codes.setdefault(code, code)
            codes.setdefault(str(label).casefold(), code)
        return codes

    def allowed(self) -> str:
        return ", ".join(code for code, _ in self.flatchoices)

    def constraint(self) -> Q:
        codes = [code for code, _ in self.flatchoices]
        if self.blank:
            codes.append("")
        return Q(**{f"{self.name}__in": codes})


class YesNo(Checked, models.BooleanField):
    def parse(self, value: object) -> bool:
        word = str(value).lower()
        if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise ValidationError(f"{quote(value)} is not yes or no.")
        return word in ("true", "yes", "y", "1")

    def allowed(self) -> str:
        return "yes, no"


def parse_day(value: object, future: bool = False) -> date:
    """`future` allows a day that is yet to come."""
    if isinstance(value, datetime):
        value = value.date()
    try:
        day = value if isinstance(value, date) else datetime.strptime(str(value), "%Y-%m-%d").date()
    except ValueError:
        raise ValidationError(f"{quote(value)} is not a date. Write it as YYYY-MM-DD.") from None
    if day.year < EARLIEST_YEAR:
        raise ValidationError(f"{quote(value)} is before {EARLIEST_YEAR}.")
    # A day's grace, for staff east of the server.
    if not future and day > timezone.now().date() + timedelta(days=1):
        raise ValidationError(f"{quote(value)} is in the future.")
    return day


class Day(Checked, models.DateField):
    future = False

    def parse(self, value: object) -> date:
        return parse_day(value, self.future)

    def allowed(self) -> str:
        return "YYYY-MM-DD" if self.future else "YYYY-MM-DD, not in the future"


class YearOrDay(Checked, models.CharField):
    """Stored as "1989" or "1989-06-15", so that a bare year never passes for a known day."""

    def parse(self, value: object) -> str:
        if not re.fullmatch(r"[0-9]{4}", str(value)):
            return parse_day(value).isoformat()
        if not EARLIEST_YEAR <= int(str(value)) <= timezone.now().year:
            raise ValidationError(f"{quote(value)} is not a year from {EARLIEST_YEAR} to this one.")
        return str(value)

    def allowed(self) -> str:
        return "YYYY or YYYY-MM-DD, not in the future"


def is_before(first: date | str | None, second: date | str | None) -> bool:
    """Whether one date or bare year surely precedes another. False where either is unknown."""
    if not first or not second:
        return False
    first, second = str(first), str(second)
    return first[: len(second)] < second[: len(first)]


class Clock(Checked, models.TimeField):
    def parse(self, value: object) -> time:
        clock = value
        if isinstance(value, str):
            with suppress(ValueError):
                clock = time.fromisoformat(value.zfill(5))  # 9:30 is 09:30
        if not isinstance(clock, time):
            raise ValidationError(f"{quote(value)} is not a time. Write it as HH:MM.")
        return clock.replace(microsecond=0, tzinfo=None)

    def allowed(self) -> str:
        return "HH:MM"


class Attributes(Checked, models.JSONField):
    """Names and values, both text."""

    def parse(self, value: object) -> dict[str, str]:
        if value == {}:
            return {}
        if not isinstance(value, Mapping) or not all(isinstance(v, str) for v in value.values()):
            raise ValidationError(f"{quote(value)} is not an object of names and text values.")
        if any(_UNSTORABLE.search(f"{name}{text}") for name, text in value.items()):
            raise ValidationError(f"{quote(value)} holds a character that cannot be stored.")
        return dict(value)
