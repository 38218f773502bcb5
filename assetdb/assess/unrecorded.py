"""The steel that a wall must have been built with, where none is on record (ours)."""

from datetime import date

from assetdb.assess.member import ENTER_REINFORCEMENT, Member
from assetdb.assess.repairs import last_relief, last_replacement
from assetdb.assess.timeline import is_later_addition
from assetdb.facts import STEEL_KINDS, Anchorage, Reinforcement, Wall

ENTER_NEW_STEEL = "Enter the new wall's reinforcement and fill, with the date that it was installed."
_USUAL_ANCHORS = {
    "anchored": "ground_anchor",
    "tie_down": "ground_anchor",
    "soil_nail": "soil_nail",
    "rock_cut": "rock_bolt",
}


def lacks_first_steel(wall: Wall, as_of: date) -> bool:
    """A few nails that were added later say nothing of the steel that holds up the rest."""
    if not all(is_later_addition(wall, steel) for steel in wall.reinforcements):
        return False
    return last_relief(wall, as_of) is None


def assumed_steel(wall: Wall, as_of: date) -> Reinforcement | None:
    """Its code is blank. Old anchors may be of any make, so only new ones can be assumed."""
    if not wall.built or not lacks_first_steel(wall, as_of):
        return None
    if wall.kind == "mse":
        return Reinforcement("", "strip", "galvanized")
    if wall.kind in _USUAL_ANCHORS and last_replacement(wall, as_of):
        kind = _USUAL_ANCHORS[wall.kind]
        return Anchorage("", kind, "plain", protection_class="class_1", protection_state="intact")
    return None


def mark_as_assumed(member: Member) -> None:
    member.on_record = False
    if member.kind == "strip":
        member.result.assumptions.append("The wall is screened as if it had galvanized steel strips.")
        assumed = "galvanized strips are assumed"
    else:
        member.result.assumptions.append("The new steel is assumed to have intact Class I protection.")
        assumed = "protected steel is assumed"
    if last_replacement(member.wall, member.as_of):
        member.add_gap(f"The new wall's reinforcement is not on record, so {assumed}.", ENTER_NEW_STEEL)
        return
    lacking = "No reinforcement is on record"
    if member.wall.reinforcements:
        lacking = "The reinforcement that the wall was built with is not on record"
    member.add_gap(f"{lacking}, so {assumed}.", ENTER_REINFORCEMENT, needs_reading=True)


def has_only_later_anchors(wall: Wall, as_of: date) -> bool:
    return wall.kind in STEEL_KINDS and bool(wall.reinforcements) and lacks_first_steel(wall, as_of)
