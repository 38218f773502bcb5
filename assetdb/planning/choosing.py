"""Which works are open to each wall once the first calls are paid, and what worst-first makes of them."""

import numpy as np

from assetdb.planning.first_calls import FirstCalls
from assetdb.planning.solver.problem import NEGLIGIBLE, NONE, Choice, Ints, Mask, Problem, first_fit
from assetdb.planning.stock import Stock


def problem_of(stock: Stock, calls: FirstCalls) -> Problem:
    """An urgent wall keeps its year, and may trade up to a treatment that lasts longer for the difference."""
    secured = calls.choice.of(stock.relief)
    relief = stock.relief - secured
    cost = np.maximum(stock.cost - calls.cost, 1)
    is_open = _allowed(stock, calls) & (cost <= calls.money[:, None])
    # A dearer treatment must do more than every cheaper one.
    to_beat = np.zeros(relief.shape[1:])
    for treatment, its_relief in enumerate(relief):
        its_relief[~is_open[treatment] | (its_relief <= to_beat + NEGLIGIBLE)] = -np.inf
        to_beat = np.maximum(to_beat, its_relief)
    return Problem(relief, cost, calls.money, float(stock.yearly_risk.sum() - secured.sum()))


def _allowed(stock: Stock, calls: FirstCalls) -> Mask:
    """By treatment, year and wall."""
    years = stock.years[:, None]
    is_known = ~stock.is_unmeasured | ((calls.measured_in != NONE) & (years > calls.measured_in))
    may_renew = is_known & (years >= stock.due_year)
    # A poor wall with life left is replaced only if no repair suits it.
    has_no_repair = ~(stock.mends & ~stock.renews).any(axis=0)
    may_mend = stock.is_poor & stock.mends & (~stock.renews | has_no_repair)
    awaits_measuring = stock.renews[:, None] & ~is_known & (years >= stock.due_year)
    allowed = (stock.renews[:, None] & may_renew) | (may_mend[:, None] & ~awaits_measuring)

    clears = stock.renews & (stock.mends | ~stock.is_poor)
    trades_up = clears[:, None] & (years == calls.choice.year)
    allowed = np.where(stock.is_urgent, trades_up, allowed)
    return np.asarray(allowed & stock.is_costed & ~calls.is_committed)


def worst_first(stock: Stock, problem: Problem) -> Choice:
    """Each year goes down the walls by that year's risk. To be fair to it, the better of two ways counts."""
    is_open = np.isfinite(problem.relief)
    renews_enough = stock.renews[:, None] | (stock.years[:, None] < stock.due_year)
    clears = is_open & renews_enough & (stock.mends | ~stock.is_poor)[:, None]
    cheapest = np.where(clears.any(axis=0), clears.argmax(axis=0), is_open.argmax(axis=0))
    most_thorough = problem.relief.argmax(axis=0)
    choices = [_down_the_list(stock, problem, treatments) for treatments in (cheapest, most_thorough)]
    return min(choices, key=lambda choice: choice.risk(problem))


def _down_the_list(stock: Stock, problem: Problem, treatments: Ints) -> Choice:
    """`treatments` gives each wall's, by year."""
    choice = Choice.empty(len(stock.assets))
    for year, money in enumerate(problem.money):
        has_a_work = np.isfinite(problem.relief[:, year]).any(axis=0)
        queue = np.flatnonzero(has_a_work & (choice.year == NONE))
        queue = queue[np.argsort(-stock.yearly_risk[year, queue], kind="stable")]
        paid = queue[first_fit(problem.cost[treatments[year, queue], year, queue], money)]
        choice.treatment[paid], choice.year[paid] = treatments[year, paid], year
    return choice
