"""Dates as people and programs write them. A column has one order, and one meaning for its bare numbers."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.core.schema.fields import quote
from apps.exchange.importing.read.sheet import Cell, text_of
from apps.exchange.limits import Stop

_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(?:([ap])\.?m\.?)?"
_WITH_CLOCK = re.compile(rf"(?:T|,?\s+){_CLOCK}\s*(?P<zone>Z|UTC|GMT|[-+]\d\d:?(?:\d\d)?)?$", re.I)
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.A)
_MONTHS = {
    name[:length].lower(): number
    for number, name in enumerate(calendar.month_name[1:], 1)
    for length in (3, 4, len(name))  # sep, sept, september
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_SERIAL_ZERO = date(1899, 12, 30)
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_MEANINGS = {
    "serial": "Excel date serials, counted from 1900",
    "seconds": "seconds since 1970, UTC",
    "milliseconds": "milliseconds since 1970, UTC",
}
GIVE_THE_ORDER = "Give the date order (--date-order mdy or --date-order dmy)."


@dataclass(frozen=True)
class Style:
    order: str = "mdy"
    numbers: str = ""  # what a bare number is: "compact" as in 20070801, or a key of _MEANINGS
    short_years: bool = False
    zoned: bool = False  # some times carry a zone

    def remarks(self) -> list[str]:
        remarks = []
        if self.numbers in _MEANINGS:
            remarks.append(f"numbers are read as {_MEANINGS[self.numbers]}")
        if self.short_years:
            remarks.append("a two-digit year is read as the latest that is not in the future")
        if self.zoned:
            remarks.append(f"a time with a zone gives its day in {timezone.get_default_timezone_name()}")
        return remarks


def settle(cells: Iterable[Cell], order: str, default: str) -> Style:
    """A column's style. `order` is the user's choice, and `default` the agency's; either may be blank."""
    proofs: dict[str, str] = {}  # by order, a date that can be read in no other
    ambiguous = None
    numbers = []
    short_years = zoned = False
    for cell in cells:
        zoned = zoned or _zoned_clock(cell) is not None
        text = _without_clock(cell)
        number = _number(text)
        parts = _NUMERIC.fullmatch(text)
        if number is not None:
            if not _is_year(number):
                numbers.append(number)
        elif not parts:  # the month is a word
            short_years |= bool(re.search(r"[a-z]{3}\D*(\d\d?\D+)?\d\d$", text))
        elif len(parts[1]) <= 2:  # the year comes last
            first, second = int(parts[1]), int(parts[3])
            short_years |= len(parts[4]) == 2
            if first <= 12 < second <= 31:
                proofs.setdefault("mdy", text)
            elif second <= 12 < first <= 31:
                proofs.setdefault("dmy", text)
            elif first != second and max(first, second) <= 12:
                ambiguous = ambiguous or text
    if len(proofs) == 2 and not order:
        raise Stop(
            f"{quote(proofs['mdy'])} has the month first and {quote(proofs['dmy'])} the day. Mend one."
        )
    order = order or next(iter(proofs), default)
    if ambiguous and not order:
        raise Stop(
            f"{quote(ambiguous)} is ambiguous: the day or the month may come first, and no other date "
            f"settles it. {GIVE_THE_ORDER}"
        )
    return Style(order or "mdy", _meaning(numbers), short_years, zoned)


