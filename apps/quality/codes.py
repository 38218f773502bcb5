"""Codes that nearly repeat a neighbour's, or that a spreadsheet has rewritten."""

import re
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import TypeVar

from apps.core.schema.fields import quote
from apps.core.schema.records import Record
from apps.quality.check import Suspicion

Name = TypeVar("Name")

_CODES_KEPT = 2**17  # the data-quality page asks about every code, on each visit
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d([ T].*)?|\d\d?/\d\d?/\d{{4}}|\d\d?-({_MONTH})|({_MONTH})-\d\d", re.I)
_ROUNDED_NUMBER = re.compile(r"\d(\.\d+)?E\+\d\d", re.I)
_OFTEN_NAMED_BY_DAY = ("sample", "test")
_NO_CODE = {"n/a", "tbd", "unknown", "none", "null", "?", "-", "#n/a", "#ref!", "#value!"}
# A decimal keeps its zeros, since milepost 12.01 is not 12.1. Signs that only separate are left out.
_PART = re.compile(r"\d+(?:\.\d+)+|\d+|[^\W\d_]+|[^\w\s./#\-‐‑–—]")


def has_code(model: type[Record]) -> bool:
    return model.key == ("code",)


def suspicions(
    model: type[Record], rows: Iterable[tuple[Name, Hashable, str]]
) -> Iterator[tuple[Name, Suspicion]]:
    """Each row is a record's name, its parent and its code. Of two that are alike, the later is doubted."""
    first_codes: dict[tuple[Hashable, tuple[str, ...]], str] = {}
    for name, parent, code in rows:
        first = first_codes.setdefault((parent, plain_form(code)), code)
        if first != code:
            cause = f"is nearly the same as {quote(first)}. Are they one {model._meta.verbose_name}?"
        else:
            cause = _oddity(model, code)
        if cause:
            yield name, Suspicion("code", code, f"The code {quote(code)} {cause}")


def worth_comparing(model: type[Record], distinct_codes: Iterable[str]) -> set[str]:
    """Those that are odd, or are alike to another under any parent. Most tables have none."""
    first_codes: dict[tuple[str, ...], str] = {}
    found = set()
    for code in distinct_codes:
        first = first_codes.setdefault(plain_form(code), code)
        if first != code or _oddity(model, code):
            found |= {first, code}
    return found


@lru_cache(maxsize=_CODES_KEPT)
def _oddity(model: type[Record], code: str) -> str:
    if code.casefold() in _NO_CODE:
        return "looks like a placeholder."
    if _ROUNDED_NUMBER.fullmatch(code):
        return "looks like a long code that a spreadsheet rounded."
    if _DATE.fullmatch(code) and model.noun not in _OFTEN_NAMED_BY_DAY:
        return "looks like a code that a spreadsheet made a date."
    return ""


@lru_cache(maxsize=_CODES_KEPT)
def plain_form(code: str) -> tuple[str, ...]:
    """The same for "W1", "w-1", "W 01" and "W1.0". It differs for "1-12" and "11-2"."""
    return tuple([part.removesuffix(".0").lstrip("0") for part in _PART.findall(code.casefold())])
