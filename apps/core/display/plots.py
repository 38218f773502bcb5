"""Plots as SVG, in one style. Their text is drawn as outlines, so none of it can be read as markup."""

import base64
import io
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from apps.core import time_limit
from apps.core.costly import costly

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, RED, AMBER, TEAL, GREY = "#1d5fd0", "#b91c1c", "#b45309", "#0f766e", "#6b7280"
INK = "#374151"

_STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#9ca3af",
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 10,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "svg.hashsalt": "assetdb",
    "text.color": INK,
    "xtick.color": INK,
    "ytick.color": INK,
    "text.parse_math": False,  # a user's $ stays a $
}
_drawing = threading.Lock()  # matplotlib's style is global


@costly()
def svg(draw: Callable[["Axes"], object], width_in: float = 6.4, height_in: float = 3.4) -> bytes:
    import matplotlib  # slow to load
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure

    time_limit.check()
    with _drawing, matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(width_in, height_in), layout="constrained")
        draw(figure.add_subplot())
        output = io.BytesIO()
        # Not `savefig`, which gives the same picture but draws it twice.
        unsigned = {"Date": None, "Creator": None}
        FigureCanvasSVG(figure).print_svg(output, metadata=unsigned)  # type: ignore[no-untyped-call]
    return output.getvalue()


def plain_log_ticks(axes: "Axes", which: str) -> None:
    """A log scale on "x" or "y", labelled 0.1, 1, 10. The default labels need the math text that is off."""
    from matplotlib.ticker import NullFormatter

    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_minor_formatter(NullFormatter())


def year_ticks(axes: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda year, _: f"{year:.0f}")


def legend_below(axes: "Axes") -> None:
    """Put the legend under the plot, where it can hide no point."""
    labels = axes.get_legend_handles_labels()[1]
    across = len(labels)
    characters = sum(len(label) + 6 for label in labels)  # a marker and its gap take about six
    if characters >= 80:
        across = (across + 1) // 2  # two rows
    axes.figure.legend(loc="outside lower center", ncols=across, columnspacing=1.2, handletextpad=0.5)


def notice(text: str) -> bytes:
    """Stands in for a plot that cannot be drawn."""

    def draw(axes: "Axes") -> None:
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        axes.set_axis_off()

    return svg(draw)


def data_uri(picture: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(picture).decode()}"
