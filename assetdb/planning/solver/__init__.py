"""Chooses the works that leave the least risk, and proves how far from the best they can be.

1. `prices` puts a price on each year's money, which gives the bound.
2. `filling` spends each year's money by those prices.
3. `search` tries every branch, where the walls are few.
"""

from typing import NamedTuple

import numpy as np

from assetdb.planning.solver import search
from assetdb.planning.solver.filling import fill_years, spend_the_rest
from assetdb.planning.solver.prices import find_prices, least_risk
from assetdb.planning.solver.problem import Choice, Problem

# Works that are large beside a budget pack badly, so that the true prices misjudge what waiting is worth.
_PRICE_FACTORS = (1.0, 1.1, 0.9, 1.25, 1.5, 0.75)
_GOOD_ENOUGH = 1.003  # times the bound


class Solution(NamedTuple):
    choice: Choice
    least_risk: float  # no choice within the budgets leaves less


def solve(problem: Problem, rival: Choice) -> Solution:
    """The result is never worse than `rival`, which must be within the budgets."""
    result = Choice.empty(len(rival.year))
    walls = np.flatnonzero(np.isfinite(problem.relief).any(axis=(0, 1)))
    if not len(walls):
        return Solution(result, problem.idle_risk)
    open_to_work = problem._replace(relief=problem.relief.take(walls, 2), cost=problem.cost.take(walls, 2))
    best, bound = _solve(open_to_work, Choice(rival.treatment[walls], rival.year[walls]))
    result.treatment[walls], result.year[walls] = best
    return Solution(result, bound)


def _solve(problem: Problem, rival: Choice) -> Solution:
    prices = find_prices(problem)
    bound = max(least_risk(problem, prices), least_risk(problem, np.zeros_like(prices)))
    candidates = []
    for factor in _PRICE_FACTORS:
        choice = fill_years(problem, factor * prices)
        spend_the_rest(problem, choice)
        candidates.append(choice)
        if choice.risk(problem) <= _GOOD_ENOUGH * bound:
            break
    best = min([*candidates, rival], key=lambda each: each.risk(problem))
    if len(best.year) <= search.MOST_WALLS:
        branches = search.Search(problem, prices, best)
        if branches.run():
            bound = branches.best.risk(problem)
        best = branches.best
    return Solution(best, bound)
