"""A stored sonic echo: what its figures say, and its time history where it has one."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from apps.checks.axes import picture
from apps.checks.calculation import Calculation, Figures, Plots
from apps.checks.stored import anchorage
from apps.core.display import plots as drawing
from apps.monitoring import echoes
from apps.monitoring.models import NdtResult
from assetdb import facts
from assetdb.anchors import sonic_echo
from assetdb.anchors.checks import overall
from assetdb.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def figures(reading: NdtResult) -> Figures:
    """Prestress, grout and length, with the time history from the impact on."""
    if reading.method != "sonic_echo":
        raise InputError(f"method: this needs a sonic echo, not “{reading.method}”.")
    row = reading.element.reinforcement
    stressed = True
    free_m = None
    if row:
        free_m = row.free_length_m
        if row.kind in facts.ANCHOR_KINDS:
            stressed = anchorage(row).is_stressed
    echo = sonic_echo.SonicEcho(reading.signal_at_1ms_pct, reading.reflection_pct, reading.echo_time_ms)
    result = sonic_echo.interpret(echo, echoes.length_m(reading.element), free_m, stressed=stressed)
    return asdict(echo) | asdict(result) | {"outcome": overall(result.checks), "history": _history(reading)}


def _history(reading: NdtResult) -> Figures | None:
    history = echoes.stored_history(reading)
    if history is None:
        return None
    shown = asdict(history)
    del shown["echo"]  # the reading's own figures are given instead
    return shown


def plots(found: Mapping[str, Any], system: str) -> Plots:
    history = found["history"]
    if not history:
        return {}

    def draw(axes: "Axes") -> None:
        axes.plot(history["time_ms"], history["signal_pct"], color=drawing.BLUE, linewidth=0.8)
        limit = sonic_echo.DECAYED_PCT
        axes.axhspan(-limit, limit, color=drawing.GREY, alpha=0.15, label="Within 20% of the impact")
        if found["echo_time_ms"]:
            axes.axvline(found["echo_time_ms"], color=drawing.RED, linestyle=":", label="Echo")
        axes.set(xlabel="Time from the impact (ms)", ylabel="Signal (% of the impact)")
        axes.legend()

    return {"Time history": picture(draw)}


CALCULATION = Calculation("echo", "Sonic echo", NdtResult, figures, plots)
