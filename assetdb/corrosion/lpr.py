"""Linear polarization resistance: a scan's slope, and the corrosion rate that follows from it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assetdb.errors import InputError, require_non_negative, require_positive

SUSPECT_BELOW_R2 = 0.9
WINDOW_V = 0.010
FEWEST_POINTS = 3
LEAST_MEASURED_B_V = 0.010  # in Table B-1


class Constants(NamedTuple):
    stern_geary_v: float
    atomic_weight: float
    density_g_cm3: float


METALS = {
    "plain": Constants(0.026, 55.84, 7.87),
    "galvanized": Constants(0.035, 65.37, 7.14),
    "zinc": Constants(0.05, 65.37, 7.14),
}


class ScanFit(NamedTuple):
    resistance_ohm: float  # as measured: the soil's resistance is still in it
    zero_current_potential_v: float
    r2: float
    points: int
    suspect: bool


def constant_b_v(
    stern_geary_v: float | None, anodic_tafel_v: float | None, cathodic_tafel_v: float | None
) -> float | None:
    """A reading's own constant B, in V. `None` if it has none, so that the metal's applies.

    The slopes give B = βa·βc/(ln 10·(βa + βc)) (NCHRP Report 675, Eq. B-1). Two rules are ours. Slopes that
    give less than any B the report measured are not used. Of an entered B and theirs, the larger counts.

    Parameters
    ----------
    stern_geary_v
        B as entered, in V.
    anodic_tafel_v, cathodic_tafel_v
        βa and βc, in V for each decade of current. One is of no use without the other.

    Examples
    --------
    >>> round(constant_b_v(None, 0.12, 0.12), 3), constant_b_v(None, 0.12, None), constant_b_v(0.03, 0, 0)
    (0.026, None, 0.03)
    """
    if not (anodic_tafel_v and cathodic_tafel_v):
        return stern_geary_v
    measured_v = anodic_tafel_v * cathodic_tafel_v / (math.log(10) * (anodic_tafel_v + cathodic_tafel_v))
    if measured_v < LEAST_MEASURED_B_V:
        return stern_geary_v
    return max(measured_v, stern_geary_v or 0)


def corrosion_rate_um_yr(
    metal: str,
    measured_resistance_ohm: float,
    soil_resistance_ohm: float,
    area_cm2: float,
    stern_geary_v: float | None = None,
) -> float:
    """The mean rate over the element's surface, in µm a year (NCHRP Report 675, Eqs. B-1 and B-2, valence 2).

    Parameters
    ----------
    metal
        A key of `METALS`.
    measured_resistance_ohm
        The scan's slope, in Ω. It includes the soil's resistance and must exceed it.
    soil_resistance_ohm
        In Ω, 0 or more.
    area_cm2
        The element's surface in contact with the fill, in cm².
    stern_geary_v
        The constant B, in V. By default the metal's.

    Examples
    --------
    The current is 0.035/(45 × 6000) = 1.296e-7 A/cm², and the rate 3.27e6 × 65.37/(2 × 7.14) times that:

    >>> round(corrosion_rate_um_yr("galvanized", 60, 15, 6000), 2)
    1.94
    """
    if metal not in METALS:
        raise InputError(f"metal: must be one of {', '.join(METALS)}; got {metal!r}.")
    require_non_negative(soil_resistance_ohm=soil_resistance_ohm)
    require_positive(
        measured_resistance_ohm=measured_resistance_ohm, area_cm2=area_cm2, stern_geary_v=stern_geary_v
    )
    if measured_resistance_ohm <= soil_resistance_ohm:
        raise InputError(
            f"measured_resistance_ohm: must be greater than soil_resistance_ohm ({soil_resistance_ohm:g}), "
            f"which it includes; got {measured_resistance_ohm:g}."
        )
    usual_v, weight, density = METALS[metal]
    current_a_cm2 = (stern_geary_v or usual_v) / (measured_resistance_ohm - soil_resistance_ohm) / area_cm2
    rate = 3.27e6 * current_a_cm2 * weight / (2 * density)
    if not math.isfinite(rate):
        raise InputError(
            f"measured_resistance_ohm ({measured_resistance_ohm:g}) and area_cm2 ({area_cm2:g}) "
            "give a rate too large to compute."
        )
    return rate


def fit_scan(potentials_v: Sequence[float], currents_a: Sequence[float]) -> ScanFit:
    """Fit potential on current within ±10 mV of where the current crosses zero.

    The slope is the measured resistance in Eq. B-1 of NCHRP Report 675. The window is ours.

    Parameters
    ----------
    potentials_v
        In V. The scan may run either way.
    currents_a
        In A, one for each potential. Anodic current may have either sign.

    Examples
    --------
    5 mV for each 20 µA is 250 Ω:

    >>> fit = fit_scan([-0.608, -0.603, -0.598, -0.593], [-32e-6, -12e-6, 8e-6, 28e-6])
    >>> round(fit.resistance_ohm), round(fit.zero_current_potential_v, 3), fit.suspect
    (250, -0.6, False)
    """
    volts, amps = _by_potential(potentials_v, currents_a)
    zero_v = _zero_current_potential_v(volts, amps)
    near = np.abs(volts - zero_v) <= WINDOW_V + 1e-9
    volts, amps = volts[near], amps[near]
    if len(volts) < FEWEST_POINTS or np.ptp(volts) == 0 or np.ptp(amps) == 0:
        raise InputError(
            f"potentials_v: a fit needs {FEWEST_POINTS} distinct points within 10 mV of zero current, "
            f"at {zero_v:.3f} V; got {len(volts)} there."
        )
    with np.errstate(all="ignore"):
        (amps_var, covariance), (_, volts_var) = np.cov(amps, volts)
        resistance_ohm = float(abs(covariance) / amps_var)
        r2 = min(float(covariance**2 / (amps_var * volts_var)), 1.0)
    if not (0 < resistance_ohm < math.inf and r2 >= 0):
        raise InputError(f"currents_a: the scan has no usable slope at zero current, at {zero_v:.3f} V.")
    return ScanFit(resistance_ohm, zero_v, r2, len(volts), r2 < SUSPECT_BELOW_R2)


def _by_potential(
    potentials_v: Sequence[float], currents_a: Sequence[float]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    volts, amps = np.asarray(potentials_v, float), np.asarray(currents_a, float)
    if len(volts) != len(amps):
        raise InputError(f"currents_a: needs one value for each of {len(volts)} potentials; got {len(amps)}.")
    for name, values in (("potentials_v", volts), ("currents_a", amps)):
        if len(bad := np.flatnonzero(~np.isfinite(values))):
            raise InputError(f"{name}: point {bad[0] + 1} must be a finite number; got {values[bad[0]]}.")
    order = np.argsort(volts, kind="stable")
    return volts[order], amps[order]


def _zero_current_potential_v(volts: NDArray[np.float64], amps: NDArray[np.float64]) -> float:
    """Noise can cross zero many times: take the crossing that best parts one sign from the other."""
    volts, amps = volts[amps != 0], amps[amps != 0]
    signs = np.sign(amps)
    crossings = np.flatnonzero(signs[:-1] != signs[1:])
    if not len(crossings):
        raise InputError("currents_a: the current never crosses zero, so this is not a polarization scan.")
    parted = np.abs(signs.sum() - 2 * np.cumsum(signs)[crossings])
    best = crossings[parted == parted.max()]
    at = best[len(best) // 2]
    before, after = float(amps[at]), float(amps[at + 1])
    return float(volts[at] + (volts[at + 1] - volts[at]) * (before / (before - after)))
