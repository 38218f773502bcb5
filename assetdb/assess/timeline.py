"""When a wall and each of its reinforcements are in place."""

from datetime import date

from assetdb.dates import add_years, parse_partial
from assetdb.errors import InputError
from assetdb.facts import Reinforcement, Wall

WORKS_YR = 2  # steel that is dated this close to a piece of work went in with it


def earliest(text: str) -> date:
    """The first day that a partial date can mean."""
    try:
        parsed = parse_partial(text, "")
    except InputError:
        parsed = None  # reported where the date is needed
    return parsed.earliest if parsed else date.min


def placed_on(wall: Wall, steel: Reinforcement) -> date:
    return earliest(steel.installed or wall.built)


def start_of_works(completed_on: date) -> date:
    return add_years(completed_on, -WORKS_YR)


def is_built(wall: Wall, as_of: date) -> bool:
    """Its steel can be older than the wall, as bolts behind a later facing are."""
    own_dates = [r.installed for r in wall.reinforcements if r.installed]
    return earliest(wall.built) <= as_of or any(earliest(text) <= as_of for text in own_dates)


def carries(wall: Wall, steel: Reinforcement, as_of: date) -> bool:
    return placed_on(wall, steel) <= as_of and (not steel.retired_on or steel.retired_on > as_of)


def is_later_addition(wall: Wall, steel: Reinforcement) -> bool:
    if not wall.built or not steel.installed:
        return False
    return earliest(steel.installed).year > earliest(wall.built).year + WORKS_YR
