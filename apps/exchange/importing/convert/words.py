"""The field's words for walls and their reinforcement. "Galv. steel strip" gives a kind and a metal.

A cell is understood only if every word in it is known and no two disagree. So "Not MSE", "Aluminum strip"
and "Geogrid and steel strip" are left for a person to match.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from apps.core.schema.fields import ModelField, quote
from apps.exchange.importing.convert.headers import squash
from apps.inventory.models import Reinforcement, Repair, Wall

Meaning = dict[str, str]  # our code, by field
Phrases = dict[str, str]  # a pattern, by what it stands for. The first pattern that fits takes the words.

_STEEL = "steel|metal|metallic"

_WALL_PHRASES: Phrases = {
    "reinforced_slope": "rss|reinforced (soil |earth )?slope",
    "mse": "m ?s ?e ?w?|mechanically stabili[sz]ed( earth| embankment)?|(reinforced|retained) (earth|soil)"
    "|structural earth|grs|welded wire",
    "tie_down": "tie ?down",
    "anchored": "tied? ?back|(ground |soil )?anchor(ed)?",
    "soil_nail": "(soil ?)?nail(ed|ing)?",
    "rock_cut": "rock (cut|slope)|rock ?bolt(ed)?",
    "gabion": "(wire )?gabion( basket)?|wire basket",
    "bin": f"({_STEEL}) crib|(?<!concrete )bin",
    "crib": "crib(bing)?|bin",
    "soldier_pile": "(soldier|h) ?(pile|beam)",
    "sheet_pile": "sheet ?pil(e|ing)",
    "rockery": "rockery|rockeries|dry (stack(ed)?|laid)( stone| rock)?",
    "noise": "(noise|sound) ?(barrier|wall)?",
    "gravity": "(semi ?)?gravity",
    "cantilever": "(non ?gravity )?cantilever(ed)?|counterfort",
    "steel": _STEEL,
    "": "wall|retaining|type|with|w|and|cip|cast in place|(reinforced )?concrete|conc|rc|precast|mass|panel"
    "|modular|segmental|block|faced?|facing|timber|wood|stone|rock|masonry|lagging|shotcrete",
}
_TIED_KINDS = {"mse", "anchored", "soil_nail", "rock_cut", "tie_down"}
_UNTIED_KINDS = {"gravity", "cantilever"}
# The kind of each finer type, where the cell names none.
_USUAL_KINDS = {
    "gabion": "gravity",
    "crib": "gravity",
    "bin": "gravity",
    "rockery": "gravity",
    "soldier_pile": "cantilever",
    "sheet_pile": "cantilever",
    "reinforced_slope": "other",
    "noise": "other",
}
_STEEL_SUBTYPES = {"gabion", "bin", "soldier_pile", "sheet_pile"}

_REINFORCEMENT_PHRASES: Phrases = {
    "geosynthetic": "geo ?(grid|textile|synthetic|strip|strap|fabric)"
    "|(polymer(ic)?|polyester|synthetic|plastic|hdpe)( grid| strip| strap)?",
    "plain": "(non|un|not) ?galv(ani[sz]ed)?|plain|black|bare|uncoated",
    "galvanized": "(hot dip(ped)? )?galv(ani[sz]ed)?|hdg|zinc coated",
    "strip": "strip|strap",
    "grid": "bar ?mat|(welded )?wire (mesh|mat|grid|fabric)|welded wire|ww[fmr]|grid|mesh|ladder( strip)?",
    "soil_nail": "(soil ?)?nail",
    "rock_bolt": "(rock ?)?(bolt|dowel)",
    "ground_anchor": "tie ?back( anchor)?|(ground |soil |rock )?anchor",
    "steel": _STEEL,
    "": "ribbed|smooth|carbon|mild|reinforcement|reinforcing",
}
_METALS = {"galvanized", "plain"}

_TREATMENT_PHRASES: Phrases = {
    "replace": "replace(d|ment)?|rebuil[dt]|reconstruct(ed|ion)?",
    "reinforce": "reinforc(ed?|ing|ement)|strengthen(ed|ing)?",
    "repair": "repair(ed)?",
}


def meaning(field: ModelField, text: str) -> Meaning | None:
    """What a cell of this field says, of this field and of others. `None` if it is not understood."""
    read = _READERS.get((field.model, field.name))
    if read is None or len(text) > 200:
        return None
    return read(text)


def add_implied(row: dict[str, object], field: ModelField, text: str) -> dict[str, str]:
    """Fills in what a cell says of the row's other fields. Returns any contradiction, by column."""
    for name, code in (meaning(field, text) or {}).items():
        if name == field.name:
            continue
        if row.get(name) and row[name] != code:
            return {field.name: f"{quote(text)} means the {name} {code}, but the row gives {row[name]}."}
        row[name] = code
    return {}


