"""An anchor's design force, resistance and proof loads from a site's tests (EN 1997-1, 8.1 to 8.14)."""

from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from pydantic import Field

from assetdb.anchors.eurocode import Group, Measured, check_design
from assetdb.anchors.facts import GroupEffects
from assetdb.anchors.national import FactorSet, values_in_force
from assetdb.calculators._anchors import Amount, MethodNumber, National, Size
from assetdb.calculators._base import Case
from assetdb.errors import InputError


class Input(Case):
    uls_force_kn: Amount = Field(description="F_ULS;d, factored.")
    service_force_kn: Amount = Field(description="F_Serv;k, with the effect of lock-off.")
    measured_resistances_kn: list[Amount] = Field([], max_length=1000, description="R_ULS;m of each test.")
    measured_sls_resistances_kn: list[Amount] = Field([], max_length=1000, description="R_SLS;m, likewise.")
    structural_resistance_kn: Size | None = Field(
        None, description="R_t;d, the tendon's factored resistance."
    )
    acceptance_proof_loads_kn: list[Size] = Field([], max_length=10_000)
    factor_set: FactorSet = "R1"
    test_method: MethodNumber = 1
    temporary: bool = False
    bond_spacing_m: Amount | None = Field(
        None, description="The least between bond lengths, centre to centre."
    )
    group_effects: GroupEffects | None = Field(
        None, description="Under 1.5 m apart: tested in groups, or allowed for from experience."
    )
    prestress_checked: bool | None = Field(None, description="Under 1.5 m apart: once all were locked off.")
    national: National = National()


def run(case: Input) -> dict[str, Any]:
    if not (case.uls_force_kn or case.service_force_kn):
        raise InputError("uls_force_kn: it and service_force_kn are both 0, so there is nothing to resist.")
    values = values_in_force(case.test_method, case.factor_set, case.temporary, case.national.own)
    pairs = zip_longest(case.measured_resistances_kn, case.measured_sls_resistances_kn)
    result = check_design(
        values,
        case.uls_force_kn,
        case.service_force_kn,
        [Measured(str(number), *pair) for number, pair in enumerate(pairs, 1)],
        case.structural_resistance_kn,
        case.acceptance_proof_loads_kn,
        Group(case.bond_spacing_m, case.group_effects, case.prestress_checked),
    )
    return asdict(result) | {"values": asdict(values)}
