"""The least budget, the same in every year, whose programme ends with no more backlog than today's (ours)."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from assetdb.planning.first_calls import committed_costs
from assetdb.planning.inputs import MOST_MONEY, Asset, Terms
from assetdb.planning.outlook import Outlook, outlooks
from assetdb.planning.programme import decide
from assetdb.planning.solver.problem import Choice
from assetdb.planning.stock import Stock

# The budgets that are tried: every amount of two significant figures, and nothing.
_AMOUNTS = [0, *range(1, 10), *(digits * 10**power for power in range(12) for digits in range(10, 100))]


class Steady(NamedTuple):
    budget: int
    backlog: int  # that it holds: today's, or the least that any budget reaches if that is more
    urgent_walls: int  # that it never clears. To hold the backlog is not to make every wall safe.


def least_steady_budget(
    assets: Sequence[Asset], terms: Terms, before_each_plan: Callable[[], None] = lambda: None
) -> Steady:
    """By bisection: the answer holds the backlog, and the next amount below does not.

    Only the number of `terms.budgets` counts. The planner minimises risk and not backlog, so where walls are
    few, some smaller amount may happen to hold it too. `before_each_plan` can stop the search by raising.
    """
    stock = Stock(assets, terms)
    committed = np.zeros(terms.years)
    for year, cost in committed_costs(stock).values():
        committed[year] += cost

    @cache
    def at_end(budget: float) -> Outlook:
        before_each_plan()
        choice = decide(stock, replace(terms, budgets=(budget,) * terms.years)).choice
        return outlooks(stock, terms, choice, [terms.years - 1])[0]

    [today] = outlooks(stock, terms, Choice.empty(len(assets)), [0])
    # Enough for every wall's dearest work in one year, though half were set aside for measuring.
    ample = 2 * (stock.cost[:, -1].max(axis=0) + stock.measuring_cost[-1]).sum() + committed.max()
    amounts = [amount for amount in _AMOUNTS if committed.max() <= amount < ample]
    amounts.append(int(min(ample, MOST_MONEY)))
    target = max(today.backlog, at_end(amounts[-1]).backlog)
    place = bisect_left(
        amounts, True, hi=len(amounts) - 1, key=lambda amount: at_end(amount).backlog <= target
    )
    return Steady(amounts[place], target, at_end(amounts[place]).statuses["critical"])
