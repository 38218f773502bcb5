"""The choice of works as bare numbers: at most one work for each wall, within each year's money."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from assetdb.placement import Floats

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

NONE = -1  # in place of a treatment or a year
NEGLIGIBLE = 1e-9  # of risk. A smaller gain is rounding, and is not worth any money.


class Problem(NamedTuple):
    """`relief` and `cost` are by treatment, year and wall. Money is in whole units, so sums are exact."""

    relief: Floats  # the risk that the work takes away, or minus infinity where it is not open to the wall
    cost: Floats  # above zero
    money: Floats  # by year
    idle_risk: float  # with no work at all


class Choice(NamedTuple):
    """For each wall, the index of its treatment and of its year. Both are `NONE` for no work."""

    treatment: Ints
    year: Ints

    @classmethod
    def empty(cls, walls: int) -> Self:
        return cls(np.full(walls, NONE), np.full(walls, NONE))

    def of(self, values: Floats) -> Floats:
        """Each wall's entry in an array by treatment, year and wall, or zero if it has no work."""
        chosen = values[self.treatment, self.year, np.arange(len(self.year))]
        return np.where(self.year == NONE, 0.0, chosen)

    def risk(self, problem: Problem) -> float:
        return problem.idle_risk - float(self.of(problem.relief).sum())

    def unspent(self, problem: Problem) -> Floats:
        spent = np.bincount(self.year.clip(0), self.of(problem.cost), minlength=len(problem.money))
        return problem.money - spent


def first_fit(costs: Floats, money: float) -> Ints:
    """The places of the costs that are paid by going down the list and passing over what does not fit.

    >>> first_fit(np.array([6.0, 5.0, 3.0, 2.0, 1.0]), 10).tolist()
    [0, 2, 4]
    """
    paid = [np.empty(0, np.int64)]
    waiting = np.flatnonzero(costs <= money)
    while len(waiting):
        totals = costs[waiting].cumsum()
        count = np.searchsorted(totals, money, side="right")
        paid.append(waiting[:count])
        money -= totals[count - 1]
        waiting = waiting[count:]
        waiting = waiting[costs[waiting] <= money]
    return np.concatenate(paid)
