"""The rupture probability and life of bare stressed steel, and what its condition tests say (NCHRP 675).

Rupture needs the steel, `lock_off_load_kn` and `age_yr`. Every other part is given when its inputs are.
"""

import math
from dataclasses import asdict, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from assetdb.anchors import condition, rupture, sonic_echo
from assetdb.anchors.bolt_calibration import calibrate_bolt
from assetdb.anchors.checks import Check
from assetdb.anchors.echo_history import read_history
from assetdb.anchors.facts import Grout
from assetdb.anchors.section import is_high_strength, section_of
from assetdb.assess import bare_steel
from assetdb.assess.evidence.looks import PLAIN_NOISE_UM
from assetdb.calculators._anchors import Amount, Signed, Size, Steel, anchor_of
from assetdb.calculators._base import Case
from assetdb.calculators.calibrate import Statistics
from assetdb.corrosion.metal_loss import steel_loss_um
from assetdb.errors import InputError
from assetdb.lognormal import Lognormal
from assetdb.stability.yielding import reliability_index

Count = Annotated[int, Field(ge=0, le=1_000_000)]


class Loss(Case):
    """A direct measurement of one element, on each side."""

    age_yr: Size
    loss_um: Amount


class Echo(Case):
    """Either the three entered figures, or the time history."""

    signal_at_1ms_pct: Amount | None = None
    reflection_pct: Amount | None = None
    echo_time_ms: Size | None = None
    time_ms: list[float] = Field([], max_length=20_000)
    signal: list[float] = Field([], max_length=20_000)
    wave_speed_m_s: Size = sonic_echo.WAVE_SPEED_M_S


class Input(Steel):
    ultimate_mpa: Size | None = None
    lock_off_load_kn: Amount | None = Field(None, description="0 for an element that was never stressed.")
    age_yr: Annotated[float, Field(ge=0, le=1000)] | None = None
    loss_coefficient_um: Statistics | None = Field(
        None, description="A in X = A·t^0.8. By default 60 µm ± 40 µm."
    )
    measured_losses: list[Loss] = Field([], max_length=1000, description="One for each element.")
    target_reliability_index: float = Field(rupture.TARGET_BETA, ge=0.5, le=5)
    resistance_factor: float = Field(1.0, ge=0.01, le=2, description="For the calibration only.")
    resistivity_ohm_cm: Annotated[float, Field(gt=0)] | None = None
    ph: Annotated[float, Field(ge=0, le=14)] | None = None
    chloride_ppm: Amount | None = None
    element_count: Count | None = None
    sampled_count: Count | None = None
    grout: Grout | None = None
    metal: Literal["plain", "galvanized"] = "plain"
    potential_mv: Signed | None = Field(None, description="Against copper sulfate.")
    lift_off_load_kn: Amount | None = None
    length_m: Size | None = None
    free_length_m: Amount | None = None
    sonic_echo: Echo | None = None


def run(case: Input) -> dict[str, Any]:
    result: dict[str, Any] = {"notes": []}
    checks = _checks(case)
    if _any(case, "ultimate_mpa", "diameter_mm", "tendon_area_mm2", "measured_losses"):
        result |= _rupture(case)
    if _any(case, "resistivity_ohm_cm", "ph", "chloride_ppm"):
        ground = condition.ground_class(case.resistivity_ohm_cm, case.ph, case.chloride_ppm)
        loss_um = (
            steel_loss_um(f"withiam_{ground}", case.age_yr) if ground and case.age_yr is not None else None
        )
        result |= {"ground_class": ground, "ground_class_loss_um": loss_um}
        if ground is None:
            result["notes"].append("The ground class needs both resistivity_ohm_cm and ph.")
        elif ground == "highly_corrosive":
            result["notes"].append(
                "Highly corrosive ground takes far more than the national A: measure the loss."
            )
    if case.sonic_echo:
        result["sonic_echo"], more = _echo(case, case.sonic_echo)
        checks += more
    if len(result) == 1 and not checks:
        raise InputError(
            "diameter_mm: give it with ultimate_mpa, lock_off_load_kn and age_yr, or a condition test."
        )
    return result | {"checks": [asdict(check) for check in checks]}


def _any(case: Case, *names: str) -> bool:
    return any(getattr(case, name) not in (None, []) for name in names)


def _checks(case: Input) -> list[Check]:
    checks = []
    if _any(case, "element_count", "sampled_count"):
        if case.element_count is not None and (case.sampled_count or 0) > case.element_count:
            raise InputError(
                f"sampled_count: {case.sampled_count} is more than element_count, {case.element_count}."
            )
        checks.append(condition.check_sampling(case.element_count, case.sampled_count))
    if _any(case, "potential_mv"):
        checks.append(
            condition.check_passivity(case.potential_mv, case.grout or "", case.metal == "galvanized")
        )
    if _any(case, "lift_off_load_kn"):
        checks.append(condition.check_lift_off(case.lift_off_load_kn, case.lock_off_load_kn))
    return checks


