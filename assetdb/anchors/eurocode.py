"""The design of an anchor from a site's tests (EN 1997-1, Formulae 8.1 to 8.14), for one ground condition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from assetdb.anchors.checks import Check, Overall, exceeds, lacking, not_checked, overall, within
from assetdb.anchors.facts import GroupEffects
from assetdb.anchors.national import Values

CLOSE_SPACING_M = 1.5


@dataclass(slots=True)
class Measured:
    """What one investigation or suitability test gave, as on its `LoadTestResult`."""

    code: str
    uls_resistance_kn: float | None = None
    sls_resistance_kn: float | None = None


@dataclass(slots=True)
class Group:
    """How close the anchors' bond lengths are, and what was done about it."""

    bond_spacing_m: float | None = None  # the least, centre to centre
    group_effects: GroupEffects | Literal[""] | None = None
    prestress_checked: bool | None = None  # on selected anchors, once all were locked off


@dataclass(slots=True, kw_only=True)
class DesignResult:
    design_service_force_kn: float  # 8.3
    design_force_kn: float  # 8.2
    characteristic_resistance_kn: float | None  # 8.6
    design_resistance_kn: float | None  # 8.7
    sls_characteristic_resistance_kn: float | None  # 8.9
    sls_design_resistance_kn: float | None  # 8.10
    suitability_proof_load_kn: float  # 8.12
    acceptance_proof_load_kn: float | None  # 8.13 or 8.14
    uls_passes: bool | None  # 8.1, on enough tests
    sls_passes: bool | None  # 8.4, likewise
    outcome: Overall
    checks: list[Check]
    notes: list[str]


def check_design(
    values: Values,
    uls_force_kn: float,
    service_force_kn: float,
    tests: Sequence[Measured],
    structural_resistance_kn: float | None = None,
    acceptance_proof_loads_kn: Sequence[float] = (),
    group: Group | None = None,
) -> DesignResult:
    """The design force, resistances and proof loads in kN, and their checks (Formulae 8.1 to 8.14).

    Parameters
    ----------
    values
        The national values in force.
    uls_force_kn
        F_ULS;d, factored, in kN.
    service_force_kn
        F_Serv;k, in kN.
    tests
        The resistances that investigation and suitability tests measured, in kN.
    structural_resistance_kn
        R_t;d, in kN.
    acceptance_proof_loads_kn
        Of the acceptance tests made, in kN.
    group
        For the rules on anchors under 1.5 m apart. Without its spacing, a note says that they are left out.

    Examples
    --------
    The force is the greater of 500 and 1.35 × 400, and the resistance the lowest test over 1.1:

    >>> from assetdb.anchors.national import values_in_force
    >>> tests = [Measured("1", 720), Measured("2", 690), Measured("3", 705)]
    >>> result = check_design(values_in_force(1), 500, 400, tests)
    >>> round(result.design_force_kn), round(result.design_resistance_kn), result.uls_passes
    (540, 627, True)
    """
    force_kn = max(uls_force_kn, values.gamma_serv * service_force_kn)
    uls = [(test.code, test.uls_resistance_kn) for test in tests]
    sls = [(test.code, test.sls_resistance_kn) for test in tests]
    characteristic_kn = _divided(_lowest(uls), values.xi_uls)
    resistance_kn = _divided(characteristic_kn, values.gamma_a_uls)
    sls_resistance_kn = _divided(_lowest(sls), values.gamma_a_sls)
    acceptance_kn = values.acceptance_proof_kn(force_kn, service_force_kn)

    count = sum(measured_kn is not None for _, measured_kn in uls)
    what = "The number of investigation and suitability tests with a measured resistance"
    enough = within("test_count", what, count, "", low=values.least_tests)
    uls_check = _check_resistance("uls", resistance_kn, force_kn, uls)
    sls_check = _check_resistance("sls", sls_resistance_kn, service_force_kn, sls)
    if values.gamma_a_sls is None:
        sls_check = not_checked("sls", "the national value gamma_a_sls")
    checks = [enough, uls_check]
    if values.check_sls:
        checks.append(sls_check)
    checks += _check_given(force_kn, structural_resistance_kn, acceptance_kn, acceptance_proof_loads_kn)
    notes = []
    if group is None or group.bond_spacing_m is None:
        notes.append("Without bond_spacing_m, the rules for anchors under 1.5 m apart are not applied.")
    elif exceeds(CLOSE_SPACING_M, group.bond_spacing_m):
        apart = f"The bond lengths are {group.bond_spacing_m:.4g} m apart"
        checks += [_check_group_tests(group, apart), _check_group_prestress(group, apart)]
    return DesignResult(
        design_service_force_kn=values.gamma_serv * service_force_kn,
        design_force_kn=force_kn,
        characteristic_resistance_kn=characteristic_kn,
        design_resistance_kn=resistance_kn,
        sls_characteristic_resistance_kn=_lowest(sls),
        sls_design_resistance_kn=sls_resistance_kn,
        suitability_proof_load_kn=values.investigation_proof_kn(force_kn),
        acceptance_proof_load_kn=acceptance_kn,
        uls_passes=uls_check.passes and enough.passes,
        sls_passes=sls_check.passes and enough.passes,
        outcome=overall(checks),
        checks=checks,
        notes=notes,
    )


