"""What a direct look says of the metal that an element has lost (ours)."""

import math
from datetime import date
from typing import NamedTuple

from assetdb.corrosion.direct_loss import Loss
from assetdb.facts import Observation

PURE_ZINC_UM = math.inf  # a zinc coupon never runs out of zinc
PLAIN_NOISE_UM = 50.0  # within the rolling tolerance of new steel
ZINC_NOISE_UM = 30.0  # coats vary this much about their nominal thickness
WHOLE_ABOVE_PCT = 70  # with less cover, the report finds that LPR no longer reads the zinc
INTACT_FROM_PCT = 95
RUST = ("red_rust", "pitting", "section_loss")


class Look(NamedTuple):
    """The loss of metal, zinc first and then steel, lies between two bounds."""

    day: date
    least_um: float
    most_um: float
    steel_loss_um: float  # as gauged, beyond noise; 0 if there is none


def shows_bare_steel(seen: Observation) -> bool:
    """Some of the zinc is gone, whether or not steel has been lost since."""
    return (
        seen.zinc_state in ("partial", "gone")
        or seen.zinc_remaining_um == 0
        or (seen.zinc_cover_pct is not None and seen.zinc_cover_pct <= WHOLE_ABOVE_PCT)
        or seen.corrosion == "section_loss"
    )


def look_of(seen: Observation, loss: Loss, zinc_um: float) -> Look | None:
    """`zinc_um` is the element's coat when new. `None` where the look says nothing."""
    if zinc_um == PURE_ZINC_UM:
        return _on_pure_zinc(seen, loss)
    day, loss_um = seen.observed_on, loss.loss_um or 0.0
    if loss.parted:
        return Look(day, zinc_um + max(loss_um, loss.half_section_um or 0), math.inf, loss_um)
    if loss.unknown_size or loss.is_least:
        return Look(day, zinc_um + loss_um, math.inf, loss_um)
    if zinc_um:
        return _on_galvanized_steel(seen, loss, zinc_um)
    if loss.loss_um is not None:
        return gauged_on_plain_steel(day, loss_um)
    if loss.under_um is not None:
        return Look(day, 0.0, max(loss.under_um, PLAIN_NOISE_UM), 0.0)
    return None  # all plain steel rusts


def gauged_on_plain_steel(day: date, loss_um: float) -> Look:
    if loss_um <= PLAIN_NOISE_UM:
        return Look(day, 0.0, PLAIN_NOISE_UM, 0.0)
    return Look(day, loss_um, loss_um, loss_um)


def _on_galvanized_steel(seen: Observation, loss: Loss, zinc_um: float) -> Look | None:
    day, loss_um = seen.observed_on, loss.loss_um or 0.0
    is_bare, is_rusty = shows_bare_steel(seen), seen.corrosion in RUST
    is_covered = (seen.zinc_cover_pct or 0) >= INTACT_FROM_PCT
    has_zinc = not is_bare and (seen.zinc_state == "intact" or bool(seen.zinc_remaining_um) or is_covered)
    is_gauged = loss.loss_um is not None or loss.under_um is not None
    if has_zinc and (is_gauged or not is_rusty):
        # A pit under zinc that is still there is a local flaw. It ends its own element, and no other.
        gone_um = zinc_um - (seen.zinc_remaining_um or zinc_um)
        return Look(day, max(gone_um - ZINC_NOISE_UM, 0.0), zinc_um, loss_um)
    if loss_um:
        return Look(day, zinc_um + loss_um, zinc_um + loss_um, loss_um)
    least_um = zinc_um if is_bare or is_rusty else 0.0
    if loss.loss_um is not None:
        return Look(day, least_um, zinc_um, 0.0)
    if loss.under_um is not None:
        return Look(day, least_um, zinc_um + loss.under_um, 0.0)
    return Look(day, least_um, math.inf, 0.0) if least_um else None


def _on_pure_zinc(seen: Observation, loss: Loss) -> Look | None:
    # The national zinc rates are not doubled for pitting, so neither is a loss by weighing.
    lost_um = loss.loss_um if seen.uniform_loss_um is None else seen.uniform_loss_um
    if not lost_um:
        return None
    # New zinc goes fast for a year or two, so the first of it proves nothing.
    return Look(seen.observed_on, max(lost_um - ZINC_NOISE_UM, 0.0), lost_um, 0.0)


def those_that_count(looks: list[Look]) -> list[Look]:
    """The latest, and any earlier one that found metal gone: metal does not grow back."""
    latest_on = max(look.day for look in looks)
    return [look for look in looks if look.day == latest_on or look.least_um > 0]
