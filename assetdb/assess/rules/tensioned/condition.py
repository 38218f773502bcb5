"""Findings from tests of single elements. Only a later good test of the same element closes one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from assetdb.anchors.checks import Check
from assetdb.anchors.condition import check_passivity
from assetdb.anchors.section import is_high_strength
from assetdb.assess import ndt
from assetdb.assess.evidence.looks import RUST
from assetdb.assess.evidence.records import ElementEvidence, Records
from assetdb.assess.member import RECENT_YR, Concern, Member
from assetdb.corrosion.half_cell import grouted_state
from assetdb.dates import add_years
from assetdb.facts import ANCHOR_KINDS, Anchorage, Observation, ProtectionSeen, Reading
from assetdb.results import Finding

FLAGGED_AREA_SHARE = 0.1
# What shows that the steel is no longer protected.
_BREACHES = ("protection", "passivity", "ultrasonic")
# A lift-off measures the prestress that an echo only suggests, so it can overrule one but not the reverse.
_ALSO_CLOSES = {"lift_off": "prestress"}


class Event(NamedTuple):
    day: date
    check: Check
    record: str  # the reading or observation behind it, for its finding's key


@dataclass(slots=True)
class Seen:
    """What the elements show today, taken together."""

    breached_on: list[date] = field(default_factory=list)  # each failure of a check that is still failed
    intact_count: int = 0  # elements seen intact in the last ten years
    passive_count: int = 0
    sampled_count: int = 0
    lost_steel: bool = False


def apply_element_tests(member: Member, steel: Anchorage) -> Seen:
    seen, recent_from = Seen(), add_years(member.as_of, -RECENT_YR)
    for element in member.elements:
        records = element.records
        if records.element.role == "coupon":
            continue
        events = list(_events(member, element, steel))
        for event in _open(events):
            member.findings.append(_finding(records, event))
            if event.check.name in _BREACHES:
                seen.breached_on += [
                    e.day for e in events if e.check.name == event.check.name and e.check.passes is False
                ]
        seen.lost_steel |= any(loss.loss_um or loss.parted for _, loss in element.losses)
        if element.is_certain and records.last_on and records.last_on >= recent_from:
            good = {check.name for day, check, _ in events if check.passes and day >= recent_from}
            seen.sampled_count += 1
            seen.intact_count += "protection" in good
            seen.passive_count += "passivity" in good
        _doubt_uncertain_potential(member, element, steel)
    return seen


def apply_tests_of_other_steel(member: Member) -> None:
    """On a strip or grid, a test that suits any steel can give a finding. One for anchors is a doubt."""
    if member.kind in ANCHOR_KINDS:
        return
    for records, is_certain, _ in member.elements:
        if records.probes and records.element.role != "coupon":
            steel, events = Anchorage.of(member.reinforcement), []
            for probe in records.probes:
                if not ndt.METHODS[probe.method].anchors_only:
                    events += [_event(records, probe, check) for check in ndt.checks_of(probe, steel)]
            member.findings += [_finding(records, event) for event in _open(events)]
        if is_certain and (records.probes or records.observations):
            _doubt_misplaced_tests(member, records)


def _doubt_misplaced_tests(member: Member, records: Records) -> None:
    methods = [ndt.METHODS[probe.method] for probe in records.probes]
    found = [f"a {method.label.lower()}" for method in methods if method.anchors_only]
    if any(getattr(look, "protection_state", "") == "compromised" for look in records.observations):
        found.append("compromised protection")
    if found:
        reason = f"Element {records.name} has {found[0]} on record, which is judged only on anchors."
        action = f"Correct the kind of reinforcement, or exclude that record of {records.name}."
        member.watch_reasons.append(Concern(reason, action))


def is_of_high_strength(steel: Anchorage) -> bool | None:
    """`None` where it is not known. Strand and wire for prestressing are always of high strength."""
    anchor = steel.anchor
    if anchor.ultimate_mpa is not None:
        return is_high_strength(anchor.ultimate_mpa)
    return anchor.tendon in ("strand", "wire") or is_high_strength(steel.yield_mpa or 0) or None


def _event(records: Records, record: Reading | Observation, check: Check) -> Event:
    if isinstance(record, Reading):
        kind, day = "reading", record.measured_on
    else:
        kind, day = "observation", record.observed_on
    return Event(day, check, f"{kind}/{record.id or f'{records.name}/{day}'}")


def _finding(records: Records, event: Event) -> Finding:
    text = f"Element {records.name}, on {event.day}: {event.check.brief}"
    return Finding(f"{event.record}/{event.check.name}", text)


def _events(member: Member, element: ElementEvidence, steel: Anchorage) -> Iterator[Event]:
    records = element.records
    for reading in records.half_cells:
        check = check_passivity(reading.potential_mv, steel.grout, _is_galvanized(element, steel))
        yield _event(records, reading, check)
    for probe in records.probes:
        for check in ndt.checks_of(probe, steel):
            yield _event(records, probe, check)
            if check.name == "lift_off" and check.passes is None:
                reason = f"The lift-off of {records.name} cannot be judged: no lock-off load is on record."
                member.watch_reasons.append(Concern(reason, "Enter the lock-off load."))
    for look, loss in element.losses:
        state = look.protection_state if isinstance(look, ProtectionSeen) else ""
        if state == "compromised":
            detail = "Its protection was seen to be compromised."
            yield _event(records, look, Check("protection", "failed", detail))
        elif look.corrosion in RUST and _must_not_rust(steel):
            yield _event(records, look, Check("protection", "failed", "Its steel was seen to have rusted."))
        elif state:
            yield _event(records, look, Check("protection", "passed", "Its protection was intact."))
        # No later look closes these: steel does not grow back.
        if loss.area_share >= FLAGGED_AREA_SHARE:
            detail = f"It has lost {loss.area_share:.0%} of its section."
            yield _event(records, look, Check("section", "failed", detail))
        elif look.corrosion == "section_loss":
            yield _event(records, look, Check("section", "failed", "It was seen to have lost section."))


def _must_not_rust(steel: Anchorage) -> bool:
    """Rust is expected of mild steel that never had protection, and its loss is then what counts."""
    is_sealed = steel.protection_class in ("class_1", "class_2") or steel.head in ("trumpet", "sealed")
    return is_sealed or bool(steel.protection_state) or bool(is_of_high_strength(steel))


def _is_galvanized(element: ElementEvidence, steel: Anchorage) -> bool:
    return (element.records.element.metal or steel.metal) == "galvanized"


def _open(events: list[Event]) -> list[Event]:
    """The latest failure of each check that no later day has made good. On one day, bad news wins."""
    found: dict[str, Event] = {}
    for event in sorted(events, key=lambda e: (e.day, e.check.outcome == "failed", e.check.detail)):
        name = event.check.name
        if event.check.outcome == "failed":
            found[name] = event
        elif event.check.outcome == "passed":
            found.pop(name, None)
            found.pop(_ALSO_CLOSES.get(name, ""), None)
    return list(found.values())


def _doubt_uncertain_potential(member: Member, element: ElementEvidence, steel: Anchorage) -> None:
    """The latest half-cell reading, where it is not passive and yet makes no finding."""
    potentials, name = element.records.potentials_mv, element.records.name
    if not potentials or steel.grout not in ("cement", "") or _is_galvanized(element, steel):
        return
    day = potentials[-1][0]
    lowest_mv = min(potential_mv for read_on, potential_mv in potentials if read_on == day)
    state = grouted_state(lowest_mv)
    if state == "uncertain" or (state == "corroding" and not steel.grout):
        action = f"Inspect the head of {name}, and read it again." if steel.grout else "Enter the grout type."
        member.watch_reasons.append(Concern(f"Element {name} did not read as passive on {day}.", action))
