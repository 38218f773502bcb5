"""Values that await confirmation (ours). Each counts only where it makes the verdict worse."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from itertools import chain, combinations
from typing import Any, TypeVar

from assetdb.assess.member import Concern, Member
from assetdb.facts import Anchorage, Doubt, Reinforcement, Wall
from assetdb.results import WORST_FIRST, WallResult

CONFIRM = "Confirm or correct the doubtful values, under Data quality."
MOST_GROUPS = 5  # each doubles the work
MOST_TOLD = 3

T = TypeVar("T")
Blanks = dict[tuple[str, int | None], set[str]]  # field names, by table and id


def at_their_worst(walls: Sequence[Wall], assess: Callable[[list[Wall]], list[WallResult]]) -> list[Wall]:
    """Each wall with those of its doubtful values set aside that would make it look better."""
    chosen = list(walls)
    variants = [(place, variant) for place, wall in enumerate(walls) for variant in _variants(wall)]
    worst: dict[int, tuple[int, bool, float]] = {}
    for (place, variant), result in zip(variants, assess([each for _, each in variants]), strict=True):
        if place not in worst or _rank(result) < worst[place]:
            chosen[place], worst[place] = variant, _rank(result)
    return chosen


def _rank(result: WallResult) -> tuple[int, bool, float]:
    """The lowest is the worst."""
    life_yr = result.remaining_life_yr
    return (
        WORST_FIRST.index(result.steel_status),
        not result.flagged,
        float("inf") if life_yr is None else life_yr,
    )


def _variants(wall: Wall) -> list[Wall]:
    """One for each choice of groups to set aside, so that good and bad news cannot offset each other."""
    if not wall.doubts:
        return []
    by_cause = defaultdict(list)
    for doubt in wall.doubts:
        by_cause[doubt.table, doubt.field, doubt.cause].append(doubt)
    groups = list(by_cause.values())
    while len(groups) > MOST_GROUPS:
        last = groups.pop()
        groups[-1] += last
    choices = [choice for size in range(len(groups) + 1) for choice in combinations(groups, size)]
    return [_without(wall, list(chain(*choice))) for choice in choices]


def _without(wall: Wall, set_aside: list[Doubt]) -> Wall:
    if not set_aside:
        return wall
    blanks: Blanks = defaultdict(set)
    for doubt in set_aside:
        blanks[doubt.table, doubt.id].add(doubt.field)

    def blanked(table: str, records: list[Any]) -> list[Any]:
        return [_blank(record, blanks.get((table, record.id), set())) for record in records]

    def steel_without(steel: Reinforcement) -> Reinforcement:
        steel = replace(steel, samples=blanked("backfill_samples", steel.samples))
        if isinstance(steel, Anchorage):
            steel.anchor = _blank(steel.anchor, blanks.get(("reinforcements", steel.id), set()))
        return steel

    elements = [
        replace(
            element,
            readings=blanked("ndt_results", element.readings),
            observations=blanked("direct_observations", element.observations),
        )
        for element in blanked("elements", wall.elements)
    ]
    fills = [replace(fill, samples=blanked("backfill_samples", fill.samples)) for fill in wall.unlinked_fills]
    aside = set(set_aside)
    return replace(
        _blank(wall, {doubt.field for doubt in set_aside if doubt.table == "walls"}),
        reinforcements=[steel_without(steel) for steel in blanked("reinforcements", wall.reinforcements)],
        elements=elements,
        unlinked_fills=fills,
        doubts=[replace(doubt, is_set_aside=doubt in aside) for doubt in wall.doubts],
    )


def _blank(record: T, names: set[str]) -> T:
    """A copy in which those fields are unknown. A measurement with no date is excluded."""
    if not names:
        return record
    dataclass: Any = record
    changes = {}
    for field in fields(dataclass):
        if field.name in names and field.default in (None, ""):
            changes[field.name] = field.default
        elif field.name in names:
            changes["excluded_reason"] = "Its date awaits confirmation."
    copy: T = replace(dataclass, **changes)
    return copy


def apply_doubtful_values(member: Member) -> None:
    """Neither the value nor its absence need be the truth: 0.9 µm may be 0.9 mm. So the steel is not good."""
    doubts = member.wall.doubts
    if not doubts:
        return
    reasons = []
    for doubt in doubts[:MOST_TOLD]:
        use = "It is left out until it is confirmed." if doubt.is_set_aside else "It is not yet confirmed."
        reasons.append(f"{doubt.record}: {doubt.text} {use}")
    if len(doubts) > MOST_TOLD:
        reasons.append(f"In all, {len(doubts):,} values await confirmation.")
    concerns = [Concern(reason, CONFIRM) for reason in reasons]
    member.watch_reasons[:0] = concerns  # other concerns may follow from a value that is left out
    if member.missing_facts and any(doubt.is_set_aside for doubt in doubts):
        member.missing_facts[:0] = concerns


def ask_for_confirmation(wall: Wall, result: WallResult) -> None:
    """It follows any other action, since a doubt is no reason to put that off."""
    if wall.doubts and result.reinforcements and CONFIRM not in result.next_action:
        result.next_action = f"{result.next_action} {CONFIRM}"
