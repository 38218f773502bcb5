"""Describes a visit's fields to the app, which holds no list, limit or formula of its own."""

import math
from typing import TypedDict

from apps.core.admin.base import SYSTEMS
from apps.core.schema import units
from apps.core.schema.fields import Checked, Measure
from apps.core.schema.records import Record
from apps.fieldwork import columns, grid
from apps.fieldwork.visit import ABOUT_THE_VISIT, INSPECTED
from apps.monitoring import photos
from apps.monitoring.models import Element, Inspection, NdtResult, ObservationPoint
from apps.monitoring.models.inspection import SCALE
from apps.monitoring.models.ndt_result import ELECTRODES
from apps.quality.usual import BANDS
from assetdb.corrosion import half_cell

_LABELS = {
    "measured_on": "Date",
    "operator": "Inspector",
    "installed": "Buried, if later (year or YYYY-MM-DD)",
    "position": "Point's position",
    "station": "Point's station",
}


class Doubtful(TypedDict):
    """The values strictly between its ends, in the stored unit. `None` is no end."""

    low: float | None
    high: float | None
    cause: str


class Field(TypedDict, total=False):
    name: str
    label: str
    kind: str  # Django's name for it, such as FloatField
    length: int | None
    choices: list[tuple[str, str]]
    # The rest are for a number.
    unit: str
    to_stored: tuple[float, float]  # the scale and the offset
    low: float
    high: float
    doubtful: list[Doubtful]


def describe() -> dict[str, object]:
    return {
        "systems": {system: _fields(system) for system in SYSTEMS},
        "scale": SCALE,
        "electrode_mv": {code: half_cell.to_copper_sulfate_mv(0, code) for code in ELECTRODES},
        "photos": {"most_bytes": photos.MOST_BYTES, "limits": photos.LIMITS},
    }


def finite(number: float) -> float | None:
    """JSON has no infinity."""
    return number if math.isfinite(number) else None


def _fields(system: str) -> dict[str, object]:
    new_element = [_field(Element, name, system) for name in ("role", "metal", "installed")]
    new_element += [_field(ObservationPoint, name, system) for name in ("position", "station")]
    return {
        "visit": [_field(NdtResult, name, system) for name in ABOUT_THE_VISIT],
        "inspection": [_field(Inspection, name, system) for name in INSPECTED],
        "new_element": new_element,
        "strip": [_column(name, system, "strip") for name in columns.STRIP_COLUMNS],
        "anchor": [_column(name, system, "ground_anchor") for name in columns.ANCHOR_COLUMNS],
        "lpr_factors": grid.lpr_factors(system),
    }


def _column(name: str, system: str, steel_kind: str) -> Field:
    model = columns.model_of(name)
    described = _field(model, name, system)
    described["label"] = columns.COLUMNS[name].heading
    described["doubtful"] = []
    for band in BANDS[model.table].get(name, []):
        exempt_kinds = dict(band.unless).get("element__reinforcement__kind", ())
        if steel_kind not in exempt_kinds:
            described["doubtful"].append(
                Doubtful(low=finite(band.low), high=finite(band.high), cause=band.cause)
            )
    return described


def _field(model: type[Record], name: str, system: str) -> Field:
    field = columns.checked_field(model, name)
    described = Field(
        name=name,
        label=_label(field),
        kind=field.get_internal_type(),
        length=field.max_length,
        choices=[(code, str(label)) for code, label in field.flatchoices],
    )
    if isinstance(field, Measure):
        described["unit"] = columns.symbol(field, system)
        described["low"], described["high"] = field.low, field.high
        described["to_stored"] = _to_stored(field.unit, system)
    return described


def _label(field: Checked) -> str:
    words = field.quantity if isinstance(field, Measure) else str(field.verbose_name)
    return _LABELS.get(field.name, words.capitalize())


def _to_stored(unit: str | None, system: str) -> tuple[float, float]:
    if unit is None:
        return 1, 0
    typed_in = units.shown_as(unit, system)
    offset = units.convert(0, typed_in, unit)
    return units.convert(1, typed_in, unit) - offset, offset
