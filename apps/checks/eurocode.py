"""An anchor's design under EN 1997-1, from the tests stored for its ground."""

from dataclasses import asdict, replace
from typing import cast

from django.db.models import Q

from apps.assessment import inputs
from apps.assessment.models import AssessmentSettings
from apps.checks.anchored_wall import least_vertical_spacing_m, rows_in_service
from apps.checks.calculation import Calculation, Figures
from apps.checks.stored import anchorage
from apps.core.schema import define
from apps.inventory.models import Reinforcement, Wall
from apps.monitoring.models import NdtResult
from assetdb import facts
from assetdb.anchors.eurocode import Group, Measured, check_design
from assetdb.anchors.facts import Anchor, GroupEffects
from assetdb.assess.rules.tensioned.loads import judged
from assetdb.errors import InputError


def figures(
    row: Reinforcement, uls_force_kn: float | None = None, service_force_kn: float | None = None
) -> Figures:
    """Formulae 8.1 to 8.14. The tests are its own, and those of other anchors with the same backfill."""
    steel = anchorage(row)
    annex = AssessmentSettings.load().annex()
    uls_kn = _force_kn(uls_force_kn, row, "design_load_kn")
    service_kn = _force_kn(service_force_kn, row, "service_load_kn")
    measured, left_out = _site_tests(row, steel.anchor, annex.test_method)
    values = annex.values(temporary=bool(row.temporary))
    acceptance_loads_kn = [
        test.proof_load_kn
        for test in steel.load_tests
        if test.kind == "acceptance" and not test.excluded_reason
    ]
    result = check_design(
        values, uls_kn, service_kn, measured, row.structural_resistance_kn, acceptance_loads_kn, _group(row)
    )
    tests = [asdict(each) for each in measured]
    return asdict(result) | {"values": asdict(values), "tests": tests, "left_out": left_out}


def _force_kn(given_kn: float | None, row: Reinforcement, field_name: str) -> float:
    force_kn: float | None = given_kn or getattr(row, field_name)
    if force_kn is None:
        raise InputError(f"{field_name}: record it on the reinforcement {row}, or give the force here.")
    return force_kn


def _group(row: Reinforcement) -> Group:
    """With no spacing of the bond lengths on record, the anchors are taken as parallel."""
    spacing_m = row.bond_spacing_m
    if spacing_m is None:
        vertical_m = least_vertical_spacing_m(row, rows_in_service(row.wall))
        spacing_m = min(filter(None, (row.horizontal_spacing_m, vertical_m)), default=None)
    lift_offs = NdtResult.objects.filter(element__reinforcement=row, method="lift_off", excluded_reason="")
    # No lift-off on record does not show that none was made.
    return Group(spacing_m, cast(GroupEffects, row.group_effects), lift_offs.exists() or None)


def _site_tests(row: Reinforcement, anchor: Anchor, method: int) -> tuple[list[Measured], list[Figures]]:
    """The resistances from investigation and suitability tests in a row's ground, and the tests left out."""
    same_ground = Q(pk=row.pk)
    if row.backfill_id:
        same_ground |= Q(backfill=row.backfill_id)
    found = inputs.read_reinforcements(Reinforcement.objects.filter(same_ground, kind__in=facts.ANCHOR_KINDS))
    wall_pks = [wall_pk for wall_pk, _ in found.values()]
    wall_codes = dict(Wall.objects.filter(pk__in=wall_pks).values_list("pk", "code"))
    measured = []
    left_out: list[Figures] = []
    for pk, (wall_pk, steel) in found.items():
        assert isinstance(steel, facts.Anchorage)
        for test in steel.load_tests:
            if test.kind not in ("investigation", "suitability"):
                continue
            name = test.code
            reason = _why_unusable(test, method)
            if pk != row.pk:
                name = f"{wall_codes[wall_pk]} / {steel.code} / {test.code}"
                reason = reason or _why_not_comparable(steel.anchor, anchor)
            if reason:
                left_out.append({"code": name, "reason": reason})
                continue
            try:
                result = judged(steel, replace(test, standard="en_1997"))
            except InputError as error:
                raise InputError(f"Test {name}: {error}") from None
            measured.append(Measured(name, result.uls_resistance_kn, result.sls_resistance_kn))
    return measured, left_out


def _why_unusable(test: facts.DatedTest, method: int) -> str:
    if test.excluded_reason:
        return f"Excluded: {test.excluded_reason}"
    if test.test_method != method:
        return f"It is by test method {test.test_method}, and the agency's is {method}."
    return ""


def _why_not_comparable(tested: Anchor, designed: Anchor) -> str:
    """Another anchor counts only if its bond is no larger than the design's, and no better grouted (ours)."""
    for name in ("bond_length_m", "hole_diameter_mm"):
        tested_size = getattr(tested, name)
        designed_size = getattr(designed, name)
        if tested_size is None or designed_size is None:
            return f"It cannot be compared without {name} on both anchors."
        if tested_size > designed_size:
            return f"Its anchor has a larger {name} than this one."
    if tested.grouting not in ("", "gravity", designed.grouting):
        return f"Its anchor's grouting is “{tested.grouting}”, and this one's is not on record as that."
    if (tested.grout_pressure_mpa or 0) > (designed.grout_pressure_mpa or 0):
        return "Its anchor was grouted at a higher pressure than is on record for this one."
    return ""


CALCULATION = Calculation(
    "eurocode",
    "Design under EN 1997-1",
    Reinforcement,
    figures,
    options={
        "uls_force_kn": define.measure(0.1, 1e5, "If blank, its design load.", label="ULS force"),
        "service_force_kn": define.measure(0.1, 1e5, "If blank, its service load."),
    },
)
