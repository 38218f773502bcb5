"""Places walls on their growth charts, from their evidence (ours).

Each kind of evidence gives the slope of a log likelihood of the wall's score, at every point of a grid. A
positive slope pulls the wall toward worse. Every slope rises with every observation, so a worse observation
can only move a wall one way. Many walls are weighed at once.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.special import erfcx, ndtr, ndtri

from assetdb.assess.chart import Chart, Charts
from assetdb.assess.evidence.statements import Evidence
from assetdb.placement import HALF_SD, SCORES, STEP, Floats, scores_where

SIGHTING_SD = math.hypot(HALF_SD, 0.25)  # an element about its wall, and the error of a look
LPR_VARIANCE = HALF_SD**2 + 0.7**2  # an element about its wall, and the error of a reading
LPR_SHARED_VARIANCE = 0.5**2  # a dry or a wet day moves all of a wall's readings together
LPR_CAP_SHARE = 0.7  # of the highest LPR score: the life ends no later than an element with that score
# How often a half-cell reads as steel: over zinc, and over bare steel.
STEEL_READING_ON_ZINC, STEEL_READING_ON_STEEL = 0.3, 0.97
STRONGEST_HALF_CELL_PULL = 1.5  # Table B-4 of the report has strips at −594 mV with their zinc intact
NO_BOUND = 14.0  # stands for a score that is open at one end
RANGE_SHARES = (0.1, 0.9)

_STATEMENTS_AT_ONCE = 2000  # each takes a row of the grid: this bounds memory, and stays in the cache
_SHARE_BELOW = ndtr((SCORES[None, :] - SCORES[:, None]) / HALF_SD)  # by the wall's score, then the element's
_SHARE_ABOVE = _SHARE_BELOW.T.copy()


class Weighed(NamedTuple):
    """A row or an item for each pair of evidence and chart."""

    probits: Floats  # each row is a `Placement`
    wall_scores: Floats  # the wall's own part of the score, at `RANGE_SHARES`
    sighting_scores: list[list[list[float]]]  # the lowest and highest that each sighting allows
    lpr_scores: list[list[float]]  # of each LPR loss


class _Columns:
    """Statements of one kind from many walls. `wall` says whose each is."""

    def __init__(self, statements: Sequence[Sequence[Sequence[float]]]) -> None:
        counts = [len(each) for each in statements]
        self.wall_count = len(counts)
        self.wall = np.repeat(np.arange(self.wall_count), counts)
        self.ends = np.cumsum(counts).tolist()
        numbers = np.fromiter(chain.from_iterable(chain.from_iterable(statements)), float)
        self.values = numbers.reshape(len(self.wall), -1).T if numbers.size else numbers

    def by_wall(self, values: Floats) -> list[Any]:
        listed = values.tolist()
        return [listed[start:end] for start, end in zip([0, *self.ends], self.ends, strict=False)]

    def element_starts(self, element: Floats) -> np.ndarray:
        return np.flatnonzero((np.diff(self.wall, prepend=-1) != 0) | (np.diff(element, prepend=-1) != 0))


def weigh(evidence: Sequence[Evidence], charts: Sequence[Chart]) -> Weighed:
    """Each item of `evidence` on the chart beside it. With no evidence, a wall lies as the nation does."""
    parts = [_weigh(evidence[batch], Charts(charts[batch])) for batch in _batches(evidence)]
    return Weighed(
        np.concatenate([part.probits for part in parts]),
        np.concatenate([part.wall_scores for part in parts]),
        [scores for part in parts for scores in part.sighting_scores],
        [scores for part in parts for scores in part.lpr_scores],
    )


def _batches(evidence: Sequence[Evidence]) -> Iterator[slice]:
    start = size = 0
    for index, each in enumerate(evidence):
        if size >= _STATEMENTS_AT_ONCE:
            yield slice(start, index)
            start, size = index, 0
        size += len(each) + 1
    yield slice(start, len(evidence))


def _weigh(evidence: Sequence[Evidence], charts: Charts) -> Weighed:
    slopes, sighting_scores, lpr_scores = earned_slopes(evidence, charts)
    # To move the mean of a normal prior is to add a constant slope.
    slopes += np.array([each.shift for each in evidence])[:, None] / HALF_SD**2
    weights = _posterior(slopes)
    wall_scores = scores_where(np.cumsum(weights, axis=1) - weights / 2, RANGE_SHARES)
    return Weighed(_element_probits(weights), wall_scores, sighting_scores, lpr_scores)


def earned_slopes(evidence: Sequence[Evidence], charts: Charts) -> tuple[Floats, list[Any], list[Any]]:
    """What the evidence alone says: a row of slopes for each item, then the scores as `Weighed` has them."""
    sightings = _Columns([each.sightings for each in evidence])
    half_cells = _Columns([[(*cell, count) for cell, count in each.half_cells.items()] for each in evidence])
    lpr_losses = _Columns([each.lpr_losses for each in evidence])
    worths = np.array([(each.sighting_worth, each.half_cell_worth, each.lpr_worth) for each in evidence])

    # Good news has to earn it: no kind pulls toward better by more than its elements are worth.
    slopes = np.zeros((len(evidence), len(SCORES)))
    sighting_scores = lpr_scores = np.empty(0)
    if sightings.wall.size:
        slope, sighting_scores = _sighting_slopes(sightings, charts)
        slopes += np.maximum(slope, -worths[:, 0:1])
    if half_cells.wall.size:
        slopes += np.clip(_half_cell_slopes(half_cells, charts), -worths[:, 1:2], STRONGEST_HALF_CELL_PULL)
    if lpr_losses.wall.size:
        slope, lpr_scores = _lpr_slopes(lpr_losses, charts)
        slopes += np.maximum(slope, -worths[:, 2:3])
    return slopes, sightings.by_wall(sighting_scores), lpr_losses.by_wall(lpr_scores)


def _sighting_slopes(sightings: _Columns, charts: Charts) -> tuple[Floats, Floats]:
    element, is_own, zinc_um, age_yr, least_um, most_um = sightings.values
    lowest = np.where(least_um > 0, charts.scores(sightings.wall, zinc_um, age_yr, least_um), -NO_BOUND)
    highest = np.where(most_um < np.inf, charts.scores(sightings.wall, zinc_um, age_yr, most_um), NO_BOUND)
    slopes = sighting_slopes(lowest, highest)
    slopes[is_own == 0] = np.maximum(slopes[is_own == 0], 0)
    starts = sightings.element_starts(element)
    worst_of_each = np.maximum.reduceat(slopes, starts)
    totals = _sum_by_wall(worst_of_each, sightings.wall[starts], sightings.wall_count)
    return totals, np.column_stack([lowest, highest])


def sighting_slopes(lowest: Floats, highest: Floats) -> Floats:
    """For elements known to score between two bounds: a row each, over the wall's possible scores."""
    low = (lowest[:, None] - SCORES) / SIGHTING_SD
    high = (np.maximum(highest, lowest + 1e-4)[:, None] - SCORES) / SIGHTING_SD
    return _mean_between(low, high) / SIGHTING_SD


