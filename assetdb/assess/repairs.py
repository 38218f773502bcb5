"""What a wall's repairs leave of its record (ours).

No stored record changes when a repair is entered. So a repair has the same effect by any way in, correcting
it corrects that effect, and an assessment of an earlier day still sees the old wall.
"""

from dataclasses import replace
from datetime import date

from assetdb import words
from assetdb.assess.timeline import earliest, start_of_works
from assetdb.facts import Element, Inspection, Reinforcement, Repair, SectionedWall, UnlinkedFill, Wall

# Anchors 3 m apart stand for about 16 strips each. At 50, each would hold some 30 m² of face.
MOST_OLD_FOR_EACH_NEW = 50

_NOUNS = {"replace": "replacement", "reinforce": "reinforcing", "repair": "repair"}
# These decide whether a record still counts, so a doubt about one outlasts any repair.
_DATES = ("installed", "retired_on", "extracted_on", "sampled_on", "measured_on", "observed_on")


def as_repaired(wall: Wall, as_of: date) -> Wall:
    """The wall with only those records that still count on that day. Doing it twice changes no more."""
    if not wall.repairs:
        return wall
    on_record = _records(wall)
    if replacement := last_replacement(wall, as_of):
        wall = _rebuilt(wall, replacement)
    if relief := last_relief(wall, as_of):
        wall = _with_new_steel_only(wall, relief)
    gone = on_record - _records(wall)
    doubts = [each for each in wall.doubts if (each.table, each.id) not in gone or each.field in _DATES]
    return replace(
        wall, doubts=doubts, inspections=[_resolved(each, wall.repairs) for each in wall.inspections]
    )


def _records(wall: Wall) -> set[tuple[str, int | None]]:
    """The table and id of each that a doubt can be about."""
    found = {("reinforcements", steel.id) for steel in wall.reinforcements}
    found |= {("backfill_samples", each.id) for steel in wall.reinforcements for each in steel.samples}
    found |= {("backfill_samples", each.id) for fill in wall.unlinked_fills for each in fill.samples}
    for element in wall.elements:
        found.add(("elements", element.id))
        found |= {("ndt_results", each.id) for each in element.readings}
        found |= {("direct_observations", each.id) for each in element.observations}
    return found


def last_replacement(wall: Wall, as_of: date) -> Repair | None:
    """Of the whole wall."""
    done = [repair for repair in _completed(wall, as_of) if repair.is_replacement]
    return done[-1] if done else None


def last_relief(wall: Wall, as_of: date) -> Repair | None:
    """Reinforcing that has taken the whole load off the older steel. Its own steel must be on record."""
    for repair in reversed(_in_this_life(wall, as_of)):
        if repair.is_relief and _steel_of(wall, repair) and not _is_too_sparse(wall, repair):
            return repair
    return None


def _completed(wall: Wall, as_of: date) -> list[Repair]:
    done = [repair for repair in wall.repairs if repair.completed_on <= as_of]
    return sorted(done, key=lambda repair: repair.completed_on)


def _in_this_life(wall: Wall, as_of: date) -> list[Repair]:
    """The last replacement, if there is one, and the work since."""
    replacement = last_replacement(wall, as_of)
    began_on = replacement.completed_on if replacement else date.min
    return [repair for repair in _completed(wall, as_of) if repair.completed_on >= began_on]


def _rebuilt(wall: Wall, replacement: Repair) -> Wall:
    """A record of the very day is of the new wall, so that no bad news about that wall is lost."""
    day = replacement.completed_on
    steels = [steel for steel in wall.reinforcements if _is_new(steel, wall, replacement)]
    return replace(
        _keeping(wall, steels, replacement),
        built=day.isoformat(),
        inspections=[each for each in wall.inspections if each.inspected_on >= day],
        judgements=[each for each in wall.judgements if each.judged_on >= day],
        unlinked_fills=[_sampled_since(fill, start_of_works(day)) for fill in wall.unlinked_fills],
    )


def _with_new_steel_only(wall: Wall, relief: Repair) -> Wall:
    steels = [steel for steel in wall.reinforcements if _is_new(steel, wall, relief)]
    return _keeping(wall, steels, relief)


def _steel_of(wall: Wall, repair: Repair) -> list[Reinforcement]:
    """That which went in with the work itself. A few nails from last year's work cannot stand for it."""
    on_steel = [other.completed_on for other in wall.repairs if other.treatment != "repair"]
    last_work_on = max([day for day in on_steel if day < repair.completed_on], default=date.min)
    new = [steel for steel in wall.reinforcements if _is_new(steel, wall, repair)]
    return [steel for steel in new if last_work_on < earliest(steel.installed) <= repair.completed_on]


def _is_too_sparse(wall: Wall, repair: Repair) -> bool:
    """Whether the quantities show too few new elements to take the load of the old, whatever is claimed."""
    new = _steel_of(wall, repair)
    if any(steel.quantity is None for steel in new):
        return False
    old = [steel for steel in wall.reinforcements if not _is_new(steel, wall, repair)]
    if replacement := last_replacement(wall, repair.completed_on):
        old = [steel for steel in old if _is_new(steel, wall, replacement)]
    new_count, old_count = (sum(steel.quantity or 0 for steel in steels) for steels in (new, old))
    return new_count * MOST_OLD_FOR_EACH_NEW < old_count


