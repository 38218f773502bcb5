"""Reads a reinforcement's life off the growth chart, from where its evidence places it (ours).

A given loss is worse news in better fill, and a sample can miss the fill that does the harm. So evidence is
weighed on the chart's row for the next worse fill and on every better row, and each row takes the worst
result of itself and those better. The wall's own result lies between those of its two nearest rows. A lower
resistivity can therefore never lengthen a life, whatever was measured.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from assetdb.assess.chart import Chart, shares_at
from assetdb.assess.evidence import weighing
from assetdb.assess.evidence.statements import Evidence
from assetdb.corrosion import service_life
from assetdb.corrosion.rates import Rates
from assetdb.placement import HALF_SD, Floats, Placement, scores_where, shares_beyond, worst_between_rows

PERCENTILE_SHARES = (0.01, 0.05, 0.5)
_PERCENTILE_PROBITS = (-ndtri(PERCENTILE_SHARES)).tolist()
_FARTHEST_PROBIT = 8.0


class Question(NamedTuple):
    """One reinforcement whose life is wanted."""

    chart: Chart  # of its own fill
    rows: list[Chart]  # that chart or the next worse row, then better ones
    evidence: Evidence
    zinc_um: float
    allowance_um: float
    age_yr: float
    design_life_yr: float


class Placed(NamedTuple):
    """A reinforcement on one chart."""

    rates: Rates
    placement: Placement
    wall_scores: list[float]  # the wall's own part of the score, at its 10th and 90th percentiles
    sighting_scores: list[list[float]]
    lpr_scores: list[float]

    def worst_element(self, evidence: Evidence) -> tuple[float, int | None]:
        """The highest score that one element is held to, and which element that is."""
        score, element = -weighing.NO_BOUND, None
        for sighting, (lowest, _) in zip(evidence.sightings, self.sighting_scores, strict=True):
            if lowest > score and sighting.element not in evidence.younger_elements:
                score, element = lowest, sighting.element
        for loss, lpr_score in zip(evidence.lpr_losses, self.lpr_scores, strict=True):
            if weighing.LPR_CAP_SHARE * lpr_score > score and loss.element not in evidence.younger_elements:
                score, element = weighing.LPR_CAP_SHARE * lpr_score, loss.element
        return score, element


@dataclass(slots=True)
class Forecast:
    """Ages are in years. Where the inputs are too large to compute, they are not finite."""

    placed: list[Placed]  # on each of the question's rows
    toward_next_row: float  # how far the fill lies from the first of them toward the second, 0 to 1
    end_yr: float
    earliest_end_yr: float
    latest_end_yr: float
    percentile_ages_yr: list[float]  # at `PERCENTILE_SHARES`
    national_end_yr: float  # with no evidence, but under any shift
    p_exceeded_now: float
    p_exceeded_at_design_life: float
    ending_element: int | None  # the one whose own end comes before the wall's
    elements_past_their_end: set[int]
    assumes_better_fill: bool


def place(charts: Sequence[Chart], evidence: Sequence[Evidence], zinc_um: Sequence[float]) -> list[Placed]:
    weighed = weighing.weigh(evidence, charts)
    rates = map(Chart.rates, charts, zinc_um)
    placements = map(Placement, weighed.probits)
    scores = weighed.wall_scores.tolist(), weighed.sighting_scores, weighed.lpr_scores
    return list(map(Placed, rates, placements, *scores))


@np.errstate(all="ignore")  # absurd sizes give results that are not finite, and spoil no others
def forecast(questions: Sequence[Question], end_share: float) -> list[Forecast]:
    """A life ends when `end_share` of the elements are expected to have used their allowance."""
    # A trial is one question on one of its rows.
    asked = [question for question in questions for _ in question.rows]
    rows = [row for question in questions for row in question.rows]
    row_counts = [len(question.rows) for question in questions]
    placed = place(rows, [each.evidence for each in asked], [each.zinc_um for each in asked])
    probits = np.array([each.placement.probits for each in placed])
    worst_elements = [each.worst_element(q.evidence) for each, q in zip(placed, asked, strict=True)]

    # The scores of the elements whose ends are wanted. The first three end no later than the worst element.
    end_probit = -float(ndtri(end_share))
    scores = scores_where(probits, [end_probit, *_PERCENTILE_PROBITS])
    range_scores = np.array([each.wall_scores for each in placed]) + HALF_SD * end_probit
    caps = np.array([[score] for score, _ in worst_elements])
    wanted = np.hstack([np.maximum(scores[:, :1], caps), np.maximum(range_scores, caps), scores[:, 1:]])
    national_shares, trial_ages_yr = service_life.forecast(
        [each.rates for each in placed],
        [each.allowance_um for each in asked],
        [(each.age_yr, each.design_life_yr) for each in asked],
        shares_at(wanted),
    )

    national_yr, parts = _national_ends_and_parts(questions, end_share)
    ages_yr = np.exp(worst_between_rows(np.log(trial_ages_yr), row_counts, parts)).tolist()
    shares = blended_shares(shares_beyond(probits, national_shares), row_counts, parts).tolist()
    now_scores = _probits(national_shares[:, 0]).tolist()  # of an element that uses its allowance just now
    trial_ends_yr, is_capped = trial_ages_yr[:, 0].tolist(), (caps[:, 0] > scores[:, 0]).tolist()

    forecasts, start = [], 0
    for index, (question, part) in enumerate(zip(questions, parts.tolist(), strict=True)):
        stop = start + row_counts[index]
        nearest = start + round(part)
        governing = min(range(nearest, stop), key=trial_ends_yr.__getitem__)
        end_yr, latest_yr, earliest_yr, *percentile_ages_yr = ages_yr[index]
        past = _past_their_end(question.evidence, placed[start:stop], now_scores[start:stop], part)
        forecasts.append(
            Forecast(
                placed=placed[start:stop],
                toward_next_row=part,
                end_yr=end_yr,
                earliest_end_yr=min(earliest_yr, end_yr),
                latest_end_yr=max(latest_yr, end_yr),
                percentile_ages_yr=percentile_ages_yr,
                national_end_yr=national_yr[index],
                p_exceeded_now=shares[index][0],
                p_exceeded_at_design_life=shares[index][1],
                ending_element=worst_elements[governing][1] if is_capped[governing] else None,
                elements_past_their_end=past,
                assumes_better_fill=trial_ends_yr[governing] < trial_ends_yr[nearest] - 1,
            )
        )
        start = stop
    return forecasts


def national_ends_yr(designs: Sequence[tuple[Rates, float, float]], end_share: float) -> list[float]:
    """For rates, an allowance and a shift. Most walls share theirs, so each is solved once."""
    distinct = list(dict.fromkeys(designs))
    all_rates, allowances_um, shifts = zip(*distinct, strict=True)
    moved = np.array(shifts)
    shares = np.where(moved == 0, end_share, shares_at(moved - ndtri(end_share)))
    ends_yr = service_life.ages_at(all_rates, allowances_um, shares[:, None])[:, 0].tolist()
    by_design = dict(zip(distinct, ends_yr, strict=True))
    return [by_design[design] for design in designs]


def _national_ends_and_parts(questions: Sequence[Question], end_share: float) -> tuple[list[float], Floats]:
    """A fill lies as far between its rows as its national life does, so no evidence gives just that life."""
    designs = []
    for question in questions:
        for chart in (question.chart, question.rows[0], question.rows[:2][-1]):
            designs.append((chart.rates(question.zinc_um), question.allowance_um, question.evidence.shift))
    ends_yr = national_ends_yr(designs, end_share)
    own, worse, better = np.log(ends_yr).reshape(-1, 3).T
    parts = np.nan_to_num((own - worse) / (better - worse))  # 0 where there is one row
    return ends_yr[::3], parts.clip(0, 1)


def blended_shares(shares: Floats, row_counts: Sequence[int], parts: Floats) -> Floats:
    """`worst_between_rows`, for shares of elements past their allowance."""
    probits = worst_between_rows(_probits(shares), row_counts, parts)
    return np.asarray(np.where(probits >= _FARTHEST_PROBIT, 0.0, ndtr(-probits)))


def _probits(shares: Floats) -> Floats:
    return np.asarray(np.clip(-ndtri(shares), -_FARTHEST_PROBIT, _FARTHEST_PROBIT))


def _past_their_end(
    evidence: Evidence, placed: list[Placed], now_scores: list[float], part: float
) -> set[int]:
    past = set()
    for index, sighting in enumerate(evidence.sightings):
        if sighting.least_um and sighting.element not in evidence.younger_elements:
            margins = [
                now - row.sighting_scores[index][0] for row, now in zip(placed, now_scores, strict=True)
            ]
            if (1 - part) * min(margins) + part * min(margins[1:] or margins) <= 0:
                past.add(sighting.element)
    return past
