"""The calibration by seeded sampling, as the report made it, with standard errors."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from assetdb.calibration.design import Bias, Design, Fit, Loading
from assetdb.calibration.probability_plot import probability_plot
from assetdb.errors import InputError
from assetdb.stability.corrosion import Array
from assetdb.stability.factors import YIELD_BIAS_MEAN, YIELD_BIAS_SD
from assetdb.stability.section import AREA_POWER

FEWEST_SAMPLES = 1_000
MOST_SAMPLES = 1_000_000


class Estimate(NamedTuple):
    value: float
    standard_error: float


class Simulation:
    """Each sample is a design, held as the largest φ at which it would not yield."""

    def __init__(self, design: Design, loading: Loading, fit: Fit, samples: int, seed: int) -> None:
        if not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
            raise InputError(f"samples: must be from {FEWEST_SAMPLES:,} to {MOST_SAMPLES:,}; got {samples}.")
        random = np.random.default_rng(seed)
        biases = _sample_bias(design, samples, random)
        self.bias = Bias(float(biases.mean()), float(biases.std(ddof=1)))
        self.probability_plot = probability_plot(biases, design.bias)
        # The fit takes the exact moments, so that the standard errors below are the whole error.
        if fit == "normal":
            biases = random.normal(*design.bias, samples)
        elif fit == "lognormal":
            biases = random.lognormal(*design.bias.lognormal, samples)
        elif fit == "weibull":
            shape, scale = design.bias.weibull()
            biases = scale * random.weibull(shape, samples)
        self._limits = np.sort(biases * loading.margin / random.lognormal(*loading.bias, samples))

    def p_yield(self, factor: float) -> Estimate:
        """Where no sample yields, or all do, the error is that of one sample, and never 0."""
        samples = len(self._limits)
        yielded = int(np.searchsorted(self._limits, factor))
        share = min(max(yielded, 1), samples - 1) / samples
        return Estimate(yielded / samples, math.sqrt(share * (1 - share) / samples))

    def resolves(self, target: float) -> bool:
        """Whether ten samples or more are expected to yield at the target."""
        return bool(len(self._limits) * ndtr(-target) >= 10)

    def factor_at_target(self, target: float) -> Estimate | None:
        """`None` where no φ reaches the target, or the samples are too few to tell.

        The error is a quarter of the span between the quantiles two binomial errors either side.
        """
        if not self.resolves(target):
            return None
        allowed = float(ndtr(-target))
        error = math.sqrt(allowed * (1 - allowed) / len(self._limits))
        low, factor, high = np.quantile(self._limits, [allowed - 2 * error, allowed, allowed + 2 * error])
        if factor > 0:
            return Estimate(float(factor), float(high - low) / 4)
        return None


def _sample_bias(design: Design, samples: int, random: np.random.Generator) -> Array:
    rates = design.rates
    zinc_yr: float | Array = rates.zinc_life_yr
    if rates.zinc:
        zinc_yr = rates.zinc_um / random.lognormal(*rates.zinc, samples)
    loss_um = random.lognormal(*rates.steel, samples) * np.maximum(design.life_yr - zinc_yr, 0)
    area = np.maximum(1 - loss_um / (500 * design.size_mm), 0) ** AREA_POWER[design.shape]
    return np.asarray(random.normal(YIELD_BIAS_MEAN, YIELD_BIAS_SD, samples) * area / design.nominal_area)