def _is_new(steel: Reinforcement, wall: Wall, repair: Repair) -> bool:
    """Whether it went in with that work, or after it."""
    if steel.retired_on and steel.retired_on <= repair.completed_on:
        return False
    return _is_dated_new(steel.installed, wall, repair)


def _is_dated_new(installed: str, wall: Wall, repair: Repair) -> bool:
    if not installed or earliest(installed) < start_of_works(repair.completed_on):
        return False
    for other in wall.repairs:
        # Nails that held a wall up until it could be rebuilt went with it.
        is_superseded = other.is_replacement or (other.treatment == "reinforce" and repair.is_replacement)
        if is_superseded and earliest(installed) <= other.completed_on < repair.completed_on:
            return False
    return True


def _keeping(wall: Wall, steels: list[Reinforcement], repair: Repair) -> Wall:
    """The wall with those reinforcements alone, and the elements and sections that speak for them."""
    codes = {steel.code for steel in steels}
    elements = []
    for element in wall.elements:
        is_own_date_new = not element.reinforcement and _is_dated_new(element.installed, wall, repair)
        if element.reinforcement in codes or is_own_date_new:
            elements.append(element)
        elif later := _read_since(element, repair):
            elements.append(later)
    kept = replace(wall, reinforcements=steels, elements=elements)
    if isinstance(kept, SectionedWall):
        kept.sections = [
            section
            for section in kept.sections
            if not section.levels or any(level.reinforcement in codes for level in section.levels)
        ]
    return kept


def _read_since(element: Element, repair: Repair) -> Element | None:
    """What an element that is not known to be new has shown since the work, if that can be of new steel."""
    day = repair.completed_on
    if element.extracted_on and element.extracted_on <= day:
        return None  # dug out of the old wall, and measured afterwards
    if element.reinforcement and not repair.is_replacement:
        return None  # old steel that is still in the ground
    readings = [each for each in element.readings if each.measured_on >= day]
    observations = [each for each in element.observations if each.observed_on >= day]
    if not readings and not observations:
        return None
    is_all_new = len(readings) == len(element.readings) and len(observations) == len(element.observations)
    if is_all_new and not element.reinforcement and not element.installed:
        return element
    # The old element's name has been used again. With no role, its bad news counts and its good news cannot.
    role = "coupon" if element.role == "coupon" else ""
    return replace(
        element, role=role, reinforcement=None, installed="", readings=readings, observations=observations
    )


def _sampled_since(fill: UnlinkedFill, day: date) -> UnlinkedFill:
    samples = [sample for sample in fill.samples if sample.sampled_on and sample.sampled_on >= day]
    return replace(fill, samples=samples)


def _resolved(inspection: Inspection, repairs: list[Repair]) -> Inspection:
    days = [each.completed_on for each in repairs if each.resolves_inspections]
    days = [day for day in days if day > inspection.inspected_on]
    if not days:
        return inspection
    return replace(inspection, resolved_on=min(*days, inspection.resolved_on or date.max))


def name_of(repair: Repair) -> str:
    """
    >>> name_of(Repair(date(2026, 5, 4), "replace", 40))
    'the replacement of 40% of the wall, completed on 2026-05-04'
    """
    extent = ""
    if repair.is_whole:
        extent = " of the whole wall"
    elif repair.extent_pct is not None:
        extent = f" of {repair.extent_pct:g}% of the wall"
    return f"the {_NOUNS[repair.treatment]}{extent}, completed on {repair.completed_on}"


def explain(wall: Wall, as_of: date) -> list[str]:
    """What the latest replacement, and the latest work on the steel since, did to the assessment."""
    sentences = []
    if replacement := last_replacement(wall, as_of):
        sentences.append(
            f"The wall was replaced on {replacement.completed_on}, so its earlier records no longer count."
        )
    relief = last_relief(wall, as_of)
    if relief:
        sentences.append(f"Only the new steel counts since {name_of(relief)}: it takes the whole load.")
    counted = {steel.code for steel in as_repaired(wall, as_of).reinforcements}
    if gone := [steel.code for steel in wall.reinforcements if steel.code not in counted]:
        sentences.append(f"Reinforcement that is not dated as new is left out: {words.listed(gone)}.")
    on_steel = [repair for repair in _in_this_life(wall, as_of) if repair.treatment != "repair"]
    if on_steel and on_steel[-1] is not replacement and on_steel[-1] is not relief:
        latest = on_steel[-1]
        why = _why_not_cleared(wall, latest)
        sentences.append(f"The older steel still counts after {name_of(latest)}: {why}.")
    return sentences


def _why_not_cleared(wall: Wall, repair: Repair) -> str:
    if repair.extent_pct is None:
        return "the extent of that work is not on record"
    if not repair.is_whole:
        return "work on a part does not clear the rest"
    if repair.is_relief and _steel_of(wall, repair):
        return f"each new element on record would stand for more than {MOST_OLD_FOR_EACH_NEW} old ones"
    if repair.is_relief:
        return "no new reinforcement is on record with that work's date as installed"
    return "the new steel is not recorded as taking the whole load"
