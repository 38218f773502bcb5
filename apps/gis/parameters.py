"""Reads a request's query. Each refusal names the parameter, the value and the cause."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from functools import partial
from typing import TypeVar

from apps.core.schema.fields import quote
from apps.gis import crs
from apps.gis.area import Area, area
from apps.gis.errors import Refusal
from apps.gis.layers import Layer
from apps.gis.properties import Property
from apps.gis.reader import Reader
from apps.gis.sql import Condition

DEFAULT_LIMIT, MAX_LIMIT = 1000, 10_000
OF_ITEMS = ("limit", "after", "bbox", "bbox-crs", "datetime", "crs")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_OPEN_ENDS = {"", ".."}  # how an interval says that it has no start, or no end
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

T = TypeVar("T")


@dataclass
class Selection:
    limit: int = DEFAULT_LIMIT
    after: int = 0  # the id that ended the page before
    sent: list[int] = field(default_factory=list)  # later ids that the first page brought forward
    conditions: list[Condition] = field(default_factory=list)
    area: Area | None = None


def selection(reader: Reader, layer: Layer) -> Selection:
    query = reader.query
    reader.allow(*OF_ITEMS, *layer.queryables)
    after, *sent = _read(query, "after", _place) or [0]
    chosen = Selection(_read(query, "limit", _limit) or DEFAULT_LIMIT, after, sent)
    for name, queryable in layer.queryables.items():
        if name in query:
            value = _read(query, name, partial(_value, queryable))
            chosen.conditions.append(Condition("{0} = %s", [queryable.source], [value]))
    days, source = _read(query, "datetime", _days), layer.time_source
    if days and source:
        # By the standard, a feature with no time matches any time.
        chosen.conditions.append(Condition("{0} BETWEEN %s AND %s OR {0} IS NULL", [source], days))
    box_system = system(reader, "bbox-crs")
    box = _read(query, "bbox", lambda text: area(_corners(text), box_system))
    chosen.area = box if layer.geometry else None
    return chosen


def system(reader: Reader, name: str) -> str:
    given = reader.query.get(name, crs.CRS84)
    if given == crs.CRS84 or (name, given) == ("bbox-crs", crs.CRS84H):
        return crs.CRS84
    offered = reader.settings.systems()
    if crs.uri(given) not in offered:
        raise Refusal(f"{name}: {quote(given)} is not one of {', '.join(offered)}.")
    return crs.uri(given)


def _read(query: dict[str, str], name: str, parse: Callable[[str], T]) -> T | None:
    if name not in query:
        return None
    try:
        return parse(query[name])
    except ValueError as error:
        raise Refusal(f"{name}: {quote(query[name])} {error}.") from None


def _limit(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]*", text):
        raise ValueError("is not a whole number of 1 or more")
    return int(min(float(text), MAX_LIMIT))


def _place(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,18}(_[0-9]{1,18}){0,20}", text):
        raise ValueError("is not from a next link")
    return [int(pk) for pk in text.split("_")]


def _integer(text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,18}", text):
        raise ValueError("is not a whole number of up to 18 digits")
    return int(text)


def finite_number(text: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(float(text)):
        raise ValueError("holds what is not a finite number")
    return float(text)


def _corners(text: str) -> list[float]:
    if text.count(",") not in (3, 5):
        raise ValueError("is not four or six numbers with commas between")
    # A client that leaves the plus of 1e+06 unescaped sends a space.
    return [finite_number(re.sub(r"(?<=[eE]) ", "+", number)) for number in text.split(",")]


def _day(text: str) -> date:
    if _DAY.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    raise ValueError("is not a date such as 2020-05-01")


def boolean(text: str) -> bool:
    if text.lower() not in _BOOLEANS:
        raise ValueError("is not true or false")
    return _BOOLEANS[text.lower()]


def _value(of: Property, text: str) -> object:
    # A misspelt status must not pass for "there are none".
    if of.choices and text not in of.choices:
        raise ValueError(f"is not one of {', '.join(of.choices)}")
    if not text or "\x00" in text:
        raise ValueError("is blank or holds a null character")
    parsers: dict[str, Callable[[str], object]] = {
        "integer": _integer,
        "number": finite_number,
        "boolean": boolean,
        "date": _day,
    }
    return parsers.get(of.type, str)(text)


def _days(text: str) -> tuple[date, date]:
    """The first and last UTC day of an instant or an interval."""
    start, slash, end = text.partition("/")
    if not slash or {start, end} <= _OPEN_ENDS:
        day = _instant(text, time.min).date()
        return day, day
    first, last = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
    if start not in _OPEN_ENDS:
        first = _instant(start, time.min)
    if end not in _OPEN_ENDS:
        last = _instant(end, time.max)
    if first > last:
        raise ValueError("ends before it starts")
    return first.date(), last.date()


def _instant(text: str, clock: time) -> datetime:
    """RFC 3339, or as clients cut it short: with no zone, or a bare day, which takes `clock`."""
    day, _, rest = text.upper().partition("T")
    try:
        if rest:  # an unescaped plus arrives as a space, and Python has no leap second
            clock = time.fromisoformat(re.sub(r"^(..:..):60", r"\1:59", rest.replace(" ", "+")))
        return datetime.combine(_day(day), clock, clock.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        raise ValueError("is not a time such as 2020-05-01T00:00:00Z, or two with a slash between") from None
