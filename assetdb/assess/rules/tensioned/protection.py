"""Whether the steel is protected, and what follows from that."""

import math

from assetdb import words
from assetdb.assess.member import RECENT_YR, Concern, Limit
from assetdb.assess.rules import damage
from assetdb.assess.rules.tensioned.case import Case
from assetdb.assess.rules.tensioned.condition import Seen
from assetdb.dates import years_between
from assetdb.facts import Anchorage
from assetdb.results import Finding, Protection

PASSIVE_RATE_UM_YR = 1.2  # 0.1 µA/cm²
INSPECT = "Inspect the heads, and enter the protection's class and state, the grout and the type of head."
ENTER_STRENGTH = "Enter the steel's ultimate strength from the plans or mill certificates."


def classify(steel: Anchorage, seen: Seen) -> tuple[Protection, str]:
    if steel.protection_state == "compromised":
        return "compromised", "it is recorded so"
    if steel.head == "open":
        return "none", "the head is open"
    if steel.protection_class == "none" and steel.grout in ("resin", "none"):
        return "none", "resin does not passivate steel" if steel.grout == "resin" else "there is no grout"
    if seen.breached_on:
        return "compromised", "an open finding shows it"
    if seen.lost_steel:
        return "compromised", "a loss of steel was measured"
    intact = steel.protection_state == "intact" or seen.intact_count > 0
    if steel.protection_class == "class_1":
        return ("intact", "it is of Class I") if intact else ("unknown", "its state is not on record")
    if not steel.grout or not steel.head:
        return "unknown", f"the {'type of head' if steel.grout else 'grout'} is not on record"
    if steel.grout != "cement":
        return "unknown", "it is not recorded as Class I, and there is no cement grout"
    if intact or seen.passive_count:
        return "intact", "the steel is in cement grout, with a sealed head"
    return "unknown", "nothing shows that the steel is passive"


def corrodes(case: Case) -> bool:
    """Whether a rate of loss applies. Steel of high strength cracks instead."""
    return case.protection != "intact" and not case.high_strength


def apply_exposed_steel(case: Case) -> None:
    member, result = case.member, case.result
    result.protection = case.protection
    if case.protection not in ("compromised", "none"):
        return
    if case.steel.protection_state == "compromised":
        text = f"The protection of reinforcement {case.steel.code} is compromised."
        member.findings.append(Finding(f"{case.key}/protection", text))
    if case.protection == "compromised" and (case.seen.breached_on or case.seen.lost_steel):
        result.basis = "site"
    if not case.high_strength:
        return
    how = "its protection is compromised" if case.protection == "compromised" else case.why
    text = (
        f"The high-strength steel is exposed, as {how}. "
        "It can crack without warning, so it cannot be relied on."
    )
    member.seen_damage.append(Finding(f"{damage.KEY_PREFIX}{case.key}/exposed", text))
    result.basis = "site"
    if result.installed_on:
        since = min(case.seen.breached_on, default=member.as_of)
        age_yr = round(max(years_between(result.installed_on, since), 0.0), 2)
        member.limits.append(Limit(age_yr, "exposed high-strength steel", "", is_forecast=False))


def apply_protection(case: Case) -> None:
    member, result = case.member, case.result
    if case.protection == "unknown":
        _apply_unknown_protection(case)
    elif case.protection == "none":
        result.reasons.insert(0, f"There is no protection: {case.why}.")
    elif case.protection == "compromised":
        reason = f"The protection is compromised: {case.why}."
        member.watch_reasons.append(
            Concern(reason, "Find where the steel is exposed, and seal it.", needs_reading=True)
        )
    elif member.on_record:
        result.reasons.insert(0, f"The protection is intact: {case.why}.")
        result.basis = "population"
        _doubt_intact_protection(case)
    if case.high_strength is None and member.on_record:
        reason = "The steel's strength is not on record, and steel above 1,035 MPa can crack."
        member.add_gap(reason, ENTER_STRENGTH)
    # Steel that has lost its protection cannot be given longer than it had while protected.
    if _was_meant_to_be_protected(case.steel) or case.steel.anchor.temporary:
        life_yr = result.design_life_yr or 0.0
        event = f"the end of its design life of {life_yr:g} years"
        member.limits.append(Limit(life_yr, "design life", event, is_forecast=False))


def _was_meant_to_be_protected(steel: Anchorage) -> bool:
    return steel.protection_class in ("class_1", "class_2") or steel.grout == "cement"


def _apply_unknown_protection(case: Case) -> None:
    reason = f"The protection is not known to be intact: {case.why}."
    if case.high_strength:
        case.member.add_missing_fact(f"{reason} Exposed steel of this strength can crack.", INSPECT)
    else:
        case.member.add_gap(reason, INSPECT, needs_reading=True)
        case.result.assumptions.append("The steel is assumed to be bare behind the plate.")


def _doubt_intact_protection(case: Case) -> None:
    member, result, steel, seen = case.member, case.result, case.steel, case.seen
    if (result.age_yr or 0) > RECENT_YR and not seen.intact_count and not seen.passive_count:
        reason = "Nobody has seen or tested the protection in ten years."
        action = "Inspect the heads of three or more elements, and record the state of their protection."
        member.watch_reasons.append(Concern(reason, action, needs_reading=True))
    if not steel.protection_state and result.sampled_count < (result.samples_needed or math.inf):
        reason = "The protection is taken as intact from a sample that is not known to be large enough."
        member.add_gap(reason, "Enter the quantity of elements, and test as many as the sample needs.")
    if steel.protection_class != "class_1":
        if not seen.passive_count:
            result.assumptions.append(
                "The grout is assumed to keep the steel passive: no recent reading shows it."
            )
        if result.ground_class == "highly_corrosive":
            reason = "Highly corrosive ground can break down the passivity that grout gives."
            member.watch_reasons.append(Concern(reason, "Take half-cell readings at every inspection."))
    for records, _, _ in member.elements:
        latest = records.lpr[-1] if records.lpr and records.element.role != "coupon" else None
        if latest and latest.rate_um_yr > PASSIVE_RATE_UM_YR:
            reason = (
                f"Element {records.name} read {words.um_yr(latest.rate_um_yr)} by LPR on {latest.day}, "
                "which protected steel should not."
            )
            member.watch_reasons.append(
                Concern(reason, f"Inspect the head of {records.name}.", needs_reading=True)
            )
