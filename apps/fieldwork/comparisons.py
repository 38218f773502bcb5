"""Compares a visit's values with what is on record for their element (ours).

A large change may well be true, so it is asked about only while the inspector can still read it again.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from apps.core.schema.tracked import Problems
from apps.fieldwork import columns
from apps.fieldwork.earlier import Last
from apps.monitoring.models import DirectObservation, NdtResult

RATE_FACTOR = 5
POTENTIAL_STEP_MV = 250


class Expected(NamedTuple):
    """The values that are no surprise, ends included."""

    low: float
    high: float
    otherwise: str  # the words that go between any other value and the last one


def expected(name: str, last: float) -> Expected | None:
    """For a column of numbers, after that value. The field app takes these along, to ask with no signal."""
    if name == "potential_mv":
        return Expected(last - POTENTIAL_STEP_MV, last + POTENTIAL_STEP_MV, "is far from")
    if name == "rate_um_yr":
        low = last / RATE_FACTOR if last > 1 else 0  # two rates below 1 µm/yr are alike
        return Expected(low, max(last * RATE_FACTOR, 1), "is more than five times, or less than a fifth of,")
    if name == "steel_loss_um":
        return Expected(0.8 * last, math.inf, "is less than")
    if name == "lift_off_load_kn" and last:
        return Expected(0.75 * last, 1.25 * last, "is over a quarter away from")
    return None


def surprises(record: NdtResult | DirectObservation, last: dict[str, Last], system: str) -> Problems:
    """By column. `last` holds the element's values before that day."""
    for name in columns.COLUMNS:
        value = getattr(record, name, None)
        if value is None or value == "" or name not in last:
            continue
        if change := _change(name, value, last[name].value):
            earlier = f"the {columns.with_unit(name, last[name].value, system)} of {last[name].on}"
            yield name, f"{columns.with_unit(name, value, system)} {change} {earlier}."
    if isinstance(record, NdtResult):
        yield from _against_its_own_figures(record, last, system)


def _against_its_own_figures(
    record: NdtResult, last: dict[str, Last], system: str
) -> Iterator[tuple[str, str]]:
    rate, computed = record.rate_um_yr, record.computed_rate_um_yr
    if rate is not None and computed and abs(rate - computed) > 0.2 * computed:
        shown = columns.with_unit("rate_um_yr", computed, system)
        yield "rate_um_yr", f"The resistances give {shown}. The higher rate counts."

    load_kn, steel = record.lift_off_load_kn, record.element.reinforcement
    was_lifted = "lift_off_load_kn" in last and last["lift_off_load_kn"].value
    if load_kn is None or was_lifted or steel is None:
        return
    if change := _change("lift_off_load_kn", load_kn, steel.lock_off_load_kn or 0):
        yield (
            "lift_off_load_kn",
            f"{columns.with_unit('lift_off_load_kn', load_kn, system)} {change} the lock-off load.",
        )


def _change(name: str, value: float | str, last: float | str) -> str:
    """The words that go between a value and the last one, or "" if it is no surprise."""
    if isinstance(value, str) or isinstance(last, str):
        return "is better than" if value == "intact" and last != "intact" else ""
    usual = expected(name, last)
    if usual is None or usual.low <= value <= usual.high:
        return ""
    return usual.otherwise
