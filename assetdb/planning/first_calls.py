"""What is paid for before any optimising: committed work, then urgent walls, then measuring (ours)."""

from dataclasses import dataclass

import numpy as np

from assetdb.errors import InputError
from assetdb.placement import Floats
from assetdb.planning.inputs import Terms
from assetdb.planning.solver.problem import NONE, Choice, Ints, Mask
from assetdb.planning.stock import Stock

MEASURING_SHARE = 0.5  # the most that it takes of a year's remaining money, so that known needs are met too


@dataclass(slots=True)
class FirstCalls:
    choice: Choice
    cost: Floats  # of each wall's work
    is_committed: Mask
    measured_in: Ints  # the year, or `NONE`
    money: Floats  # what is left in each year


def pay_first_calls(stock: Stock, terms: Terms) -> FirstCalls:
    walls = len(stock.assets)
    calls = FirstCalls(
        choice=Choice.empty(walls),
        cost=np.zeros(walls),
        is_committed=np.array([asset.commitment is not None for asset in stock.assets], bool),
        measured_in=np.full(walls, NONE),
        money=np.floor(terms.budgets),
    )
    _pay_commitments(stock, terms, calls)
    _pay_for_urgent_walls(stock, calls)
    _pay_for_measuring(stock, calls)
    return calls


def committed_costs(stock: Stock) -> dict[int, tuple[int, float]]:
    """By wall, the year and cost of each commitment that falls within the plan and can be costed."""
    found = {}
    for wall, asset in enumerate(stock.assets):
        if asset.commitment is None or asset.commitment.year >= len(stock.years):
            continue
        year = max(asset.commitment.year, 0)  # one that is late is still owed
        if asset.commitment.cost is not None:
            found[wall] = year, float(np.ceil(asset.commitment.cost))
        elif stock.is_costed[wall]:
            found[wall] = year, stock.cost[0, year, wall]
    return found


def _pay_commitments(stock: Stock, terms: Terms, calls: FirstCalls) -> None:
    for wall, (year, cost) in committed_costs(stock).items():
        _book(calls, wall, 0, year, cost)
    for year in np.flatnonzero(calls.money < 0).tolist():
        committed = calls.cost[calls.choice.year == year].sum()
        raise InputError(
            f"The work committed for {terms.first_year + year} costs {committed:,.0f}, which is more than "
            f"that year's budget of {terms.budgets[year]:,.0f}. Raise the budget, or move a commitment."
        )


def _pay_for_urgent_walls(stock: Stock, calls: FirstCalls) -> None:
    """Each gets the cheapest work that clears it, in the first year that has the money.

    Danger that was seen comes before danger that was forecast, then the graver consequence, then the cheaper.
    """
    treatments = stock.cheapest(renewing=stock.is_urgent, mending=stock.is_poor)
    walls = np.flatnonzero(stock.is_urgent & stock.is_costed & ~calls.is_committed & (treatments != NONE))
    costs = stock.cost_today[treatments[walls], walls]
    walls = walls[np.lexsort((costs, -stock.weight[walls]))]

    def pay_for_work(wall: int, earliest: int) -> None:
        yearly_costs = stock.cost[treatments[wall], :, wall]
        year = _first_year_with(calls.money, yearly_costs, earliest)
        if year is not None:
            _book(calls, wall, treatments[wall], year, yearly_costs[year])

    for wall in walls[~stock.is_unmeasured[walls]]:
        pay_for_work(wall, 0)
    for wall in walls[stock.is_unmeasured[walls]]:
        year = _first_year_with(calls.money, stock.measuring_cost, 0)
        if year is not None:
            calls.measured_in[wall] = year
            calls.money[year] -= stock.measuring_cost[year]
    for wall in walls[calls.measured_in[walls] != NONE]:
        pay_for_work(wall, calls.measured_in[wall] + 1)


def _pay_for_measuring(stock: Stock, calls: FirstCalls) -> None:
    """Walls queue from the year in which they come near their end, the worst first."""
    needs_it = stock.is_unmeasured & stock.is_due & stock.is_costed & ~stock.is_urgent & ~calls.is_committed
    queue = np.flatnonzero(needs_it)
    queue = queue[np.lexsort((-stock.yearly_risk[:, queue].sum(axis=0), stock.due_year[queue]))]
    for year, cost in enumerate(stock.measuring_cost):
        waiting = np.count_nonzero(stock.due_year[queue] <= year)
        # All of this is held back, even an odd remainder. Else a larger budget could leave less for works.
        set_aside = min(waiting * cost, np.floor(MEASURING_SHARE * calls.money[year]))
        calls.money[year] -= set_aside
        measured, queue = np.split(queue, [int(set_aside // cost)])
        calls.measured_in[measured] = year


def _first_year_with(money: Floats, costs: Floats, earliest: int) -> int | None:
    years = np.flatnonzero(costs[earliest:] <= money[earliest:])
    if not len(years):
        return None
    return earliest + int(years[0])


def _book(calls: FirstCalls, wall: int, treatment: int, year: int, cost: float) -> None:
    calls.choice.treatment[wall], calls.choice.year[wall] = treatment, year
    calls.cost[wall] = cost
    calls.money[year] -= cost
