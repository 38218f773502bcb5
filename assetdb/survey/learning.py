"""Where an agency's walls lie on the national growth chart (ours).

On that chart a wall's own score is normal about 0. Here it is normal about the agency's *shift*, which is
itself normal about 0. So each wall counts once however many readings it has, and a few walls move the
estimate little. Scores are in national standard deviations, and above 0 is faster corrosion.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from assetdb.assess.chart import Charts, chart_for
from assetdb.assess.design import describe
from assetdb.assess.evidence import weighing
from assetdb.assess.evidence.elements import Interpreted, interpret
from assetdb.assess.evidence.statements import Evidence
from assetdb.assess.member import Member, attempt
from assetdb.facts import Policy, Wall
from assetdb.placement import HALF_SD, SCORES, STEP, Floats
from assetdb.survey.lives import lives_of

SHIFT_SD = 0.5  # how far an agency is expected to lie from the nation, before any wall is measured
STRONGEST_PULL = 3.0  # of one wall, as a slope of log likelihood: one freak site does not speak for the rest
FEWEST_WALLS = 10
MOST_FAVOURABLE = -1.0
RANGE_SHARES = (0.025, 0.975)
WORST_FILL_SHARE = (
    0.1  # a favourable shift is not taken into fill worse than all but this share of those seen
)

# Why a wall that has readings says nothing.
LEFT_OUT = {
    "incomplete": "whose steel or date is not on record, or has a fault",
    "unknown_fill": "whose fill is not known",
    "no_rate": "with only coupons, half-cells or looks that gauge nothing",
    "doubtful": "with a value that awaits confirmation",
}

_SHIFT_STEP = 0.02
_SHIFTS: Floats = np.arange(-200, 201, dtype=float) * _SHIFT_STEP
_NO_SHIFT = 200  # its place among those
_LOG_PRIOR = -((_SHIFTS / SHIFT_SD) ** 2) / 2
_WALLS_ABOUT_A_SHIFT = np.exp(-(((SCORES[:, None] - _SHIFTS) / HALF_SD) ** 2) / 2)


class Measured(NamedTuple):
    """The strips and grids of one metal in one wall. The slopes are of log likelihood, over `SCORES`."""

    wall_id: int
    metal: str
    elements: int
    resistivity_ohm_cm: float
    slopes: Floats  # with good news and bad alike
    earned_slopes: Floats  # as an assessment weighs them
    is_doubtful: bool


class Placed(NamedTuple):
    wall: Measured
    score: float  # by its own readings, drawn toward the shift as far as they are uncertain
    gain: float  # the log of how much likelier its readings are by the other walls than by the nation


@dataclass(slots=True, kw_only=True)
class Estimate:
    walls: list[Placed]
    shift: float
    shift_low: float
    shift_high: float
    walls_predicted_better: int
    gain: float  # of all the walls, each left out in turn
    least_ohm_cm: float
    offered: float = 0.0  # the shift that may be adopted
    why: str = ""


def measured(wall: Wall, wall_id: int, policy: Policy, as_of: date) -> tuple[list[Measured], Counter[str]]:
    """One for each metal and life of the wall. With them, why any that has readings is of no use."""
    found, unused = [], Counter[str]()
    for members in lives_of(wall, policy, as_of):
        by_metal = defaultdict(list)
        for member in members:
            if member.kind not in ("strip", "grid") or not any(e.records.last_on for e in member.elements):
                continue
            part = attempt(member, lambda own: _of_member(own, wall_id)) or "incomplete"
            if isinstance(part, str):
                unused[part] = 1
            else:
                by_metal[part.metal].append(part)
        found += [_joined(parts) for parts in by_metal.values()]
    return found, Counter() if found else unused


def _of_member(member: Member, wall_id: int) -> Measured | str:
    design, installed_on = describe(member), member.result.installed_on
    if not design or not installed_on or not member.on_record or member.missing_facts:
        return "incomplete"
    if member.result.basis == "assumed":
        return "unknown_fill"
    elements = interpret(member, design.zinc_um, installed_on)
    chart = chart_for(design.resistivity_ohm_cm, member.policy.cautious_steel_rate)
    [earned], [sighting_scores], [lpr_scores] = weighing.earned_slopes([member.evidence], Charts([chart]))
    own = set(_own_elements(member, elements, design.zinc_um))
    slopes, used = _even_slopes(member.evidence, own, sighting_scores, lpr_scores)
    if not used:
        return "no_rate"
    return Measured(
        wall_id,
        "galvanized" if design.zinc_um else "plain",
        used,
        design.resistivity_ohm_cm,
        slopes,
        earned,
        bool(member.wall.doubts),
    )


def _own_elements(member: Member, elements: list[Interpreted], zinc_um: float) -> Iterator[int]:
    for index, (on_record, element) in enumerate(zip(member.elements, elements, strict=True)):
        is_same_metal = bool(element.zinc_um) == bool(zinc_um)
        if on_record.is_certain and is_same_metal and on_record.records.element.role != "coupon":
            yield index


def _even_slopes(
    evidence: Evidence, own: set[int], sighting_scores: list[list[float]], lpr_scores: list[float]
) -> tuple[Floats, int]:
    """From each element's worst look, and the mean of its LPR scores. With them, how many elements."""
    looks: dict[int, list[float]] = {}
    for sighting, bounds in zip(evidence.sightings, sighting_scores, strict=True):
        if sighting.element in own:
            looks[sighting.element] = max(bounds, looks.get(sighting.element, bounds))
    read = defaultdict(list)
    for loss, score in zip(evidence.lpr_losses, lpr_scores, strict=True):
        if loss.element in own:
            read[loss.element].append(score)

    slopes = np.zeros(len(SCORES))
    if looks:
        slopes += weighing.sighting_slopes(*np.array(list(looks.values())).T).sum(axis=0)
    total = sum(map(fmean, read.values()))
    slopes += (total - len(read) * SCORES) / (
        weighing.LPR_VARIANCE + len(read) * weighing.LPR_SHARED_VARIANCE
    )
    return slopes, len(looks.keys() | read.keys())


