"""A date of retirement alone does not take the load off a reinforcement (ours). Other steel must take it."""

from dataclasses import replace
from datetime import date

from assetdb import words
from assetdb.assess.member import Concern
from assetdb.assess.timeline import carries, placed_on, start_of_works
from assetdb.facts import Anchorage, Reinforcement, Wall

RECORD_THE_WORK = (
    "Enter the quantity of the old and of the new reinforcement, or record the repair that replaced the wall "
    "or took its whole load."
)


def check_retirements(wall: Wall, as_of: date) -> tuple[Wall, list[Concern]]:
    """The wall with the steel back in service that too little has replaced, and what is missing."""
    retired = [steel for steel in wall.reinforcements if _was_retired(steel, as_of)]
    if not retired:
        return wall, []
    concerns = []
    still_loaded: set[str] = set()
    for day in sorted({steel.retired_on for steel in retired if steel.retired_on}):
        leaving = [steel for steel in retired if steel.retired_on == day]
        old, new = _gone_since(wall, retired, day), _added_since(wall, day, as_of)
        old_count, new_count = _count(old), _count(new)
        names = words.listed([steel.code for steel in leaving])
        if not new:
            shortfall = "no newer reinforcement is on record in its place"
        elif new_count is not None and new_count < sum(steel.quantity or 0 for steel in old):
            shortfall = f"{words.count(new_count, 'new element')} cannot stand for all that was retired"
        else:
            if old_count is None or new_count is None:
                reason = f"Reinforcement {names} is retired, but no quantities show that as much replaced it."
                concerns.append(Concern(reason, RECORD_THE_WORK))
            continue
        still_loaded.update(steel.code for steel in leaving)
        reason = f"Reinforcement {names} is retired, but still counts: {shortfall}."
        concerns.append(Concern(reason, RECORD_THE_WORK))
    steels = []
    for steel in wall.reinforcements:
        steels.append(replace(steel, retired_on=None) if steel.code in still_loaded else steel)
    return replace(wall, reinforcements=steels), concerns


def _was_retired(steel: Reinforcement, as_of: date) -> bool:
    """A temporary anchor was never meant to be replaced."""
    if steel.retired_on is None or steel.retired_on > as_of:
        return False
    return not (isinstance(steel, Anchorage) and steel.anchor.temporary)


def _gone_since(wall: Wall, retired: list[Reinforcement], day: date) -> list[Reinforcement]:
    """With the old steel that was retired later, so that no new element stands for two."""
    gone = []
    for steel in retired:
        assert steel.retired_on
        is_old = placed_on(wall, steel) < start_of_works(day)
        if steel.retired_on == day or (steel.retired_on > day and is_old):
            gone.append(steel)
    return gone


def _added_since(wall: Wall, day: date, as_of: date) -> list[Reinforcement]:
    in_service = [steel for steel in wall.reinforcements if carries(wall, steel, as_of)]
    return [steel for steel in in_service if placed_on(wall, steel) >= start_of_works(day)]


def _count(steels: list[Reinforcement]) -> int | None:
    """`None` unless each has its quantity."""
    if any(steel.quantity is None for steel in steels):
        return None
    return sum(steel.quantity or 0 for steel in steels)
