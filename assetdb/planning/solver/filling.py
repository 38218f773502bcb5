"""Turns prices into a plan: each year's money goes to the walls that would lose most by waiting."""

import numpy as np

from assetdb.placement import Floats
from assetdb.planning.solver.prices import net_relief
from assetdb.planning.solver.problem import NEGLIGIBLE, NONE, Choice, Ints, Problem, first_fit

_CLOSE_CALLS = 15  # this many walls on each side of a year's cut-off are packed by dynamic programming
_MONEY_STEPS = 1000


def fill_years(problem: Problem, prices: Floats) -> Choice:
    _, years, walls = problem.relief.shape
    best_by_year = net_relief(problem, prices).max(axis=0, initial=0)
    worth_later = np.zeros((years, walls))
    worth_later[:-1] = np.maximum.accumulate(best_by_year[:0:-1])[::-1]
    choice = Choice.empty(walls)
    for year in range(years):
        gains = problem.relief[:, year] - worth_later[year]
        keen = np.flatnonzero((choice.year == NONE) & (gains.max(axis=0) > NEGLIGIBLE))
        treatments = _fill(gains[:, keen], problem.cost[:, year, keen], problem.money[year], prices[year])
        choice.treatment[keen] = treatments
        choice.year[keen[treatments != NONE]] = year
    return choice


def _fill(gains: Floats, costs: Floats, money: float, price: float) -> Ints:
    """One year's treatment for each wall. Both arrays are by treatment and wall."""
    walls = np.arange(gains.shape[1])
    wanted = np.where(gains > NEGLIGIBLE, gains - price * costs, -np.inf).argmax(axis=0)
    wanted_costs = costs[wanted, walls]
    order = np.argsort(-gains[wanted, walls] / wanted_costs, kind="stable")
    cut_off = int(np.searchsorted(wanted_costs[order].cumsum(), money, side="right"))
    sure, close, rest = np.split(order, [max(cut_off - _CLOSE_CALLS, 0), cut_off + _CLOSE_CALLS])

    treatments = np.full(len(walls), NONE)
    treatments[sure] = wanted[sure]
    treatments[close] = _pack(gains[:, close], costs[:, close], money - wanted_costs[sure].sum())
    chosen = treatments != NONE
    money -= costs[treatments[chosen], walls[chosen]].sum()
    rest = np.concatenate([close[~chosen[close]], rest])
    extra = rest[first_fit(wanted_costs[rest], money)]
    treatments[extra] = wanted[extra]
    return treatments


def _pack(gains: Floats, costs: Floats, money: float) -> Ints:
    """A knapsack. Costs are rounded up to whole steps of the money, so what it packs always fits."""
    step = max(1.0, np.ceil(money / _MONEY_STEPS))
    room = int(money // step)
    sizes = np.ceil(costs / step).clip(max=room + 1).astype(int)
    is_open = (gains > NEGLIGIBLE) & (sizes <= room)
    best = np.zeros(room + 1)  # the gain that each amount of room allows
    picks = np.full((gains.shape[1], room + 1), NONE)
    for wall, picked in enumerate(picks):
        before = best.copy()
        for treatment in np.flatnonzero(is_open[:, wall]):
            size = sizes[treatment, wall]
            with_it = before[: room + 1 - size] + gains[treatment, wall]
            picked[size:][with_it > best[size:]] = treatment
            np.maximum(best[size:], with_it, out=best[size:])
    treatments = np.full(len(picks), NONE)
    for wall in reversed(range(len(picks))):
        treatments[wall] = picks[wall, room]
        if treatments[wall] != NONE:
            room -= sizes[treatments[wall], wall]
    return treatments


def spend_the_rest(problem: Problem, choice: Choice) -> None:
    """Moves walls to better works wherever money is left, which may in turn free some."""
    moved = True
    while moved:
        moved = False
        unspent = choice.unspent(problem)
        relief_now, cost_now = choice.of(problem.relief), choice.of(problem.cost)
        for year in range(len(unspent)):
            extra_costs = problem.cost[:, year] - np.where(choice.year == year, cost_now, 0)
            gains = np.where(extra_costs <= unspent[year], problem.relief[:, year] - relief_now, 0)
            keen = np.flatnonzero(gains.max(axis=0) > NEGLIGIBLE)
            keen = keen[np.argsort(-gains[:, keen].max(axis=0), kind="stable")]
            wanted = gains[:, keen].argmax(axis=0)
            paid = first_fit(extra_costs[wanted, keen], unspent[year])
            if len(paid):
                choice.treatment[keen[paid]], choice.year[keen[paid]] = wanted[paid], year
                unspent = choice.unspent(problem)
                relief_now, cost_now = choice.of(problem.relief), choice.of(problem.cost)
                moved = True
