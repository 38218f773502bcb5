"""The solver against exhaustive search, on bare numbers."""

import itertools

import numpy as np
import pytest

from assetdb.planning import solver
from assetdb.planning.solver.prices import least_risk
from assetdb.planning.solver.problem import NONE, Choice, Problem


def small_problem(seed):
    random = np.random.default_rng(seed)
    shape = (random.integers(1, 3), random.integers(1, 4), random.integers(1, 6))
    cost = random.integers(1, 10, shape) * random.choice([1.0, 9973.0])
    money = np.floor(random.uniform(0, 2, shape[1]) * cost.max())
    relief = random.integers(1, 8, shape) * 1.0  # whole numbers, so that there are ties
    relief[(random.random(shape) < 0.2) | (cost > money[:, None])] = -np.inf
    return Problem(relief, cost, money, idle_risk=8.0 * shape[2])


def least_by_trying_all(problem):
    treatments, years, walls = problem.relief.shape
    options = [(NONE, NONE), *itertools.product(range(treatments), range(years))]
    plans = np.array(list(itertools.product(options, repeat=walls)))
    treatment, year = plans[..., 0], plans[..., 1]
    relief = np.where(year == NONE, 0, problem.relief[treatment, year, range(walls)]).sum(axis=1)
    cost = problem.cost[treatment, year, range(walls)]
    fits = np.all([(cost * (year == y)).sum(axis=1) <= problem.money[y] for y in range(years)], axis=0)
    return problem.idle_risk - relief[fits].max()


def solved(problem):
    choice, bound = solver.solve(problem, Choice.empty(problem.relief.shape[2]))
    assert (choice.unspent(problem) >= 0).all()
    return choice.risk(problem), bound


def test_a_small_problem_gets_the_best_plan_and_says_so():
    for problem in map(small_problem, range(200)):
        best = least_by_trying_all(problem)
        assert solved(problem) == (best, best)


@pytest.mark.parametrize(("limit", "value"), [("MOST_WALLS", 0), ("_MOST_BRANCHES", 3)])
def test_the_bound_is_true_where_the_search_is_skipped_or_cut_short(monkeypatch, limit, value):
    monkeypatch.setattr(solver.search, limit, value)
    unproven = 0
    for problem in map(small_problem, range(120)):
        risk, bound = solved(problem)
        assert bound - 1e-9 <= least_by_trying_all(problem) <= risk
        unproven += bound < risk - 0.1
    assert unproven > 10


def test_any_prices_give_a_true_bound():
    random = np.random.default_rng(1)
    for problem in map(small_problem, range(60)):
        prices = random.exponential(3 / problem.cost.mean(), len(problem.money))
        assert least_risk(problem, prices) <= least_by_trying_all(problem) + 1e-9