def _rupture(case: Input) -> dict[str, Any]:
    if case.ultimate_mpa is None or case.lock_off_load_kn is None or case.age_yr is None:
        unknown = [name for name in ("ultimate_mpa", "lock_off_load_kn", "age_yr") if not _any(case, name)]
        raise InputError(f"{', '.join(unknown)}: a value is required.")
    if case.lock_off_load_kn < 0.001:
        raise InputError(
            f"lock_off_load_kn: only stressed steel has a rupture probability; got {case.lock_off_load_kn:g}."
        )
    national = rupture.StressedTendon(
        section_of(anchor_of(case)),
        case.ultimate_mpa,
        case.lock_off_load_kn,
        case.loss_coefficient_um.lognormal if case.loss_coefficient_um else rupture.NATIONAL_LOSS,
    )
    tendon, loss, own = _at_the_site(national, _measured_losses(case, case.age_yr))
    beta, p = case.target_reliability_index, float(rupture.p_rupture([tendon], case.age_yr)[0])
    ages = rupture.age_at_beta_yr([tendon, *(replace(national, loss=each) for each in own)], beta)
    calibration = calibrate_bolt(replace(national, loss=loss), case.age_yr, case.resistance_factor, beta)
    notes = []
    if is_high_strength(case.ultimate_mpa):
        notes.append(
            "Steel above 150 ksi can crack once exposed: its service ends when its protection is "
            "compromised, whatever these figures say."
        )
    if ages[0] == 0:
        notes.append(f"At {tendon.load_ratio:.0%} of its strength the tendon is below β = {beta:g} when new.")
    if ages.argmin() > 0:
        notes.append("The worst measured element sets the age at the target.")
    return {
        "p_rupture": p,
        "reliability_index": float(reliability_index(p)),
        "age_at_target_yr": float(ages.min()),
        "remaining_life_yr": float(ages.min()) - case.age_yr,
        "loss_coefficient_um": {"mean": loss.mean, "sd": loss.sd},
        "calibration": calibration and asdict(calibration),
        "notes": notes,
        "by_age": _by_age(tendon, case.age_yr),
    }


def _by_age(tendon: rupture.StressedTendon, age_yr: float) -> dict[str, list[float]]:
    ages_yr = np.linspace(0, max(100, 1.25 * age_yr), 51)
    indices = reliability_index(rupture.p_rupture([tendon], ages_yr))
    return {"age_yr": ages_yr.tolist(), "reliability_index": indices.tolist()}


def _measured_losses(case: Input, age_yr: float) -> list[tuple[float, float]]:
    for number, measured in enumerate(case.measured_losses):
        if measured.age_yr > age_yr:
            raise InputError(
                f"measured_losses.{number}.age_yr: {measured.age_yr:g} is after age_yr, {age_yr:g}."
            )
    return [(measured.age_yr, measured.loss_um) for measured in case.measured_losses]


def _at_the_site(
    national: rupture.StressedTendon, losses: list[tuple[float, float]]
) -> tuple[rupture.StressedTendon, Lognormal, list[Lognormal]]:
    """The tendon as the measurements place it, its A as a lognormal, and the A of the worst element."""
    if not losses:
        return national, national.loss, []
    own_um = [
        loss_um / age_yr**rupture.LOSS_EXPONENT for age_yr, loss_um in losses if loss_um > PLAIN_NOISE_UM
    ]
    own = [Lognormal(math.log(max(own_um)), 0.0)] if own_um else []
    if national.loss.log_sd < 1e-6:  # with no spread, there is no chart to place the site on
        return national, national.loss, own
    placed = bare_steel.place_losses(national.loss, losses)
    return replace(national, placement=placed.placement), bare_steel.site_coefficient(placed), own


def _echo(case: Input, given: Echo) -> tuple[dict[str, Any], list[Check]]:
    echo = sonic_echo.SonicEcho(given.signal_at_1ms_pct, given.reflection_pct, given.echo_time_ms)
    shown: dict[str, Any] = {}
    if given.time_ms or given.signal:
        if echo != sonic_echo.SonicEcho():
            raise InputError("sonic_echo: give either the entered figures or the time history, not both.")
        history = read_history(given.time_ms, given.signal, case.length_m, given.wave_speed_m_s)
        echo, shown = history.echo, asdict(history)
        del shown["echo"]
    stressed = case.lock_off_load_kn != 0
    result = sonic_echo.interpret(echo, case.length_m, case.free_length_m, given.wave_speed_m_s, stressed)
    figures = {name: getattr(result, name) for name in ("length_m", "prestress_held", "grout_quality")}
    return asdict(echo) | figures | shown, result.checks
