"""Cross-sections of the walls in the calculators. Lengths are to scale, with depth running down."""

import math
from typing import TYPE_CHECKING

from apps.checks.axes import axis_label, in_units
from apps.checks.calculators import Json
from apps.core.display import plots as drawing
from apps.core.templatetags.assetdb import measured

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SOIL = "#f3ead7"


def _ground(axes: "Axes", height: float, left: float, right: float, slope: float, system: str) -> None:
    """The face is at 0, with the retained ground to its right."""
    top, bottom = -slope * right, 1.12 * height
    outline = [(0, 0), (right, top), (right, bottom), (left, bottom), (left, height), (0, height)]
    axes.fill(*zip(*outline, strict=True), color=_SOIL, linewidth=0)
    axes.plot([0, 0], [0, height], color=drawing.INK, linewidth=4, solid_capstyle="butt")
    axes.set(xlim=(left, right), ylim=(bottom, top - 0.05 * height), aspect="equal")
    axes.set(xlabel=axis_label("From the face", "m", system), ylabel=axis_label("Depth", "m", system))
    axes.grid(False)


def mse_section(axes: "Axes", case: Json, result: Json, system: str) -> None:
    height, length = in_units([case["height_m"], case["reinforcement_length_m"]], "m", system)
    _ground(axes, height, -0.15 * height, length + 1.3 * height, case.get("backslope", 0), system)
    text_pt = min(10, 130 / len(result["levels"]))
    for level in result["levels"]:
        [depth] = in_units([level["depth_m"]], "m", system)
        text, is_short = _count_of(level)
        color = drawing.RED if is_short else drawing.BLUE
        axes.plot([0, length], [depth, depth], color=color, linestyle="--" if is_short else "-")
        axes.text(length + 0.05 * height, depth, text, color=color, fontsize=text_pt, va="center")


def _count_of(level: Json) -> tuple[str, bool]:
    """A level's label, and whether it falls short."""
    if level["required"] is None:
        return "▲ no count is enough", True
    if level["provided"] is None:
        return f"needs {level['required']}", False
    text = f"has {level['provided']}, needs {level['required']}"
    if level["provided"] < level["required"]:
        return f"▲ {text}", True
    return text, False


def anchored_wall(axes: "Axes", case: Json, result: Json, system: str) -> None:
    """The pressure stands in front of the face. Neither it nor the anchors' length is to scale."""
    [height] = in_units([case["height_m"]], "m", system)
    _ground(axes, height, -0.65 * height, 1.3 * height, 0, system)
    depths_m, pressures_kpa = zip(*result["diagram"], strict=True)
    depths = in_units(depths_m, "m", system)
    widths = [-0.55 * height * pressure_kpa / result["pressure_kpa"] for pressure_kpa in pressures_kpa]
    axes.fill_betweenx(depths, widths, color=drawing.BLUE, alpha=0.2, linewidth=0)
    peak = measured(result["pressure_kpa"], "kpa", system)
    axes.text(-0.275 * height, (depths[1] + depths[2]) / 2, peak, ha="center", va="center")
    reach = 0.55 * height
    for level in result["levels"]:
        [depth] = in_units([level["depth_m"]], "m", system)
        [inclination] = [check for check in level["checks"] if check["name"] == "inclination"]
        angle = math.radians(inclination["value"])
        tip = reach * math.cos(angle), depth + reach * math.sin(angle)
        text, color = measured(level["design_load_kn"], "kn", system), drawing.BLUE
        if any(check["outcome"] == "failed" for check in level["checks"]):
            text, color = f"▲ {text}, fails", drawing.RED
        axes.plot([0, tip[0]], [depth, tip[1]], color=color, linewidth=2)
        axes.text(tip[0] + 0.03 * height, min(tip[1], 1.07 * height), text, color=color, va="center")
