"""What is calibrated, and its resistance bias: true strength at the end of life over the nominal one."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln

from assetdb.corrosion.rates import Rates
from assetdb.errors import InputError
from assetdb.lognormal import Lognormal
from assetdb.stability.corrosion import Array, Corrosion
from assetdb.stability.factors import LOAD_BIAS, YIELD_BIAS_MEAN, YIELD_BIAS_SD, load_sharing
from assetdb.stability.loads import VERTICAL_LOAD_FACTOR
from assetdb.stability.section import AREA_POWER, Method, Shape, area_left

Fit = Literal["none", "normal", "lognormal", "weibull"]


class Bias(NamedTuple):
    mean: float
    sd: float

    @property
    def cov(self) -> float:
        return self.sd / self.mean

    @property
    def lognormal(self) -> Lognormal:
        return Lognormal.from_moments(self.mean, self.sd)

    def weibull(self) -> tuple[float, float]:
        """Shape and scale of the Weibull distribution with this mean and deviation.

        Examples
        --------
        A COV of 1 is the exponential distribution, whose shape is 1:

        >>> [round(value, 3) for value in Bias(2, 2).weibull()]
        [1.0, 2.0]
        """
        wanted = math.log1p(self.cov**2)
        shape = brentq(lambda k: gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k) - wanted, 0.01, 1e4)
        return shape, self.mean / math.gamma(1 + 1 / shape)


class Loading(NamedTuple):
    """The load's bias, and the nominal resistance that a unit load gets at φ = 1."""

    bias: Lognormal
    margin: float

    @classmethod
    def of(cls, method: Method, shape: Shape, rigid_facing: bool = True) -> "Loading":
        return cls(LOAD_BIAS[method, shape], VERTICAL_LOAD_FACTOR * load_sharing(shape, rigid_facing))


@dataclass(frozen=True)
class Design:
    """A strip or wire that is sized for a nominal loss, and corrodes at `rates` for its life.

    Parameters
    ----------
    size_mm
        A strip's thickness or a wire's diameter when new, in mm.
    life_yr
        The design life, in years.
    nominal_loss_um
        The loss on each side that the design allows for, in µm.
    rates
        In µm a year.

    Examples
    --------
    If the zinc outlasts the life, the bias of Eq. 15 is 1.05 ± 0.105 over the nominal share, 1 − 1.416/4:

    >>> rates = Rates(Lognormal.from_moments(12, 7.92), zinc_life_yr=100)
    >>> design = Design("strip", size_mm=4, life_yr=75, nominal_loss_um=708, rates=rates)
    >>> round(design.nominal_area, 3), round(design.bias.mean, 2), round(design.bias.sd, 2)
    (0.646, 1.63, 0.16)
    """

    shape: Shape
    size_mm: float
    life_yr: float
    nominal_loss_um: float
    rates: Rates

    def __post_init__(self) -> None:
        if not self.nominal_area > 0:
            raise InputError(
                f"nominal_loss_um: {self.nominal_loss_um:g} µm on each side leaves nothing of "
                f"{self.size_mm:g} mm, so there is no nominal resistance to calibrate."
            )

    @property
    def nominal_area(self) -> float:
        """As a share of the new section."""
        return area_left(self.shape, self.size_mm, self.nominal_loss_um)

    @cached_property
    def p_consumed(self) -> float:
        """The probability that nothing is left at the end of life. No φ makes yield rarer than this."""
        return min(float(self._p_lost(np.ones(1))[0]), 1.0)

    @cached_property
    def bias(self) -> Bias:
        """Mean and deviation of λF·A(X)/A(nominal X), by integration (Eq. 15)."""
        first, second = (self._mean_thickness(AREA_POWER[self.shape] * order) for order in (1, 2))
        first = max(first, 1e-12)  # where all is surely lost, the ratios must still exist
        mean = YIELD_BIAS_MEAN * first
        variance = (YIELD_BIAS_MEAN**2 + YIELD_BIAS_SD**2) * max(second, first**2) - mean**2
        return Bias(mean / self.nominal_area, math.sqrt(variance) / self.nominal_area)

    @cached_property
    def _corrosion(self) -> Corrosion:
        return Corrosion.of([self.rates], [self.size_mm])

    def _p_lost(self, lost: Array) -> Array:
        return np.asarray(self._corrosion.p_lost(lost, np.array([self.life_yr], float), np.array([0]))[0])

    def _mean_thickness(self, power: int) -> float:
        """E[(share of the thickness left)^power]."""
        mesh = self._corrosion.mesh
        weights = power * (1 - mesh.lost) ** (power - 1) * mesh.widths
        weights[-1] += 1 - weights.sum()
        return float(weights @ (1 - self._p_lost(mesh.lost)))
