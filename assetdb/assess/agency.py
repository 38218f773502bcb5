"""How the agency's own settings enter a forecast, and what they may not hide (ours).

Bad news counts everywhere: every wall starts from an adverse shift, so that a stray reading cannot clear one
of it. Good news is for walls that have nothing else to go on, and is checked against the result without it.
"""

from collections.abc import Iterable

from scipy.special import ndtr

from assetdb import words
from assetdb.assess.evidence.records import records_of
from assetdb.assess.member import IN_FILL, Concern, Favour, Member
from assetdb.assess.rules.inspections import condition_of
from assetdb.assess.verdict import status_of

MEASURE = "Take half-cell and LPR readings on three or more elements, or expose them."
_ON_ADOPTED_RATES = IN_FILL._replace(
    grounds=IN_FILL.grounds
    | {
        "population": "On the agency's adopted rates for this fill",
        "assumed": "On the agency's adopted rates for an assumed fill",
    },
    rates="the agency's adopted rates",
)
_STARTS_FROM = "The forecast starts from the rates that the agency adopted"  # stored, so never reword it
_WITHOUT_FAVOURS = {"near_end": "would be near or past its end", "watch": "would be watched"}


def apply_shift(member: Member, metal: str, resistivity_ohm_cm: float) -> None:
    """For a strip or grid whose fill has been described."""
    shift = member.policy.shifts.get(metal)
    if not shift or not shift.score or shift.adopted_on > member.as_of:
        return
    if shift.score < 0:
        if not _is_like_the_measured(member) or resistivity_ohm_cm < shift.least_ohm_cm:
            return
        member.favours.append(
            Favour(f"the rates that the agency adopted on {shift.adopted_on}", MEASURE, needs_reading=True)
        )
    member.evidence.shift, member.wording = shift.score, _ON_ADOPTED_RATES
    member.result.assumptions.append(
        f"{_STARTS_FROM} on {shift.adopted_on}, by which its "
        f"typical {metal} element lies at the {words.percentile(100 * float(ndtr(shift.score)))} percentile "
        "of the nation's."
    )


def uses_adopted_rates(assumptions: Iterable[str]) -> bool:
    """Of a result, by its assumptions. Its `basis` is the same under national and adopted rates."""
    return any(sentence.startswith(_STARTS_FROM) for sentence in assumptions)


def _is_like_the_measured(member: Member) -> bool:
    """Whether good news from other walls can speak for it: it is known, and its wall is unread."""
    is_known = member.on_record and member.result.basis == "population"
    is_read = any(records_of(element, member.as_of).last_on for element in member.wall.elements)
    return member.credits_settings and is_known and not is_read


def safer_of(favoured: Member, without: Member) -> Member:
    """The one to report, of a reinforcement assessed with and without the settings that lengthen its life.

    They never lift steel that would be critical, or would be flagged and has any other concern. Other steel
    that would be flagged is watched at best.
    """
    if not favoured.favours:
        return without  # it is the same, unless it shares a section with steel that is favoured
    status = status_of(without)
    names = words.listed([favour.name for favour in favoured.favours])
    if status == "critical" or (status == "near_end" and _has_concerns(without)):
        without.result.reasons.append(f"Steel in this state gets no longer life from {names}.")
        return without
    if status == status_of(favoured) or status not in _WITHOUT_FAVOURS:
        return favoured
    reason = f"But for {names}, the steel {_WITHOUT_FAVOURS[status]}."
    if status == "near_end":
        for favour in favoured.favours:
            favoured.watch_reasons.append(Concern(reason, favour.action, favour.needs_reading))
    else:
        favoured.result.reasons.insert(0, reason)
    return favoured


def _has_concerns(member: Member) -> bool:
    if member.watch_reasons or member.findings or member.missing_facts:
        return True
    return condition_of(member.wall, member.as_of).status in ("watch", "critical")
