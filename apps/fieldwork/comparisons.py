"""Values that can be stored but are more often slips (ours). Each needs the user's confirmation."""

from collections.abc import Callable, Iterator

from apps.core.schema.tracked import Problems
from apps.fieldwork import columns, grid
from apps.fieldwork.earlier import Last
from apps.monitoring.models import DirectObservation, NdtResult
from assetdb.corrosion.half_cell import LOWEST_NATURAL_MV

HIGH_RATE_UM_YR = 100
LOW_RATE_UM_YR = 0.05
RATE_FACTOR = 5
POTENTIAL_STEP_MV = 250
HIGH_LOSS_UM = 2000


def find(record: NdtResult | DirectObservation, last: dict[str, Last], system: str) -> Problems:
    """By column. `last` holds the element's values before that day."""
    for name, check in _CHECKS.items():
        value = getattr(record, name, None)
        if value in (None, ""):
            continue
        last_value = None
        earlier = ""
        if name in last:
            last_value = last[name].value
            earlier = f"the {_with_unit(name, last_value, system)} of {last[name].on}"
        for doubt in check(record, value, last_value):
            yield name, f"{_with_unit(name, value, system)} {doubt.format(earlier=earlier)}"
    if isinstance(record, NdtResult):
        rate, computed = record.rate_um_yr, record.computed_rate_um_yr
        if rate is not None and computed and abs(rate - computed) > 0.2 * computed:
            shown = _with_unit("rate_um_yr", computed, system)
            yield "rate_um_yr", f"The resistances give {shown}. The higher rate counts."


def _with_unit(name: str, value: object, system: str) -> str:
    return f"{columns.shown(name, value, system)} {columns.symbol(columns.field_of(name), system)}".strip()


def _potential(record: NdtResult, value_mv: float, last_mv: float | None) -> Iterator[str]:
    grouted = grid.is_anchor(record.element.point.wall, record.element.reinforcement)
    if abs(record.raw_potential_mv or value_mv) < 3:
        yield "looks like volts."
    elif value_mv > (200 if grouted else 0):
        yield "is positive, and buried steel reads negative. Is the sign right?"
    elif value_mv < LOWEST_NATURAL_MV:
        yield "is lower than zinc can reach by itself."
    elif last_mv is not None and abs(value_mv - last_mv) > POTENTIAL_STEP_MV:
        yield "is far from {earlier}."


def _rate(_: NdtResult, rate_um_yr: float, last_um_yr: float | None) -> Iterator[str]:
    if rate_um_yr > HIGH_RATE_UM_YR:
        yield "is above the usual rate in even aggressive fill."
    elif rate_um_yr < LOW_RATE_UM_YR:
        yield "is very low. Check the lead and the units."
    elif last_um_yr is not None:
        low, high = sorted((rate_um_yr, last_um_yr))
        if high > max(RATE_FACTOR * low, 1):
            yield "is more than five times, or less than a fifth of, {earlier}."


def _loss(_: DirectObservation, loss_um: float, last_um: float | None) -> Iterator[str]:
    if loss_um > HIGH_LOSS_UM:
        yield "on each side is more than most strips have to lose."
    elif 0 < loss_um < 1:
        yield "is too little to gauge. Check the units."
    elif last_um is not None and loss_um < 0.8 * last_um:
        yield "is less than {earlier}."


def _lift_off(record: NdtResult, load_kn: float, last_kn: float | None) -> Iterator[str]:
    steel = record.element.reinforcement
    if last_kn:
        if abs(load_kn - last_kn) > last_kn / 4:
            yield "is over a quarter away from {earlier}."
    elif steel and (lock_off_kn := steel.lock_off_load_kn) and abs(load_kn - lock_off_kn) > lock_off_kn / 4:
        yield "is over a quarter away from the lock-off load."


def _state(_: DirectObservation, state: str, last: str | None) -> Iterator[str]:
    if state == "intact" and last not in (None, "intact"):
        yield "is better than {earlier}."


# By column. Each takes the record, its value and the last one, and ends a sentence that opens with the value.
_CHECKS: dict[str, Callable[..., Iterator[str]]] = {
    "potential_mv": _potential,
    "rate_um_yr": _rate,
    "steel_loss_um": _loss,
    "lift_off_load_kn": _lift_off,
    "zinc_state": _state,
    "protection_state": _state,
}
