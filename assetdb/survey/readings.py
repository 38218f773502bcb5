"""Each element's corrosion rate, for an agency's statistics."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from datetime import date
from statistics import fmean, geometric_mean

from assetdb.assess.design import Design, describe
from assetdb.assess.evidence.elements import Interpreted, interpret
from assetdb.assess.evidence.looks import PURE_ZINC_UM
from assetdb.assess.evidence.probes import EARLY_YR, PITTING_FACTOR
from assetdb.assess.evidence.records import ElementEvidence, Lpr
from assetdb.assess.gathering import members_of
from assetdb.assess.member import Member, attempt
from assetdb.corrosion import fill
from assetdb.corrosion.rate_statistics import SLOWEST_UM_YR, Measurement, Quantity
from assetdb.facts import Policy, Wall

# A steel rate leaves out the years of the zinc: these at most, and never over half of the element's age.
ZINC_LIFE_YR = {"high": 16.0, "good": 16.0, "marginal": 10.0, "aggressive": 6.0}

Rate = tuple[Quantity, float, date]


def measurements(wall: Wall, key: Hashable, region: str, as_of: date) -> list[Measurement]:
    """The highest rate for each element of a strip or grid, and each metal that corroded on it.

    `key` tells the wall from every other. Steel that is gone or idle still shows how fast it corroded.
    """
    steels = [replace(each, retired_on=None) for each in wall.reinforcements]
    found: dict[Hashable, Measurement] = {}
    whole_record = replace(wall, in_service=True, reinforcements=steels, repairs=[])
    for member in members_of(whole_record, Policy(), as_of):
        if member.on_record and member.kind in ("strip", "grid") and member.reinforcement.metal:
            for each in attempt(member, lambda own: list(_of_member(own, key, region))) or ():
                found.setdefault((each.element, each.quantity), each)
    return list(found.values())


def _of_member(member: Member, key: Hashable, region: str) -> Iterator[Measurement]:
    design, installed_on = describe(member), member.result.installed_on
    if not design or not installed_on:
        return
    elements = interpret(member, design.zinc_um, installed_on)
    for on_record, element in zip(member.elements, elements, strict=True):
        if element.zinc_um == PURE_ZINC_UM:
            continue
        # An element that could belong to several reinforcements has no known fill.
        samples = fill.samples_in_use(design.samples if on_record.is_certain else [], member.as_of)
        soil = fill.classify(samples)
        resistivities = [s.resistivity_ohm_cm for s in samples if s.resistivity_ohm_cm is not None]
        rates = sorted([*_lpr_rates(element), *_gauged_rates(on_record, element, design)])
        highest = {quantity: (rate_um_yr, day) for quantity, rate_um_yr, day in rates}
        for quantity, (rate_um_yr, day) in highest.items():
            yield Measurement(
                element=(key, element.records.element.point, element.records.element.code),
                metal="galvanized" if element.zinc_um else "plain",
                quantity=quantity,
                rate_um_yr=rate_um_yr,
                fill_class=soil.fill_class if soil.known else None,
                age_yr=element.age_yr(day),
                region=region,
                marine=member.wall.marine,
                resistivity_ohm_cm=fmean(resistivities) if resistivities else None,
            )


def _lpr_rates(element: Interpreted) -> Iterator[Rate]:
    readings, bare_from = element.records.lpr, _bare_from(element)
    if on_zinc := [reading for reading in readings if reading.day < bare_from]:
        yield "zinc", _typical_um_yr(element, on_zinc), on_zinc[-1].day
    if not readings:
        return
    rate_um_yr, day = _typical_um_yr(element, readings), readings[-1].day
    if bare_from < date.max or rate_um_yr * element.age_yr(day) >= element.zinc_um:
        yield "steel", PITTING_FACTOR * rate_um_yr, day


def _bare_from(element: Interpreted) -> date:
    if not element.zinc_um:
        return date.min
    days = [look.day for look in element.looks if look.steel_loss_um or look.least_um >= element.zinc_um]
    if element.half_cell and element.half_cell[1] == "steel" and not element.zinc_seen_on:
        days.append(element.half_cell[0])
    return min(days, default=date.max)


def _typical_um_yr(element: Interpreted, readings: list[Lpr]) -> float:
    """The larger of the geometric mean and the latest, with the rates of the first two years halved."""
    rates = []
    for day, rate_um_yr, _ in readings:
        early = element.age_yr(day) <= EARLY_YR
        rates.append(max(rate_um_yr / 2 if early else rate_um_yr, SLOWEST_UM_YR))
    return max(round(geometric_mean(rates), 9), rates[-1])


def _gauged_rates(on_record: ElementEvidence, element: Interpreted, design: Design) -> Iterator[Rate]:
    for seen, loss in on_record.losses:
        day, zinc_left_um = seen.observed_on, seen.zinc_remaining_um
        age_yr = element.age_yr(day)
        if loss.loss_um is not None and not element.zinc_um:
            yield "steel", max(loss.loss_um / age_yr, SLOWEST_UM_YR), day
        elif loss.loss_um:
            bare_yr = age_yr - min(age_yr / 2, ZINC_LIFE_YR[design.fill_class])
            yield "steel", max(loss.loss_um / bare_yr, SLOWEST_UM_YR), day
        if zinc_left_um and zinc_left_um <= element.zinc_um:
            yield "zinc", max((element.zinc_um - zinc_left_um) / age_yr, SLOWEST_UM_YR), day
