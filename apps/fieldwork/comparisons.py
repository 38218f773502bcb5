"""Compares a visit's values with what is on record for their element (ours).

A large change may well be true, so it is asked about only while the inspector can still read it again.
"""

from collections.abc import Callable, Iterator

from apps.core.schema.tracked import Problems
from apps.fieldwork import columns
from apps.fieldwork.earlier import Last
from apps.monitoring.models import DirectObservation, NdtResult

RATE_FACTOR = 5
POTENTIAL_STEP_MV = 250


def surprises(record: NdtResult | DirectObservation, last: dict[str, Last], system: str) -> Problems:
    """By column. `last` holds the element's values before that day."""
    for name, compare in _COMPARISONS.items():
        value = getattr(record, name, None)
        if value in (None, "") or name not in last:
            continue
        if change := compare(value, last[name].value):
            earlier = f"the {_with_unit(name, last[name].value, system)} of {last[name].on}"
            yield name, f"{_with_unit(name, value, system)} {change} {earlier}."
    if isinstance(record, NdtResult):
        yield from _against_its_own_figures(record, last, system)


def _against_its_own_figures(
    record: NdtResult, last: dict[str, Last], system: str
) -> Iterator[tuple[str, str]]:
    rate, computed = record.rate_um_yr, record.computed_rate_um_yr
    if rate is not None and computed and abs(rate - computed) > 0.2 * computed:
        shown = _with_unit("rate_um_yr", computed, system)
        yield "rate_um_yr", f"The resistances give {shown}. The higher rate counts."

    load_kn, steel = record.lift_off_load_kn, record.element.reinforcement
    was_lifted = "lift_off_load_kn" in last and last["lift_off_load_kn"].value
    if load_kn is None or was_lifted or steel is None:
        return
    if change := _lift_off(load_kn, steel.lock_off_load_kn or 0):
        yield (
            "lift_off_load_kn",
            f"{_with_unit('lift_off_load_kn', load_kn, system)} {change} the lock-off load.",
        )


def _with_unit(name: str, value: object, system: str) -> str:
    return f"{columns.shown(name, value, system)} {columns.symbol(columns.field_of(name), system)}".strip()


def _potential(value_mv: float, last_mv: float) -> str:
    return "is far from" if abs(value_mv - last_mv) > POTENTIAL_STEP_MV else ""


def _rate(rate_um_yr: float, last_um_yr: float) -> str:
    low, high = sorted((rate_um_yr, last_um_yr))
    return "is more than five times, or less than a fifth of," if high > max(RATE_FACTOR * low, 1) else ""


def _loss(loss_um: float, last_um: float) -> str:
    return "is less than" if loss_um < 0.8 * last_um else ""


def _lift_off(load_kn: float, last_kn: float) -> str:
    return "is over a quarter away from" if last_kn and abs(load_kn - last_kn) > last_kn / 4 else ""


def _state(state: str, last: str) -> str:
    return "is better than" if state == "intact" and last != "intact" else ""


# By column. Each takes a value and the last one, and gives the words that go between them, or "".
_COMPARISONS: dict[str, Callable[..., str]] = {
    "potential_mv": _potential,
    "rate_um_yr": _rate,
    "steel_loss_um": _loss,
    "lift_off_load_kn": _lift_off,
    "zinc_state": _state,
    "protection_state": _state,
}
