"""A plot's size, and the values, labels and scales of its axes in the reader's units."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from apps.core.display import plots
from apps.core.schema import units

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def picture(draw: Callable[["Axes"], object]) -> bytes:
    """SVG that is narrow enough for its text to be read on a phone."""
    return plots.svg(draw, width_in=4.8, height_in=3.2)


def in_units(values: Iterable[float], unit: str, system: str) -> list[float]:
    return [units.convert(value, unit, units.shown_as(unit, system)) for value in values]


def axis_label(quantity: str, unit: str, system: str) -> str:
    return f"{quantity} ({units.UNITS[units.shown_as(unit, system)].symbol})"


def log_axis(axes: "Axes", which: str) -> None:
    """A log scale on "x" or "y". Under three decades, it has ticks at 2 and 5 as well."""
    from matplotlib.ticker import LogLocator  # slow to load

    plots.plain_log_ticks(axes, which)
    low, high = getattr(axes, f"get_{which}lim")()
    if high < 1000 * low:
        getattr(axes, f"{which}axis").set_major_locator(LogLocator(subs=(1, 2, 5)))
