"""Turns a stored section into one that can be computed, and says which of its levels cannot."""

from dataclasses import fields
from datetime import date
from typing import cast

from assetdb import facts
from assetdb.assess.causes import in_words
from assetdb.assess.timeline import carries
from assetdb.stability.geometry import GeometryError, check_steel
from assetdb.stability.section import Level, Section, Shape, Steel

_GEOMETRY = [field.name for field in fields(facts.Section) if field.name not in ("levels", "id")]
_LAYOUT = ("wire_spacing_m", "transverse_diameter_mm", "transverse_spacing_m")
# Stands in for a level that cannot be checked, which still holds its share of the facing.
_UNCHECKED = Steel("strip", 1.0, "", width_mm=1.0, thickness_mm=1.0)

Gaps = dict[float, str]  # why a level cannot be checked, by its depth


def build_section(
    wall: facts.SectionedWall, stored: facts.Section, as_of: date, pullout: bool = False
) -> tuple[Section, Gaps]:
    """The section to compute with. `pullout` asks for a grid's layout, and yield for each level's count."""
    levels, gaps = [], {}
    steels = {
        code: _steel(wall, code, as_of, pullout) for code in {each.reinforcement for each in stored.levels}
    }
    for level in sorted(stored.levels, key=lambda each: each.depth_m):
        steel = steels[level.reinforcement]
        if isinstance(steel, str) or (level.count is None and not pullout):
            gaps[level.depth_m] = steel if isinstance(steel, str) else "no count is on record"
            levels.append(Level(level.depth_m, _UNCHECKED))
        else:
            levels.append(Level(level.depth_m, steel, level.count))
    return Section(**{name: getattr(stored, name) for name in _GEOMETRY}, levels=levels), gaps


def _steel(wall: facts.SectionedWall, code: str, as_of: date, pullout: bool) -> Steel | str:
    """The steel, or why it cannot be had."""
    own = next((each for each in wall.reinforcements if each.code == code), None)
    if own is None or not carries(wall, own, as_of):
        return f"reinforcement {code} is {'retired' if own and own.retired_on else 'not in place'}"
    strength = next((each for each in wall.strengths if each.code == code), facts.Strength(code))
    steel = Steel(
        cast(Shape, own.kind),
        strength.yield_mpa or 0.0,
        code,
        own.width_mm,
        own.thickness_mm,
        strength.surface != "smooth",
        own.diameter_mm,
        *(getattr(strength, name) for name in _LAYOUT),
    )
    try:
        check_steel(steel, pullout)
    except GeometryError as error:
        return f"reinforcement {code} has no usable {in_words(error.field)}"
    return steel
