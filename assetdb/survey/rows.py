"""One reading, with all that it can be filtered and grouped by."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

from assetdb.facts import ANCHOR_KINDS

Quantity = Literal["zinc", "steel"]

# AASHTO's model changes its rate at 2 years, and runs out of zinc at 16.
AGE_BANDS = {"0–2": 2.0, "2–16": 16.0, "16–30": 30.0, "over 30": math.inf}
SEASONS = ("winter", "spring", "summer", "autumn")
# Why a reading is left out of the statistics. The first that applies is given.
LEFT_OUT = {
    "excluded": "excluded by an engineer",
    "suspect": "from a scan with a suspect fit",
    "unplaced": "of steel whose kind or metal is not on record",
    "doubtful": "resting on a value that awaits confirmation",
}


@dataclass(slots=True, kw_only=True)
class Row:
    """The fields are the columns of `export readings`, in order. `None` and "" mean unknown."""

    project: str = ""
    wall: str = ""
    point: str = ""
    element: str = ""
    measured_on: date
    method: str  # that of an NDT result; or direct, or weighing, for a direct observation
    age_yr: float | None = None
    metal: str = ""  # galvanized, plain or zinc
    role: str = ""
    kind: str = ""  # of the reinforcement
    quantity: Quantity | Literal[""] = ""  # the metal that was corroding
    rate_um_yr: float | None = None  # by LPR as read, or from a gauged loss
    rate_qualifier: str = ""
    counted_rate_um_yr: float | None = None  # in fill, twice an LPR rate on steel, as the report has it
    loss_um: float | None = None  # of zinc and then steel, on each side
    potential_mv: float | None = None
    broken: bool | None = None
    left_out: str = ""  # a key of `LEFT_OUT`
    excluded_reason: str = ""
    replaced: bool = False  # the steel no longer carries a wall
    age_band: str = ""
    season: str = ""
    zinc_um: float | None = None
    coating: str = ""
    grout: str = ""
    design_model: str = ""
    fill_class: str = ""
    within_limits: bool | None = None
    resistivity_ohm_cm: float | None = None
    ph: float | None = None
    chloride_ppm: float | None = None
    sulfate_ppm: float | None = None
    moisture_pct: float | None = None
    position: str = ""
    near_drain: bool | None = None
    drainage: str = ""
    deicing: bool | None = None
    marine: bool | None = None
    region: str = ""
    instrument: str = ""
    reinforcement: str = ""
    latitude: float | None = None  # the wall's
    longitude: float | None = None
    wall_id: int = 0
    table: str = "ndt_results"
    id: int | None = None  # in that table

    @property
    def is_of_a_bolt(self) -> bool:
        """Or of a nail or an anchor."""
        return self.kind in ANCHOR_KINDS

    @property
    def element_key(self) -> tuple[int, str, str, bool]:
        """A rebuilt wall may use the name of an old element again."""
        return self.wall_id, self.point, self.element, self.replaced


def age_band(age_yr: float) -> str:
    """A band includes its upper end."""
    return next(name for name, end_yr in AGE_BANDS.items() if age_yr <= end_yr)


def season(day: date, latitude: float | None) -> str:
    """Of three whole months each. A wall with no place is taken to be north of the equator.

    >>> season(date(2020, 12, 1), 45), season(date(2020, 12, 1), -35)
    ('winter', 'summer')
    """
    months_ahead = 6 if latitude is not None and latitude < 0 else 0
    return SEASONS[(day.month + months_ahead) % 12 // 3]
