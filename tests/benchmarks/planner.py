"""The planner beside SciPy's `milp` (HiGHS), on the same choice of works for invented walls.

Run `python -m tests.benchmarks.planner`. The targets: 2,500 walls over 20 years within 1% of the bound and
at least 20 times as fast as `milp`; 25,000 walls in at most 12 times as long, and under 1 GB.

`milp` is asked only for the same 1%, and is timed on its solve alone. It is stopped after a minute, and its
ratio is then a least one. The planner is timed from the walls to the finished programme, with its
comparison to worst-first.
"""

import resource
import statistics
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from assetdb.planning.choosing import problem_of
from assetdb.planning.first_calls import pay_first_calls
from assetdb.planning.programme import make_programme
from assetdb.planning.stock import Stock
from tests.assetdb.planning.invented import inventory, share_of_value, terms

SHARES = (0.005, 0.015, 0.04)  # of the cost of replacing every wall, a year
MILP_LIMIT_S = 60


def case(count, share):
    walls = inventory(count)
    return walls, terms(share_of_value(walls, share), 20, inflation_pct=3, discount_pct=3)


def by_assetdb(share):
    """The median seconds and the programme for each size. The sizes take turns, to meet the same noise."""
    cases = [case(2500, share), case(25_000, share)]
    seconds, programmes = [[], []], [None, None]
    for _ in range(5):
        for size, (walls, given) in enumerate(cases):
            start = time.perf_counter()
            programmes[size] = make_programme(walls, given)
            seconds[size].append(time.perf_counter() - start)
    return list(zip(map(statistics.median, seconds), programmes, strict=True))


def by_milp(walls, given):
    """The seconds, the risk of its plan, and its bound."""
    stock = Stock(walls, given)
    problem = problem_of(stock, pay_first_calls(stock, given))
    is_open = np.isfinite(problem.relief)
    _, year, wall = np.nonzero(is_open)
    works = np.arange(len(wall))
    # A last variable, held at one, carries the risk with no work, so that the gap is a share of the risk.
    risks = np.append(-problem.relief[is_open], problem.idle_risk)
    one_each = sparse.csr_array((np.ones(len(works)), (wall, works)), (len(walls), len(risks)))
    shares = problem.cost[is_open] / problem.money[year]
    spending = sparse.csr_array((shares, (year, works)), (given.years, len(risks)))
    start = time.perf_counter()
    result = milp(
        risks,
        constraints=LinearConstraint(sparse.vstack([one_each, spending]), ub=1),
        integrality=1,
        bounds=Bounds(np.append(np.zeros(len(works)), 1), 1),
        options={"mip_rel_gap": 0.01, "time_limit": MILP_LIMIT_S},
    )
    return time.perf_counter() - start, result.fun or np.inf, result.mip_dual_bound or -np.inf


def main():
    ours = {share: by_assetdb(share) for share in SHARES}
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6  # before milp adds its own
    met = peak_mb < 1000
    for share in SHARES:
        (seconds, programme), (large_seconds, large_programme) = ours[share]
        their_seconds, their_risk, their_bound = by_milp(*case(2500, share))
        print(
            f"Budget {share:.1%} of the walls' value a year\n"
            f"  assetdb, 2,500 walls: {seconds:.3f} s, risk {programme.risk:,.1f}, "
            f"bound {programme.least_risk:,.1f}, gap {programme.gap_pct}%; "
            f"worst-first {programme.risk_worst_first:,.1f}\n"
            f"  milp, 2,500 walls: {their_seconds:.1f} s, risk {their_risk:,.1f}, bound {their_bound:,.1f}; "
            f"{their_seconds / seconds:.0f} times as long\n"
            f"  assetdb, 25,000 walls: {large_seconds:.2f} s, gap {large_programme.gap_pct}%; "
            f"{large_seconds / seconds:.1f} times as long"
        )
        # Each side's plan checks the other's bound.
        assert programme.least_risk <= their_risk * (1 + 1e-9) and their_bound <= programme.risk * (1 + 1e-9)
        met &= programme.gap_pct <= 1 and their_seconds >= 20 * seconds and large_seconds <= 12 * seconds
    print(f"Peak memory {peak_mb:.0f} MB: the targets are {'met' if met else 'missed'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