def _check_group_tests(group: Group, apart: str) -> Check:
    """Clause 8.6.1(2)."""
    name = "group_tests"
    if group.group_effects == "tested":
        return Check(name, "passed", f"{apart}, and the anchors were tested in groups.")
    if group.group_effects == "experience":
        return Check(name, "passed", f"{apart}, and comparable experience allows for their interaction.")
    rule = f"{apart}. Under 1.5 m, test them in groups, or allow for their interaction from experience."
    if group.group_effects == "ignored":
        return Check(name, "failed", rule)
    return Check(name, "not_checked", f"{rule} Needs group_effects.")


def _check_group_prestress(group: Group, apart: str) -> Check:
    """Clause 8.7(3). It is for bond lengths that cross, and we take any so close as crossing."""
    name = "group_prestress"
    if group.prestress_checked:
        return Check(name, "passed", f"{apart}, and the prestress was checked after lock-off.")
    rule = f"{apart}. Under 1.5 m, check the prestress of selected anchors once all are locked off."
    if group.prestress_checked is None:
        return Check(name, "not_checked", f"{rule} Needs a lift-off test.")
    return Check(name, "failed", rule)


def _lowest(measured: list[tuple[str, float | None]]) -> float | None:
    return min((load_kn for _, load_kn in measured if load_kn is not None), default=None)


def _divided(load_kn: float | None, factor: float | None) -> float | None:
    return None if load_kn is None or factor is None else load_kn / factor


def _check_resistance(
    state: str, resistance_kn: float | None, force_kn: float, measured: list[tuple[str, float | None]]
) -> Check:
    """A test with no measured resistance may be the weakest, so the rest can only fail the design."""
    if not measured:
        return not_checked(state, "investigation or suitability tests")
    unmeasured = [code for code, load_kn in measured if load_kn is None]
    if resistance_kn is not None:
        check = within(state, f"The {state.upper()} design resistance", resistance_kn, "kN", low=force_kn)
        if not (unmeasured and check.passes):
            return check
    return not_checked(state, f"a measured {state.upper()} resistance from test {', '.join(unmeasured)}")


def _check_given(
    force_kn: float,
    structural_kn: float | None,
    least_proof_kn: float | None,
    proof_loads_kn: Sequence[float],
) -> list[Check]:
    structural = lacking("structural", structural_resistance_kn=None)
    if structural_kn is not None:
        structural = within(
            "structural", "The structural design resistance", structural_kn, "kN", low=force_kn
        )
    proof = not_checked("acceptance_proof_load", "the proof loads of the acceptance tests")
    if proof_loads_kn:
        what = "The lowest proof load of an acceptance test"
        proof = within("acceptance_proof_load", what, min(proof_loads_kn), "kN", low=least_proof_kn)
    return [structural, proof]
