"""The resistance bias beside the curves that can stand for it (NCHRP Report 675, Figure 15)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from assetdb.calibration.design import Bias
from assetdb.stability.corrosion import Array

_SCORES = np.linspace(-3, 3, 25)  # the fewest samples allowed still reach this far


@dataclass(slots=True)
class ProbabilityPlot:
    """The bias at each standard normal score: as sampled, and by each fit."""

    score: list[float]
    sampled: list[float]
    normal: list[float]
    lognormal: list[float]
    weibull: list[float]


def probability_plot(samples: Array, bias: Bias) -> ProbabilityPlot:
    """A fit that lies above the samples at low scores hides the weak tail.

    Parameters
    ----------
    samples
        Of the bias, which has no unit.
    bias
        The mean and deviation that each curve is matched to.

    Examples
    --------
    The median of a lognormal is its mean over √(1 + COV²):

    >>> plot = probability_plot(np.linspace(1, 2, 1001), Bias(1.5, 0.3))
    >>> middle = plot.score.index(0)
    >>> plot.sampled[middle], plot.normal[middle], round(plot.lognormal[middle], 3)
    (1.5, 1.5, 1.471)
    """
    log_mean, log_sd = bias.lognormal
    shape, scale = bias.weibull()
    return ProbabilityPlot(
        score=_SCORES.tolist(),
        sampled=np.quantile(samples, ndtr(_SCORES)).tolist(),
        normal=(bias.mean + bias.sd * _SCORES).tolist(),
        lognormal=np.exp(log_mean + log_sd * _SCORES).tolist(),
        weibull=(scale * (-log_ndtr(-_SCORES)) ** (1 / shape)).tolist(),
    )
