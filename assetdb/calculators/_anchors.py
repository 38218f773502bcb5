"""Inputs that the anchor calculators share. The bounds are far beyond any real anchor."""

from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import Field

from assetdb.anchors.facts import Anchor, Grouting, LoadReading, LoadTest, Tendon
from assetdb.anchors.national import NationalValues
from assetdb.calculators._base import Case

Size = Annotated[float, Field(ge=1e-3, le=1e6)]
Amount = Annotated[float, Field(ge=0, le=1e6)]
Signed = Annotated[float, Field(ge=-1e6, le=1e6)]
Factor = Annotated[float, Field(ge=1, le=10)]
Code = Annotated[str, Field(max_length=100)]
MethodNumber = Annotated[int, Field(ge=1, le=3)]


class Steel(Case):
    tendon: Tendon | None = None
    tendon_count: Annotated[int, Field(ge=1, le=1000)] | None = Field(
        None, description="Bars, strands or wires."
    )
    diameter_mm: Size | None = Field(None, description="Of one bar, strand or wire.")
    tendon_area_mm2: Size | None = Field(None, description="Of the whole tendon.")


class Installed(Steel):
    modulus_gpa: Size | None = None
    free_length_m: Amount | None = None
    bond_length_m: Size | None = None
    external_length_m: Amount | None = Field(None, description="From the head to the jack's grip.")
    hole_diameter_mm: Size | None = None


class Grouted(Case):
    grouting: Grouting | None = Field(None, description="How the bond was formed.")
    grout_pressure_mpa: Amount | None = Field(None, description="The highest reached.")


class Reading(Case):
    load_kn: Amount
    movement_mm: Signed
    time_min: Amount | None = None


class National(Case):
    """Each replaces a value that EN 1997-1 recommends. Limits are per log cycle: mm, or % under method 2."""

    gamma_serv: Factor | None = None
    gamma_a_uls: Factor | None = None
    xi_uls: Factor | None = None
    gamma_a_sls: Factor | None = None
    least_tests: Annotated[int, Field(ge=1, le=100)] | None = None
    gamma_acc_uls: Factor | None = None
    gamma_acc_sls: Factor | None = None
    acceptance_basis: Literal["uls", "sls"] | None = None
    check_sls: bool | None = None
    uls_limit: Size | None = None
    sls_limit: Size | None = None
    acceptance_uls_limit: Size | None = None
    acceptance_sls_limit: Size | None = None
    least_hold_min: Size | None = None

    @property
    def own(self) -> NationalValues:
        return NationalValues(**dict(self))


def anchor_of(case: Case) -> Anchor:
    return Anchor(**_given(Anchor, case))


def load_test_of(*cases: Case) -> LoadTest:
    """Later cases add to earlier ones."""
    given = {name: value for case in cases for name, value in _given(LoadTest, case).items()}
    readings = [LoadReading(**dict(reading)) for reading in given.pop("readings", [])]
    return LoadTest(readings=readings, **given)


def _given(record: type[Anchor] | type[LoadTest], case: Case) -> dict[str, Any]:
    names = {field.name for field in fields(record)}
    return {name: value for name, value in case if name in names and value is not None}
