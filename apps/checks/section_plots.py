"""The plots of a section's stability, each against depth."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from apps.checks.axes import axis_label, in_units, picture
from apps.checks.calculation import Plots
from apps.core.display import plots as drawing
from assetdb.stability.factors import TARGET_RELIABILITY_INDEX

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Series = dict[str, list[tuple[float, float]]]  # each line's depths and values, by its name

_METHODS = {"simplified": "Simplified", "coherent_gravity": "Coherent gravity"}
_LINE_STYLES = (("o-", drawing.BLUE), ("s--", drawing.TEAL))


def plots(found: Mapping[str, Any], system: str) -> Plots:
    pictures = {}
    built = [row for row in found["levels"] if row["simplified"] and row["count"]]
    if built:
        ratios = {}
        for method, name in _METHODS.items():
            ratios[name] = [(row["depth_m"], row[method]["capacity_demand_ratio"]) for row in built]
        pictures["Capacity over demand"] = by_depth(ratios, 1, "Capacity over demand", system)
    rated = [row for row in found["levels"] if row["p_yield"] is not None]
    if rated:
        name = f"At age {found['age_yr']:.0f}"
        indices = {name: [(row["depth_m"], row["reliability_index"]) for row in rated]}
        pictures["Reliability against yield"] = by_depth(
            indices, TARGET_RELIABILITY_INDEX, "Reliability index β", system
        )
    return pictures


def by_depth(series: Series, least_allowed: float, quantity: str, system: str) -> bytes:
    def draw(axes: "Axes") -> None:
        for (name, points), (style, color) in zip(series.items(), _LINE_STYLES, strict=False):
            depths_m, values = zip(*points, strict=True)
            axes.plot(values, in_units(depths_m, "m", system), style, color=color, label=name)
        label = f"Least allowed, {least_allowed:g}"
        axes.axvline(least_allowed, color=drawing.RED, linestyle=":", label=label)
        axes.set(xlabel=quantity, ylabel=axis_label("Depth", "m", system))
        axes.invert_yaxis()
        axes.legend()

    return picture(draw)
