"""Flattens a wall into one row for each of its NDT results and direct observations."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from assetdb.anchors.condition import ground_class
from assetdb.assess import design
from assetdb.assess.evidence import probes
from assetdb.assess.evidence.elements import identify
from assetdb.assess.evidence.looks import PURE_ZINC_UM
from assetdb.assess.evidence.records import PAST_A_LIMIT, ElementEvidence
from assetdb.assess.fill_samples import samples_of
from assetdb.assess.member import Member
from assetdb.assess.repairs import as_repaired
from assetdb.assess.timeline import carries
from assetdb.corrosion import fill
from assetdb.corrosion.direct_loss import Loss
from assetdb.corrosion.lpr import SUSPECT_BELOW_R2
from assetdb.corrosion.metal_loss import steel_loss_um
from assetdb.dates import years_between
from assetdb.errors import InputError
from assetdb.facts import Anchorage, Element, FillLimits, Observation, Policy, Reading, Sample, Wall
from assetdb.survey import rates
from assetdb.survey.lives import lives_of
from assetdb.survey.rows import Row, age_band

Record = Reading | Observation
# Of a wall and a reinforcement, only these bear on a reading's row.
_FIELDS_READ = ("built", "installed", "zinc_um", "thickness_mm", "diameter_mm")


class _Steel(NamedTuple):
    """What an element's rows share."""

    row: Row
    zinc_um: float
    installed_on: date | None
    bare_from: date
    is_doubtful: bool


def rows_of(wall: Wall, policy: Policy, as_of: date) -> list[Row]:
    """Every record gets a row. What `Wall` does not hold, such as the instrument, is left blank."""
    placed: dict[int, Row] = {}
    standing = _standing_steel(wall, as_of)
    for lives_ago, members in enumerate(lives_of(wall, policy, as_of)):
        for member in members:
            is_replaced = bool(lives_ago) or (member.on_record and member.reinforcement.code not in standing)
            try:
                for record, row in _rows_of_member(member, is_replaced):
                    placed.setdefault(id(record), row)
            except InputError:
                continue  # its readings stay unplaced, and its assessment names the fault

    doubted = {(doubt.table, doubt.id) for doubt in wall.doubts}
    positions = {point.code: point.position for point in wall.points}
    rows = []
    for element in wall.elements:
        records: list[Record] = [*element.readings, *element.observations]
        for record in records:
            row = placed.get(id(record)) or _with_record(_unplaced(element), record)
            row.point, row.element, row.role = element.point, element.code, element.role
            row.position, row.drainage = positions.get(element.point, ""), wall.drainage
            row.deicing, row.marine = wall.deicing, wall.marine
            if (row.table, row.id) in doubted:
                row.left_out = row.left_out or "doubtful"
            if record.excluded_reason:
                row.left_out = "excluded"
            rows.append(row)
    return [row for row in rows if row.measured_on <= as_of]


def _standing_steel(wall: Wall, as_of: date) -> set[str]:
    if not wall.in_service:
        return set()
    return {steel.code for steel in as_repaired(wall, as_of).reinforcements if carries(wall, steel, as_of)}


def _unplaced(element: Element) -> Row:
    return Row(measured_on=date.min, method="", metal=element.metal, left_out="unplaced")


def _rows_of_member(member: Member, is_replaced: bool) -> Iterator[tuple[Record, Row]]:
    if not member.elements:
        return
    samples, is_a_guess = samples_of(member)
    samples = [] if is_a_guess else fill.samples_in_use(samples, member.as_of)
    coupons = probes.coupons_of(member.elements)
    for on_record in member.elements:
        element = on_record.records.element
        # An element that could belong to several reinforcements has no known fill.
        steel = _steel(member, on_record, samples if on_record.is_certain else [], coupons)
        steel.row.replaced = is_replaced
        losses = {id(seen): loss for seen, loss in on_record.losses}
        records: list[Record] = [*element.readings, *element.observations]
        for record in records:
            row = _with_record(steel.row, record)
            _add_age(row, steel.installed_on, element.extracted_on)
            if isinstance(record, Reading):
                _add_lpr(row, record, steel)
            elif id(record) in losses:
                _add_gauged(row, record, losses[id(record)], steel)
            if steel.is_doubtful:
                row.left_out = row.left_out or "doubtful"
            yield record, row


def _steel(
    member: Member, on_record: ElementEvidence, samples: list[Sample], coupons: probes.Coupons
) -> _Steel:
    element, reinforcement = on_record.records.element, member.reinforcement
    row = _unplaced(element)
    wall_on = member.result.installed_on
    wall_zinc_um = design.coat_um(reinforcement, (wall_on or member.as_of).year)
    identified = identify(on_record, member, wall_zinc_um, wall_on or date.min)
    if member.on_record:
        row.reinforcement = reinforcement.code if on_record.is_certain else ""
        row.metal = element.metal or reinforcement.metal
    if row.metal == "galvanized" and not identified.zinc_um:
        row.metal = "plain"
    if row.metal and member.kind:
        row.left_out = ""
        row.zinc_um = None if identified.zinc_um == PURE_ZINC_UM else identified.zinc_um
    if member.on_record:
        row.kind = member.kind
    _add_fill(row, member, samples)
    return _Steel(
        row,
        identified.zinc_um,
        None if identified.installed_on == date.min else identified.installed_on,
        rates.bare_from(on_record, identified.zinc_um, coupons),
        _rests_on_a_doubt(member, element, samples),
    )


