"""Pressure, anchor loads and the design checklist of an anchored wall (Caltrans Memo to Designers 5-12)."""

from dataclasses import asdict
from typing import Annotated, Any

from pydantic import Field

from assetdb.anchors.checks import overall
from assetdb.anchors.facts import Anchor
from assetdb.anchors.wall_loads import AnchoredWall, Level, Method, active_load_kn_m, wall_loads
from assetdb.anchors.wall_rules import checklist, least_tendon_area_mm2
from assetdb.calculators._anchors import Amount, Grouted, Size, Steel, anchor_of
from assetdb.calculators._base import Case
from assetdb.errors import InputError

Inclination = Annotated[float, Field(gt=-90, lt=90)]


class LevelAnchor(Grouted, Steel):
    """The anchors of one level, as designed or as built."""

    spacing_m: Size | None = None
    inclination_deg: Inclination | None = None
    ultimate_mpa: Size | None = None
    free_length_m: Amount | None = None
    hole_diameter_mm: Size | None = None
    cover_m: Amount | None = Field(None, description="The least ground over the bond length.")
    active_zone_m: Amount | None = Field(
        None, description="Along the anchor, to the back of the active zone."
    )
    design_load_kn: Size | None = None
    seismic_load_kn: Size | None = None
    test_load_kn: Size | None = None
    lock_off_load_kn: Size | None = None


class Input(Case):
    height_m: Size
    depths_m: list[Size] = Field(min_length=1, max_length=50, description="Of the levels, from the top down.")
    spacing_m: Size
    inclination_deg: Inclination
    total_load_kn_m: Size | None = Field(
        None, description="Factored. Never taken below 1.44 times the active."
    )
    active_load_kn_m: Size | None = None
    unit_weight_kn_m3: Size | None = Field(
        None, description="With the friction angle, gives the active load."
    )
    friction_angle_deg: Annotated[float, Field(gt=0, le=60)] | None = None
    backslope_deg: float = Field(0, ge=0, le=60)
    method: Method = Field("tributary_area", description="For two levels or more. One level takes moments.")
    small_movement: bool = Field(False, description="Lock off at 0.67 of the design load instead of 0.55.")
    deep_failure_surface: bool = Field(False, description="The base then takes no load.")
    anchors: list[LevelAnchor] = Field(
        [],
        max_length=50,
        description="One for each level, or one for all.",
        json_schema_extra={"x-one-for-each": "depths_m", "x-one-for-all": True},
    )


def run(case: Input) -> dict[str, Any]:
    anchors = _anchors(case)
    levels = [
        Level(
            depth_m, anchor.spacing_m or case.spacing_m, anchor.inclination_deg or 0, anchor.seismic_load_kn
        )
        for depth_m, anchor in zip(case.depths_m, anchors, strict=True)
    ]
    shared = case.model_dump(include=set(AnchoredWall.__dataclass_fields__) - {"active_load_kn_m"})
    loads = wall_loads(AnchoredWall(levels=levels, active_load_kn_m=_active_load_kn_m(case), **shared))
    result, everything = asdict(loads), list(loads.checks)
    for anchor, level, shown in zip(anchors, loads.levels, result["levels"], strict=True):
        # Loads that are not stated are those being designed here.
        if anchor.design_load_kn is None and anchor.test_load_kn is None and level.test_load_kn > 0:
            anchor.test_load_kn = level.test_load_kn
        checks = checklist(anchor, case.height_m, level.design_load_kn, case.small_movement)
        everything += checks
        least_mm2 = None
        if anchor.ultimate_mpa:
            least_mm2 = least_tendon_area_mm2(level.test_load_kn, anchor.ultimate_mpa)
        shown |= {"least_tendon_area_mm2": least_mm2, "checks": [asdict(check) for check in checks]}
    return result | {"diagram": [list(corner) for corner in loads.diagram], "outcome": overall(everything)}


def _anchors(case: Input) -> list[Anchor]:
    depths, given = case.depths_m, case.anchors or [LevelAnchor.model_validate({})]
    if len(given) not in (1, len(depths)):
        raise InputError(
            f"anchors: give one for each of the {len(depths)} levels, or one for all; got {len(given)}."
        )
    if len(given) == 1:
        given = given * len(depths)
    anchors = [anchor_of(each) for each in given]
    for index, anchor in enumerate(anchors):
        gaps = [
            abs(depths[other] - depths[index]) for other in (index - 1, index + 1) if 0 <= other < len(depths)
        ]
        anchor.vertical_spacing_m = min(gaps, default=None)
        anchor.spacing_m = anchor.spacing_m or case.spacing_m
        if anchor.inclination_deg is None:
            anchor.inclination_deg = case.inclination_deg
    return anchors


def _active_load_kn_m(case: Input) -> float | None:
    weight, friction = case.unit_weight_kn_m3, case.friction_angle_deg
    if weight is None and friction is None:
        return case.active_load_kn_m
    if weight is None or friction is None:
        raise InputError("unit_weight_kn_m3 and friction_angle_deg: give both or neither.")
    return max(
        case.active_load_kn_m or 0, active_load_kn_m(case.height_m, weight, friction, case.backslope_deg)
    )
