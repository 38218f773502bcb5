"""The backlog and the statuses that a choice of works leaves, by each wall's stated life (ours)."""

from typing import NamedTuple

import numpy as np

from assetdb.planning.inputs import Terms
from assetdb.planning.solver.problem import NONE, Choice, Ints, Mask
from assetdb.planning.stock import Stock
from assetdb.results import WORST_FIRST, Status

_RANK = {status: rank for rank, status in enumerate(WORST_FIRST)}


class Outlook(NamedTuple):
    """The backlog is the walls that are urgent, poor or past their life."""

    backlog: int  # what it would cost to clear at today's prices, for those that can be costed
    backlog_walls: int
    backlog_walls_not_costed: int
    statuses: dict[Status, int]


def outlooks(stock: Stock, terms: Terms, choice: Choice, years: list[int]) -> list[Outlook]:
    """For each of those years, once its works are done."""
    walls = np.arange(len(stock.assets))
    ranks_today = np.array([_RANK[asset.status] for asset in stock.assets], int)
    lapses = choice.year + stock.lasts_yr[choice.treatment, walls]
    found = []
    for year in years:
        is_done = (choice.year != NONE) & (choice.year <= year)
        is_renewed = is_done & stock.renews[choice.treatment, walls]
        is_mended = is_done & stock.mends[choice.treatment, walls] & (year < lapses)
        is_poor = stock.is_poor & ~is_mended
        left_yr = np.where(is_renewed, np.maximum(stock.left_yr, lapses), stock.left_yr) - year

        ranks = np.where(is_renewed, _RANK["good"], ranks_today)
        _worsen(ranks, "watch", is_poor | (stock.has_forecast & (left_yr <= terms.watch_yr)))
        _worsen(ranks, "near_end", (left_yr <= 0) | (stock.has_forecast & (left_yr <= terms.near_end_yr)))
        counts = np.bincount(ranks, minlength=len(WORST_FIRST)).tolist()
        statuses = dict(zip(WORST_FIRST, counts, strict=True))
        found.append(Outlook(*_backlog(stock, left_yr <= 0, is_poor), statuses))
    return found


def _worsen(ranks: Ints, status: Status, applies: Mask) -> None:
    ranks[applies] = ranks[applies].clip(max=_RANK[status])


def _backlog(stock: Stock, is_past: Mask, is_poor: Mask) -> tuple[int, int, int]:
    walls = np.flatnonzero(is_past | is_poor)
    needed = stock.cheapest(renewing=is_past, mending=is_poor)[walls]
    costs = np.where(needed == NONE, 0, stock.cost_today[needed, walls])
    return round(costs.sum()), len(walls), int((costs == 0).sum())
