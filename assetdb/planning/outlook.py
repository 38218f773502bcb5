"""The backlog and the statuses that a choice of works leaves, by each wall's stated life (ours)."""

from typing import NamedTuple

import numpy as np

from assetdb.planning.inputs import Terms
from assetdb.planning.solver.problem import NONE, Choice
from assetdb.planning.stock import Stock
from assetdb.results import WORST_FIRST, Status

_RANK = {status: rank for rank, status in enumerate(WORST_FIRST)}


class Outlook(NamedTuple):
    """The backlog is the walls that are urgent, poor or past their life."""

    backlog: int  # what it would cost to clear at today's prices, for those that can be costed
    backlog_walls: int
    statuses: dict[Status, int]


def outlooks(stock: Stock, terms: Terms, choice: Choice, years: list[int]) -> list[Outlook]:
    """For each of those years, once its works are done."""
    walls = np.arange(len(stock.assets))
    own_ranks = np.array([_RANK[asset.status] for asset in stock.assets], int)
    has_forecast = own_ranks != _RANK["not_applicable"]
    lapses = choice.year + stock.lasts_yr[choice.treatment, walls]
    found = []
    for year in years:
        is_done = (choice.year != NONE) & (choice.year <= year)
        is_renewed = is_done & stock.renews[choice.treatment, walls]
        is_poor = stock.is_poor & ~(is_done & stock.mends[choice.treatment, walls] & (year < lapses))
        left_yr = np.where(is_renewed, np.maximum(stock.left_yr, lapses), stock.left_yr) - year
        is_past = left_yr <= 0

        by_life = np.select(
            [
                is_past | (has_forecast & (left_yr <= terms.near_end_yr)),
                has_forecast & (left_yr <= terms.watch_yr),
            ],
            [_RANK["near_end"], _RANK["watch"]],
            _RANK["not_applicable"],
        )
        ranks = np.minimum(np.where(is_renewed, _RANK["good"], own_ranks), by_life)
        ranks[is_poor] = ranks[is_poor].clip(max=_RANK["watch"])
        counts = np.bincount(ranks, minlength=len(WORST_FIRST)).tolist()

        in_backlog = is_past | is_poor
        needed = stock.cheapest(renewing=is_past, mending=is_poor)
        backlog = stock.cost_today[needed, walls][in_backlog & (needed != NONE)].sum()
        found.append(
            Outlook(round(backlog), int(in_backlog.sum()), dict(zip(WORST_FIRST, counts, strict=True)))
        )
    return found
