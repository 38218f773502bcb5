"""A wall's result: its worst reinforcement's, joined with its condition and any engineer's judgement."""

from contextlib import suppress
from dataclasses import fields
from datetime import date
from operator import attrgetter

from assetdb.assess import repairs
from assetdb.assess.member import CORRECT_THE_RECORD, ENTER_REINFORCEMENT, FOLLOW_UP, NONE_ON_RECORD, Member
from assetdb.assess.rules.inspections import Condition, condition_of
from assetdb.assess.rules.judgement import apply_judgement
from assetdb.assess.timeline import carries, is_built
from assetdb.facts import STEEL_KINDS, Wall
from assetdb.planning import priority
from assetdb.results import LIKELIHOODS, NEAR_THE_END, WORST_FIRST, ReinforcementResult, Verdict, WallResult

UNREINFORCED_KINDS = ("gravity", "cantilever")
# By finer type, the steel that the wall itself is made of. No model here forecasts its corrosion.
UNFORECAST_STEEL = {
    "gabion": "wire baskets",
    "bin": "steel bins",
    "soldier_pile": "steel piles",
    "sheet_pile": "steel sheet piles",
}
OPEN_FINDING = "Open finding: "
ACT_ON_URGENT = "Have an engineer evaluate the urgent finding now, and make the site safe if need be."
MEND_OR_RATE = "Plan the repair of the part that is named, and rate it again afterwards."
_FIELDS = [field.name for field in fields(Verdict)]
_figures = attrgetter(*_FIELDS)


def result_of(wall: Wall, members: list[Member], as_of: date) -> WallResult:
    standing = repairs.as_repaired(wall, as_of)
    result = _of_members(members) if members else _without_steel(standing, as_of)
    if members and (steel := UNFORECAST_STEEL.get(wall.subtype)):
        result.reasons.append(f"This covers the reinforcement only. The wall's {steel} have no forecast.")
    _complete(standing, members, result, as_of)
    if wall.repairs:
        _tell_repairs(wall, result, as_of)
    return result


def result_of_failure(wall: Wall, reason: str, as_of: date) -> WallResult:
    result = _unknown(reason, CORRECT_THE_RECORD)
    result.likelihood = LIKELIHOODS["unknown"]
    # Each step that can still be taken: a faulty reading must not hide an urgent finding.
    with suppress(Exception):
        _complete(repairs.as_repaired(wall, as_of), [], result, as_of)
    return result


def _complete(wall: Wall, members: list[Member], result: WallResult, as_of: date) -> None:
    result.steel_status = result.status
    _tell_findings(result, result.findings)
    _apply_condition(wall, result, condition_of(wall, as_of))
    result.flagged = result.status in NEAR_THE_END or bool(result.findings)
    if wall.judgements:
        apply_judgement(wall, result, as_of)
    result.last_reading_on = _last_reading_on(wall, as_of)
    priority.add_planning_figures(wall, members, result, as_of)


def _tell_repairs(wall: Wall, result: WallResult, as_of: date) -> None:
    result.reasons += repairs.explain(wall, as_of)
    if replacement := repairs.last_replacement(wall, as_of):
        result.replaced_on = replacement.completed_on


def _last_reading_on(wall: Wall, as_of: date) -> date | None:
    days = [r.measured_on for e in wall.elements for r in e.readings if not r.excluded_reason]
    days += [o.observed_on for e in wall.elements for o in e.observations if not o.excluded_reason]
    return max([day for day in days if day <= as_of], default=None)


def _unknown(reason: str, action: str) -> WallResult:
    reasons = [f"No life can be given. {reason}"]
    return WallResult(status="unknown", reasons=reasons, missing=[reason], next_action=action)


