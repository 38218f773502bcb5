"""Checks of one number or date: placeholders, lost signs and slips of a unit."""

import math
from functools import partial

from django.db.models import Q

from apps.core.schema import units
from apps.core.schema.fields import Checked, Day, Measure, Number, YearOrDay
from apps.core.schema.records import Record
from apps.core.schema.tracked import checked_fields, same
from apps.quality.check import Check, Suspicion
from apps.quality.usual import BANDS, Band

# These are typed where a value is not known. Shorter runs of nines are ordinary readings too, such as
# a potential of -999 mV, so they are called placeholders only where a band doubts them anyway.
LONG_NINES = frozenset(
    sign * nines for sign in (1, -1) for nines in (9999, 9999.9, 9999.99, 99999, 999999, 9999999, 99999999)
)
SHORT_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99)
# Day zero of spreadsheets, databases and Unix time, which an empty date becomes.
EMPTY_DAYS = (
    "1800-01-01",
    "1899-12-30",
    "1899-12-31",
    "1900-01-01",
    "1904-01-01",
    "1969-12-31",
    "1970-01-01",
)
EMPTY_YEARS = ("1800", "1899", "1900")


def checks(model: type[Record]) -> list[Check]:
    found = []
    for field in checked_fields(model):
        if isinstance(field, Day | YearOrDay):
            found.append(_date_check(field))
        elif isinstance(field, Number) and field.name not in model.key:
            bands = BANDS.get(model.table, {}).get(field.name, [])
            nines = sorted(value for value in LONG_NINES if field.low <= value <= field.high)
            if bands or nines:
                found.append(_number_check(field, bands, nines))
    return found


def _date_check(field: Checked) -> Check:
    empty = EMPTY_DAYS if isinstance(field, Day) else EMPTY_DAYS + EMPTY_YEARS

    def judge(value: object) -> Suspicion | None:
        if str(value) not in empty:
            return None
        text = f"The date “{field.verbose_name}”, {value}, looks like a placeholder."
        return Suspicion(field.name, str(value), text)

    return Check(field.name, (), Q(**{f"{field.name}__in": empty}), judge)


def _number_check(field: Number, bands: list[Band], nines: list[float]) -> Check:
    suspects = Q(**{f"{field.name}__in": nines})
    for band in bands:
        ends = {f"{field.name}__gt": band.low, f"{field.name}__lt": band.high}
        suspects |= Q(**{lookup: end for lookup, end in ends.items() if math.isfinite(end)})
    lookups = tuple(dict.fromkeys(lookup for band in bands for lookup, _ in band.unless))
    suspects = Q(**{f"{field.name}__isnull": False}) & suspects  # most are blank, and need only this test
    return Check(field.name, lookups, suspects, partial(_judge_number, field, bands, lookups))


def _judge_number(
    field: Number, bands: list[Band], lookups: tuple[str, ...], value: float, *context: object
) -> Suspicion | None:
    cause = ""
    for band in bands:
        if band.low < value < band.high and not _is_exempt(band, dict(zip(lookups, context, strict=True))):
            cause = band.cause
            break
    if not cause and value not in LONG_NINES:
        return None

    quantity, unit = str(field.verbose_name), None
    if isinstance(field, Measure):
        quantity, unit = field.quantity, field.unit
    if nines := _as_nines(value, unit):
        text = f"The {quantity}, {nines}, looks like a placeholder."
    else:
        symbol = f" {units.UNITS[unit].symbol}" if unit else ""
        text = f"The {quantity}, {float(f'{value:.6g}'):,.12g}{symbol}, {cause}"
    return Suspicion(field.name, f"{value:.10g}", text)


def _is_exempt(band: Band, context: dict[str, object]) -> bool:
    return any(context[lookup] in values for lookup, values in band.unless)


def _as_nines(value: float, unit: str | None) -> str:
    """The value in the unit that makes it a run of nines, or "". Brackets keep it from being converted."""
    typed = {"": value}
    if unit:
        shown_units = (unit, units.shown_as(unit, "us"))
        typed = {f" ({units.UNITS[each].symbol})": units.convert(value, unit, each) for each in shown_units}
    for symbol, number in typed.items():
        if any(same(abs(float(number)), float(nines)) for nines in (*SHORT_NINES, *LONG_NINES)):
            return f"{number:.10g}{symbol}"
    return ""
