"""Strips and grids in a wall with sections: the life also ends when a level is too likely to yield."""

from collections import defaultdict
from collections.abc import Collection
from typing import cast

import numpy as np

from assetdb import facts, words
from assetdb.assess.causes import in_words
from assetdb.assess.member import Limit, Member
from assetdb.assess.sections import build_section
from assetdb.errors import InputError
from assetdb.placement import Placement
from assetdb.results import CapacityResult, Finding
from assetdb.stability import reliability, yielding
from assetdb.stability.factors import TARGET_RELIABILITY_INDEX, aashto_factor
from assetdb.stability.levels import check_levels
from assetdb.stability.reliability import Exposure, YieldLife
from assetdb.stability.section import Section

CRITICAL_PROBABILITY = 0.1
COMPLETE = "Complete or correct the section that is named, so that each of its levels can be checked."


def exposure_of(member: Member) -> Exposure:
    """For a member that has been placed on its growth charts."""
    rows = [(each.rates, each.placement) for each in member.placed]
    return Exposure(rows[0][0], member.result.age_yr or 0.0, rows, member.toward_next_row)


def add_yield_limits(members: list[Member]) -> None:
    """Each section is solved alone, so a faulty one hides no other."""
    by_wall: dict[int, list[Member]] = defaultdict(list)
    for member in members:
        if isinstance(member.wall, facts.SectionedWall):
            by_wall[id(member.wall)].append(member)
    jobs = [(own, section) for own in by_wall.values() for section in _sections(own[0])]
    exposures = [{m.reinforcement.code: exposure_of(m) for m in own if m.on_record} for own, _ in jobs]
    solved = reliability.yield_lives([([job[1]], each) for job, each in zip(jobs, exposures, strict=True)])

    lives: dict[int, list[YieldLife]] = defaultdict(list)
    for (own, _), found in zip(jobs, solved, strict=True):
        for member in own:
            if isinstance(found, InputError):
                member.add_gap(f"Yield cannot be checked: {in_words(found)}.", COMPLETE)
            elif member.reinforcement.code in found:
                lives[id(member)].append(found[member.reinforcement.code])
    checked = [(member, _worst_of(lives[id(member)])) for member in members if id(member) in lives]
    for (member, life), range_yr in zip(checked, _ranges_yr(checked), strict=True):
        _apply_yield_life(member, life, range_yr)


def _sections(member: Member) -> list[Section]:
    wall = cast(facts.SectionedWall, member.wall)
    return [build_section(wall, stored, member.as_of)[0] for stored in wall.sections]


def _worst_of(lives: list[YieldLife]) -> YieldLife:
    first = reliability.governing([life.governing for life in lives])
    likeliest = max((life.likeliest for life in lives), key=lambda level: level.p_yield)
    member = next(life.member for life in lives if life.governing is first)
    return YieldLife(governing=first, likeliest=likeliest, member=member)


def _ranges_yr(checked: list[tuple[Member, YieldLife]]) -> list[tuple[float, float]]:
    """The age at the target for a wall at the worse and at the better end of its range."""
    groups = []
    for member, life in checked:
        for percentile in (1, 0):
            around = [(each.rates, Placement.around(each.wall_scores[percentile])) for each in member.placed]
            groups.append([life.member._replace(rates=rates, placement=place) for rates, place in around])
    parts = np.repeat([member.toward_next_row for member, _ in checked], 2)
    ends_yr = yielding.age_between_rows_yr(groups, parts).tolist()
    return list(zip(ends_yr[::2], ends_yr[1::2], strict=True))


def _apply_yield_life(member: Member, life: YieldLife, range_yr: tuple[float, float]) -> None:
    result, first, worst = cast(CapacityResult, member.result), life.governing, life.likeliest
    result.limit_state, result.governing_level = "yield", first.name
    result.p_limit_now, result.reliability_index = worst.p_yield, round(worst.reliability_index, 3)
    result.reasons.append(life.reason)
    if (age_yr := first.age_at_target_yr) is not None:
        result.age_at_target_yr = round(age_yr, 2)
        event = f"{first.name}, is below β = {TARGET_RELIABILITY_INDEX} against yield"
        range_yr = min(range_yr[0], age_yr), max(range_yr[1], age_yr)
        member.is_overloaded = age_yr == 0
        member.limits.append(Limit(age_yr, f"yield at {first.name}", event, range_yr))
    if worst.p_yield >= CRITICAL_PROBABILITY:
        member.critical_reasons.append(
            f"The probability of yield at {worst.name}, is {words.share(worst.p_yield)} by now; "
            "this is not a probability of collapse."
        )


def apply_gaps_and_pullout(member: Member) -> None:
    """What a wall's sections leave unchecked, and pullout, which does not change with age."""
    wall = member.wall
    if not isinstance(wall, facts.SectionedWall):
        return
    for stored in wall.sections:
        if not stored.levels:
            member.add_gap(f"Section {stored.code} has no levels on record.", COMPLETE)
            continue
        _, gaps = build_section(wall, stored, member.as_of)
        section, pullout_gaps = build_section(wall, stored, member.as_of, pullout=True)
        only_pullout = {depth_m: why for depth_m, why in pullout_gaps.items() if depth_m not in gaps}
        for what, found in (("Yield and pullout", gaps), ("Pullout", only_pullout)):
            for why in dict.fromkeys(found.values()):
                where = _depths([depth_m for depth_m in found if found[depth_m] == why])
                member.add_gap(f"{what} cannot be checked in section {stored.code} {where}: {why}.", COMPLETE)
        _check_pullout(member, section, f"section/{stored.id or stored.code}/pullout")


def _check_pullout(member: Member, section: Section, key: str) -> None:
    try:
        checks = check_levels(section, "simplified", lambda _: 0.0, lambda steel: aashto_factor(steel.kind))
    except (InputError, ArithmeticError) as error:
        member.add_gap(f"Pullout cannot be checked. Section {section.code}: {in_words(error)}.", COMPLETE)
        return
    short = {
        c.depth_m: c.pullout_ratio for c in checks if c.pullout_ratio is not None and c.pullout_ratio < 1
    }
    if short:
        text = (
            f"In section {section.code}, pullout capacity is below demand {_depths(short)}: "
            f"it is as little as {int(100 * min(short.values()))}% of it."
        )
        member.findings.append(Finding(key, text))


def _depths(depths_m: Collection[float]) -> str:
    if len(depths_m) > 3:
        return f"at {len(depths_m)} levels from {min(depths_m):.2f} m to {max(depths_m):.2f} m deep"
    return f"at {words.listed([f'{depth_m:.2f} m' for depth_m in depths_m])} deep"
