"""The life of bare steel: to rupture where it is stressed, and to its allowance where it is not."""

from dataclasses import replace
from typing import NamedTuple

from assetdb import words
from assetdb.anchors import rupture
from assetdb.anchors.rupture import LOSS_EXPONENT, NATIONAL_LOSS, TARGET_BETA, StressedTendon
from assetdb.anchors.section import section_of
from assetdb.assess import bare_steel
from assetdb.assess.causes import in_words
from assetdb.assess.evidence.elements import Interpreted
from assetdb.assess.evidence.explaining import explain
from assetdb.assess.forecast import Forecast, Placed, Question, forecast, place
from assetdb.assess.member import ENTER_ALLOWANCE, Limit
from assetdb.assess.rules import allowance
from assetdb.assess.rules.levels import CRITICAL_PROBABILITY
from assetdb.assess.rules.tensioned.case import Case
from assetdb.assess.rules.tensioned.gauging import Gauged
from assetdb.assess.rules.tensioned.protection import ENTER_STRENGTH
from assetdb.errors import InputError
from assetdb.stability.yielding import reliability_index

_CHART = bare_steel.chart_of(NATIONAL_LOSS)


class _Outcome(NamedTuple):
    end_yr: float
    p_now: float


def add_limits(batch: list[Gauged]) -> None:
    stressed, unstressed = [], []
    for gauged in batch:
        case = gauged.case
        if case.steel.is_stressed:
            if (tendon := _national_tendon(case)) and case.result.installed_on:
                stressed.append((gauged, tendon))
        elif _has_allowance(case) and case.result.installed_on:
            unstressed.append(gauged)
    if stressed:
        _add_rupture_limits(stressed)
    if unstressed:
        _add_allowance_limits(unstressed)


def _national_tendon(case: Case) -> StressedTendon | None:
    anchor, add_missing_fact = case.steel.anchor, case.member.add_missing_fact
    if anchor.ultimate_mpa is None:
        add_missing_fact("The steel's ultimate strength is not on record.", ENTER_STRENGTH)
    if anchor.lock_off_load_kn is None:
        action = "Enter the lock-off load, or 0 if it was never stressed."
        add_missing_fact("The lock-off load is not on record.", action)
    try:
        section = section_of(anchor)
    except InputError as error:
        add_missing_fact(f"The tendon's size is not known ({in_words(error)}).", "Enter the tendon's size.")
        return None
    if anchor.ultimate_mpa is None or anchor.lock_off_load_kn is None:
        return None
    return StressedTendon(section, anchor.ultimate_mpa, anchor.lock_off_load_kn)


def _has_allowance(case: Case) -> bool:
    if case.steel.anchor.lock_off_load_kn is None:
        assumption = "The nails are assumed to be unstressed, as no lock-off load is on record."
        case.result.assumptions.append(assumption)
    if case.steel.allowance_um is None:
        reason = "Unstressed steel is held against its allowance, and none is on record."
        case.member.add_missing_fact(reason, ENTER_ALLOWANCE)
    return case.steel.allowance_um is not None


def _add_rupture_limits(batch: list[tuple[Gauged, StressedTendon]]) -> None:
    placed = place([_CHART] * len(batch), [gauged.evidence for gauged, _ in batch], [0.0] * len(batch))
    groups = [_tendons(gauged, tendon, each) for (gauged, tendon), each in zip(batch, placed, strict=True)]
    tendons = [tendon for group in groups for tendon in group]
    now_yr = [g.case.result.age_yr or 0.0 for (g, _), group in zip(batch, groups, strict=True) for _ in group]
    ends_yr, p_now = rupture.age_at_beta_yr(tendons), rupture.p_rupture(tendons, now_yr)
    outcomes = map(_Outcome, ends_yr.tolist(), p_now.tolist())
    for (gauged, _), each, group in zip(batch, placed, groups, strict=True):
        _apply_rupture(gauged, each, [next(outcomes) for _ in group])


def _own_scores(gauged: Gauged, placed: Placed) -> dict[int, float]:
    """The lowest score that its looks allow, for each element that has lost steel."""
    scores: dict[int, float] = {}
    for sighting, (lowest, _) in zip(gauged.evidence.sightings, placed.sighting_scores, strict=True):
        if sighting.least_um and sighting.element not in gauged.evidence.younger_elements:
            scores[sighting.element] = max(lowest, scores.get(sighting.element, lowest))
    return scores


def _tendons(gauged: Gauged, national: StressedTendon, placed: Placed) -> list[StressedTendon]:
    """The nation's, the site's, one for each end of the site's range, then one for each of `_own_scores`."""
    site = replace(national, placement=placed.placement) if gauged.evidence else national
    own = [bare_steel.coefficient_at(NATIONAL_LOSS, score) for score in _own_scores(gauged, placed).values()]
    others = [replace(national, loss=loss) for loss in (*bare_steel.range_coefficients(placed), *own)]
    return [national, site, *others]


