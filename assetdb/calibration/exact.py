"""The probability of yield at a resistance factor, and the factor for a target, by integration."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from assetdb.calibration.design import Bias, Design, Fit, Loading
from assetdb.stability import yielding

Curve = Callable[[float], float]  # the probability of yield at a resistance factor

SMALLEST_FACTOR = 0.001
_SCORES = np.linspace(-10, 10, 1001)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


def curve(design: Design, loading: Loading, fit: Fit) -> Curve:
    """With no fit, the bias is taken as it is, the chance of losing the whole section included."""
    if fit != "none":
        return fitted_curve(design.bias, loading, fit)

    def p_yield(factor: float) -> float:
        load_ratio = factor * design.nominal_area / loading.margin
        member = yielding.Member(design.rates, design.shape, design.size_mm, load_ratio)
        return float(yielding.p_yield([member], design.life_yr, loading.bias)[0])

    return p_yield


def fitted_curve(bias: Bias, loading: Loading, fit: Fit) -> Curve:
    """The probability of yield at a φ, with a fitted curve standing for the bias, as in NCHRP Report 675.

    Parameters
    ----------
    bias, loading
        The resistance's and the load's statistics, which have no unit.
    fit
        "normal", "lognormal" or "weibull", with the bias's mean and deviation.

    Examples
    --------
    Under a load with no scatter and φ = 1.35, a bias below 1 yields. That is Φ(−2) here:

    >>> from assetdb.lognormal import Lognormal
    >>> p_yield = fitted_curve(Bias(1.5, 0.25), Loading(Lognormal(0, 0), margin=1.35), "normal")
    >>> round(p_yield(1.35), 4)
    0.0228
    """
    needed = np.exp(loading.bias.log_mean + loading.bias.log_sd * _SCORES) / loading.margin
    if fit == "normal":
        return lambda factor: min(float(ndtr((needed * factor - bias.mean) / bias.sd) @ _WEIGHTS), 1.0)
    if fit == "lognormal":
        log_mean, log_sd = bias.lognormal
        return lambda factor: min(float(ndtr((np.log(needed * factor) - log_mean) / log_sd) @ _WEIGHTS), 1.0)
    shape, scale = bias.weibull()
    return lambda factor: min(float(-np.expm1(-((needed * factor / scale) ** shape)) @ _WEIGHTS), 1.0)


def factor_at_target(p_yield: Curve, target: float) -> float | None:
    """The φ at which β is the target, or `None` where not even φ = 0.001 reaches it.

    Parameters
    ----------
    p_yield
        The probability of yield at a φ, rising with it.
    target
        The β wanted.

    Examples
    --------
    β = 2.3 allows a probability of 0.01072:

    >>> round(factor_at_target(lambda factor: factor / 50, target=2.3), 3)
    0.536
    """
    allowed = float(ndtr(-target))
    if p_yield(SMALLEST_FACTOR) >= allowed:
        return None
    high = 1.0
    while p_yield(high) < allowed:
        high *= 4
    log_factor = brentq(lambda x: p_yield(math.exp(x)) - allowed, math.log(SMALLEST_FACTOR), math.log(high))
    return math.exp(log_factor)
