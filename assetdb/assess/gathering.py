"""Finds the reinforcements that carry a wall on a given day, and the elements that speak for each."""

from datetime import date

import numpy as np

from assetdb.anchors.rupture import remaining_share
from assetdb.anchors.section import section_of
from assetdb.assess import unrecorded
from assetdb.assess.evidence.records import ElementEvidence, Records, fault, records_of
from assetdb.assess.member import CORRECT_THE_RECORD, ENTER_REINFORCEMENT, Concern, Member, attempt
from assetdb.assess.repairs import as_repaired
from assetdb.assess.retirement import check_retirements
from assetdb.assess.timeline import carries, is_built, placed_on
from assetdb.corrosion import direct_loss, half_cell
from assetdb.dates import PartialDate, parse_partial, years_between
from assetdb.errors import InputError
from assetdb.facts import (
    ANCHOR_KINDS,
    Anchorage,
    Observation,
    Policy,
    ProtectionSeen,
    Reinforcement,
    SectionedWall,
    Wall,
)
from assetdb.results import AnchorResult, CapacityResult, ReinforcementResult

FIRST_STEEL_IS_MISSING = Concern(
    "The reinforcement that the wall was built with is not on record.", ENTER_REINFORCEMENT
)


def members_of(wall: Wall, policy: Policy, as_of: date) -> list[Member]:
    """Each member's `wall` holds only the records that still count after the wall's repairs."""
    wall = as_repaired(wall, as_of)
    if not wall.in_service or not is_built(wall, as_of):
        return []
    wall, missing_facts = check_retirements(wall, as_of)
    placed = [r for r in wall.reinforcements if r.kind != "geosynthetic" and placed_on(wall, r) <= as_of]
    members = [_member(wall, r, policy, as_of) for r in placed if carries(wall, r, as_of)]
    if assumed := unrecorded.assumed_steel(wall, as_of):
        placed.insert(0, assumed)
        members.insert(0, _member(wall, assumed, policy, as_of))
        unrecorded.mark_as_assumed(members[0])
    elif members and unrecorded.has_only_later_anchors(wall, as_of):
        missing_facts.append(FIRST_STEEL_IS_MISSING)
    if missing_facts and not members:
        members = [_unknown_steel(wall, policy, as_of)]
    for member in members:
        member.missing_facts += missing_facts
    return _with_elements(wall, members, placed, policy, as_of)


def _with_elements(
    wall: Wall, members: list[Member], placed: list[Reinforcement], policy: Policy, as_of: date
) -> list[Member]:
    """`placed` is all the steel that an element may be of, retired or not."""
    codes = {r.code for r in wall.reinforcements if r.kind != "geosynthetic"}
    for element in wall.elements:
        records = records_of(element, as_of)
        if not records.last_on and not records.excluded:
            continue
        if element.reinforcement in codes:
            owners, is_certain = [r for r in placed if r.code == element.reinforcement], True
        elif placed:
            owners, is_certain = _possible_owners(wall, records, placed), len(placed) == 1
        else:
            # Measured steel shows that there is buried metal, whatever the inventory says. A coupon does not.
            if not members and element.role != "coupon" and records.last_on:
                members = [_unknown_steel(wall, policy, as_of)]
            owners, is_certain = [member.reinforcement for member in members], not wall.reinforcements
        for member in members:
            if any(member.reinforcement is owner for owner in owners):
                _attach(member, records, is_certain)
    return members


def _member(wall: Wall, reinforcement: Reinforcement, policy: Policy, as_of: date) -> Member:
    kind = reinforcement.kind
    if not kind and isinstance(reinforcement, Anchorage):
        kind = "ground_anchor"  # what is recorded of an anchor can make it critical while its kind is blank
    result_type = ReinforcementResult
    if kind in ANCHOR_KINDS:
        result_type = AnchorResult
    elif isinstance(wall, SectionedWall):
        result_type = CapacityResult
    result = result_type(status="unknown", reinforcement=reinforcement.code)
    member = Member(wall, reinforcement, policy, as_of, kind, result)
    if not kind and wall.kind == "mse":
        member.kind = "grid" if reinforcement.diameter_mm and not reinforcement.thickness_mm else "strip"
        result.assumptions.append("The kind of reinforcement is not on record: a strip or grid is assumed.")
    if installed := attempt(member, _installed):
        result.installed_on = installed.day
        result.age_yr = round(max(years_between(installed.day, as_of), 0.0), 2)
        if installed.bare_year:
            year = installed.day.year
            result.assumptions.append(f"Only the year is on record: age runs from 1 July {year}.")
    return member


def _installed(member: Member) -> PartialDate | None:
    own = parse_partial(member.reinforcement.installed, "installed")
    return own or parse_partial(member.wall.built, "built")


def _unknown_steel(wall: Wall, policy: Policy, as_of: date) -> Member:
    result = ReinforcementResult(status="unknown", reinforcement="")
    return Member(wall, Reinforcement(""), policy, as_of, "", result, on_record=False)


def _possible_owners(wall: Wall, records: Records, placed: list[Reinforcement]) -> list[Reinforcement]:
    """Those in place when it was last read, and of its sort. A condition that none meets is dropped."""
    element, last_on = records.element, records.last_on or date.max
    owners = [r for r in placed if placed_on(wall, r) <= last_on] or placed
    if _looks_like_a_strip(records):
        owners = [r for r in owners if r.kind not in ANCHOR_KINDS or r.metal == "galvanized"] or owners
    if element.metal and element.role != "coupon":
        return [r for r in owners if r.metal in ("", element.metal)] or owners
    return owners


def _looks_like_a_strip(records: Records) -> bool:
    """It shows zinc, or has a thickness, and has had no test that is meant for anchors."""
    if records.probes or any(isinstance(seen, ProtectionSeen) for seen in records.observations):
        return False
    reads_as_zinc = any(half_cell.surface(mv) == "zinc" for _, mv in records.potentials_mv)
    return reads_as_zinc or any(o.zinc_state or o.remaining_thickness_mm for o in records.observations)


def _attach(member: Member, records: Records, is_certain: bool) -> None:
    faults, losses = list(records.faults), []
    for seen in records.observations:
        try:
            losses.append((seen, _loss(seen, member.reinforcement)))
        except InputError as error:
            faults.append(fault(records, seen.observed_on, error))
            losses.append((Observation(seen.observed_on), direct_loss.Loss(None, bool(seen.broken), "")))
    for text in faults:
        member.add_missing_fact(text, CORRECT_THE_RECORD)
    member.elements.append(ElementEvidence(records, is_certain, losses))


def _loss(seen: Observation, steel: Reinforcement) -> direct_loss.Loss:
    """A strand's wires and a hollow bar lose more of their area than a solid bar of that diameter does."""
    loss = direct_loss.measure(seen, steel)
    if not isinstance(steel, Anchorage) or not loss.loss_um or seen.initial_diameter_mm:
        return loss
    try:
        section = section_of(steel.anchor)
    except InputError:
        return loss
    left = remaining_share(np.array(loss.loss_um / (500 * section.piece_diameter_mm)), section.solid_share)
    return loss._replace(area_share=max(loss.area_share, round(1 - float(left), 9)))
