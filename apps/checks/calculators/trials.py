"""Stored records as calculators' cases, so that a change can be tried without changing the record."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from django.urls import reverse

from apps.checks.anchored_wall import active_kn_m, rows_in_service
from apps.checks.calculators import Json
from apps.checks.section import design_loss_um
from apps.checks.stored import anchorage, assessed
from apps.core.admin.links import Pages
from apps.core.schema.records import Record
from apps.inventory.models import Reinforcement, Section, Wall
from apps.monitoring import echoes
from apps.monitoring.models import LoadTest, NdtResult
from assetdb import facts
from assetdb.anchors.national import Annex
from assetdb.assess.member import Member
from assetdb.calculators.mse_wall import Reinforcement as SteelInputs
from assetdb.errors import InputError

_ROCK_BOLT_METHODS = ("sonic_echo", "lift_off")


class Trial(NamedTuple):
    calculator: str
    case: Json  # the form takes the values that it has a place for, and shows an unknown one as blank
    remark: str = ""


def links(record: Record) -> Pages:
    if type(record) not in TRIALS:
        return {}
    if isinstance(record, NdtResult) and record.method not in ("lpr", *_ROCK_BOLT_METHODS):
        return {}
    return {"Try changes in the calculator": reverse(f"trial-{record.table}", args=[record.pk])}


def _columns(record: Record) -> Json:
    """A calculator's inputs have the names of the columns."""
    return {field.attname: getattr(record, field.attname) for field in record._meta.concrete_fields}


def _section(section: Section) -> Trial:
    levels = list(section.levels.select_related("reinforcement").order_by("depth_m"))
    case = _columns(section) | {"depths_m": [level.depth_m for level in levels]}
    if all(level.count for level in levels):
        case["provided"] = [level.count for level in levels]
    steels = [_steel(level.reinforcement) for level in levels]
    for name in SteelInputs.model_fields:
        values = {steel[name] for steel in steels}
        if len(values) == 1:  # only what all levels share, so that none borrows a size that it lacks
            case[name] = values.pop()
    case["reinforcements"] = [{name: steel[name] for name in steel if name not in case} for steel in steels]
    _, members = assessed(section.wall_id)
    rows = {level.reinforcement.code: level.reinforcement for level in levels}
    if rows and all(code in members for code in rows):
        case |= _corrosion([members[code] for code in rows])
    remark = "β is at national rates, without the wall's readings. All levels take the largest design loss."
    return Trial("mse-wall", case, remark)


def _steel(row: Reinforcement) -> Json:
    values = _columns(row) | {"shape": row.kind, "ribbed": False if row.surface == "smooth" else None}
    return {name: values[name] for name in SteelInputs.model_fields}


def _corrosion(members: list[Member]) -> Json:
    """The calculator takes one age, metal and fill. So they are given only where all levels share them."""
    try:
        found: Json = {"steel_loss_um": max(design_loss_um(member.result) for member in members)}
    except InputError:
        return {}
    exposures = set()
    for member in members:
        result = member.result
        zinc_um = result.national_rates and result.national_rates.zinc_um
        exposures.add((member.reinforcement.metal, result.fill_class, zinc_um, result.age_yr))
    metal, fill, zinc_um, age_yr = exposures.pop()
    if exposures or not (metal and fill) or age_yr is None:
        return found
    return found | {"metal": metal, "fill": fill, "zinc_um": zinc_um, "age_yr": round(age_yr, 1)}


def _load_test(test: LoadTest) -> Trial:
    steel = anchorage(test.reinforcement)
    own = next(each for each in steel.load_tests if each.code == test.code)
    annex = steel.annex or Annex()
    national = {"national": asdict(annex.own_for(own.test_method)), "factor_set": annex.factor_set}
    return Trial("anchor-test", asdict(steel.anchor) | asdict(own) | national)


def _reading(reading: NdtResult) -> Trial:
    element = reading.element
    if reading.method not in _ROCK_BOLT_METHODS:
        own = {"metal": element.effective_metal, "area_cm2": reading.area_cm2 or element.area_cm2}
        return Trial("lpr", _columns(reading) | own)
    case = {"sonic_echo": _columns(reading), "length_m": echoes.length_m(element)}
    case["lift_off_load_kn"] = reading.lift_off_load_kn
    row = element.reinforcement
    if row and row.kind in facts.ANCHOR_KINDS:
        case["free_length_m"] = row.free_length_m
        case["lock_off_load_kn"] = row.lock_off_load_kn if anchorage(row).is_stressed else 0
    return Trial("rock-bolt", case)


def _anchored_wall(wall: Wall) -> Trial:
    rows = rows_in_service(wall)
    case: Json = {"height_m": wall.height_m, "anchors": [asdict(row.as_anchor()) for row in rows]}
    if all(row.depth_m is not None for row in rows):
        case["depths_m"] = [row.depth_m for row in rows]
    # These two stand for any level that has none of its own, so they are given only if no level needs them.
    if rows and all(row.horizontal_spacing_m and row.inclination_deg is not None for row in rows):
        case |= {"spacing_m": rows[0].horizontal_spacing_m, "inclination_deg": rows[0].inclination_deg}
    try:
        case["active_load_kn_m"] = max(filter(None, (active_kn_m(wall, row) for row in rows)), default=None)
    except InputError as error:
        return Trial("anchored-wall", case, f"The active load needs {error}.")
    return Trial("anchored-wall", case, "Each level's own spacing and inclination count before the wall's.")


TRIALS: dict[type[Record], Callable[[Any], Trial]] = {
    Section: _section,
    LoadTest: _load_test,
    NdtResult: _reading,
    Wall: _anchored_wall,
}
