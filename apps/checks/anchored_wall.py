"""Caltrans Memo to Designers 5-12 on a stored wall: its loads, and the checklist on each row of anchors."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from django.db.models import F
from django.utils import timezone

from apps.assessment import inputs
from apps.checks.axes import axis_label, in_units, picture
from apps.checks.calculation import Calculation, Figures, Plots
from apps.core.display import plots as drawing
from apps.core.schema import define
from apps.inventory.models import Reinforcement, Wall
from assetdb.anchors import wall_loads
from assetdb.anchors.checks import Check, not_checked, overall
from assetdb.anchors.wall_rules import checklist
from assetdb.assess.repairs import as_repaired
from assetdb.assess.timeline import carries
from assetdb.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = ("ground_anchor", "rock_bolt")


@dataclass
class Loading:
    """The options that bear on the loads."""

    total_load_kn_m: float | None
    active_load_kn_m: float | None
    method: wall_loads.Method
    small_movement: bool
    deep_failure_surface: bool


def figures(
    wall: Wall,
    total_load_kn_m: float | None = None,
    active_load_kn_m: float | None = None,
    method: wall_loads.Method = "tributary_area",
    small_movement: bool = False,
    deep_failure_surface: bool = False,
) -> Figures:
    """Each row is a reinforcement with its `depth_m`. The checklist stands even where the loads cannot."""
    rows = rows_in_service(wall)
    if not rows:
        raise InputError(f"The wall {wall} has no ground anchors or rock bolts in service.")
    loading = Loading(total_load_kn_m, active_load_kn_m, method, small_movement, deep_failure_surface)
    try:
        loads = _loads(wall, rows, loading)
    except InputError as error:
        wall_checks = [not_checked("loads", str(error).rstrip("."))]
        load_figures = None
        design_loads_kn: list[float | None] = [None for _ in rows]
    else:
        wall_checks = list(loads.checks)
        load_figures = asdict(loads)
        del load_figures["checks"]
        design_loads_kn = [level.design_load_kn for level in loads.levels]

    all_checks = list(wall_checks)
    row_figures = []
    for row, design_load_kn in zip(rows, design_loads_kn, strict=True):
        anchor = row.as_anchor()
        anchor.vertical_spacing_m = least_vertical_spacing_m(row, rows)
        checks = checklist(anchor, wall.height_m, design_load_kn, small_movement)
        all_checks += checks
        row_figures.append({"reinforcement": row.code, "outcome": overall(checks), "checks": _listed(checks)})
    return {
        "outcome": overall(all_checks),
        "loads": load_figures,
        "checks": _listed(wall_checks),
        "rows": row_figures,
    }


def _listed(checks: list[Check]) -> list[Figures]:
    return [asdict(check) for check in checks]


def rows_in_service(wall: Wall) -> list[Reinforcement]:
    """From the top down."""
    today = timezone.localdate()
    standing = as_repaired(inputs.read_walls([wall.pk])[wall.pk], today)
    in_place = [steel.code for steel in standing.reinforcements if carries(standing, steel, today)]
    stored = wall.reinforcements.filter(code__in=in_place, kind__in=KINDS).select_related("backfill")
    return list(stored.order_by(F("depth_m").asc(nulls_last=True), "code"))


def least_vertical_spacing_m(row: Reinforcement, rows: list[Reinforcement]) -> float | None:
    """The spacing on record, or the distance to the nearest row at another depth if that is less."""
    spacings_m = []
    if row.vertical_spacing_m:
        spacings_m.append(row.vertical_spacing_m)
    if row.depth_m is not None:
        for other in rows:
            if other.depth_m is not None and other.depth_m != row.depth_m:
                spacings_m.append(abs(other.depth_m - row.depth_m))
    return min(spacings_m, default=None)


def _loads(wall: Wall, rows: list[Reinforcement], loading: Loading) -> wall_loads.WallLoads:
    """The text of an `InputError` from here completes the sentence "Needs …"."""
    if not wall.height_m:
        raise InputError("the wall's height_m")
    levels = []
    for row in rows:
        if row.depth_m is None or row.horizontal_spacing_m is None or row.inclination_deg is None:
            raise InputError(f"depth_m, horizontal_spacing_m and inclination_deg on {row.code}")
        levels.append(
            wall_loads.Level(row.depth_m, row.horizontal_spacing_m, row.inclination_deg, row.seismic_load_kn)
        )
    active_loads_kn_m = [active_kn_m(wall, row) for row in rows]
    active_loads_kn_m.append(loading.active_load_kn_m)
    largest_kn_m = max(filter(None, active_loads_kn_m), default=None)
    if not (largest_kn_m or loading.total_load_kn_m):
        raise InputError("a total or active load, or the unit weight and friction angle of the ground")
    design = wall_loads.AnchoredWall(
        height_m=wall.height_m,
        levels=levels,
        total_load_kn_m=loading.total_load_kn_m,
        active_load_kn_m=largest_kn_m,
        method=loading.method,
        small_movement=loading.small_movement,
        deep_failure_surface=loading.deep_failure_surface,
    )
    try:
        return wall_loads.wall_loads(design)
    except InputError as error:
        raise InputError(f"rows that can be computed ({str(error).rstrip('.')})") from None


def active_kn_m(wall: Wall, row: Reinforcement) -> float | None:
    """The active load of the ground that a row is in, if the records give it."""
    ground = row.backfill
    slope_deg = max(wall.backslope_deg or 0, 0)
    if not (ground and ground.unit_weight_kn_m3 and ground.friction_deg and wall.height_m):
        return None
    if slope_deg > ground.friction_deg:
        raise InputError(f"a backslope ({slope_deg:g}°) within the friction angle of {ground.code}")
    return wall_loads.active_load_kn_m(
        wall.height_m, ground.unit_weight_kn_m3, ground.friction_deg, slope_deg
    )


def plots(found: Mapping[str, Any], system: str) -> Plots:
    def draw(axes: "Axes") -> None:
        depths, pressures = zip(*found["loads"]["diagram"], strict=True)
        axes.fill_betweenx(in_units(depths, "m", system), in_units(pressures, "kpa", system), alpha=0.3)
        for row, level in zip(found["rows"], found["loads"]["levels"], strict=True):
            [depth] = in_units([level["depth_m"]], "m", system)
            axes.axhline(depth, color=drawing.GREY, linestyle="--")
            axes.annotate(row["reinforcement"], (0, depth), xytext=(4, 3), textcoords="offset points")
        axes.set(xlabel=axis_label("Pressure", "kpa", system), ylabel=axis_label("Depth", "m", system))
        axes.invert_yaxis()

    if not found["loads"]:
        return {}
    return {"Pressure on the wall": picture(draw)}


CALCULATION = Calculation(
    "anchor-checklist",
    "Caltrans checklist",
    Wall,
    figures,
    plots,
    {
        "total_load_kn_m": define.measure(0.1, 1e6, "Factored. If blank, 1.44 times the active load."),
        "active_load_kn_m": define.measure(0.1, 1e6, "Never taken below that of the ground on record."),
        "method": define.choice(
            ("tributary_area", "hinge"), "For two levels or more.", default="tributary_area"
        ),
        "small_movement": define.yes_no(default=False),
        "deep_failure_surface": define.yes_no(default=False),
    },
)
