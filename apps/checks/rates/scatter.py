"""A plot whose every point leads to its wall: the figures that a route gives, and the picture of them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from apps.checks.axes import axis_label, in_units, log_axis
from apps.core.display import plots as drawing
from apps.inventory.models.wall import wall_page_path

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 1500
_HIGHEST_KEPT = 100
_WIDTH_IN, _HEIGHT_IN = 6.4, 4.2
_LONGEST_LABEL = 28
_OTHERS = "All others"
# A series differs in shape as well as colour. The last is for all the smaller ones together.
_STYLES = (
    (drawing.BLUE, "o"),
    (drawing.AMBER, "s"),
    (drawing.TEAL, "^"),
    ("#7e22ce", "D"),
    ("#be185d", "v"),
    (drawing.GREY, "P"),
)
_LINE_STYLES = (
    (drawing.RED, "--"),
    (drawing.INK, "-"),
    (drawing.RED, ":"),
    (drawing.INK, "-."),
    (drawing.RED, "-"),
    (drawing.INK, ":"),
)


@dataclass(slots=True)
class Axis:
    quantity: str
    unit: str | None = None  # a key of `UNITS`
    least: float | None = None  # where set, the scale is logarithmic, and a smaller value is drawn at this
    labels: list[str] = field(default_factory=list)  # of the places 1, 2, 3…, where those are names


@dataclass(slots=True)
class Point:
    x: float
    y: float
    series: str
    wall_id: int
    name: str


@dataclass(slots=True)
class Line:
    name: str
    x: list[float]
    y: list[float]


@dataclass(slots=True)
class Scatter:
    """In SI units. Of a great many points, it keeps the highest and an even sample of the rest."""

    title: str
    x: Axis
    y: Axis
    points: list[Point]
    lines: list[Line] = field(default_factory=list)
    ranges: list[tuple[float, float, float, float]] = field(default_factory=list)  # x; least, mean and most y
    figures: dict[str, float | None] = field(default_factory=dict)
    rank_correlations: dict[str, float] = field(default_factory=dict)  # between walls, by series
    points_in_all: int = 0

    def __post_init__(self) -> None:
        self.points_in_all = len(self.points)
        if self.points_in_all > MOST_POINTS:
            ranked = sorted(self.points, key=lambda point: point.y, reverse=True)
            rest = np.linspace(_HIGHEST_KEPT, len(ranked) - 1, MOST_POINTS - _HIGHEST_KEPT).astype(int)
            self.points = ranked[:_HIGHEST_KEPT] + [ranked[index] for index in rest]


class Spot(NamedTuple):
    """Where a point lies on the picture, in thousandths of its width, from the top left."""

    x: int
    y: int
    name: str
    href: str


class Picture(NamedTuple):
    scatter: Scatter
    uri: str
    height: int  # in thousandths of its width
    spots: list[Spot]
    highest: list[Spot]  # of different walls, for those who use no pointer


class _Key(NamedTuple):
    """The series and the lines of all a page's plots, so that each looks the same in every one."""

    series: list[str]  # those with a style of their own
    lines: list[str]


def pictures(scatters: list[Scatter], system: str) -> list[Picture]:
    sizes = Counter(point.series for scatter in scatters for point in scatter.points)
    series = [name for name, _ in sizes.most_common()]
    if len(series) > len(_STYLES):
        series = series[: len(_STYLES) - 1]
    lines = list(dict.fromkeys(line.name for scatter in scatters for line in scatter.lines))
    return [_picture(scatter, _Key(sorted(series), lines), system) for scatter in scatters]


def _picture(scatter: Scatter, key: _Key, system: str) -> Picture:
    xs = _shown([point.x for point in scatter.points], scatter.x, system)
    ys = _shown([point.y for point in scatter.points], scatter.y, system)
    drawn = []

    def draw(axes: "Axes") -> None:
        _draw_points(axes, scatter, key, xs, ys)
        _draw_lines(axes, scatter, key, system)
        _label(axes, scatter, system)
        drawn.append(axes)

    uri = drawing.data_uri(drawing.svg(draw, _WIDTH_IN, _HEIGHT_IN))
    # The axes have their place only once the picture is laid out.
    [axes] = drawn
    shares = (axes.transData - axes.figure.transFigure).transform(np.column_stack([xs, ys]))
    height = round(1000 * _HEIGHT_IN / _WIDTH_IN)
    spots = []
    for point, (across, up) in zip(scatter.points, shares.tolist(), strict=True):
        href = wall_page_path(point.wall_id)
        spots.append(Spot(round(1000 * across), round(height * (1 - up)), point.name, href))
    highest: dict[str, Spot] = {}
    for spot in sorted(spots, key=lambda spot: spot.y):
        highest.setdefault(spot.href, spot)
    return Picture(scatter, uri, height, spots, list(highest.values())[:5])


def _shown(values: list[float], axis: Axis, system: str) -> list[float]:
    if axis.least is not None:
        values = [max(value, axis.least) for value in values]
    return in_units(values, axis.unit, system) if axis.unit else values


def _short(label: str) -> str:
    """Matplotlib hides a label that starts with an underscore, and users name their instruments."""
    if len(label) > _LONGEST_LABEL:
        label = f"{label[: _LONGEST_LABEL - 1]}…"
    return f" {label}" if label.startswith("_") else label


def _draw_points(axes: "Axes", scatter: Scatter, key: _Key, xs: list[float], ys: list[float]) -> None:
    series: dict[str, list[tuple[float, float]]] = {name: [] for name in (*key.series, _OTHERS)}
    for point, x, y in zip(scatter.points, xs, ys, strict=True):
        series.get(point.series, series[_OTHERS]).append((x, y))
    size, opacity = (3.5, 0.6) if len(xs) > 300 else (5, 0.8)
    for (name, places), (color, marker) in zip(series.items(), _STYLES, strict=False):
        if places:
            across, up = zip(*places, strict=True)
            axes.plot(across, up, marker, color=color, ms=size, alpha=opacity, mew=0, label=_short(name))


def _draw_lines(axes: "Axes", scatter: Scatter, key: _Key, system: str) -> None:
    for line in scatter.lines:
        color, dashes = _LINE_STYLES[key.lines.index(line.name) % len(_LINE_STYLES)]
        xs, ys = _shown(line.x, scatter.x, system), _shown(line.y, scatter.y, system)
        axes.plot(xs, ys, color=color, ls=dashes, lw=1.4, label=line.name)
    if scatter.ranges:
        xs, *heights = map(list, zip(*scatter.ranges, strict=True))
        least, mean, most = (_shown(each, scatter.y, system) for each in heights)
        axes.vlines(xs, least, most, color=drawing.GREY, lw=1, zorder=1)
        axes.plot(xs, mean, "_", color=drawing.INK, ms=11, mew=2, label="Mean")


def _label(axes: "Axes", scatter: Scatter, system: str) -> None:
    for which, axis in (("x", scatter.x), ("y", scatter.y)):
        if axis.least is not None:
            log_axis(axes, which)
        label = axis_label(axis.quantity, axis.unit, system) if axis.unit else axis.quantity
        axes.set(**{f"{which}label": label})
    if names := scatter.x.labels:
        axes.set_xticks(range(1, len(names) + 1), map(_short, names), rotation=60, ha="right", fontsize=8)
    entries = len(axes.get_legend_handles_labels()[1])
    axes.figure.legend(loc="outside lower center", ncols=min(entries, 3), fontsize=9, markerscale=1.4)
