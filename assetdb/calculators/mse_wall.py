"""Internal stability of an MSE wall, level by level, and each level's probability of yield at an age."""

from dataclasses import asdict, fields
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from assetdb.calculators._base import Case, NonNegative, Positive
from assetdb.corrosion.rates import STANDARD_ZINC_UM, FillClass, Metal, national_rates
from assetdb.errors import InputError
from assetdb.stability.factors import aashto_factor, recommended_factor
from assetdb.stability.geometry import GeometryError
from assetdb.stability.levels import MOST_PER_LEVEL, LevelCheck, check_levels
from assetdb.stability.reliability import Exposure, governing, level_reliabilities
from assetdb.stability.section import Level, Method, Section, Shape, Steel


class Reinforcement(Case):
    shape: Shape | None = None
    yield_mpa: Positive | None = None
    width_mm: Positive | None = None
    thickness_mm: Positive | None = None
    ribbed: bool | None = None
    diameter_mm: Positive | None = None
    wire_spacing_m: Positive | None = None
    transverse_diameter_mm: Positive | None = None
    transverse_spacing_m: Positive | None = None


class Input(Reinforcement):
    method: Method = "simplified"
    height_m: Positive
    reinforcement_length_m: Positive
    backslope: NonNegative = Field(0.0, description="Rise over run: 0.5 for 2H:1V.")
    traffic_surcharge_kpa: NonNegative = 0.0
    panel_width_m: Positive
    rigid_facing: bool = True
    unit_weight_kn_m3: Positive
    friction_deg: Positive
    retained_unit_weight_kn_m3: Positive | None = None
    retained_friction_deg: Positive
    uniformity: Positive | None = None
    depths_m: list[NonNegative] = Field(min_length=1, max_length=200)
    provided: list[Annotated[int, Field(ge=1, le=MOST_PER_LEVEL)]] | None = Field(
        None, description="Strips or wires built in a panel width, for each depth."
    )
    reinforcements: list[Reinforcement] | None = Field(
        None,
        description="For each depth, what differs from the wall's reinforcement, if anything.",
        json_schema_extra={"x-one-for-each": "depths_m"},
    )
    steel_loss_um: NonNegative = Field(description="Nominal loss on each side.")
    resistance_factor: Annotated[float, Field(gt=0, le=2)] | None = None
    factors: Literal["aashto", "report"] | None = Field(None, description="AASHTO's, if no factor is given.")
    metal: Metal | None = None
    fill: FillClass | None = None
    zinc_um: float = Field(STANDARD_ZINC_UM, ge=0, le=1000)
    age_yr: NonNegative | None = Field(None, description="Adds each level's probability of yield.")

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for name in ("provided", "reinforcements"):
            values = getattr(self, name)
            if values is not None and len(values) != len(self.depths_m):
                raise ValueError(f"{name}: {len(values)} values for {len(self.depths_m)} depths")
        if self.factors and self.resistance_factor:
            raise ValueError("factors: give either this or resistance_factor, not both")
        return self


def run(case: Input) -> dict[str, Any]:
    section = _section(case)
    try:
        checks = check_levels(section, case.method, lambda _: case.steel_loss_um, lambda s: _factor(case, s))
    except GeometryError as error:
        name = "depths_m" if error.field == "depth_m" else error.field
        raise InputError(f"{name}: {error.cause}") from None
    result: dict[str, Any] = {"levels": [asdict(check) for check in checks]}
    result["capacity_demand_ratio"] = None
    if case.provided:
        result["capacity_demand_ratio"] = min(check.capacity_demand_ratio or 0.0 for check in checks)
    if case.age_yr is not None:
        _add_reliability(result, section, checks, case, case.age_yr)
    return result


def _section(case: Input) -> Section:
    owns = case.reinforcements or [Reinforcement()] * len(case.depths_m)
    levels = [
        Level(depth_m, _steel(case, own), case.provided[place] if case.provided else None)
        for place, (depth_m, own) in enumerate(zip(case.depths_m, owns, strict=True))
    ]
    return Section(**case.model_dump(include={each.name for each in fields(Section)}), levels=levels)


def _steel(case: Input, own: Reinforcement) -> Steel:
    values = case.model_dump(include=set(Reinforcement.model_fields), exclude_none=True)
    values |= own.model_dump(exclude_none=True)
    for name in ("shape", "yield_mpa"):
        if name not in values:
            raise InputError(f"{name}: a value is required.")
    return Steel(values.pop("shape"), **values)


def _factor(case: Input, steel: Steel) -> float:
    if case.factors == "report":
        return recommended_factor(steel.kind, *_metal_and_fill(case, "the report's factors"))
    return case.resistance_factor or aashto_factor(steel.kind, case.rigid_facing)


def _metal_and_fill(case: Input, purpose: str) -> tuple[Metal, FillClass]:
    if case.metal is None:
        raise InputError(f"metal: a value is required for {purpose}.")
    if case.fill is None:
        raise InputError(f"fill: a value is required for {purpose}.")
    return case.metal, case.fill


def _add_reliability(
    result: dict[str, Any], section: Section, checks: list[LevelCheck], case: Input, age_yr: float
) -> None:
    """With no counts given, this is the reliability of a wall built to the counts required."""
    rates = national_rates(*_metal_and_fill(case, "the probability of yield at age_yr"), case.zinc_um)
    for level, check in zip(section.levels, checks, strict=True):
        level.count = level.count or check.required
        if level.count is None:
            raise InputError(f"provided: a value is required, as no count is enough at {level.depth_m:g} m.")
    levels = level_reliabilities(section, {"": Exposure(rates, age_yr)})
    for row, each in zip(result["levels"], levels, strict=True):
        row |= {name: getattr(each, name) for name in ("p_yield", "reliability_index", "age_at_target_yr")}
    worst = governing(levels)
    result |= {"governing_depth_m": worst.depth_m, "age_at_target_yr": worst.age_at_target_yr}
