"""Branch and bound, for so few walls that prices say little: one work can be most of a year's money."""

import numpy as np

from assetdb.placement import Floats
from assetdb.planning.solver.prices import net_relief
from assetdb.planning.solver.problem import NEGLIGIBLE, NONE, Choice, Problem

MOST_WALLS = 30
_MOST_BRANCHES = 60_000  # a count, where a time limit would give another plan on another day

Option = tuple[int, int, float, float]  # treatment, year, relief, cost


class Search:
    """Looks for a better choice than `best`, and leaves the best that it finds there."""

    def __init__(self, problem: Problem, prices: Floats, best: Choice) -> None:
        net = net_relief(problem, prices)
        self.best = best
        self._best_relief = float(best.of(problem.relief).sum())
        self._prices: list[float] = prices.tolist()
        self._unspent: list[float] = problem.money.tolist()
        self._trial = Choice.empty(len(best.year))
        self._branches = 0
        greatest = problem.relief.max(axis=(0, 1))
        self._walls: list[int] = np.argsort(-greatest, kind="stable").tolist()
        self._options = [_options(problem, net[:, :, wall], wall) for wall in self._walls]
        # Two bounds on what the walls from each depth on can add: with free money, and at the prices.
        self._free_relief = _sums_from_each(greatest[self._walls])
        self._priced_relief = _sums_from_each(net.max(axis=(0, 1), initial=0)[self._walls])

    def run(self) -> bool:
        """Whether it got through every branch, which proves that `best` is the best."""
        self._branch(0, 0.0, float(np.dot(self._prices, self._unspent)))
        return self._branches <= _MOST_BRANCHES

    def _branch(self, depth: int, relief: float, worth_of_money: float) -> None:
        self._branches += 1
        most_to_come = min(self._free_relief[depth], self._priced_relief[depth] + worth_of_money)
        if relief + most_to_come <= self._best_relief + NEGLIGIBLE or self._branches > _MOST_BRANCHES:
            return
        if depth == len(self._walls):
            self.best = Choice(self._trial.treatment.copy(), self._trial.year.copy())
            self._best_relief = relief
            return
        wall = self._walls[depth]
        for treatment, year, gain, cost in self._options[depth]:
            if cost <= self._unspent[year]:
                self._trial.treatment[wall], self._trial.year[wall] = treatment, year
                self._unspent[year] -= cost
                self._branch(depth + 1, relief + gain, worth_of_money - self._prices[year] * cost)
                self._unspent[year] += cost


def _options(problem: Problem, net: Floats, wall: int) -> list[Option]:
    """The most promising first. To do nothing is one of them."""
    ranked: list[tuple[float, Option]] = [(0.0, (NONE, NONE, 0.0, 0.0))]
    for treatment, year in np.argwhere(np.isfinite(net)).tolist():
        relief, cost = problem.relief[treatment, year, wall], problem.cost[treatment, year, wall]
        ranked.append((-net[treatment, year], (treatment, year, float(relief), float(cost))))
    return [option for _, option in sorted(ranked)]


def _sums_from_each(values: Floats) -> list[float]:
    return [*values[::-1].cumsum()[::-1].tolist(), 0.0]
