"""The tests that a wall's fill needs while it is placed (NCHRP Report 675, Table 4)."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import Field

from assetdb.calculators._base import Case
from assetdb.corrosion.sampling_protocol import Counts, during_construction

Made = Annotated[int, Field(ge=0, le=1_000_000)]


class Input(Case):
    resistivity_ohm_cm: float = Field(gt=0, description="The mean of the source's minimum resistivities.")
    volume_m3: float = Field(gt=0, le=1e8, description="Of the fill from that source.")
    resistivity_tests: Made | None = Field(None, description="Made so far on placed fill.")
    ph_tests: Made | None = None
    chloride_tests: Made | None = None
    sulfate_tests: Made | None = None


def run(case: Input) -> dict[str, Any]:
    made = Counts(case.resistivity_tests, case.ph_tests, case.chloride_tests, case.sulfate_tests)
    return asdict(during_construction(case.resistivity_ohm_cm, case.volume_m3, made))
