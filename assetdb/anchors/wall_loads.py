"""Anchor loads on a wall built from the top down (Caltrans Memo to Designers 5-12, parts II to IV)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from assetdb.anchors.checks import Check, not_checked, within
from assetdb.errors import InputError

Method = Literal["tributary_area", "hinge"]

ACTIVE_LOAD_FLOOR = 1.44
TEST_STRESS_LIMIT = 0.75  # of fpu


@dataclass(slots=True)
class Level:
    depth_m: float  # below the top of the wall
    spacing_m: float
    inclination_deg: float
    seismic_load_kn: float | None = None  # along one anchor


@dataclass(slots=True, kw_only=True)
class AnchoredWall:
    height_m: float
    levels: list[Level]  # from the top down
    total_load_kn_m: float | None = None  # Ptotal, factored
    active_load_kn_m: float | None = None  # Pa, by Coulomb with no wall friction
    method: Method = "tributary_area"  # for two levels or more
    small_movement: bool = False  # it holds an abutment, a building or the like
    deep_failure_surface: bool = False  # well below the base, which then takes no load


@dataclass(slots=True)
class LevelLoads:
    depth_m: float
    horizontal_load_kn_m: float
    design_load_kn: float
    vertical_load_kn: float
    test_load_kn: float
    lock_off_load_kn: float


@dataclass(slots=True)
class WallLoads:
    total_load_kn_m: float  # after the floor
    pressure_kpa: float
    diagram: list[tuple[float, float]]  # the corners, as depth in m and pressure in kPa
    reaction_kn_m: float
    levels: list[LevelLoads]
    checks: list[Check]
    notes: list[str]


def active_load_kn_m(
    height_m: float, unit_weight_kn_m3: float, friction_deg: float, slope_deg: float = 0
) -> float:
    """Pa in kN/m by Coulomb, for dry cohesionless soil on a vertical wall with no wall friction or surcharge.

    Parameters
    ----------
    height_m
        In m.
    unit_weight_kn_m3
        In kN/m³.
    friction_deg, slope_deg
        The soil's friction angle, and the slope behind the wall, which is no steeper. In degrees.

    Examples
    --------
    Under level ground, 30° gives Ka = 1/3, and Pa = 18 × 10²/6:

    >>> round(active_load_kn_m(10, 18, 30))
    300
    """
    if slope_deg > friction_deg:
        raise InputError(
            f"backslope_deg: cannot exceed friction_angle_deg, {friction_deg:g}; got {slope_deg:g}."
        )
    friction, slope = math.radians(friction_deg), math.radians(slope_deg)
    root = math.sqrt(math.sin(friction) * math.sin(friction - slope) / math.cos(slope))
    return (math.cos(friction) / (1 + root)) ** 2 * unit_weight_kn_m3 * height_m**2 / 2


def lock_off_share(small_movement: bool) -> float:
    return 0.67 if small_movement else 0.55


def wall_loads(wall: AnchoredWall) -> WallLoads:
    """The pressure on a wall in kPa, and each level's loads in kN (Eqs. 5-12.1 and 5-12.2).

    The peak is p = Ptotal/(H − H1/3 − Hn+1/3), which for one level is the memo's Ptotal/0.67H.

    Parameters
    ----------
    wall
        Its fields name their units. Ptotal is never taken below 1.44 times the active load.

    Examples
    --------
    p = 400/(10 − 2.5/3 − 3.75/3). The top level takes 2/3 × 2.5 + 3.75/2 m of it, times 2.5 m/cos 15°:

    >>> levels = [Level(depth_m, spacing_m=2.5, inclination_deg=15) for depth_m in (2.5, 6.25)]
    >>> loads = wall_loads(AnchoredWall(height_m=10, levels=levels, total_load_kn_m=400))
    >>> round(loads.pressure_kpa, 1), round(loads.levels[0].design_load_kn)
    (50.5, 463)
    """
    depths = [level.depth_m for level in wall.levels]
    _require_sound(wall, depths)
    total = max(wall.total_load_kn_m or 0, ACTIVE_LOAD_FLOOR * (wall.active_load_kn_m or 0))
    height = wall.height_m
    top = depths[0]  # H1
    bottom = height - depths[-1]  # Hn+1
    pressure = total / (height - top / 3 - bottom / 3)
    loads = [pressure * share for share in _shares_m(height, depths, wall.method)]
    reaction = total - sum(loads)
    if wall.deep_failure_surface and reaction > 0:
        loads[-1] += reaction
        reaction = 0.0
    diagram = [(0.0, 0.0), (2 * top / 3, pressure), (height - 2 * bottom / 3, pressure), (height, 0.0)]
    levels = [
        _along(level, load, wall.small_movement) for level, load in zip(wall.levels, loads, strict=True)
    ]
    return WallLoads(
        total, pressure, diagram, reaction, levels, _checks(wall, total, loads), _notes(wall, total)
    )


def _require_sound(wall: AnchoredWall, depths: list[float]) -> None:
    if not depths or not all(upper < lower for upper, lower in pairwise([0, *depths, wall.height_m])):
        raise InputError(
            f"depths_m: must increase from the top down, between 0 and height_m {wall.height_m:g}; "
            f"got {depths}."
        )
    if not (wall.total_load_kn_m or wall.active_load_kn_m):
        raise InputError("total_load_kn_m: a value is required, or else the active load that sets its floor.")
    for level in wall.levels:
        if not abs(level.inclination_deg) < 90:
            raise InputError(
                f"inclination_deg: must be under 90 to hold a wall; got {level.inclination_deg:g}."
            )


def point_o_m(height_m: float, depth_m: float) -> float:
    """The depth in m about which the memo takes moments for a single level (part III.1, step 3a).

    Parameters
    ----------
    height_m, depth_m
        The wall's height H, and the anchors' depth H1. In m.

    Examples
    --------
    It is the base, or H/2 below anchors that are lower than mid-height:

    >>> point_o_m(10.0, 4.5), point_o_m(10.0, 6.0)
    (10.0, 11.0)
    """
    return max(height_m, depth_m + height_m / 2)


def _shares_m(height_m: float, depths: Sequence[float], method: Method) -> list[float]:
    """Each level's load over the peak pressure."""
    if len(depths) == 1:
        return _hinge_m(height_m, depths, point_o_m(height_m, depths[0]))
    if method == "hinge":
        return _hinge_m(height_m, depths, height_m)
    return _tributary_m(height_m, depths)


