"""The report's map. It is drawn from the built-in outlines, and fetches nothing."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import orjson
import shapely
from django.utils.text import slugify
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from apps.core.display import plots
from apps.core.schema import units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BASE_MAP = Path(__file__).parents[1] / "static/dashboard/basemap"
WIDTH_IN, HEIGHT_IN = 3.6, 2.5
HALF_HEIGHT_DEG = 2.4  # enough to show a border or a coast from most places
KM_PER_DEG = 111.2
CREDIT = "Outlines: US Census Bureau, Natural Earth."
_SEA, _LAND, _BORDER = "#dfeaf4", "#fafaf7", "#8b95a5"


@cache
def _places() -> list[tuple[str, BaseGeometry]]:
    """The states and countries, by name."""
    features = orjson.loads((BASE_MAP / "outlines.geojson").read_bytes())["features"]
    return [(each["properties"]["name"], shapely.make_valid(shape(each["geometry"]))) for each in features]


def svg(latitude: float, longitude: float, system: str) -> bytes:
    return plots.svg(lambda axes: _draw(axes, latitude, longitude, system), WIDTH_IN, HEIGHT_IN)


def _draw(axes: "Axes", latitude: float, longitude: float, system: str) -> None:
    narrowing = max(math.cos(math.radians(latitude)), 0.1)  # of a degree of longitude
    half_width_deg = HALF_HEIGHT_DEG * WIDTH_IN / HEIGHT_IN / narrowing
    west, east = longitude - half_width_deg, longitude + half_width_deg
    south, north = latitude - HALF_HEIGHT_DEG, latitude + HALF_HEIGHT_DEG
    window = shapely.box(west, south, east, north)
    for name, outline in _places():
        if outline.intersects(window):
            _draw_place(axes, name, outline.intersection(window), window)
    axes.plot(longitude, latitude, "o", color=plots.BLUE, ms=9, mec="white", mew=1.5, zorder=5)
    axes.annotate(
        "This wall", (longitude, latitude), (8, 4), textcoords="offset points", weight="bold", size=9
    )
    _draw_scale(axes, 2 * half_width_deg * narrowing * KM_PER_DEG, system)
    axes.text(0.97, 0.95, "N ↑", ha="right", va="top", size=8, transform=axes.transAxes)
    axes.set(
        xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=_SEA, aspect=1 / narrowing
    )
    axes.spines[:].set_visible(True)


def _draw_place(axes: "Axes", name: str, shown: BaseGeometry, window: BaseGeometry) -> None:
    for part in shapely.get_parts(shown):
        if isinstance(part, shapely.Polygon):
            axes.fill(*part.exterior.xy, facecolor=_LAND, edgecolor=_BORDER, lw=0.8)
    for line in _county_lines(name):
        if line.intersects(window):
            axes.plot(*shapely.get_coordinates(line).T, color=_BORDER, lw=0.3, alpha=0.6)
    # The name keeps clear of the wall's own, and of the edges.
    room = shown.intersection(window.buffer(-0.3)).difference(window.centroid.buffer(1.0))
    if room.area > 0.04 * window.area:
        middle = shapely.get_point(shapely.maximum_inscribed_circle(room), 0)
        axes.text(middle.x, middle.y, name.upper(), ha="center", va="center", size=6.5, clip_on=True)


def _county_lines(state: str) -> Iterator[BaseGeometry]:
    file = BASE_MAP / "counties" / f"{slugify(state)}.geojson"
    if file.exists():
        yield from shapely.get_parts(shapely.get_parts(shapely.from_geojson(file.read_text())))


def _draw_scale(axes: "Axes", width_km: float, system: str) -> None:
    label, length_km = "100 km", 100.0
    if system == "us":
        label, length_km = "50 miles", units.convert(50 * 5280, "ft", "m") / 1000
    axes.plot([0.04, 0.04 + length_km / width_km], [0.06, 0.06], color=plots.INK, transform=axes.transAxes)
    axes.text(0.04, 0.09, label, size=7, transform=axes.transAxes)
