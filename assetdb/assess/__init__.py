"""From the facts on record to each wall's status and remaining life.

1. `doubtful` sets aside any unconfirmed value that would make a wall look better.
   `gathering` makes a `Member` of each reinforcement that carries a wall.
2. `evidence` says what its elements' records show, and `forecast` reads its life off the growth `chart`.
3. `rules` add limits on its life, and concerns. Those for one kind of steel take all such members at once.
4. `verdict` lets the shortest limit and the gravest concern govern.
5. `wall` joins the worst member with the wall's condition and any engineer's judgement.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from assetdb.assess import agency, doubtful, repairs, verdict
from assetdb.assess.gathering import members_of
from assetdb.assess.member import ENTER_REINFORCEMENT, NONE_ON_RECORD, Member, attempt, failure
from assetdb.assess.rules import damage, doubts, judgement, levels, sacrificial, tensioned
from assetdb.assess.rules.tensioned.condition import apply_tests_of_other_steel
from assetdb.assess.version import METHOD_VERSION
from assetdb.assess.wall import result_of, result_of_failure
from assetdb.errors import InputError, require_non_negative
from assetdb.facts import ANCHOR_KINDS, Policy, Wall
from assetdb.results import WallResult

__all__ = ["METHOD_VERSION", "assess_members", "assess_walls"]

ASSESSORS: dict[str, Callable[[list[Member]], None]] = {
    "strip": sacrificial.assess,
    "grid": sacrificial.assess,
    **dict.fromkeys(ANCHOR_KINDS, tensioned.assess),
}
# These take each member of any kind, after its assessor.
RULES: list[Callable[[Member], None]] = [
    damage.apply_observed_damage,
    apply_tests_of_other_steel,
    levels.apply_gaps_and_pullout,
    doubts.apply_corrosion_seen,
    doubts.apply_exposure,
    doubtful.apply_doubtful_values,
]
_WALLS_AT_ONCE = 1000


def assess_walls(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[WallResult]:
    """One result for each wall, in order. A wall that cannot be computed is `unknown`, with its reason."""
    require_non_negative(near_end_yr=policy.near_end_yr, watch_yr=policy.watch_yr)
    if not 0 < policy.end_of_life_pct < 100:
        raise InputError(f"end_of_life_pct: must be between 0 and 100; got {policy.end_of_life_pct}.")
    results = []
    for start in range(0, len(walls), _WALLS_AT_ONCE):
        results += _assess(walls[start : start + _WALLS_AT_ONCE], policy, as_of)
    return results


def assess_members(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[list[Member]]:
    """Each wall's reinforcements, with the working behind their results."""
    return _members(_at_their_worst(walls, policy, as_of), policy, as_of)


def _at_their_worst(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[Wall]:
    return doubtful.at_their_worst(walls, partial(_results, policy=policy, as_of=as_of))


def _members(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[list[Member]]:
    by_wall = [members_of(wall, policy, as_of) for wall in walls]
    _apply_rules([member for own in by_wall for member in own])
    _check_favours(by_wall, walls, policy, as_of)
    members = [member for own in by_wall for member in own]
    _doubt_old_digs(members, policy, as_of)
    for member in members:
        verdict.conclude(member)
    return by_wall


def _assess(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[WallResult]:
    results = _results(_at_their_worst(walls, policy, as_of), policy, as_of)
    for wall, result in zip(walls, results, strict=True):
        if wall.doubts:
            doubtful.ask_for_confirmation(repairs.as_repaired(wall, as_of), result)
    return results


def _results(walls: Sequence[Wall], policy: Policy, as_of: date) -> list[WallResult]:
    try:
        walls = [_with_comparable_judgement(wall, policy, as_of) for wall in walls]
        by_wall = _members(walls, policy, as_of)
        return [result_of(wall, members, as_of) for wall, members in zip(walls, by_wall, strict=True)]
    except Exception as error:
        if len(walls) == 1:
            return [result_of_failure(walls[0], failure(error), as_of)]
        half = len(walls) // 2  # close in on the wall at fault
        return _results(walls[:half], policy, as_of) + _results(walls[half:], policy, as_of)


def _apply_rules(members: list[Member]) -> None:
    batches: dict[Callable[[list[Member]], None], list[Member]] = {}
    for member in members:
        batches.setdefault(ASSESSORS.get(member.kind, _have_no_method), []).append(member)
    for assessor, batch in batches.items():
        assessor(batch)
    for member in members:
        for rule in RULES:
            attempt(member, rule)


def _check_favours(by_wall: list[list[Member]], walls: Sequence[Wall], policy: Policy, as_of: date) -> None:
    """Assess steel again without the settings that lengthen its life, to see what it owes to them."""
    retried = {}
    for place, own in enumerate(by_wall):
        if any(member.favours for member in own):
            retried[place] = members_of(walls[place], policy, as_of)
    all_retried = [member for own in retried.values() for member in own]
    for member in all_retried:
        member.credits_settings = False
    _apply_rules(all_retried)
    for place, without in retried.items():
        by_wall[place] = list(map(agency.safer_of, by_wall[place], without))


def _doubt_old_digs(members: list[Member], policy: Policy, as_of: date) -> None:
    """Assess good steel again with no credit for old digs, to see whether it owes its status to them."""
    suspects = [
        member for member in members if member.has_old_good_news and verdict.status_of(member) == "good"
    ]
    retried = []
    for member in suspects:
        again = next(
            m for m in members_of(member.wall, policy, as_of) if m.reinforcement is member.reinforcement
        )
        again.credits_old_digs = False
        retried.append(again)
    _apply_rules(retried)
    for member, again in zip(suspects, retried, strict=True):
        if verdict.status_of(again) != "good":
            doubts.apply_old_dig(member)


def _with_comparable_judgement(wall: Wall, policy: Policy, as_of: date) -> Wall:
    """A new method moves every figure, and that is no new evidence. So restate what the engineer saw."""
    latest = judgement.in_force(wall, as_of) if wall.judgements else None
    if latest is None or latest.seen.method_version == METHOD_VERSION:
        return wall
    [on_its_day] = _assess([replace(wall, judgements=[])], policy, latest.judged_on)
    return replace(wall, judgements=[judgement.restated(latest, on_its_day)])


def _have_no_method(members: list[Member]) -> None:
    for member in members:
        if member.kind:
            member.add_missing_fact(
                f"There is no method for reinforcement of the kind {member.kind}.",
                "Have an engineer assess this reinforcement from its inspection and test records.",
            )
        elif member.on_record:
            reason = "The kind of reinforcement is not on record."
            member.add_missing_fact(reason, "Enter the kind of reinforcement.")
        else:
            member.add_missing_fact(NONE_ON_RECORD, ENTER_REINFORCEMENT)
