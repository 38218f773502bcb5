"""The field sheet's columns: where each is stored, and how its values are shown."""

from typing import Any, NamedTuple

from apps.core import display
from apps.core.schema import units
from apps.core.schema.fields import Checked, Measure
from apps.core.schema.records import Record
from apps.monitoring.models import DirectObservation, NdtResult

SEEN = "seen"
NOTES = "notes"


class SheetColumn(NamedTuple):
    heading: str
    goes_in: str  # an NDT method, SEEN for a direct observation, or NOTES for each record of the row


# By field.
COLUMNS = {
    "potential_mv": SheetColumn("Half-cell", "half_cell"),
    "measured_resistance_ohm": SheetColumn("Measured resistance", "lpr"),
    "soil_resistance_ohm": SheetColumn("Soil resistance", "lpr"),
    "rate_um_yr": SheetColumn("LPR rate", "lpr"),
    "fit_r2": SheetColumn("Fit r²", "lpr"),
    "area_cm2": SheetColumn("Area", "lpr"),
    "signal_at_1ms_pct": SheetColumn("Signal at 1 ms", "sonic_echo"),
    "reflection_pct": SheetColumn("Reflection", "sonic_echo"),
    "echo_time_ms": SheetColumn("Echo time", "sonic_echo"),
    "flaw": SheetColumn("Ultrasonic flaw", "ultrasonic"),
    "lift_off_load_kn": SheetColumn("Lift-off", "lift_off"),
    "zinc_state": SheetColumn("Zinc seen", SEEN),
    "protection_state": SheetColumn("Protection seen", SEEN),
    "steel_loss_um": SheetColumn("Steel lost a side", SEEN),
    NOTES: SheetColumn("Note", NOTES),
}
STRIP_COLUMNS = (
    "potential_mv",
    "measured_resistance_ohm",
    "soil_resistance_ohm",
    "rate_um_yr",
    "fit_r2",
    "area_cm2",
    "zinc_state",
    "steel_loss_um",
    NOTES,
)
ANCHOR_COLUMNS = (
    "potential_mv",
    "rate_um_yr",
    "signal_at_1ms_pct",
    "reflection_pct",
    "echo_time_ms",
    "flaw",
    "lift_off_load_kn",
    "protection_state",
    "steel_loss_um",
    NOTES,
)


def model_of(name: str) -> type[Record]:
    if COLUMNS[name].goes_in == SEEN:
        return DirectObservation
    return NdtResult


def field_of(name: str) -> Checked:
    return checked_field(model_of(name), name)


def checked_field(model: type[Record], name: str) -> Checked:
    field = model._meta.get_field(name)
    assert isinstance(field, Checked)
    return field


def symbol(field: Checked, system: str) -> str:
    """Of the field's unit, if it has one."""
    if isinstance(field, Measure) and field.unit:
        return units.UNITS[units.shown_as(field.unit, system)].symbol
    return ""


def shown(name: str, value: Any, system: str) -> str:
    """A measure has four figures, and no exponent."""
    field = field_of(name)
    if not isinstance(field, Measure):
        return display.value(field, value, system)
    converted = float(units.show(value, field.unit, system))
    rounded = float(f"{converted:.4g}")
    return f"{rounded:.12g}"


def with_unit(name: str, value: object, system: str) -> str:
    return f"{shown(name, value, system)} {symbol(field_of(name), system)}".strip()
