"""Turns rows into GeoJSON."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import make_dataclass
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np
import shapely

from apps.gis import crs
from apps.gis.area import Shapes
from apps.gis.layers import LINES, POINT, Layer
from apps.gis.links import Links
from apps.gis.properties import Property
from apps.gis.sql import Row
from apps.inventory.geometry import shape


def shapes(layer: Layer, rows: list[Row]) -> Shapes:
    """A row's geometry follows its id: a line's text, or a point's longitude and latitude."""
    if layer.geometry == LINES:
        return np.array([shape(row[1]) for row in rows])
    return np.array([None if row[1] is None else shapely.Point(row[1:3]) for row in rows])


def geojson(rows: list[Row], layer: Layer, system: str, links: Links) -> list[dict[str, object]]:
    """Works by column, which spares a branch for each value."""
    if not rows:
        return []
    columns = dict(zip(layer.sources, zip(*rows, strict=True), strict=True))
    values = [as_sent(each, columns[each.source], links) for each in layer.properties]
    properties = records([each.name for each in layer.properties], values)
    if layer.geometry == POINT:
        geometries = _points(columns["map_longitude"], columns["map_latitude"], system)
    elif layer.geometry == LINES:
        geometries = _lines(shapes(layer, rows), system)
    else:
        geometries = [None] * len(rows)
    return [
        {"type": "Feature", "id": pk, "geometry": geometry, "properties": own}
        for pk, geometry, own in zip(columns["id"], geometries, properties, strict=False)
    ]


def records(names: Sequence[str], columns: Sequence[Iterable[object]]) -> Iterable[object]:
    """What orjson writes as one object a row. With no columns they never end."""
    if not columns:
        return repeat({})
    return map(_record_class(tuple(names)), *columns)


@lru_cache(maxsize=64)
def _record_class(names: tuple[str, ...]) -> Callable[..., object]:
    """A dataclass is quicker to fill than a dict. The names are ours, and never a request's."""
    return make_dataclass("Record", names)


def as_sent(of: Property, column: Sequence[Any], links: Links) -> Iterable[object]:
    if of.repeats and of.repeats.type == "boolean":
        return ["yes" if value else "no" for value in column]
    if of.repeats:
        return [text or "none" for text in column]
    if of.type == "page":
        return links.wall_pages(column)
    if of.type == "boolean":  # SQLite gives 0 or 1
        return map(bool, column)
    if of.type == "string" and "" in column:
        return [text or None for text in column]
    return column


def _points(
    xs: Sequence[float | None], ys: Sequence[float | None], system: str
) -> list[dict[str, object] | None]:
    if system != crs.CRS84:
        xs, ys = finite_columns(crs.project(np.array([xs, ys], dtype=float).T, system))
    return [None if xy[0] is None else {"type": POINT, "coordinates": xy} for xy in zip(xs, ys, strict=True)]


def finite_columns(points: crs.Points) -> tuple[list[float | None], list[float | None]]:
    """The xs and the ys. Both are None for a point with no place."""
    xs, ys = np.where(np.isfinite(points).all(axis=1), points.T, np.array(None)).tolist()
    return xs, ys


def _lines(drawn: Shapes, system: str) -> list[dict[str, object] | None]:
    moved = shapely.transform(drawn, lambda points: crs.project(points, system))
    return [None if line is None else {"type": LINES, "coordinates": line} for line in paths(moved)]


def paths(drawn: Shapes) -> list[list[object] | None]:
    """The coordinates of each line's parts, or None for a line that its coordinate system cannot hold."""
    parts, owners = shapely.get_parts(drawn, return_index=True)
    lines: list[list[object]] = [[] for _ in drawn]
    for part, owner in zip(parts, owners.tolist(), strict=True):
        if points := shapely.get_coordinates(part).tolist():
            lines[owner].append(points)
    placed = np.isfinite(shapely.bounds(drawn)).all(axis=1).tolist()
    return [line if known else None for line, known in zip(lines, placed, strict=True)]