def _without_steel(wall: Wall, as_of: date) -> WallResult:
    action = "Inspect the wall, and rate its parts."
    idle_action = "No corrosion work is needed."
    if steel := UNFORECAST_STEEL.get(wall.subtype):
        action = idle_action = f"Inspect the {steel} for rust and lost section, and rate the wall's parts."
    if not wall.in_service:
        reason, action = "The wall is out of service.", idle_action
    elif not is_built(wall, as_of):
        reason, action = f"The wall had not been built by {as_of}.", idle_action
    elif steel:
        result = _unknown(f"The wall's {steel} can corrode, and there is no forecast for them.", action)
        if wall.kind in STEEL_KINDS:
            result.missing.append(NONE_ON_RECORD)
        return result
    elif wall.kind in UNREINFORCED_KINDS:
        reason = f"This {wall.kind} wall has no buried metal reinforcement on record."
    elif wall.kind not in STEEL_KINDS and any(carries(wall, r, as_of) for r in wall.reinforcements):
        reason = "The wall's reinforcement is geosynthetic, with no buried metal."
    else:
        return _unknown(NONE_ON_RECORD, ENTER_REINFORCEMENT)
    return WallResult(status="not_applicable", reasons=[reason], next_action=action)


def _rank(member: Member) -> tuple[int, float]:
    left_yr = member.result.remaining_life_yr
    return WORST_FIRST.index(member.result.status), float("-inf") if left_yr is None else left_yr


def _of_members(members: list[Member]) -> WallResult:
    """The status and its reasons are the worst member's. The figures are of the one with the least life."""
    worst, *others = [member.result for member in sorted(members, key=_rank)]
    shortest = worst
    for other in others:
        left_yr, least_yr = other.remaining_life_yr, shortest.remaining_life_yr
        if left_yr is not None and least_yr is not None and left_yr < least_yr:
            shortest = other
    wall = WallResult(**dict(zip(_FIELDS, _figures(shortest), strict=True)))
    wall.status, wall.basis, wall.next_action = worst.status, worst.basis, worst.next_action
    wall.reinforcements = [member.result for member in members if member.kind or member.on_record]
    wall.governing_reinforcement = shortest.reinforcement or None
    wall.reasons, wall.assumptions = list(worst.reasons), list(worst.assumptions)
    wall.missing, wall.findings = list(worst.missing), list(worst.findings)
    wall.keyed_findings = [found for member in members for found in (*member.seen_damage, *member.findings)]
    if others:
        wall.reasons.append(f"{_name(worst)} is the worst of the wall's {len(members)}.")
    for other in others:
        label = f"{_name(other)}:"
        if other is shortest or other.status in (*NEAR_THE_END, "unknown"):
            wall.reasons.append(f"{label} {other.reasons[0]}")
        wall.missing += [f"{label} {text}" for text in other.missing if text not in worst.missing]
        wall.findings += [text for text in other.findings if text not in wall.findings]
    return wall


def _name(part: ReinforcementResult) -> str:
    return f"Reinforcement {part.reinforcement}" if part.reinforcement else "The assumed reinforcement"


def _tell_findings(result: WallResult, findings: list[str]) -> None:
    """A finding leads, unless the steel is near its end: it is then the only cause of the flag."""
    told = [f"{OPEN_FINDING}{text}" for text in findings]
    if not told:
        return
    if result.status not in NEAR_THE_END:
        result.reasons[:0], result.next_action = told, FOLLOW_UP
        return
    result.reasons[1:1] = told
    if not result.next_action.startswith("Have an engineer"):
        result.next_action = f"{FOLLOW_UP} {result.next_action}"


def _apply_condition(wall: Wall, result: WallResult, condition: Condition) -> None:
    result.condition = condition.rating
    if condition.status == "not_applicable":
        return
    urgent = list(dict.fromkeys(finding.text for finding in condition.urgent))
    poor = list(dict.fromkeys(finding.text for finding in condition.poor))
    is_worse = WORST_FIRST.index(condition.status) < WORST_FIRST.index(result.status)
    governs = is_worse and (wall.in_service or condition.status != "good")

    if condition.summary and condition.summary not in poor:
        if governs and not urgent:
            result.reasons.insert(0, condition.summary)
            result.next_action = (
                MEND_OR_RATE if condition.status == "watch" else "Keep to routine inspection."
            )
        else:
            result.reasons.append(condition.summary)
    _tell_findings(result, poor)
    if urgent:
        result.reasons[:0], result.next_action = [f"{OPEN_FINDING}{text}" for text in urgent], ACT_ON_URGENT
    if governs:
        result.status = condition.status
    result.findings = [*urgent, *result.findings, *poor]
    result.keyed_findings += [*condition.urgent, *condition.poor]
