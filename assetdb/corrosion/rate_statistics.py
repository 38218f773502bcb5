"""Distributions and trends fitted to corrosion rates as in NCHRP Report 675, beside the national ones.

Rates are in µm a year on each side. A steel rate must arrive doubled for pitting, as the national ones are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from assetdb.corrosion.metal_loss import zinc_rate_um_yr
from assetdb.corrosion.rates import STEEL_RATES, ZINC_RATES
from assetdb.lognormal import Lognormal

SLOWEST_UM_YR = 0.1  # a slower rate counts as this wherever its logarithm is needed
FEWEST_TO_JUDGE = 5
EQUATION_16_AGE_YR = 20.0


@dataclass(slots=True)
class Fit:
    """A lognormal fitted to the logarithms. Its goodness is `None` under five values."""

    distribution: Lognormal
    r_squared: float | None  # of the probability plot, the report's measure (Figure 14)
    p_value: float | None  # Shapiro-Wilk, up to 5,000 values; under 0.05 speaks against the lognormal


@dataclass(slots=True)
class ResistivityTrend:
    """Zinc rates under 20 years old, the range of Eq. 16, with the agency's own power law k·ρ^n."""

    points: list[tuple[float, float, float]]  # resistivity in Ω·cm, the measured rate, Eq. 16's rate
    ratio_to_equation: float | None = None  # geometric mean of measured over Eq. 16
    coefficient: float | None = None  # Eq. 16 has 1,400
    exponent: float | None = None  # Eq. 16 has −0.75
    r_squared: float | None = None  # of the logarithms


def fit_lognormal(rates_um_yr: Sequence[float]) -> Fit | None:
    """The mean and sample deviation of the rates' logarithms. `None` unless two of the rates differ.

    Parameters
    ----------
    rates_um_yr
        In µm a year. A rate under 0.1 counts as 0.1.

    Examples
    --------
    Both are ln 10 here:

    >>> fit = fit_lognormal([1, 10, 100])
    >>> round(fit.distribution.log_mean, 3), round(fit.distribution.log_sd, 3)
    (2.303, 2.303)
    """
    scores, logs = _plot(rates_um_yr)
    if len(logs) < 2 or np.ptp(logs) < 1e-9:
        return None
    distribution = Lognormal(float(logs.mean()), float(logs.std(ddof=1)))
    if len(logs) < FEWEST_TO_JUDGE:
        return Fit(distribution, None, None)
    from scipy.stats import shapiro  # slow to import, and no assessment needs it

    p_value = float(shapiro(logs).pvalue) if len(logs) <= 5000 else None
    return Fit(distribution, float(np.corrcoef(scores, logs)[0, 1] ** 2), p_value)


def probability_plot(rates_um_yr: Sequence[float]) -> list[tuple[float, float]]:
    """(normal score, rate) pairs, which lie on a line on a log axis if the rates are lognormal.

    The i-th of n has Blom's score, Φ⁻¹((i − 0.375)/(n + 0.25)).

    Parameters
    ----------
    rates_um_yr
        In µm a year, in any order.

    Examples
    --------
    >>> [(round(score, 2), round(rate)) for score, rate in probability_plot([4, 1, 2])]
    [(-0.87, 1), (0.0, 2), (0.87, 4)]
    """
    scores, logs = _plot(rates_um_yr)
    return list(zip(scores.tolist(), np.exp(logs).tolist(), strict=True))


def against_resistivity(points: Sequence[tuple[float, float]]) -> ResistivityTrend:
    """Zinc rates against resistivity, beside Eq. 16. The power law needs three points and two resistivities.

    Parameters
    ----------
    points
        For each element, a resistivity in Ω·cm and a rate in µm a year.

    Examples
    --------
    Eq. 16 gives 1.4 µm a year at 10,000 Ω·cm, and this element loses twice that:

    >>> round(against_resistivity([(10_000, 2.8)]).ratio_to_equation, 2)
    2.0
    """
    trend = ResistivityTrend(sorted((ohm_cm, rate, zinc_rate_um_yr(ohm_cm)) for ohm_cm, rate in points))
    if not trend.points:
        return trend
    log_rho, log_rate, log_equation = np.log(np.maximum(trend.points, (0, SLOWEST_UM_YR, 0))).T
    trend.ratio_to_equation = math.exp(fmean(log_rate - log_equation))
    if len(log_rho) >= 3 and np.ptp(log_rho) > 0.05:
        trend.exponent, intercept = np.polyfit(log_rho, log_rate, 1).tolist()
        if intercept < 700:  # else the exponential overflows
            trend.coefficient = math.exp(intercept)
        if np.ptp(log_rate) > 1e-9:
            trend.r_squared = float(np.corrcoef(log_rho, log_rate)[0, 1] ** 2)
    return trend


def national_rate(metal: str, quantity: str, fill: str) -> Lognormal | None:
    """Only what the report measured (Tables 12 to 14): not the rates that we extrapolate to worse fills.

    Parameters
    ----------
    metal, quantity, fill
        The element's metal, whether its zinc or its steel is corroding, and its fill's class.

    Examples
    --------
    The mean is in µm a year:

    >>> round(national_rate("plain", "steel", "good").mean), national_rate("plain", "steel", "marginal")
    (25, None)
    """
    if fill == "aggressive" or (metal, fill) == ("plain", "marginal"):
        return None
    if quantity == "zinc":
        return ZINC_RATES.get(fill)
    return STEEL_RATES.get((metal, fill))


def _plot(rates_um_yr: Sequence[float]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Blom's plotting positions, and the sorted logarithms."""
    count = len(rates_um_yr)
    scores = ndtri((np.arange(count) + 0.625) / (count + 0.25))
    return scores, np.log(np.maximum(sorted(rates_um_yr), SLOWEST_UM_YR))
