"""An engineer's judgement, beside the computed status (ours). It can raise a flag and never lowers one."""

from dataclasses import replace
from datetime import date

from assetdb.assess.repairs import as_repaired
from assetdb.assess.rules import inspections
from assetdb.assess.version import METHOD_VERSION
from assetdb.facts import Judgement, Outlook, Wall
from assetdb.results import NEAR_THE_END, WORST_FIRST, WallResult

ACT_ON_JUDGEMENT = "Act on the engineer's judgement."
JUDGE_AGAIN = "Have an engineer evaluate the wall, and judge it again."
SHORTER_BY_YR = 2  # one year can be rounding
_RANKS: dict[str, int] = {status: rank for rank, status in enumerate(WORST_FIRST)}
_RANKS["not_applicable"] = _RANKS["good"]  # to call a gravity wall good is no bad news


def is_worse(status: str, than: str) -> bool:
    return _RANKS[status] < _RANKS[than]


def outlook(wall: Wall, result: WallResult, as_of: date) -> Outlook:
    elements = as_repaired(wall, as_of).elements
    looks = [seen for element in elements for seen in element.observations if not seen.excluded_reason]
    broken = sum(bool(seen.broken) and seen.observed_on <= as_of for seen in looks)
    keys = result.finding_keys
    return Outlook(result.status, result.basis, result.end_of_life_year, keys, broken, METHOD_VERSION)


def in_force(wall: Wall, as_of: date) -> Judgement | None:
    latest = _latest(wall, as_of)
    return latest if latest and latest.expires_on >= as_of else None


def _latest(wall: Wall, as_of: date) -> Judgement | None:
    """It replaces all before it, and they do not come back when it lapses."""
    made = [one for one in wall.judgements if one.judged_on <= as_of]
    return max(made, key=lambda one: (one.judged_on, one.judgement), default=None)


def restated(judgement: Judgement, on_its_day: WallResult) -> Judgement:
    """With the figures and findings that today's method gives for its day. Its status stays."""
    keys = [key for key in on_its_day.finding_keys if not key.startswith(inspections.KEY_PREFIX)]
    seen = replace(
        judgement.seen,
        basis=on_its_day.basis,
        end_of_life_year=on_its_day.end_of_life_year,
        finding_keys=[*judgement.seen.finding_keys, *keys],
        method_version=METHOD_VERSION,
    )
    return replace(judgement, seen=seen)


def apply_judgement(wall: Wall, result: WallResult, as_of: date) -> None:
    latest = _latest(wall, as_of)
    if latest is None:
        return
    result.judgement_expires_on = latest.expires_on
    # A judgement that was graver than the status of its own day keeps its flag after the status catches up.
    is_warning = is_worse(latest.status, result.status) or is_worse(latest.status, latest.seen.status)
    if latest.expires_on < as_of:
        result.judgement_state = "lapsed"
        if not is_warning:  # time ends a reassurance, but it does not make a wall safe
            return
    elif _is_overtaken(latest, outlook(wall, result, as_of)):
        result.judgement_state = "overtaken"
    else:
        result.judgement_state = "stands"
    result.judged_status, result.judged_by = latest.status, latest.engineer
    result.judged_reason = latest.reason
    if is_warning and not result.flagged:
        result.flagged = True
        result.next_action = JUDGE_AGAIN if result.judgement_state == "lapsed" else ACT_ON_JUDGEMENT
    if is_warning or result.judgement_state == "overtaken":
        result.reasons.append(sentence(result))


def sentence(result: WallResult) -> str:
    """Blank where there is no judgement."""
    status = (result.judged_status or "").replace("_", " ")
    if result.judgement_state == "lapsed":
        lapse = f"The engineer's judgement lapsed after {result.judgement_expires_on}."
        if status:
            return f"{lapse} It was “{status}”, and counts until the wall is judged again."
        return lapse
    if not status:
        return ""
    if result.judgement_state == "overtaken":
        return f"Worse evidence has overtaken the judgement “{status}” by {result.judged_by}."
    return f"{result.judged_by} judges the wall “{status}”: {(result.judged_reason or '').rstrip('.')}."


def comes_sooner(was_year: int | None, now_year: int | None, newly_measured: bool) -> bool:
    """Whether the end of life has moved enough to be news. First readings need only move it at all."""
    if was_year is None or now_year is None:
        return False
    return was_year - now_year >= (1 if newly_measured else SHORTER_BY_YR)


def _is_overtaken(judgement: Judgement, now: Outlook) -> bool:
    then = judgement.seen
    new_damage = now.broken > then.broken or not set(now.finding_keys) <= set(then.finding_keys)
    if not is_worse(now.status, judgement.status):
        return new_damage and judgement.status not in NEAR_THE_END
    if new_damage or then.was_overtaken or is_worse(now.status, then.status):
        return True
    if then.status == "unknown" and now.status != "unknown":
        return True
    newly_measured = now.basis == "site" and then.basis != "site"
    return comes_sooner(then.end_of_life_year, now.end_of_life_year, newly_measured)
