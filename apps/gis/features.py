"""Turns rows into GeoJSON."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any

import msgspec
import numpy as np
import shapely

from apps.gis import crs
from apps.gis.area import Shapes
from apps.gis.layers import LINES, POINT, Layer
from apps.gis.links import Links
from apps.gis.properties import Property
from apps.gis.sql import Row
from apps.inventory.geometry import shape


# A page holds thousands of these, and a struct is several times quicker to fill and to write than a dict.
class Point(msgspec.Struct, tag=POINT, gc=False):
    coordinates: tuple[float | None, float | None]


class Lines(msgspec.Struct, tag=LINES, gc=False):
    coordinates: list[object]


class Feature(msgspec.Struct, tag="Feature", gc=False):
    id: int
    geometry: Point | Lines | None
    properties: object


def shapes(layer: Layer, rows: list[Row]) -> Shapes:
    """A row's geometry follows its id: a line's text, or a point's longitude and latitude."""
    if layer.geometry == LINES:
        return np.array([shape(row[1]) for row in rows])
    return np.array([None if row[1] is None else shapely.Point(row[1:3]) for row in rows])


def geojson(rows: list[Row], layer: Layer, system: str, links: Links) -> list[Feature]:
    """Works by column, which spares a branch for each value."""
    columns = by_column(layer.sources, rows)
    values = [as_sent(each, columns[each.source], links) for each in layer.properties]
    properties = records([each.name for each in layer.properties], values)
    geometries: Iterable[Point | Lines | None] = repeat(None)
    if rows and layer.geometry == POINT:
        xs, ys = columns["map_longitude"], columns["map_latitude"]
        if system != crs.CRS84:
            xs, ys = finite_columns(crs.project(np.array([xs, ys], dtype=float).T, system))
        geometries = geojson_points(xs, ys)
    elif rows and layer.geometry == LINES:
        moved = shapely.transform(shapes(layer, rows), lambda points: crs.project(points, system))
        geometries = geojson_lines(moved)
    return list(map(Feature, columns["id"], geometries, properties))


def by_column(names: Sequence[str], rows: list[Row]) -> dict[str, Sequence[Any]]:
    if not rows:
        return dict.fromkeys(names, ())
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def records(names: Sequence[str], columns: Sequence[Iterable[object]]) -> Iterable[object]:
    """What is written as one object a row. With no columns they never end."""
    if not columns:
        return repeat({})
    return map(_record_class(tuple(names)), *columns)


@lru_cache(maxsize=64)
def _record_class(names: tuple[str, ...]) -> Callable[..., object]:
    return msgspec.defstruct("Record", names, gc=False)


def as_sent(of: Property, column: Sequence[Any], links: Links) -> Iterable[object]:
    if of.repeats and of.repeats.type == "boolean":
        return ["yes" if value else "no" for value in column]
    if of.repeats:
        return [text or "none" for text in column]
    if of.type == "page":
        return links.wall_pages(column)
    if of.type == "boolean":  # SQLite gives 0 or 1
        return map(bool, column)
    return column


def geojson_points(xs: Sequence[float | None], ys: Sequence[float | None]) -> list[Point | None]:
    return [None if xy[0] is None else Point(xy) for xy in zip(xs, ys, strict=True)]


def geojson_lines(drawn: Shapes) -> list[Lines | None]:
    return [None if line is None else Lines(line) for line in paths(drawn)]


def finite_columns(points: crs.Points) -> tuple[list[float | None], list[float | None]]:
    """The xs and the ys. Both are None for a point with no place."""
    xs, ys = np.where(np.isfinite(points).all(axis=1), points.T, np.array(None)).tolist()
    return xs, ys


def paths(drawn: Shapes) -> list[list[object] | None]:
    """The coordinates of each line's parts, or None for a line that its coordinate system cannot hold."""
    parts, owners = shapely.get_parts(drawn, return_index=True)
    lines: list[list[object]] = [[] for _ in drawn]
    for part, owner in zip(parts, owners.tolist(), strict=True):
        if points := shapely.get_coordinates(part).tolist():
            lines[owner].append(points)
    placed = np.isfinite(shapely.bounds(drawn)).all(axis=1).tolist()
    return [line if known else None for line, known in zip(lines, placed, strict=True)]
