"""A programme of work: a treatment and a year for each wall, within each year's budget (ours).

Its *risk* is the number of years that walls are expected to spend past their life or in poor condition, each
weighted by its wall's consequence and discounted. That is no probability of collapse.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from assetdb.planning.choosing import problem_of, worst_first
from assetdb.planning.first_calls import FirstCalls, pay_first_calls
from assetdb.planning.inputs import Asset, Terms, Treatment
from assetdb.planning.outlook import Outlook, outlooks
from assetdb.planning.solver import solve
from assetdb.planning.solver.problem import NEGLIGIBLE, NONE, Choice, Mask
from assetdb.planning.stock import Stock

Hindrance = Literal[
    "no_area", "no_treatment", "committed", "over_budget", "one_work", "unmeasured", "no_money"
]
_LEAST_CHANCE = 0.001  # below this, a wall near its end is taken to outlast the plan


class Work(NamedTuple):
    wall: int  # its place among the assets
    year: int  # of the calendar
    treatment: Treatment | None  # None is to measure the wall
    cost: int  # in the money of that year
    is_provisional: bool = False  # money is reserved, and is spent only if measuring confirms the need


class Need(NamedTuple):
    """A wall that is urgent, is poor, or comes near its end within the plan."""

    wall: int
    treatment: Treatment | None  # the cheapest that would clear it
    cost_today: int | None
    chance: float  # that it is poor or past its life by the last year, if nothing is done
    hindrance: Hindrance | None  # why the plan does not clear it


class Year(NamedTuple):
    year: int
    budget: float
    spent: int
    reserved: int  # for provisional works. With `spent`, it never exceeds the budget.
    outlook: Outlook


@dataclass(frozen=True, slots=True)
class Programme:
    years: list[Year]
    works: list[Work]
    needs: list[Need]
    today: Outlook
    risk: float
    least_risk: float  # no plan that pays the same first calls, and keeps the same rules, leaves less
    risk_worst_first: float
    risk_with_no_work: float

    @property
    def gap_pct(self) -> float:
        """The most by which the risk can exceed that of the best plan, rounded up."""
        excess = self.risk - self.least_risk
        if excess <= NEGLIGIBLE:
            return 0.0
        return math.ceil(10_000 * excess / max(self.least_risk, NEGLIGIBLE)) / 100


class Decision(NamedTuple):
    calls: FirstCalls
    choice: Choice  # the first calls' works among them
    risk: float
    least_risk: float
    risk_worst_first: float


def make_programme(assets: Sequence[Asset], terms: Terms) -> Programme:
    """The same input always gives the same programme.

    Examples
    --------
    Money for one wall a year. The small wall goes first, since it is urgent:

    >>> from assetdb.planning.inputs import Life
    >>> replace = (Treatment("Replace", "replace", cost_per_m2=1000, lasts_yr=75),)
    >>> worn = Asset(weight=4, face_area_m2=100, treatments=replace, life=Life(-1, -1, -1, age_yr=50))
    >>> urgent = Asset(weight=1, face_area_m2=60, treatments=replace, status="critical")
    >>> terms = Terms(budgets=(100_000,) * 3, first_year=2030, measuring_cost=5000)
    >>> programme = make_programme([worn, urgent], terms)
    >>> [(work.wall, work.year, work.cost) for work in programme.works]
    [(1, 2030, 60000), (0, 2031, 100000)]
    >>> programme.risk, programme.risk_with_no_work, programme.gap_pct
    (4.0, 15.0, 0.0)
    """
    stock = Stock(assets, terms)
    decision = decide(stock, terms)
    works = _works(stock, terms, decision)
    [today] = outlooks(stock, terms, Choice.empty(len(assets)), [0])
    return Programme(
        years=_years(terms, works, outlooks(stock, terms, decision.choice, list(range(terms.years)))),
        works=works,
        needs=_needs(stock, terms, decision),
        today=today,
        risk=decision.risk,
        least_risk=decision.least_risk,
        risk_worst_first=decision.risk_worst_first,
        risk_with_no_work=float(stock.yearly_risk.sum()),
    )


def decide(stock: Stock, terms: Terms) -> Decision:
    calls = pay_first_calls(stock, terms)
    problem = problem_of(stock, calls)
    rival = worst_first(stock, problem)
    best, least_risk = solve(problem, rival)
    is_chosen = best.year != NONE
    choice = Choice(
        np.where(is_chosen, best.treatment, calls.choice.treatment),
        np.where(is_chosen, best.year, calls.choice.year),
    )
    risk = max(best.risk(problem), 0.0)  # rounding can leave a hair below zero
    return Decision(calls, choice, risk, min(max(least_risk, 0.0), risk), max(rival.risk(problem), risk))


def _works(stock: Stock, terms: Terms, decision: Decision) -> list[Work]:
    calls, choice = decision.calls, decision.choice
    costs = np.where(calls.is_committed, calls.cost, choice.of(stock.cost))
    works = []
    for wall in np.flatnonzero(calls.measured_in != NONE).tolist():
        year = int(calls.measured_in[wall])
        works.append(Work(wall, terms.first_year + year, None, int(stock.measuring_cost[year])))
    for wall in np.flatnonzero(choice.year != NONE).tolist():
        year = int(choice.year[wall])
        treatment = stock.treatments[wall][choice.treatment[wall]]
        is_provisional = treatment.kind != "repair" and 0 <= calls.measured_in[wall] < year
        works.append(Work(wall, terms.first_year + year, treatment, int(costs[wall]), bool(is_provisional)))
    return sorted(works, key=lambda work: (work.year, not stock.is_urgent[work.wall], work.wall))


def _years(terms: Terms, works: list[Work], by_year: list[Outlook]) -> list[Year]:
    spent, reserved = [0] * terms.years, [0] * terms.years
    for work in works:
        account = reserved if work.is_provisional else spent
        account[work.year - terms.first_year] += work.cost
    calendar = range(terms.first_year, terms.first_year + terms.years)
    return list(map(Year, calendar, terms.budgets, spent, reserved, by_year))


def _needs(stock: Stock, terms: Terms, decision: Decision) -> list[Need]:
    choice, walls = decision.choice, np.arange(len(stock.assets))
    needed = stock.cheapest(renewing=stock.is_due, mending=stock.is_poor)
    is_cleared = (
        (choice.year != NONE)
        & (stock.renews[choice.treatment, walls] | ~stock.is_due)
        & (stock.mends[choice.treatment, walls] | ~stock.is_poor)
    )
    is_in_time = stock.years[:, None] >= np.where(stock.is_due, stock.due_year, 0)
    fits_a_year = np.array(terms.budgets)[:, None] >= stock.cost[needed, :, walls].T
    is_measured_in_time = np.isin(decision.calls.measured_in, stock.years[:-1])
    # The first that applies.
    hindrances: list[tuple[Mask, Hindrance | None]] = [
        (is_cleared, None),
        (np.isnan(stock.area_m2), "no_area"),
        (decision.calls.is_committed, "committed"),
        (needed == NONE, "no_treatment"),
        (np.count_nonzero(fits_a_year & is_in_time, axis=0) == 0, "over_budget"),
        (choice.year != NONE, "one_work"),
        (stock.is_unmeasured & stock.is_due & ~is_measured_in_time, "unmeasured"),
        (np.ones(len(walls), bool), "no_money"),
    ]
    first = np.argmax([applies for applies, _ in hindrances], axis=0)
    chances = np.maximum(stock.ended[-1], stock.is_poor)
    needs = []
    for wall in np.flatnonzero((stock.is_due | stock.is_poor) & (chances >= _LEAST_CHANCE)).tolist():
        treatment, cost_today = None, None
        if needed[wall] != NONE:
            treatment = stock.treatments[wall][needed[wall]]
            cost_today = round(stock.cost_today[needed[wall], wall]) or None
        needs.append(Need(wall, treatment, cost_today, float(chances[wall]), hindrances[first[wall]][1]))
    return needs