def _meaning(numbers: list[float]) -> str:
    dated = [number for number in numbers if abs(number) >= 10_000]
    if not dated:
        return ""
    if all(18_000_000 < number < 22_000_000 for number in dated):
        return "compact"
    middle = sorted(map(abs, dated))[len(dated) // 2]
    if middle < 1e7:
        return "serial"
    if middle > 6e9:  # as seconds, that would lie before 1800 or after 2160
        return "milliseconds"
    return "seconds"


def read(cell: Cell, style: Style, may_be_old: bool = False) -> date | str:
    """A day, or a bare year as text. `may_be_old` says that it can lie a century back."""
    if isinstance(cell, datetime):
        return cell.date()
    if isinstance(cell, date):
        return cell
    text = _without_clock(cell)
    number = _number(text)
    try:
        if number is None:
            year, month, day = _split(text, style.order)
            written = date(_year(year, may_be_old, cell), int(month), int(day))
            if clock := _zoned_clock(cell):
                return _local_day(datetime.combine(written, clock))
            return written
        if _is_year(number):
            return str(int(number))
        return _from_number(number, style.numbers)
    except (ValueError, OverflowError):
        problem = f"{quote(text_of(cell))} is not a date"
        if re.match(r"\d\d?[-/.]\d\d?[-/.]", text):
            first = "month" if style.order == "mdy" else "day"
            problem += f" with the {first} first"
        raise ValidationError(f"{problem}. Write it as YYYY-MM-DD.") from None


def year_shown_as_day(cell: Cell) -> int | None:
    """1989, typed in a cell that is formatted as a date, becomes 11 June 1905."""
    if not isinstance(cell, date):
        return None
    serial = cell.toordinal() - _SERIAL_ZERO.toordinal()
    if 1900 <= serial <= timezone.now().year:
        return serial
    return None


def _from_number(number: float, meaning: str) -> date:
    if meaning == "compact" and 18_000_000 < number < 22_000_000:
        return datetime.strptime(str(int(number)), "%Y%m%d").date()
    if meaning == "serial" and 2200 < number < 110_000:
        return _SERIAL_ZERO + timedelta(days=int(number))
    # A 0 or a -1 among them more likely means "unknown" than New Year of 1970.
    if meaning == "seconds" and abs(number) >= 80_000:
        return _local_day(_UNIX_ZERO + timedelta(seconds=number))
    if meaning == "milliseconds" and abs(number) >= 80_000_000:
        return _local_day(_UNIX_ZERO + timedelta(milliseconds=number))
    raise ValueError


def _split(text: str, order: str) -> tuple[str, str | int, str]:
    """The year, the month and the day. Raises `ValueError` unless it finds just those."""
    if parts := _NUMERIC.fullmatch(text):
        first, _, second, third = parts.groups()
        if len(first) == 4:
            return first, second, third
        if order == "mdy":
            return third, first, second
        return third, second, first
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", _WEEKDAY.sub("", text))
    words = re.findall(r"[a-z]+|\d+", text)
    [month] = [_MONTHS[word] for word in words if word in _MONTHS]
    first, second = (word for word in words if word not in _MONTHS)
    if len(first) == 4:
        return first, month, second
    return second, month, first


def _year(digits: str, may_be_old: bool, cell: Cell) -> int:
    if len(digits) == 4:
        return int(digits)
    if len(digits) != 2:
        raise ValueError
    if (year := 2000 + int(digits)) > timezone.now().year:
        return year - 100
    if may_be_old:
        raise ValidationError(f"{quote(cell)} may be in {year - 100} or {year}. Write the year in full.")
    return year


def read_time(cell: Cell) -> time | str:
    """Returns what it cannot read, for the field to refuse."""
    if isinstance(cell, datetime):
        return cell.time()
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(seconds=round(cell * 86_400))
    if isinstance(cell, timedelta) and cell.days == 0:
        return (datetime.min + cell).time()
    if isinstance(cell, str) and (parts := re.fullmatch(_CLOCK, cell.strip(), re.I)):
        hour = int(parts[1])
        if parts[4] and 1 <= hour <= 12:
            hour %= 12
            if parts[4].lower() == "p":
                hour += 12
        return f"{hour:02}:{parts[2]}:{parts[3] or '00'}"
    if isinstance(cell, time):
        return cell
    return text_of(cell)


def time_in(cell: Cell, style: Style) -> time | str:
    """The time of day that follows a date, or "". One with a zone is moved to the agency's."""
    clock = _zoned_clock(cell)
    if not clock or clock.replace(tzinfo=None) == time():
        return _written_time(cell)
    written = read(_without_clock(cell), style)
    if not isinstance(written, date):
        return ""
    local = datetime.combine(written, clock).astimezone(timezone.get_default_timezone())
    # With no zone set for the agency, the writer's own clock is the nearest to local time.
    if timezone.get_default_timezone_name() == "UTC" and local.date() == written:
        return _written_time(cell)
    return local.time().isoformat()


def times_differ(cells: Iterable[Cell]) -> bool:
    return len(set(map(_written_time, cells))) > 1


def marked_as_utc(cell: Cell) -> Cell:
    """For a column whose heading says that its times are in UTC."""
    ending = _WITH_CLOCK.search(_tidy(cell))
    if ending and not ending["zone"]:
        return f"{_tidy(cell)} UTC"
    return cell


def _local_day(instant: datetime) -> date:
    """Midnight sharp is how programs write a date that has no time, so it stays on its day."""
    if instant.time() == time():
        return instant.date()
    return instant.astimezone(timezone.get_default_timezone()).date()


def _zoned_clock(cell: Cell) -> time | None:
    ending = _WITH_CLOCK.search(_tidy(cell))
    if not ending or not ending["zone"]:
        return None
    offset = "Z" if ending["zone"].isalpha() else ending["zone"].rstrip(":")
    try:
        return time.fromisoformat(f"{_written_time(cell)}{offset}")
    except ValueError:
        return None


def _written_time(cell: Cell) -> time | str:
    ending = _WITH_CLOCK.search(_tidy(cell))
    if ending and (clock := re.search(_CLOCK, ending[0], re.I)):
        return read_time(clock[0])
    return ""


def _without_clock(cell: Cell) -> str:
    return _WITH_CLOCK.sub("", _tidy(cell)).lower()


def _tidy(cell: Cell) -> str:
    return " ".join(text_of(cell)[:100].split())


def _number(text: str) -> float | None:
    if re.fullmatch(r"[12][, .]\d{3}", text) and _is_year(year := float(text[0] + text[2:])):
        return year  # a year that a spreadsheet has formatted as a number
    if re.fullmatch(r"-?\d{1,15}([.,]\d+)?", text, re.A):
        return float(text.replace(",", "."))
    return None


def _is_year(number: float) -> bool:
    return number.is_integer() and 1000 <= number <= 2200
