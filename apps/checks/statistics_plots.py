"""The plots of the agency's own corrosion rates."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from apps.checks.axes import axis_label, in_units, log_axis
from apps.checks.calculation import Plots
from apps.checks.rates.names import group_name as group_name
from apps.core.display import plots as drawing
from assetdb.corrosion import rate_statistics
from assetdb.corrosion.metal_loss import zinc_rate_um_yr
from assetdb.lognormal import Lognormal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_PLOTS = 8

_FITTED_LINES = (("fit", "Lognormal fit", "-", drawing.TEAL), ("national", "National", "--", drawing.RED))


def plots(found: Mapping[str, Any], system: str) -> Plots:
    """The trend with resistivity, then the largest groups that have enough elements to judge a fit by."""
    pictures = {}
    trend = found["resistivity"]
    if trend["points"]:
        pictures["Zinc rate against resistivity"] = drawing.svg(partial(_draw_trend, trend, system))
    fitted = [
        group
        for group in found["groups"]
        if group["fit"] and group["count"] >= rate_statistics.FEWEST_TO_JUDGE
    ]
    fitted.sort(key=lambda group: -group["count"])
    for group in fitted[:MOST_PLOTS]:
        pictures[group_name(group)] = drawing.svg(partial(_draw_group, group, system))
    return pictures


def _draw_group(group: Mapping[str, Any], system: str, axes: "Axes") -> None:
    """A probability plot, on which a lognormal distribution is a straight line."""
    scores, rates = zip(*rate_statistics.probability_plot(group["rates_um_yr"]), strict=True)
    axes.plot(scores, in_units(rates, "um_yr", system), "o", markersize=3, label=f"{len(rates):,} elements")
    ends = np.array([scores[0], scores[-1]])
    for name, label, style, color in _FITTED_LINES:
        if moments := group[name]:
            log_mean, log_sd = Lognormal.from_moments(moments["mean_um_yr"], moments["sd_um_yr"])
            line = in_units(np.exp(log_mean + log_sd * ends).tolist(), "um_yr", system)
            axes.plot(ends, line, style, color=color, label=label)
    _label_axes(axes, "Standard normal score", system)


def _draw_trend(trend: Mapping[str, Any], system: str, axes: "Axes") -> None:
    resistivities = [point["resistivity_ohm_cm"] for point in trend["points"]]
    # A log scale cannot show a rate of zero.
    rates = [max(point["rate_um_yr"], rate_statistics.SLOWEST_UM_YR) for point in trend["points"]]
    label = f"{len(rates):,} elements"
    axes.plot(resistivities, in_units(rates, "um_yr", system), "o", markersize=3, label=label)
    ends = [min(resistivities) / 1.5, max(resistivities) * 1.5]
    equation = in_units([zinc_rate_um_yr(end) for end in ends], "um_yr", system)
    axes.plot(ends, equation, "--", color=drawing.RED, label="Eq. 16")
    if trend["coefficient"]:
        own = [trend["coefficient"] * end ** trend["exponent"] for end in ends]
        axes.plot(ends, in_units(own, "um_yr", system), color=drawing.TEAL, label="Own power law")
    log_axis(axes, "x")
    _label_axes(axes, "Resistivity (Ω·cm)", system)


def _label_axes(axes: "Axes", x_label: str, system: str) -> None:
    log_axis(axes, "y")
    axes.set(xlabel=x_label, ylabel=axis_label("Rate", "um_yr", system))
    axes.legend()