def _tributary_m(height_m: float, depths: Sequence[float]) -> list[float]:
    halves = [(lower - upper) / 2 for upper, lower in pairwise(depths)]
    above, below = [2 / 3 * depths[0], *halves], [*halves, 23 / 48 * (height_m - depths[-1])]
    return [up + down for up, down in zip(above, below, strict=True)]


def _hinge_m(height_m: float, depths: Sequence[float], lowest_hinge_m: float) -> list[float]:
    """From zero moment at the support below each level. No pressure acts below the base."""
    rise_m, fall_m = 2 / 3 * depths[0], 2 / 3 * (height_m - depths[-1])
    shares: list[float] = []
    for depth, hinge in pairwise([*depths, lowest_hinge_m]):
        # The trapezoid is a sum of ramps, and a unit ramp's moment at a distance x is x³/6.
        moment = (hinge**3 - (hinge - rise_m) ** 3) / (6 * rise_m)
        below_m = hinge - height_m
        moment -= (max(below_m + fall_m, 0) ** 3 - max(below_m, 0) ** 3) / (6 * fall_m)
        moment -= sum(share * (hinge - upper) for share, upper in zip(shares, depths, strict=False))
        shares.append(moment / (hinge - depth))
    return shares


def _along(level: Level, horizontal_kn_m: float, small_movement: bool) -> LevelLoads:
    angle = math.radians(level.inclination_deg)
    design_kn = horizontal_kn_m * level.spacing_m / math.cos(angle)
    test_kn = max(design_kn, level.seismic_load_kn or design_kn)
    lock_off_kn = lock_off_share(small_movement) * design_kn
    return LevelLoads(
        level.depth_m, horizontal_kn_m, design_kn, design_kn * math.sin(angle), test_kn, lock_off_kn
    )


def _checks(wall: AnchoredWall, total: float, loads: list[float]) -> list[Check]:
    floor = not_checked("load_floor", "active_load_kn_m, or unit_weight_kn_m3 and friction_angle_deg")
    if wall.active_load_kn_m is not None:
        least = ACTIVE_LOAD_FLOOR * wall.active_load_kn_m
        floor = within("load_floor", "The total load", wall.total_load_kn_m or total, "kN/m", low=least)
    return [floor, within("anchors_in_tension", "The least load on a level", min(loads), "kN/m", low=0)]


def _notes(wall: AnchoredWall, total: float) -> list[str]:
    notes = []
    if total != wall.total_load_kn_m:
        notes.append(f"The loads are for 1.44 times the active load, {total:.5g} kN/m.")
    if len(wall.levels) > 1:
        return notes
    depth_m, height_m = wall.levels[0].depth_m, wall.height_m
    below_m = point_o_m(height_m, depth_m) - height_m
    where = f"a point {below_m:.3g} m below the base" if below_m else "the base"
    notes.append(f"A single level's load comes from moments about {where}, whichever method is chosen.")
    if depth_m > 2 / 3 * height_m:
        notes.append(
            "The anchors are in the lowest third of the wall, for which the memo has a figure of its own. "
            "Check the pressure against its Figure 5-12.4."
        )
    return notes