def _apply_rupture(gauged: Gauged, placed: Placed, outcomes: list[_Outcome]) -> None:
    member, result, elements = gauged.case.member, gauged.case.result, gauged.elements
    national, site, earliest, latest, *rest = outcomes
    own = dict(zip(_own_scores(gauged, placed), rest, strict=True))
    result.limit_state, result.age_at_target_yr = "rupture", round(site.end_yr, 2)
    result.p_limit_now, result.reliability_index = site.p_now, round(float(reliability_index(site.p_now)), 3)
    member.is_overloaded |= site.end_yr == 0

    end_yr, latest_yr, ending = site.end_yr, max(latest.end_yr, site.end_yr), None
    if own:
        worst = min(own, key=lambda element: own[element].end_yr)
        latest_yr = min(latest_yr, own[worst].end_yr)
        if own[worst].end_yr < end_yr:
            end_yr, ending = own[worst].end_yr, elements[worst]
    name = f"element {ending.records.name}" if ending else "rupture"
    steel = f"{name}, at its own pace," if ending else "the bare steel"
    event = f"{steel} is below β = {TARGET_BETA} against rupture"
    range_yr = min(earliest.end_yr, end_yr), latest_yr
    member.limits.append(Limit(end_yr, name, event, range_yr))
    if abs(end_yr - national.end_yr) > allowance.NOTICEABLE_YR:
        result.basis = "site"
    allowance.compare_with_national(member, end_yr, national.end_yr, elements)
    _explain(gauged, placed, ending)
    if site.end_yr:  # a tendon that was overloaded as new owes that to no element
        past = {element for element, outcome in own.items() if outcome.end_yr <= (result.age_yr or 0.0)}
        allowance.apply_elements_past_their_end(member, elements, past)
    _apply_probability(gauged, site.p_now, own, is_reassuring=not ending and not _has_parted(gauged.case))


def _apply_probability(gauged: Gauged, p_now: float, own: dict[int, _Outcome], is_reassuring: bool) -> None:
    member, elements = gauged.case.member, gauged.elements
    text = f"The probability that one element has ruptured by now is {words.share(p_now)}."
    in_service = [
        (own[i].p_now, elements[i].records.name) for i in own if elements[i].records.element.role != "coupon"
    ]
    worst_p, name = max(in_service, default=(0.0, ""))
    if p_now >= CRITICAL_PROBABILITY:
        member.critical_reasons.insert(0, text)
    elif worst_p >= CRITICAL_PROBABILITY:
        member.result.basis = "site"
        reason = f"At its own loss, the probability that {name} has ruptured is {words.share(worst_p)}."
        member.critical_reasons.append(reason)
    elif is_reassuring:  # beside a broken or a worse element, it would falsely reassure
        member.result.reasons.insert(0, text)


def _has_parted(case: Case) -> bool:
    elements = case.member.elements
    broken = any(loss.parted for element in elements for _, loss in element.losses)
    return broken or any(probe.flaw == "fracture" for element in elements for probe in element.records.probes)


def _add_allowance_limits(batch: list[Gauged]) -> None:
    questions = []
    for case, evidence, _ in batch:
        result = case.result
        result.allowance_um = float(case.steel.allowance_um or 0)
        now, design_life = (
            (age_yr or 0.0) ** LOSS_EXPONENT for age_yr in (result.age_yr, result.design_life_yr)
        )
        questions.append(Question(_CHART, [_CHART], evidence, 0.0, result.allowance_um, now, design_life))
    end_share = batch[0].case.member.policy.end_of_life_pct / 100
    for gauged, found in zip(batch, forecast(questions, end_share), strict=True):
        member, in_years = gauged.case.member, _in_years(found)
        if allowance.is_computable(member, in_years):
            _explain(gauged, found.placed[0], allowance.apply_forecast(member, in_years, gauged.elements, []))


def _in_years(found: Forecast) -> Forecast:
    """The chart's ages are years to the power 0.8."""
    power = 1 / LOSS_EXPONENT
    return replace(
        found,
        end_yr=found.end_yr**power,
        earliest_end_yr=found.earliest_end_yr**power,
        latest_end_yr=found.latest_end_yr**power,
        percentile_ages_yr=[age**power for age in found.percentile_ages_yr],
        national_end_yr=found.national_end_yr**power,
    )


def _explain(gauged: Gauged, placed: Placed, ending: Interpreted | None) -> None:
    member, result = gauged.case.member, gauged.case.result
    member.placed = [placed]
    result.loss_coefficient = bare_steel.site_coefficient(placed) if gauged.evidence else NATIONAL_LOSS
    result.evidence = explain(gauged.elements, gauged.evidence, [placed], 0.0, ending)
