"""Mean bond stress and its 95% interval from acceptance tests of like anchors (Štefaňák and Miča 2014).

Give the `tests`, or their `count` and the mean and deviation of their elastic extension.
"""

from dataclasses import asdict
from typing import Annotated, Any, Literal

from pydantic import Field

from assetdb.anchors import bond
from assetdb.calculators._anchors import (
    Amount,
    Code,
    Grouted,
    Installed,
    Reading,
    Size,
    anchor_of,
    load_test_of,
)
from assetdb.calculators._base import Case
from assetdb.errors import InputError

MOST_READINGS = 20_000


class Moments(Case):
    mean: Size
    sd: Amount


class Record(Case):
    code: Code = ""
    elastic_extension_mm: Amount | None = None
    readings: list[Reading] = Field([], max_length=500)
    time_from: Literal["test", "step"] = "test"


class Input(Grouted, Installed):
    hole_diameter_mm: Size
    proof_load_kn: Size
    datum_load_kn: Amount
    tests: list[Record] | None = Field(None, max_length=2000)
    count: Annotated[int, Field(le=1_000_000)] | None = None
    elastic_extension_mm: Moments | None = None
    new_bond_length_m: Size | None = Field(
        None, description="To give the resistance for; else the tested one."
    )
    seed: int = Field(0, ge=0, lt=2**53)


def run(case: Input) -> dict[str, Any]:
    result = _analyse(case)
    length_m = case.new_bond_length_m or case.bond_length_m or 0

    whole, extensions = asdict(result), result.extensions
    if length_m > (case.bond_length_m or 0):
        whole["notes"].append(bond.LONGER_THAN_TESTED)
    return {
        **bond.with_resistances(result.published, case.hole_diameter_mm, length_m),
        "corrected": bond.with_resistances(result.corrected, case.hole_diameter_mm, length_m),
        "count": extensions.count,
        "elastic_extension_mm": {"mean": extensions.mean_mm, "sd": extensions.sd_mm},
        "distribution": extensions.distribution,
        **{
            name: whole[name]
            for name in ("normal_fit", "lognormal_fit", "dropped", "notes", "stress_distribution")
        },
    }


def _analyse(case: Input) -> bond.BondResult:
    moments = case.elastic_extension_mm
    if case.tests is not None and moments is None and case.count is None:
        if (readings := sum(len(record.readings) for record in case.tests)) > MOST_READINGS:
            raise InputError(f"tests: at most {MOST_READINGS:,} readings in all; got {readings:,}.")
        return bond.from_tests(
            anchor_of(case), [load_test_of(case, record) for record in case.tests], case.seed
        )
    if case.tests is not None or moments is None or case.count is None:
        raise InputError("tests: give either these, or both count and elastic_extension_mm.")
    extensions = bond.Extensions(case.proof_load_kn, case.datum_load_kn, case.count, moments.mean, moments.sd)
    return bond.from_statistics(anchor_of(case), extensions, case.seed)
