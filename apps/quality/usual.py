"""The values of each measure that are possible, but unusual enough to be asked about (ours)."""

import math
from typing import NamedTuple

from assetdb.corrosion.half_cell import LOWEST_NATURAL_MV
from assetdb.facts import ANCHOR_KINDS

Exemptions = tuple[tuple[str, tuple[object, ...]], ...]  # lookups, each with the values that exempt a record


class Band(NamedTuple):
    """Doubtful values, which lie strictly between its ends."""

    low: float
    high: float
    cause: str  # ends a sentence that opens with the value
    unless: Exemptions = ()


def below(limit: float, cause: str, unless: Exemptions = ()) -> Band:
    """Zero is left to `zero`, since it is sometimes a true value."""
    return Band(0, limit, cause, unless)


def above(limit: float, cause: str, unless: Exemptions = ()) -> Band:
    return Band(limit, math.inf, cause, unless)


def zero(unless: Exemptions = ()) -> Band:
    return Band(-1e-12, 1e-12, "may stand for a blank. Leave it empty if it is not known.", unless)


_TOO_SMALL = "is unusually small. Check its unit."
_TOO_LARGE = "is unusually large. Check its unit."
_MILLIMETRES = "is too little to gauge. Is it in millimetres?"
_INCHES = "is unusually small. Is it in inches?"
_POSITIVE = "is positive, and buried steel reads negative. Is the sign right?"
_VOLTS = Band(-3, 3, "looks like volts.")

# Steel in grout can read slightly positive, and a bar has more to lose than a strip.
_ON_AN_ANCHOR = (
    ("element__reinforcement__kind", ANCHOR_KINDS),
    ("element__point__wall__kind", ("anchored", "soil_nail", "rock_cut", "tie_down")),
)
_PLAIN = ("metal", ("plain",))
_ZINC = [
    below(10, "is unusually thin. Is it in mils or ounces?"),
    above(400, "is unusually thick. Is it in g/m²?"),
]
_DESIGN_LIFE = [above(150, "is unusually long.")]
_ALL_GONE = [zero(unless=(("broken", (True,)),))]


def _salt(name: str) -> list[Band]:
    is_a_limit = ((f"{name}_qualifier", ("<",)),)
    return [below(1, "is unusually low. Is it a percentage?", is_a_limit), above(50_000, _TOO_LARGE)]


# By table and field. The first band that holds a value gives its cause.
BANDS: dict[str, dict[str, list[Band]]] = {
    "walls": {
        "height_m": [zero(), above(60, _TOO_LARGE, (("kind", ("rock_cut",)),)), above(200, _TOO_LARGE)],
        "length_m": [zero(), above(3000, _TOO_LARGE)],
        "face_area_m2": [zero()],
        "design_life_yr": _DESIGN_LIFE,
    },
    "backfill_samples": {
        "resistivity_ohm_cm": [
            below(
                100, "is below that of nearly any soil. Check its unit.", (("taken_from", ("groundwater",)),)
            ),
            above(300_000, "is above that of nearly any wetted soil. Check its unit."),
        ],
        "ph": [zero(), below(2.5, "is unusually acid."), above(12.5, "is unusually alkaline.")],
        "chloride_ppm": _salt("chloride"),
        "sulfate_ppm": _salt("sulfate"),
    },
    "reinforcements": {
        "design_life_yr": _DESIGN_LIFE,
        "zinc_um": [zero(unless=(_PLAIN, ("kind", ("geosynthetic",)))), *_ZINC],
        "allowance_um": [
            zero(unless=(("kind", (*ANCHOR_KINDS, "geosynthetic")),)),
            below(20, "is unusually small. Is it in millimetres?"),
            above(8000, _TOO_LARGE),
        ],
        "width_mm": [below(10, _INCHES)],
        "thickness_mm": [below(1.5, _TOO_SMALL), above(25, _TOO_LARGE)],
        "diameter_mm": [below(3, _INCHES), above(150, _TOO_LARGE)],
        "length_m": [above(100, _TOO_LARGE)],
    },
    "elements": {"zinc_um": [zero(unless=(_PLAIN, ("reinforcement__metal", ("plain",)))), *_ZINC]},
    "ndt_results": {
        "rate_um_yr": [
            zero(),
            below(0.05, "is very low. Check the lead and the units."),
            above(100, "is above the usual rate in even aggressive fill."),
        ],
        "potential_mv": [
            _VOLTS,
            above(0, _POSITIVE, _ON_AN_ANCHOR),
            above(200, _POSITIVE),
            Band(-math.inf, LOWEST_NATURAL_MV, "is lower than zinc can reach by itself."),
        ],
        "raw_potential_mv": [_VOLTS],
    },
    "direct_observations": {
        "steel_loss_um": [
            below(3, _MILLIMETRES),
            above(2000, "is more than most strips have to lose on each side.", _ON_AN_ANCHOR),
            above(20_000, _TOO_LARGE),
        ],
        "pit_depth_um": [below(6, _MILLIMETRES), above(20_000, _TOO_LARGE)],
        "uniform_loss_um": [below(1, _MILLIMETRES), above(10_000, _TOO_LARGE)],
        "zinc_remaining_um": [below(1, _MILLIMETRES), above(400, _TOO_LARGE)],
        "remaining_thickness_mm": _ALL_GONE,
        "remaining_diameter_mm": _ALL_GONE,
    },
}
