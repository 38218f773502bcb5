"""The loss that one direct observation shows, in µm on each side at the worst section."""

import math
from typing import NamedTuple

from assetdb.errors import require_finite, require_non_negative, require_positive
from assetdb.facts import Observation, Reinforcement

STRENGTH_NOISE_PCT = 4.0
# These are ours. A caliper on rolled steel cannot tell a smaller loss from none, and zinc or rolling
# tolerance can leave sound steel this much over its nominal size.
CALIPER_NOISE_UM = 25.0
MOST_OVERSIZE_MM, MOST_OVERSIZE_SHARE = 0.3, 0.05


class Loss(NamedTuple):
    loss_um: float | None  # the largest of its measures; `None` where it has none
    parted: bool
    unknown_size: str  # "thickness" or "diameter", where a measure cannot be converted without it
    area_share: float = 0.0  # of the section that is lost, as far as that is known
    under_um: float | None = None  # a measure within its noise shows only that the loss is under this
    half_section_um: float | None = None  # the loss that would take half of the area
    is_oversize: bool = False  # measured so far over its size that the measure is of rust, or the size wrong
    is_least: bool = False  # it is against the specified strength, which new steel exceeds


def from_strength_um(loss_pct: float, size_mm: float, is_round: bool) -> float:
    """The even loss, in µm a side, that takes that share (0 to 100) off a wire or a wide strip.

    The sections are those of NCHRP Report 675, Appendix F: b·(S − 2X), and π(D − 2X)²/4.

    >>> from_strength_um(25, size_mm=4, is_round=False), from_strength_um(75, size_mm=10, is_round=True)
    (500.0, 2500.0)
    """
    left = max(1 - loss_pct / 100, 0.0)
    return 500 * size_mm * (1 - (math.sqrt(left) if is_round else left))


def measure(seen: Observation, reinforcement: Reinforcement) -> Loss:
    """Half the lost size, half a pit's depth (ours), twice the loss by weighing, or the loss by strength.

    >>> from datetime import date
    >>> strip = Reinforcement("R1", "strip", thickness_mm=4)
    >>> loss = measure(Observation(date(2020, 6, 1), remaining_thickness_mm=3.0, pit_depth_um=400), strip)
    >>> loss.loss_um, loss.area_share
    (500.0, 0.25)
    """
    _check(seen)
    thickness_mm = seen.initial_thickness_mm or reinforcement.thickness_mm
    diameter_mm = seen.initial_diameter_mm or reinforcement.diameter_mm
    losses, limits_um, unknown_size, is_oversize = [], [], "", False
    if seen.steel_loss_um is not None:
        losses.append(seen.steel_loss_um)
    if seen.pit_depth_um:  # the absence of pits says nothing of even loss
        losses.append(seen.pit_depth_um / 2)
    # Bad news counts: an entered loss never hides a larger one from the specimen's mass or breaking load.
    for uniform_um in (seen.uniform_loss_um, seen.computed_uniform_loss_um):
        if uniform_um is not None:
            losses.append(2 * uniform_um)
    for name, initial_mm, left_mm in (
        ("thickness", thickness_mm, seen.remaining_thickness_mm),
        ("diameter", diameter_mm, seen.remaining_diameter_mm),
    ):
        if left_mm is None:
            continue
        if not initial_mm:
            if left_mm and seen.steel_loss_um is None:
                unknown_size = name
        elif left_mm - initial_mm > max(MOST_OVERSIZE_MM, MOST_OVERSIZE_SHARE * initial_mm):
            is_oversize = True
        elif 0 < (loss_um := round(500 * (initial_mm - left_mm), 6)) < CALIPER_NOISE_UM:
            limits_um.append(CALIPER_NOISE_UM)
        else:
            losses.append(max(loss_um, 0.0))

    is_round = _is_round(seen, reinforcement)
    size_name, size_mm = ("diameter", diameter_mm) if is_round else ("thickness", thickness_mm)
    strength_pct = max(seen.strength_loss_pct or 0, seen.computed_strength_loss_pct or 0)
    is_least = False
    parted = bool(seen.broken) or strength_pct >= 100
    parted |= 0 in (seen.remaining_thickness_mm, seen.remaining_diameter_mm)
    if strength_pct >= STRENGTH_NOISE_PCT and not size_mm:
        unknown_size = size_name
    elif strength_pct >= STRENGTH_NOISE_PCT and size_mm:
        by_strength_um = from_strength_um(strength_pct, size_mm, is_round)
        is_against_specified = strength_pct == seen.computed_strength_loss_pct and not seen.intact_strength_kn
        is_least = is_against_specified and by_strength_um > max(losses, default=0)
        losses.append(by_strength_um)
    elif seen.strength_loss_pct is not None and size_mm:
        limits_um.append(from_strength_um(STRENGTH_NOISE_PCT, size_mm, is_round))

    area_share, half_section_um = max(strength_pct, 0) / 100, None
    if size_mm:
        size_left = max(1 - max(losses, default=0) / (500 * size_mm), 0.0)
        area_share = round(1 - (size_left**2 if is_round else size_left), 9)
        half_section_um = from_strength_um(50, size_mm, is_round)
    worst_um, under_um = max(losses, default=None), min(limits_um, default=None)
    return Loss(worst_um, parted, unknown_size, area_share, under_um, half_section_um, is_oversize, is_least)


def _is_round(seen: Observation, reinforcement: Reinforcement) -> bool:
    """The specimen's own size tells its shape: a wall of strips can have round inspection rods."""
    if bool(seen.initial_diameter_mm) != bool(seen.initial_thickness_mm):
        return bool(seen.initial_diameter_mm)
    if bool(reinforcement.diameter_mm) != bool(reinforcement.thickness_mm):
        return bool(reinforcement.diameter_mm)
    return reinforcement.kind != "strip"


def _check(seen: Observation) -> None:
    require_positive(
        initial_thickness_mm=seen.initial_thickness_mm, initial_diameter_mm=seen.initial_diameter_mm
    )
    require_non_negative(
        zinc_remaining_um=seen.zinc_remaining_um,
        steel_loss_um=seen.steel_loss_um,
        pit_depth_um=seen.pit_depth_um,
        uniform_loss_um=seen.uniform_loss_um,
        remaining_thickness_mm=seen.remaining_thickness_mm,
        remaining_diameter_mm=seen.remaining_diameter_mm,
    )
    # A specimen can test stronger than its nominal strength.
    require_finite(strength_loss_pct=seen.strength_loss_pct)