def _joined(parts: list[Measured]) -> Measured:
    return parts[0]._replace(
        elements=sum(part.elements for part in parts),
        resistivity_ohm_cm=min(part.resistivity_ohm_cm for part in parts),
        slopes=np.sum([part.slopes for part in parts], axis=0),
        earned_slopes=np.sum([part.earned_slopes for part in parts], axis=0),
    )


def estimate(walls: Sequence[Measured]) -> Estimate | None:
    """From walls of one metal. A wall with a doubtful value can only take back good news."""
    sound = [wall for wall in walls if not wall.is_doubtful]
    if not sound:
        return None
    slopes = np.array([wall.slopes for wall in sound])
    log_likelihoods = _log_likelihoods(slopes)
    pulls = _limited(log_likelihoods)
    log_posterior = _LOG_PRIOR + pulls.sum(axis=0)
    shift, low, high = _mean_and_range(log_posterior)

    by_the_others = log_posterior - pulls
    gains = logsumexp(by_the_others + log_likelihoods, axis=1) - logsumexp(by_the_others, axis=1)
    weights = _likelihoods(slopes) * _WALLS_ABOUT_A_SHIFT[:, np.searchsorted(_SHIFTS, shift)]
    scores = weights @ SCORES / weights.sum(axis=1)
    found = Estimate(
        walls=list(map(Placed, sound, scores.tolist(), gains.tolist())),
        shift=shift,
        shift_low=low,
        shift_high=high,
        walls_predicted_better=int((gains > 0).sum()),
        gain=float(gains.sum()),
        least_ohm_cm=round(
            float(np.quantile([wall.resistivity_ohm_cm for wall in sound], WORST_FILL_SHARE)), 1
        ),
    )
    found.offered, found.why = _offer(found, walls)
    return found


def _offer(found: Estimate, walls: Sequence[Measured]) -> tuple[float, str]:
    if len(found.walls) < FEWEST_WALLS:
        return 0.0, f"It takes {FEWEST_WALLS} measured walls to learn from."
    if found.shift_low <= 0 <= found.shift_high:
        return 0.0, "These walls do not differ from the nation's by more than chance would give."
    if found.gain <= 0:
        return 0.0, "The shift does not predict a left-out wall better than the national chart does."
    if found.shift > 0:
        return round(found.shift, 2), "These walls corrode faster than the nation's."
    earned = [np.maximum(wall.earned_slopes, 0) if wall.is_doubtful else wall.earned_slopes for wall in walls]
    earned_shift, _, _ = _mean_and_range(
        _LOG_PRIOR + _limited(_log_likelihoods(np.array(earned))).sum(axis=0)
    )
    offered = round(max(found.shift_high, earned_shift, MOST_FAVOURABLE), 2)
    if offered >= 0:
        return 0.0, (
            "These walls read slower than the nation's, but the readings have not earned that. "
            "It takes digs, or recent LPR on plain steel or on zinc that a half-cell confirms."
        )
    return offered, "These walls corrode slower than the nation's. Only the cautious end of that is offered."


def _integral(slopes: Floats, step: float) -> Floats:
    return np.asarray((np.cumsum(slopes, axis=1) - slopes / 2) * step)


def _likelihoods(slopes: Floats) -> Floats:
    """Of each wall's readings, were its score each of `SCORES`."""
    logs = _integral(slopes, STEP)
    return np.asarray(np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -200)))


def _log_likelihoods(slopes: Floats) -> Floats:
    """Of each wall's readings under each shift, less that under none."""
    logs = np.log(_likelihoods(slopes) @ _WALLS_ABOUT_A_SHIFT)
    return np.asarray(logs - logs[:, _NO_SHIFT, None])


def _limited(log_likelihoods: Floats) -> Floats:
    pulls = np.gradient(log_likelihoods, _SHIFT_STEP, axis=1)
    return _integral(np.clip(pulls, -STRONGEST_PULL, STRONGEST_PULL), _SHIFT_STEP)


def _mean_and_range(log_posterior: Floats) -> tuple[float, float, float]:
    weights = np.exp(log_posterior - log_posterior.max())
    weights /= math.fsum(weights)
    low, high = np.interp(RANGE_SHARES, np.cumsum(weights) - weights / 2, _SHIFTS).tolist()
    return float(weights @ _SHIFTS), low, high
