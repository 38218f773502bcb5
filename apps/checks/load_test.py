"""A stored load test, judged criterion by criterion under the agency's national values."""

from collections.abc import Mapping
from dataclasses import asdict
from itertools import cycle
from typing import TYPE_CHECKING, Any

from apps.checks.axes import axis_label, in_units, log_axis, picture
from apps.checks.calculation import Calculation, Figures, Plots
from apps.checks.stored import anchorage
from apps.core.display import plots as drawing
from apps.monitoring.models import LoadTest
from assetdb.assess.rules.tensioned.loads import judged

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^v<>P"  # matplotlib's codes, one for each hold


def figures(test: LoadTest) -> Figures:
    """The test's derived figures, each criterion's outcome, and its readings."""
    steel = anchorage(test.reinforcement)
    own = next(each for each in steel.load_tests if each.code == test.code)
    return asdict(judged(steel, own)) | {
        "kind": own.kind,
        "test_method": own.test_method,
        "excluded_reason": own.excluded_reason,
        "readings": [asdict(each) for each in own.readings],
    }


def plots(found: Mapping[str, Any], system: str) -> Plots:
    held = [hold for hold in found["holds"] if len(hold["time_min"]) > 1]

    def load_movement(axes: "Axes") -> None:
        movements = in_units([each["movement_mm"] for each in found["readings"]], "mm", system)
        loads = in_units([each["load_kn"] for each in found["readings"]], "kn", system)
        axes.plot(movements, loads, "o-", color=drawing.BLUE, markersize=3, linewidth=1)
        axes.set(xlabel=axis_label("Movement", "mm", system), ylabel=axis_label("Load", "kn", system))

    def over_time(axes: "Axes", series: str, quantity: str, unit: str) -> None:
        """A line for each hold: how far one of its series has changed since the hold began."""
        for hold, marker in zip(held, cycle(_MARKERS)):
            first = hold[series][0]
            changes = in_units([value - first for value in hold[series]], unit, system)
            [load] = in_units([hold["load_kn"]], "kn", system)
            axes.plot(hold["time_min"], changes, marker=marker, markersize=4, label=f"{load:,.0f}")
        log_axis(axes, "x")
        axes.set(xlabel="Time at the load (min)", ylabel=axis_label(quantity, unit, system))
        axes.legend(title=axis_label("Load", "kn", system), ncols=1 + len(held) // 7)

    pictures = {}
    if found["readings"]:
        pictures["Load against movement"] = picture(load_movement)
    if held:
        pictures["Movement against log time"] = picture(
            lambda axes: over_time(axes, "movement_mm", "Movement in the hold", "mm")
        )
    if held and found["load_loss_pct"] is not None:
        pictures["Load against log time"] = picture(
            lambda axes: over_time(axes, "loads_kn", "Change of load", "kn")
        )
    return pictures


CALCULATION = Calculation("result", "Load test", LoadTest, figures, plots)
