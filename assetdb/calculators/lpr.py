"""Corrosion rate from a linear polarization resistance reading (NCHRP Report 675, Eqs. B-1 and B-2)."""

from typing import Literal

from pydantic import Field

from assetdb.calculators._base import Case, NonNegative, Positive
from assetdb.corrosion import lpr
from assetdb.errors import InputError


class Input(Case):
    metal: Literal["plain", "galvanized", "zinc"]
    measured_resistance_ohm: Positive = Field(
        description="The scan's slope, with the soil's resistance in it."
    )
    soil_resistance_ohm: NonNegative
    area_cm2: Positive = Field(description="The element's surface in contact with the fill.")
    stern_geary_v: Positive | None = Field(
        None, description="By default from the Tafel slopes, or else 0.026, 0.035 or 0.05, by metal."
    )
    anodic_tafel_v: float | None = Field(None, gt=0, le=10, description="For each decade of current.")
    cathodic_tafel_v: float | None = Field(None, gt=0, le=10, description="For each decade of current.")


def run(case: Input) -> dict[str, float]:
    slopes_v = case.anodic_tafel_v, case.cathodic_tafel_v
    if any(slopes_v) and not all(slopes_v):
        raise InputError("anodic_tafel_v and cathodic_tafel_v: give both or neither.")
    if all(slopes_v) and lpr.constant_b_v(None, *slopes_v) is None:
        raise InputError(
            f"anodic_tafel_v: with cathodic_tafel_v it gives a B under {lpr.LEAST_MEASURED_B_V:g} V, "
            "the least that the report measured. Check both."
        )
    b_v = lpr.constant_b_v(case.stern_geary_v, *slopes_v) or lpr.METALS[case.metal].stern_geary_v
    rate_um_yr = lpr.corrosion_rate_um_yr(
        case.metal, case.measured_resistance_ohm, case.soil_resistance_ohm, case.area_cm2, b_v
    )
    return {"rate_um_yr": rate_um_yr, "stern_geary_v": b_v}
