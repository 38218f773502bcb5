"""The rock-bolt calibration of NCHRP Report 675 (Eq. 24 and Table 26), beside direct integration.

The report fits a Weibull curve to the resistance bias, which hides the weak tail. Its probabilities also
need a load factor of 1.35, which it does not state: a design at φ carries φ/1.35 of the lock-off load.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from assetdb.anchors import rupture
from assetdb.anchors.rupture import StressedTendon
from assetdb.calibration.design import Bias, Loading
from assetdb.calibration.exact import Curve, factor_at_target, fitted_curve
from assetdb.lognormal import Lognormal
from assetdb.stability.loads import VERTICAL_LOAD_FACTOR

# The fitted curve takes a lognormal load bias, with the moments of the normal one.
LOADING = Loading(Lognormal.from_moments(rupture.LOAD_BIAS, rupture.LOAD_BIAS_SD), VERTICAL_LOAD_FACTOR)


@dataclass(slots=True)
class Answer:
    p_at_lock_off: float  # under the whole lock-off load
    p_at_factor: float  # in a design at the resistance factor
    resistance_factor_at_target: float | None


@dataclass(slots=True)
class BoltCalibration:
    bias_mean: float
    bias_sd: float
    resistance_factor: float
    weibull: Answer
    direct: Answer


def calibrate_bolt(
    tendon: StressedTendon, age_yr: float, factor: float = 1.0, beta: float = rupture.TARGET_BETA
) -> BoltCalibration | None:
    """A bolt's resistance bias (Eq. 24) and its probabilities of rupture. `None` if next to no steel is left.

    Parameters
    ----------
    tendon
        Its fields name their units.
    age_yr
        In years.
    factor
        The resistance factor φ of the design.
    beta
        The target reliability index.

    Examples
    --------
    New, the bolt of Table 26 has a bias of 1.05 × 150 ksi × 0.785 in²/40 kip. At 50 years the table prints
    2.36, which does not reproduce:

    >>> from assetdb.anchors.section import Section
    >>> bolt = StressedTendon(Section(506.7, 25.4), ultimate_mpa=1034.2, lock_off_load_kn=177.9)
    >>> [round(calibrate_bolt(bolt, age_yr).bias_mean, 2) for age_yr in (0, 50)]
    [3.09, 2.48]
    """
    if (bias := _bias(tendon, age_yr)) is None:
        return None

    def direct(at: float) -> float:
        design = replace(tendon, lock_off_load_kn=tendon.lock_off_load_kn * at / LOADING.margin)
        return float(rupture.p_rupture([design], age_yr)[0])

    def answer(curve: Curve) -> Answer:
        return Answer(curve(LOADING.margin), curve(factor), factor_at_target(curve, beta))

    return BoltCalibration(*bias, factor, answer(fitted_curve(bias, LOADING, "weibull")), answer(direct))


def _bias(tendon: StressedTendon, age_yr: float) -> Bias | None:
    """Of λF·Fult·area(X) over the lock-off load."""
    z = np.linspace(-8, 8, 1601)
    weights = np.exp(-(z**2) / 2)
    loss_um = np.exp(tendon.loss.log_mean + tendon.loss.log_sd * z) * age_yr**rupture.LOSS_EXPONENT
    share = rupture.remaining_share(
        loss_um / (500 * tendon.section.piece_diameter_mm), tendon.section.solid_share
    )
    first, second = (float(np.average(share**order, weights=weights)) for order in (1, 2))
    if first < 1e-4:
        return None
    mean = rupture.STRENGTH_BIAS * first
    variance = (rupture.STRENGTH_BIAS**2 + rupture.STRENGTH_BIAS_SD**2) * second - mean**2
    return Bias(mean / tendon.load_ratio, math.sqrt(variance) / tendon.load_ratio)
