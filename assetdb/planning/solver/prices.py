"""A price on each year's money, in risk, and the bound that it proves (a Lagrangian relaxation).

Let each wall buy its best work at those prices, with no budget. No plan within the budgets can take away more
risk than the walls then gain, plus the price of all the money. That holds for any prices of zero or more, so
the bound is true however well the search for them goes. Good prices only make it tight.
"""

from typing import NamedTuple

import numpy as np

from assetdb.placement import Floats
from assetdb.planning.solver.problem import Problem

# The bound has corners where a wall changes its mind. Newton's method needs them rounded, so each wall
# spreads itself over the works that come within about this share of its greatest relief.
_BLURS = (0.1, 0.025, 0.006, 0.0015)
_MOST_STEPS = 25  # at each blur
_CLOSE_ENOUGH = 1e-4  # a step that promises less than this share of the bound is not taken
_SAMPLE_WALLS = 1000


class _Slope(NamedTuple):
    """The rounded bound on the relief, with its first and second derivatives by the prices."""

    value: float
    gradient: Floats
    hessian: Floats


def net_relief(problem: Problem, prices: Floats) -> Floats:
    return problem.relief - prices[:, None] * problem.cost


def least_risk(problem: Problem, prices: Floats) -> float:
    """No plan within the budgets leaves less risk than this."""
    gains = net_relief(problem, prices).max(axis=(0, 1), initial=0)
    return problem.idle_risk - float(gains.sum() + prices @ problem.money)


def find_prices(problem: Problem) -> Floats:
    """The first, rough steps are taken on a sample of the walls, with its share of the money."""
    stride = max(1, problem.relief.shape[2] // _SAMPLE_WALLS)
    sample = problem._replace(
        relief=problem.relief[:, :, ::stride].copy(),
        cost=problem.cost[:, :, ::stride].copy(),
        money=problem.money / stride,
    )
    prices = np.zeros(len(problem.money))
    for blur in _BLURS[:-1]:
        prices = _descend(sample, prices, blur)
    return _descend(problem, prices, _BLURS[-1])


def _descend(problem: Problem, prices: Floats, blur: float) -> Floats:
    """Newton's method, damped for as long as its steps overshoot (Levenberg and Marquardt)."""
    widths = blur * problem.relief.max(axis=(0, 1))
    # The curvature if every wall were in two minds. It gives the damping a scale.
    scale = float((problem.cost.min(axis=(0, 1)) ** 2 / widths).sum())
    damping = 1e-3
    here = _slope(problem, prices, widths)
    for _ in range(_MOST_STEPS):
        free = (prices > 0) | (here.gradient < 0)  # a year with money to spare keeps a price of zero
        curvature = here.hessian[np.ix_(free, free)] + damping * scale * np.eye(free.sum())
        step = np.zeros_like(prices)
        step[free] = -np.linalg.solve(curvature, here.gradient[free])
        if -here.gradient @ step <= _CLOSE_ENOUGH * here.value * min(1, 1e-3 / damping):
            break
        tried = np.maximum(prices + step, 0)
        there = _slope(problem, tried, widths)
        if there.value < here.value:
            prices, here = tried, there
            damping = max(damping / 5, 1e-9)
        else:
            damping *= 10
    return prices


def _slope(problem: Problem, prices: Floats, widths: Floats) -> _Slope:
    # One array is reworked in place, from net relief to shares to spending, since it can be large.
    shares = net_relief(problem, prices)
    best = shares.max(axis=(0, 1), initial=0)
    shares -= best
    shares /= widths
    np.exp(shares.clip(-50, out=shares), out=shares)  # an underflow would be slow
    totals = shares.sum(axis=(0, 1)) + np.exp((-best / widths).clip(-50))
    shares /= totals
    spending = np.multiply(shares, problem.cost, out=shares)
    by_year = spending.sum(axis=0)
    squares = np.einsum("kyw,kyw,w->y", spending, problem.cost, 1 / widths)
    return _Slope(
        value=float((best + widths * np.log(totals)).sum() + prices @ problem.money),
        gradient=problem.money - by_year.sum(axis=1),
        hessian=np.diag(squares) - np.einsum("yw,zw->yz", by_year / widths, by_year),
    )
