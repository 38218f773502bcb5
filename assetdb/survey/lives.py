"""A wall's record as one or more lives: steel that was replaced still shows how fast it corroded."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from assetdb.assess.gathering import members_of
from assetdb.assess.member import Member
from assetdb.assess.repairs import as_repaired
from assetdb.facts import Element, Policy, Wall


def lives_of(wall: Wall, policy: Policy, as_of: date) -> Iterator[list[Member]]:
    """The reinforcements of each wall that has stood here, the latest first, retired or idle ones too.

    Each reading belongs to one life.
    """
    rebuilt = [repair for repair in wall.repairs if repair.is_replacement and repair.completed_on <= as_of]
    rebuilt.sort(key=lambda repair: repair.completed_on)
    steels = [replace(steel, retired_on=None) for steel in wall.reinforcements]
    for count in range(len(rebuilt), -1, -1):
        # Dates of retirement help to tell old steel from new, so they are cleared only afterwards.
        life = as_repaired(replace(wall, repairs=rebuilt[:count]), as_of)
        codes = {steel.code for steel in life.reinforcements}
        own_steels = [steel for steel in steels if steel.code in codes]
        yield members_of(replace(life, in_service=True, reinforcements=own_steels, repairs=[]), policy, as_of)
        if count:
            taken = {
                id(each) for element in life.elements for each in (*element.readings, *element.observations)
            }
            wall = replace(
                wall,
                reinforcements=[steel for steel in wall.reinforcements if steel.code not in codes],
                elements=[_without(element, taken) for element in wall.elements],
            )


def _without(element: Element, taken: set[int]) -> Element:
    readings = [each for each in element.readings if id(each) not in taken]
    observations = [each for each in element.observations if id(each) not in taken]
    return replace(element, readings=readings, observations=observations)
