"""What a direct look settles by itself, with no date, metal or forecast (ours)."""

import math
from datetime import date

from assetdb import words
from assetdb.assess.design import MOST_ASSUMED_AREA_PCT
from assetdb.assess.evidence.records import ElementEvidence
from assetdb.assess.member import Limit, Member
from assetdb.corrosion.direct_loss import Loss
from assetdb.dates import years_between
from assetdb.facts import Element
from assetdb.results import Finding

CRITICAL_AREA_SHARE = 0.5
KEY_PREFIX = "damage/"


def apply_observed_damage(member: Member) -> None:
    recorded_um = member.reinforcement.allowance_um
    if member.result.allowance_um is None and recorded_um is not None and 0 <= recorded_um < math.inf:
        member.result.allowance_um = float(recorded_um)
    found: list[tuple[date, Finding]] = []
    for element in member.elements:
        if not element.losses or element.records.element.metal == "zinc":
            continue
        found += _damage_of(member, element)
        _require_sizes(member, element)
        _doubt_ungauged_damage(member, element)
    if not found:
        return
    found.sort(key=lambda each: (not each[1].key.endswith("/broken"), each[0]))
    member.seen_damage[:0] = [finding for _, finding in found]
    member.result.basis = "site"
    if installed_on := member.result.installed_on:
        age_yr = max(years_between(installed_on, min(day for day, _ in found)), 0.0)
        member.limits.append(Limit(age_yr, "measured loss", "", is_forecast=False))


def _damage_of(member: Member, element: ElementEvidence) -> list[tuple[date, Finding]]:
    """When it was first found past its allowance, and when it was first found broken."""
    records, first = element.records, {}
    for seen, loss in sorted(element.losses, key=lambda pair: pair[0].observed_on):
        key = f"{KEY_PREFIX}{records.key}/{'broken' if loss.parted else 'loss'}"
        if key not in first and (text := _damage(member, records.element, seen.observed_on, loss)):
            first[key] = seen.observed_on, Finding(key, f"Element {records.name} {text}.")
    return list(first.values())


def _damage(member: Member, element: Element, day: date, loss: Loss) -> str:
    if loss.parted:
        return f"was found corroded through on {day}"
    if _is_bare_stand_in(element, member):
        return ""
    allowance_um = member.result.allowance_um
    if loss.loss_um and allowance_um is not None and loss.loss_um >= allowance_um:
        lost, allowance = words.um(loss.loss_um), words.um(allowance_um)
        return f"had lost {lost} a side by {day}, against an allowance of {allowance}"
    # An assumed allowance is never more of the section than this, whatever the section's size.
    most_share = MOST_ASSUMED_AREA_PCT / 100 if member.allowance_is_assumed else CRITICAL_AREA_SHARE
    if loss.area_share >= most_share:
        return f"had lost {loss.area_share:.0%} of its section by {day}"
    return ""


def _is_bare_stand_in(element: Element, member: Member) -> bool:
    """A plain coupon or rod on a galvanized wall lost steel in years when the wall lost only zinc."""
    metal, zinc_um = member.reinforcement.metal, member.reinforcement.zinc_um
    spare = element.role in ("coupon", "inspection_rod")
    return spare and element.metal == "plain" and metal == "galvanized" and zinc_um != 0


def _require_sizes(member: Member, element: ElementEvidence) -> None:
    name = element.records.name
    for seen, loss in element.losses:
        if loss.is_oversize:
            reason = f"Element {name} measured well over its initial size on {seen.observed_on}."
            member.add_gap(
                reason, f"Correct the size of {name}, or gauge it again with its rust cleaned off."
            )
        if loss.is_least:
            reason = (
                f"The breaking load of {name} on {seen.observed_on} is set against its specified strength, "
                "so it may have lost more."
            )
            member.add_gap(reason, f"Enter the breaking load of an intact length of {name}.")
        if size := loss.unknown_size:
            member.add_missing_fact(
                f"The loss measured on {name} cannot be converted: its initial {size} is not on record.",
                f"Enter the initial {size} of {name} or of its reinforcement.",
            )


def _doubt_ungauged_damage(member: Member, element: ElementEvidence) -> None:
    """Damage that was seen and has not been gauged since could be of any size."""
    name, losses = element.records.name, element.losses
    gauged_on = max([seen.observed_on for seen, loss in losses if loss.loss_um is not None], default=date.min)
    compared = {seen.observed_on for seen, _ in losses if seen.strength_loss_pct is not None}
    for seen, _ in losses:
        if seen.observed_on <= gauged_on:
            continue
        if seen.corrosion in ("pitting", "section_loss"):
            what = f"showed {seen.corrosion.replace('_', ' ')}"
        elif seen.remaining_mass_g is not None:
            what = "was weighed"
        elif seen.tensile_strength_kn is not None and seen.observed_on not in compared:
            what = "had its breaking load measured"
        else:
            continue
        reason = f"Element {name} {what} on {seen.observed_on}, but no loss is on record."
        member.add_gap(reason, f"Enter the steel that {name} has lost.")
        return
