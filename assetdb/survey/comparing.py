"""Readings against the design models, against their fill, and against one another."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from statistics import fmean
from typing import NamedTuple

import numpy as np

from assetdb.assess.evidence.statements import LEAST_AGE_YR
from assetdb.corrosion import metal_loss, rate_statistics
from assetdb.survey.grouping import Mean, by_element, by_visit, counted_rate, split
from assetdb.survey.rows import Row

PAIRED_WITHIN = timedelta(days=1827)  # five years
FEWEST_WALLS_TO_CORRELATE = 5


class Pair(NamedTuple):
    """One element that was both read by LPR and gauged."""

    row: Row
    lpr_um_yr: float  # as read
    gauged_um_yr: float

    @property
    def ratio(self) -> float:
        """What the report takes to be 2."""
        return self.gauged_um_yr / max(self.lpr_um_yr, rate_statistics.SLOWEST_UM_YR)


def model_rate_um_yr(row: Row) -> float | None:
    """`None` where its design model has nothing to say of it, as one of plain steel has of zinc."""
    if not row.design_model or row.age_yr is None:
        return None
    age_yr = max(row.age_yr, LEAST_AGE_YR)
    return metal_loss.nominal_rate_um_yr(row.design_model, age_yr, row.quantity == "zinc") or None


def model_loss_um(row: Row) -> float | None:
    if not model_rate_um_yr(row):
        return None
    return metal_loss.metal_loss_um(row.design_model, max(row.age_yr or 0, LEAST_AGE_YR), row.zinc_um or 0.0)


def shares_above_model(rows: list[Row]) -> tuple[float | None, float | None]:
    """By rate, and by loss. Each element weighs the same, and counts by the share of its visits above."""
    by_rate = [(visit, model_rate_um_yr(visit.row)) for visit in by_visit(rows, counted_rate)]
    by_loss = [(visit, model_loss_um(visit.row)) for visit in by_visit(rows, lambda row: row.loss_um)]
    return _share_above(by_rate), _share_above(by_loss)


def _share_above(visits: list[tuple[Mean, float | None]]) -> float | None:
    marked = [visit._replace(value=float(visit.value > line)) for visit, line in visits if line is not None]
    return fmean(element.value for element in by_element(marked)) if marked else None


def against(rows: Iterable[Row], factor: str) -> list[tuple[float, Mean]]:
    """Each element's mean of a field of `Row`, with its mean rate over the same readings."""
    known = [row for row in rows if getattr(row, factor) is not None and row.counted_rate_um_yr is not None]
    factors = by_element(by_visit(known, lambda row: getattr(row, factor)))
    rates = by_element(by_visit(known, counted_rate))
    return [(mean.value, rate) for mean, rate in zip(factors, rates, strict=True)]


def rank_correlation(points: list[tuple[float, Mean]]) -> float | None:
    """Spearman's, between walls: a wall's elements share their fill, so they are not independent."""
    walls = defaultdict(list)
    for factor, rate in points:
        walls[rate.row.wall_id].append((factor, rate.value))
    means = np.array([np.mean(own, axis=0) for own in walls.values()]).round(9)
    if len(walls) < FEWEST_WALLS_TO_CORRELATE or not np.ptp(means, axis=0).all():
        return None
    from scipy.stats import spearmanr  # slow to import

    return float(spearmanr(means[:, 0], means[:, 1]).statistic)


def resistivity_trend(rows: Iterable[Row]) -> rate_statistics.ResistivityTrend:
    """For galvanized steel that still has its zinc and is under 20 years old, the range of Eq. 16."""
    young = [
        row
        for row in rows
        if (row.metal, row.quantity) == ("galvanized", "zinc")
        and row.age_yr is not None
        and row.age_yr < rate_statistics.EQUATION_16_AGE_YR
    ]
    points = against(young, "resistivity_ohm_cm")
    return rate_statistics.against_resistivity([(ohm_cm, rate.value) for ohm_cm, rate in points if ohm_cm])


def pitting_pairs(rows: Iterable[Row]) -> list[Pair]:
    """An element's worst loss of steel at its latest look, with its mean LPR rate within five years of that.

    A loss by weighing is left out, since it has the factor built in.
    """
    pairs = []
    for own in split(rows, lambda row: row.element_key).values():
        looks = [row for row in own if row.method == "direct" and row.quantity == "steel" and row.rate_um_yr]
        if not looks:
            continue
        look = max(looks, key=lambda row: (row.measured_on, row.rate_um_yr or 0.0))
        near = [row for row in own if abs(row.measured_on - look.measured_on) <= PAIRED_WITHIN]
        read = by_element(by_visit([row for row in near if row.method == "lpr"], lambda row: row.rate_um_yr))
        if read:
            pairs.append(Pair(look, read[0].value, look.rate_um_yr or 0.0))
    return pairs
