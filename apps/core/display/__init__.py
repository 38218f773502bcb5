"""Stored values as a user reads them, in their own units."""

import re

from apps.core.schema import units
from apps.core.schema.fields import Measure, ModelField

_CONVERTIBLE = {unit.symbol: key for key, unit in units.UNITS.items() if unit.us}
_SYMBOLS = "|".join(map(re.escape, sorted(_CONVERTIBLE, key=len, reverse=True)))
_QUANTITY = re.compile(rf"(?<![\w./-])(-?\d(?:[\d,]*\d)?(?:\.\d+)?) ({_SYMBOLS})(?![\w/²³·])")


def label(field: ModelField, system: str) -> str:
    text = field.label(system) if isinstance(field, Measure) else str(field.verbose_name)
    if text.startswith("pH"):
        return text
    return text[:1].upper() + text[1:]


def value(field: ModelField, stored: object, system: str) -> str:
    if stored is None or stored == "":
        return ""
    if isinstance(field, Measure) and isinstance(stored, int | float):
        return units.show(stored, field.unit, system)
    if isinstance(stored, bool):
        return "Yes" if stored else "No"
    if isinstance(stored, dict):
        return "; ".join(f"{name}: {text}" for name, text in stored.items())
    return str(dict(field.flatchoices).get(stored, stored))


def rounded(field: ModelField, stored: object, system: str) -> str:
    """As `value`, for reading and not for editing: a measure has three figures, or all before its point."""
    if not (isinstance(field, Measure) and isinstance(stored, int | float)):
        return value(field, stored, system)
    if field.name in ("latitude", "longitude"):
        return f"{round(stored, 5):.12g}"  # about a metre
    if field.unit:
        stored = units.convert(stored, field.unit, units.shown_as(field.unit, system))
    return figures(stored, 3)


def figures(number: float, digits: int) -> str:
    """To that many significant figures, but never rounding a digit before the point."""
    if abs(number) >= 10**digits:
        return f"{number:,.0f}"
    return _significant(number, digits)


def _significant(number: float, digits: int) -> str:
    """With separators, and with no exponent for a large number."""
    shortened = float(f"{number:.{digits}g}")
    return f"{shortened:,.12g}"


def sentence(text: str, system: str) -> str:
    """Rewrite the quantities in a stored sentence: "708 µm" becomes "27.9 mil"."""

    def rewrite(match: re.Match[str]) -> str:
        source = _CONVERTIBLE[match[2]]
        target = units.shown_as(source, system)
        converted = units.convert(float(match[1].replace(",", "")), source, target)
        return f"{_significant(converted, 3)} {units.UNITS[target].symbol}"

    if system != "us":
        return text
    return _QUANTITY.sub(rewrite, text)