def _mean_between(low: Floats, high: Floats) -> Floats:
    """The mean of a standard normal between two bounds. Mirrored into the upper tail, nothing underflows."""
    side = np.where(low + high >= 0, 1.0, -1.0)
    near, far = np.minimum(side * low, side * high), np.maximum(side * low, side * high)
    density_ratio = np.exp((near**2 - far**2) / 2)
    scaled_mass = erfcx(near / math.sqrt(2)) - density_ratio * erfcx(far / math.sqrt(2))
    return np.asarray(side * math.sqrt(2 / math.pi) * (1 - density_ratio) / scaled_mass)


def _half_cell_slopes(half_cells: _Columns, charts: Charts) -> Floats:
    is_own, zinc_um, age_yr, reads_as_steel, count = half_cells.values
    just_bare = charts.scores(half_cells.wall, zinc_um, age_yr, zinc_um)
    deviations = (SCORES - just_bare[:, None]) / HALF_SD
    span = STEEL_READING_ON_STEEL - STEEL_READING_ON_ZINC
    p_steel = STEEL_READING_ON_ZINC + span * ndtr(deviations)
    rise = span / (HALF_SD * math.sqrt(math.tau)) * np.exp(-(deviations**2) / 2)
    counted = count * np.maximum(is_own, reads_as_steel)
    # The slope of ln p for a reading of steel, and of ln(1 − p) for one of zinc.
    slopes = counted[:, None] * rise / (p_steel - (1 - reads_as_steel[:, None]))
    return _sum_by_wall(slopes, half_cells.wall, half_cells.wall_count)


def _lpr_slopes(losses: _Columns, charts: Charts) -> tuple[Floats, Floats]:
    element, is_own, zinc_um, age_yr, lost_um = losses.values
    scores = charts.scores(losses.wall, zinc_um, age_yr, lost_um)
    starts = losses.element_starts(element)
    wall, worst_of_each = losses.wall[starts], np.maximum.reduceat(scores, starts)

    def slopes_of(counted: Floats) -> Floats:
        count = np.bincount(wall, counted, losses.wall_count)[:, None]
        total = np.bincount(wall, counted * worst_of_each, losses.wall_count)[:, None]
        return np.asarray((total - count * SCORES) / (LPR_VARIANCE + count * LPR_SHARED_VARIANCE))

    # Slow coupons must not water down fast strips.
    return np.maximum(slopes_of(np.ones(len(starts))), slopes_of(is_own[starts])), scores


def _sum_by_wall(rows: Floats, wall: np.ndarray, wall_count: int) -> Floats:
    starts = np.flatnonzero(np.diff(wall, prepend=-1))
    totals = np.zeros((wall_count, rows.shape[1]))
    totals[wall[starts]] = np.add.reduceat(rows, starts)
    return totals


def _posterior(slopes: Floats) -> Floats:
    """The probability of each of the wall's possible scores."""
    log_likelihood = (np.cumsum(slopes, axis=1) - slopes / 2) * STEP
    log_weights = log_likelihood - (SCORES / HALF_SD) ** 2 / 2
    weights = np.exp(np.maximum(log_weights - log_weights.max(axis=1, keepdims=True), -200))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _element_probits(weights: Floats) -> Floats:
    # einsum sums each row by itself, so a wall's result does not depend on its batch.
    below = np.einsum("ij,jk->ik", weights, _SHARE_BELOW)
    above = np.einsum("ij,jk->ik", weights, _SHARE_ABOVE)
    return np.asarray(np.copysign(ndtri(np.minimum(below, above)), below - above))
