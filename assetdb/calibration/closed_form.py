"""β and φ where both biases are normal (NCHRP Report 675, Eq. 21) or both lognormal (Eq. 22)."""

import math

from assetdb.calibration.design import Bias, Loading
from assetdb.lognormal import Lognormal


def normal_index(bias: Bias, loading: Loading, factor: float) -> float:
    """β = (k·λR − λQ)/√((k·σR)² + σQ²), with k the loading's margin over φ (Eq. 21).

    Parameters
    ----------
    bias
        The resistance bias, λR ± σR. Nothing in this module has a unit.
    loading
        The load bias, λQ ± σQ, and the margin.
    factor
        The resistance factor φ.

    Examples
    --------
    With k = 2, β is (3 − 1)/√(0.6² + 0.4²):

    >>> loading = Loading(Lognormal.from_moments(1, 0.4), margin=1.35)
    >>> round(normal_index(Bias(1.5, 0.3), loading, factor=0.675), 4)
    2.7735
    """
    k = loading.margin / factor
    return (k * bias.mean - loading.bias.mean) / math.hypot(k * bias.sd, loading.bias.sd)


def normal_factor(bias: Bias, loading: Loading, target: float) -> float | None:
    """Eq. 21 solved for φ. β never reaches 1/COV, so a higher target gives `None`.

    Parameters
    ----------
    bias, loading
        As for `normal_index`.
    target
        The β wanted, above 0.

    Examples
    --------
    The example of `normal_index`, backwards:

    >>> loading = Loading(Lognormal.from_moments(1, 0.4), margin=1.35)
    >>> round(normal_factor(Bias(1.5, 0.3), loading, target=2.7735), 3)
    0.675
    """
    room = bias.mean**2 - (target * bias.sd) ** 2
    if room <= 0:
        return None
    load = loading.bias
    spread = math.sqrt(room * load.sd**2 + (bias.sd * load.mean) ** 2)
    return loading.margin * room / (bias.mean * load.mean + target * spread)


def lognormal_index(bias: Bias, loading: Loading, factor: float) -> float:
    """β = ln[k·(λR/λQ)·√((1 + VQ²)/(1 + VR²))]/√ln((1 + VQ²)(1 + VR²)), with V a COV (Eq. 22).

    Parameters
    ----------
    bias, loading, factor
        As for `normal_index`.

    Examples
    --------
    With k = 2, β is ln(3·√(1.16/1.04))/√ln(1.16 × 1.04):

    >>> loading = Loading(Lognormal.from_moments(1, 0.4), margin=1.35)
    >>> round(lognormal_index(Bias(1.5, 0.3), loading, factor=0.675), 3)
    2.662
    """
    log_mean, log_sd = _log_safety(bias, loading)
    return (log_mean - math.log(factor)) / log_sd


def lognormal_factor(bias: Bias, loading: Loading, target: float) -> float:
    """Eq. 22 solved for φ.

    Parameters
    ----------
    bias, loading
        As for `normal_index`.
    target
        The β wanted.

    Examples
    --------
    The example of `lognormal_index`, backwards:

    >>> loading = Loading(Lognormal.from_moments(1, 0.4), margin=1.35)
    >>> round(lognormal_factor(Bias(1.5, 0.3), loading, target=2.662), 3)
    0.675
    """
    log_mean, log_sd = _log_safety(bias, loading)
    return math.exp(log_mean - target * log_sd)


def _log_safety(bias: Bias, loading: Loading) -> Lognormal:
    """Resistance over load at φ = 1."""
    resistance = bias.lognormal
    return Lognormal(
        math.log(loading.margin) + resistance.log_mean - loading.bias.log_mean,
        math.hypot(resistance.log_sd, loading.bias.log_sd),
    )
