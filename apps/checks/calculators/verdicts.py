"""Criteria for the calculators whose results are bare figures. Each takes the case and its result."""

from apps.assessment import inputs
from apps.checks.calculators import Json
from assetdb.anchors import rupture
from assetdb.anchors.checks import Check, not_checked, within
from assetdb.anchors.section import is_high_strength
from assetdb.stability.factors import TARGET_RELIABILITY_INDEX


def service_life(case: Json, result: Json) -> list[Check]:
    """Against the share at which the agency ends a life."""
    what = f"The share of elements past their allowance at {case['age_yr']:g} years"
    most_pct = inputs.read_policy().end_of_life_pct
    return [within("allowance", what, 100 * result["p_exceeded"], "%", high=most_pct)]


def mse_wall(case: Json, result: Json) -> list[Check]:
    levels = result["levels"]
    checks = []
    for level in levels:
        if level["required"] is None:
            checks.append(
                Check("count", "failed", f"No count is enough at a depth of {level['depth_m']:g} m.")
            )
    if "provided" in case:
        checks.append(_least(levels, "tensile_ratio", "yield", "Capacity over demand in tension", 1))
        checks.append(_least(levels, "pullout_ratio", "pullout", "Capacity over demand in pullout", 1))
    else:
        checks.append(not_checked("capacity", "the counts provided"))
    if "age_yr" in case:
        what = f"At {case['age_yr']:g} years, β against yield"
        checks.append(_least(levels, "reliability_index", "reliability", what, TARGET_RELIABILITY_INDEX))
    return checks


def _least(levels: list[Json], figure: str, name: str, what: str, low: float) -> Check:
    weakest = min(levels, key=lambda level: level[figure] or 0)
    where = f"{what} is least at a depth of {weakest['depth_m']:g} m. There it"
    return within(name, where, weakest[figure] or 0, "", low=low)


def calibrate(case: Json, result: Json) -> list[Check]:
    target = result["target_reliability_index"]
    if result["unfitted"]["resistance_factor_at_target"] is None:
        return [
            Check("target", "failed", f"With the bias as it is, no resistance factor reaches β = {target:g}.")
        ]
    if "resistance_factor" not in case:
        return []
    what = f"At φ = {case['resistance_factor']:g}, β"
    return [within("target", what, result["reliability_index"], "", low=target)]


def rock_bolt(case: Json, result: Json) -> list[Check]:
    if "p_rupture" not in result:
        return []
    target = case.get("target_reliability_index", rupture.TARGET_BETA)
    checks = [
        within("rupture", f"At {case['age_yr']:g} years, β", result["reliability_index"], "", low=target)
    ]
    if "measured_losses" in case:
        what = "With the worst element measured, the life left"
        checks.append(within("life", what, result["remaining_life_yr"], "years", low=0))
    elif result.get("ground_class") == "highly_corrosive":
        checks.append(not_checked("ground", "measured_losses, as the ground is highly corrosive"))
    if is_high_strength(case["ultimate_mpa"]):
        checks.append(
            not_checked("protection", "a look at the protection, as this steel can crack once exposed")
        )
    return checks
