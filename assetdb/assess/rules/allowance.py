"""The life of steel that is held against its allowance: strips, grids and unstressed nails (ours)."""

import math
from typing import NamedTuple

from assetdb import words
from assetdb.assess.evidence.elements import Interpreted
from assetdb.assess.forecast import Forecast
from assetdb.assess.member import CORRECT_THE_RECORD, LONGEST_LIFE_YR, Limit, Member

CRITICAL_SHARE = 0.5
FEWEST_PAST_THEIR_END = 3
NOTICEABLE_YR = 0.05  # readings that move a life by less have not changed it


class OwnEnd(NamedTuple):
    age_yr: float
    element: int


def apply_forecast(
    member: Member, forecast: Forecast, elements: list[Interpreted], own_ends: list[OwnEnd]
) -> Interpreted | None:
    """`own_ends` are ends that the chart does not give. Returns the element that sets the life, if any."""
    result, allowance = member.result, words.um(member.result.allowance_um or 0)
    result.p_exceeded_now = forecast.p_exceeded_now
    result.p_exceeded_at_design_life = forecast.p_exceeded_at_design_life
    result.age_p01_yr, result.age_p05_yr, result.age_p50_yr = [
        round(min(age_yr, _age(member) + LONGEST_LIFE_YR), 2) for age_yr in forecast.percentile_ages_yr
    ]
    member.percentile_ages_yr = forecast.percentile_ages_yr
    member.placed, member.toward_next_row = forecast.placed, forecast.toward_next_row

    end_yr, ending = forecast.end_yr, forecast.ending_element
    if own_ends and min(own_ends).age_yr < end_yr:
        end_yr, ending = min(own_ends)
    latest_yr = min([forecast.latest_end_yr, *(own.age_yr for own in own_ends)])
    if ending is None:
        name = "allowance"
        event = f"{member.policy.end_of_life_pct:g}% of the elements have used their {allowance} allowance"
    else:
        name = f"element {elements[ending].records.name}"
        event = f"{name}, at its own pace, has used the {allowance} allowance"
    member.limits.append(Limit(end_yr, name, event, (min(forecast.earliest_end_yr, end_yr), latest_yr)))
    if abs(end_yr - forecast.national_end_yr) > NOTICEABLE_YR:
        result.basis = "site"
    compare_with_national(member, end_yr, forecast.national_end_yr, elements)

    past = forecast.elements_past_their_end | {own.element for own in own_ends if own.age_yr <= _age(member)}
    apply_elements_past_their_end(member, elements, past)
    _apply_share_now(member, is_reassuring=ending is None and not _has_parted(member))
    return None if ending is None else elements[ending]


def is_computable(member: Member, forecast: Forecast) -> bool:
    figures = (forecast.end_yr, forecast.latest_end_yr, forecast.p_exceeded_now, *forecast.percentile_ages_yr)
    if math.isfinite(sum(figures)):
        return True
    reason = "The recorded values are too large or too small to compute a life."
    member.add_missing_fact(reason, CORRECT_THE_RECORD)
    return False


def compare_with_national(
    member: Member, end_yr: float, national_yr: float, elements: list[Interpreted]
) -> None:
    result, used = member.result, sum([element.is_used for element in elements])
    if not used:
        result.missing.append("No reading or direct observation of the steel is in use.")
        return
    records = f"The records of {words.count(used, 'element')}"
    if abs(end_yr - national_yr) <= NOTICEABLE_YR:
        result.reasons.append(f"{records} leave the life as {member.wording.rates} give it.")
        return
    verb = "lengthen" if end_yr > national_yr else "shorten"
    change = words.years(abs(end_yr - national_yr), most=100)
    result.reasons.append(f"{records} {verb} the life by {change}, against {member.wording.rates}.")
    if end_yr > national_yr:
        result.trust_lapses_on = max([e.good_news_until for e in elements if e.good_news_until], default=None)


def apply_elements_past_their_end(member: Member, elements: list[Interpreted], past: set[int]) -> None:
    if len(past) < FEWEST_PAST_THEIR_END:
        return
    # Only an element that was shown to be sound waters the count down: no coupon, and no ungauged rust.
    sound = {index for index, element in enumerate(elements) if _is_bounded_by_a_look(element)}
    seen = len(past | sound)
    if 2 * len(past) >= seen:
        member.result.basis = "site"
        member.critical_reasons.append(
            f"At their own pace, {len(past)} of the {seen} elements seen are likely past their end by now."
        )


def _is_bounded_by_a_look(element: Interpreted) -> bool:
    return (
        bool(element.looks) and not element.why_not_own and all(k.most_um < math.inf for k in element.looks)
    )


def _apply_share_now(member: Member, is_reassuring: bool) -> None:
    result = member.result
    share = result.p_exceeded_now or 0.0
    if share < CRITICAL_SHARE and not is_reassuring:
        return  # beside a measured fault, a small share would falsely reassure
    text = (
        f"{words.share(share)} of the elements are likely to have used their "
        f"{words.um(result.allowance_um or 0)} allowance by now; this is not a probability of collapse."
    )
    if share >= CRITICAL_SHARE:
        member.critical_reasons.insert(0, f"{member.wording.grounds[result.basis]}, {text}")
    else:
        result.reasons.insert(0, text[0].upper() + text[1:])


def _has_parted(member: Member) -> bool:
    return any(loss.parted for element in member.elements for _, loss in element.losses)


def _age(member: Member) -> float:
    return member.result.age_yr or 0.0