def says_more(field: ModelField, text: str) -> bool:
    """Whether a cell is understood, and is not simply one of the field's own codes."""
    return meaning(field, text) is not None and squash(text) not in map(squash, dict(field.flatchoices))


def has_words(field: ModelField) -> bool:
    return (field.model, field.name) in _READERS


@lru_cache(maxsize=1000)
def _of_wall(text: str) -> Meaning | None:
    found = _phrases_in(text, _WALL_PHRASES)
    subtypes = found & _USUAL_KINDS.keys()
    # An anchored gravity wall is anchored: taken for a gravity wall, its steel would never be assessed.
    kinds = found & _TIED_KINDS or found & _UNTIED_KINDS or {_USUAL_KINDS[each] for each in subtypes}
    if len(kinds) != 1 or len(subtypes) > 1:
        return None
    if "steel" in found and not (kinds & _TIED_KINDS or subtypes & _STEEL_SUBTYPES):
        return None  # "Steel cantilever" has steel that neither field would record
    said = {"kind": kinds.pop()}
    if subtypes:
        said["subtype"] = subtypes.pop()
    return said


def _of_subtype(text: str) -> Meaning | None:
    """A column of finer types leaves the kind alone: a soldier pile wall may be anchored or not."""
    said = _of_wall(text)
    if said and "subtype" in said:
        return {"subtype": said["subtype"]}
    return None


@lru_cache(maxsize=1000)
def _of_reinforcement(text: str) -> Meaning | None:
    """It is empty for "Steel", which says neither the kind nor whether there is zinc."""
    found = _phrases_in(text, _REINFORCEMENT_PHRASES)
    metals = found & _METALS
    kinds = found - metals - {"steel"}
    if not found or len(kinds) > 1 or len(metals) > 1:
        return None
    if "geosynthetic" in found and len(found) > 1:
        return None
    said = {}
    if kinds:
        said["kind"] = kinds.pop()
    if metals:
        said["metal"] = metals.pop()
    return said


def _of_treatment(text: str) -> Meaning | None:
    found = _phrases_in(text, _TREATMENT_PHRASES)
    return {"treatment": found.pop()} if len(found) == 1 else None


def _phrases_in(text: str, phrases: Phrases) -> set[str]:
    """What the text's phrases stand for. Nothing, if any word is left over."""
    rest = " ".join(re.sub(r"[-–_.,/()&+]", " ", text.casefold()).split())
    found = set()
    for name, pattern in phrases.items():
        rest, count = re.subn(rf"\b(?:{pattern})s?\b", "", rest)
        if count and name:
            found.add(name)
    if rest.strip():
        return set()
    return found


_READERS: dict[tuple[object, str], Callable[[str], Meaning | None]] = {
    (Wall, "kind"): _of_wall,
    (Wall, "subtype"): _of_subtype,
    (Reinforcement, "kind"): _of_reinforcement,
    (Reinforcement, "metal"): _of_reinforcement,
    (Repair, "treatment"): _of_treatment,
}