def _rests_on_a_doubt(member: Member, element: Element, samples: list[Sample]) -> bool:
    for doubt in member.wall.doubts:
        is_own_steel = (doubt.table, doubt.id) == ("reinforcements", member.reinforcement.id)
        if (doubt.table == "walls" or is_own_steel) and doubt.field in _FIELDS_READ:
            return True
        if (doubt.table, doubt.id) == ("elements", element.id):
            return True
        if doubt.table == "backfill_samples" and any(sample.id == doubt.id for sample in samples):
            return True
    return False


def _add_fill(row: Row, member: Member, samples: list[Sample]) -> None:
    soil, results = fill.classify(samples), fill.results_of(samples)
    for name in ("resistivity_ohm_cm", "ph", "chloride_ppm", "sulfate_ppm"):
        if values := getattr(results, name):
            setattr(row, name, fmean(values))
    if row.is_of_a_bolt:
        anchorage = Anchorage.of(member.reinforcement)
        row.grout, row.design_model = anchorage.grout, _bolt_model(anchorage, results)
        return
    if soil.known:
        row.fill_class = soil.fill_class
        row.within_limits = not fill.breaches(samples, member.policy.fill_limits or FillLimits())
    if row.metal in ("galvanized", "plain"):
        is_galvanized = row.metal == "galvanized"
        row.design_model = design.nominal_model(member.policy, is_galvanized, soil.fill_class, samples)


def _bolt_model(steel: Anchorage, results: fill.Results) -> str:
    """That of the worse of the recorded ground and the worst results, or else of average ground."""
    sampled = ground_class(
        min(results.resistivity_ohm_cm, default=None),
        min(results.ph, default=None),
        max(results.chloride_ppm, default=None),
    )
    models = [f"withiam_{name}" for name in ("average", sampled, steel.ground_class) if name]
    return max(models, key=lambda model: steel_loss_um(model, age_yr=1))


def _with_record(shared: Row, record: Record) -> Row:
    row = replace(shared, id=record.id, excluded_reason=record.excluded_reason)
    if isinstance(record, Observation):
        row.table, row.method = "direct_observations", "direct"
        row.measured_on, row.broken = record.observed_on, record.broken
        return row
    row.method, row.measured_on, row.potential_mv = record.method, record.measured_on, record.potential_mv
    row.rate_um_yr, row.rate_qualifier = record.rate_um_yr, record.rate_qualifier
    if record.fit_r2 is not None and record.fit_r2 < SUSPECT_BELOW_R2:
        row.left_out = "suspect"
    return row


def _add_age(row: Row, installed_on: date | None, extracted_on: date | None) -> None:
    """Steel that waits in a laboratory gets no older."""
    if installed_on:
        last_buried_on = min(row.measured_on, extracted_on or date.max)
        row.age_yr = round(max(years_between(installed_on, last_buried_on), 0.0), 2)
        row.age_band = age_band(row.age_yr)


def _add_lpr(row: Row, reading: Reading, steel: _Steel) -> None:
    if reading.rate_um_yr is None or not row.metal:
        return
    rate_um_yr = reading.rate_um_yr * (PAST_A_LIMIT if reading.rate_qualifier == ">" else 1)
    # The report doubles the rates of steel in fill (Figure 12), and not those of bolts (Figure 17).
    pitting_factor = 1 if row.is_of_a_bolt else probes.PITTING_FACTOR
    if reading.measured_on < steel.bare_from:
        row.quantity, row.counted_rate_um_yr = "zinc", rate_um_yr
    else:
        row.quantity, row.counted_rate_um_yr = "steel", pitting_factor * rate_um_yr
    if row.age_yr is not None:
        row.loss_um = round(rates.loss_by_lpr_um(rate_um_yr, row.age_yr, steel.zinc_um, pitting_factor), 3)


def _add_gauged(row: Row, seen: Observation, loss: Loss, steel: _Steel) -> None:
    if loss.parted:
        row.broken = True
    if rates.is_by_weighing(seen, loss):
        row.method = "weighing"
    if row.age_yr is None or not row.metal:
        return
    if found := rates.gauged(seen, loss, row.age_yr, steel.zinc_um, row.fill_class):
        row.quantity, row.loss_um = found.quantity, round(found.loss_um, 3)
        row.rate_um_yr = row.counted_rate_um_yr = round(found.rate_um_yr, 4)
