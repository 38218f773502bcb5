"""The share of strips or grids expected to have used their allowance, by national rates or your own.

It also gives the ages at which that share reaches 1%, 5% and 50%. It is not a probability of collapse.
"""

from pydantic import Field

from assetdb.calculators._base import Case, NonNegative
from assetdb.calculators.calibrate import Statistics
from assetdb.corrosion.rates import STANDARD_ZINC_UM, FillClass, Metal, Rates, national_rates
from assetdb.corrosion.service_life import forecast
from assetdb.errors import InputError


class Input(Case):
    metal: Metal
    fill: FillClass | None = Field(None, description="Takes the national rates where none is given.")
    allowance_um: NonNegative = Field(description="Sacrificial steel on each side.")
    age_yr: NonNegative
    zinc_um: NonNegative | None = Field(None, description="86 µm by default. With 0 the steel is plain.")
    cautious_steel_rate: bool = Field(False, description="The higher steel rate after zinc in good fill.")
    zinc_rate_um_yr: Statistics | None = Field(None, description="Your own.")
    zinc_life_yr: NonNegative | None = Field(None, description="Your own, in place of a rate.")
    steel_rate_um_yr: Statistics | None = Field(None, description="Your own, already doubled for pitting.")


def run(case: Input) -> dict[str, float]:
    exceeded, ages = forecast([_rates(case)], case.allowance_um, case.age_yr, (0.01, 0.05, 0.5))
    p01, p05, p50 = ages[0].tolist()
    return {"p_exceeded": exceeded.item(), "age_p01_yr": p01, "age_p05_yr": p05, "age_p50_yr": p50}


def _rates(case: Input) -> Rates:
    zinc_um = _zinc_um(case)
    national = None
    if case.fill:
        national = national_rates(case.metal, case.fill, zinc_um, case.cautious_steel_rate)

    if case.steel_rate_um_yr:
        steel = case.steel_rate_um_yr.lognormal
    elif national:
        steel = national.steel
    else:
        raise InputError("fill: a value is required, unless steel_rate_um_yr is given.")

    if case.zinc_rate_um_yr:
        return Rates(steel, case.zinc_rate_um_yr.lognormal, zinc_um)
    if case.zinc_life_yr is not None:
        return Rates(steel, None, zinc_um, case.zinc_life_yr)
    if national:
        return national._replace(steel=steel)
    if zinc_um:
        raise InputError("fill: a value is required, unless zinc_rate_um_yr or zinc_life_yr is given.")
    return Rates(steel)


def _zinc_um(case: Input) -> float:
    """The coat, once it is known to agree with the metal and with any own figure for its zinc."""
    if case.metal == "plain" and case.zinc_um:
        raise InputError(f"zinc_um: plain steel has no zinc; got {case.zinc_um:g}.")
    own = [name for name in ("zinc_rate_um_yr", "zinc_life_yr") if getattr(case, name) is not None]
    if len(own) == 2:
        raise InputError("zinc_life_yr: give either this or zinc_rate_um_yr, not both.")
    if case.metal == "plain" or case.zinc_um == 0:
        if own:
            raise InputError(f"{own[0]}: this steel has no zinc.")
        return 0.0
    return case.zinc_um or STANDARD_ZINC_UM
