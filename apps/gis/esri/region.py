"""The `geometry` of a query: which features lie in it. One with no place lies in none."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import orjson
import shapely

from apps.core import json_text, time_limit
from apps.gis import crs
from apps.gis.area import Area, area
from apps.gis.esri import systems
from apps.gis.esri.systems import EARTH_RADIUS_M, WEB_MERCATOR, WGS84, System
from apps.gis.features import shapes
from apps.gis.layers import POINT
from apps.gis.parameters import finite_number
from apps.gis.reader import Reader
from apps.gis.sql import Query, among, either

ENVELOPE, POLYGON, SINGLE_POINT = "esriGeometryEnvelope", "esriGeometryPolygon", "esriGeometryPoint"
GEOMETRY_TYPES = (ENVELOPE, POLYGON, SINGLE_POINT)
INTERSECTS, CONTAINS = "esriSpatialRelIntersects", "esriSpatialRelContains"
RELATIONS = (INTERSECTS, CONTAINS, "esriSpatialRelEnvelopeIntersects", "esriSpatialRelIndexIntersects")

_CORNER_NAMES = {ENVELOPE: ("xmin", "ymin", "xmax", "ymax"), SINGLE_POINT: ("x", "y")}
_MOST_RINGS, _MOST_VERTICES = 500, 50_000
_FAR = 1e12  # beyond any map, in metres or feet
_EDGE_X = {WGS84: 180.001, WEB_MERCATOR: 20_037_600}  # just past 180°, to allow for rounding
_SIFTED_AT_ONCE = 2000


@dataclass(frozen=True)
class Region:
    system: System
    area: Area  # the box around it
    polygon: shapely.Geometry | None  # in `system`; None where the region is the box itself
    relation: str

    @property
    def is_box_in_degrees(self) -> bool:
        """So that whatever meets its box in longitude and latitude is in it, or nearly so."""
        return self.system == WGS84 and self.polygon is None and self.relation != CONTAINS

    def narrow(self, query: Query) -> Query:
        """The database tests boxes, and shapely whatever those leave in doubt."""
        layer = query.layer
        near = query.where(self.area.overlapping(layer.bounds_sources))
        if not self.is_box_in_degrees:
            return query.where(among(self._sift(near)))
        if layer.geometry == POINT or self.relation != INTERSECTS:
            return near
        inside = self.area.enclosing(layer.bounds_sources)
        crossing = among(self._sift(near.where(inside._replace(sql=f"NOT ({inside.sql})"))))
        return near.where(either(inside, crossing))

    def _sift(self, query: Query) -> list[int]:
        candidates = query.rows(["id", *query.layer.geometry_sources])
        ids = []
        for start in range(0, len(candidates), _SIFTED_AT_ONCE):
            time_limit.check()
            rows = candidates[start : start + _SIFTED_AT_ONCE]
            moved = shapely.transform(shapes(query.layer, rows), self.system.project)
            placed = np.isfinite(shapely.bounds(moved)).all(axis=1)
            for row, shape, is_placed in zip(rows, moved, placed, strict=True):
                if is_placed and self._holds(shape):
                    ids.append(row[0])
        return ids

    @cached_property
    def _outline(self) -> shapely.Geometry:
        whole = self.polygon
        if whole is None:
            boxes = self.area.boxes
            if self.system.has_y_first:
                boxes = [(x0, y0, x1, y1) for y0, x0, y1, x1 in boxes]
            # A hull stays valid where a box has no width or height.
            whole = shapely.union_all([shapely.box(*box).convex_hull for box in boxes])
        shapely.prepare(whole)
        return whole

    def _holds(self, shape: shapely.Geometry) -> bool:
        if self.relation == CONTAINS:
            return bool(self._outline.contains(shape))
        if self.relation == INTERSECTS:
            return bool(self._outline.intersects(shape))
        box = self._outline if self.polygon is None else self._outline.envelope
        return bool(box.intersects(shape.envelope.convex_hull))


def parse(text: str, kind: str, system: System, relation: str, reader: Reader) -> Region:
    """`system` holds unless the geometry names its own. Raises `ValueError` with the cause."""
    if not text.startswith("{"):
        return _box([finite_number(number) for number in text.split(",")], kind, system, relation)
    try:
        given = json_text.loads(text)
    except orjson.JSONDecodeError:
        raise ValueError("is not valid JSON") from None
    if given.get("spatialReference"):
        system = systems.from_json(given["spatialReference"], reader)
    if kind != POLYGON:
        if not given.keys() >= set(_CORNER_NAMES[kind]):
            raise ValueError(f"lacks one of {', '.join(_CORNER_NAMES[kind])}, which an {kind} has")
        return _box([finite_number(str(given[name])) for name in _CORNER_NAMES[kind]], kind, system, relation)
    polygon = _polygon(given.get("rings"))
    west, _, east, _ = polygon.bounds
    if max(-west, east) > _EDGE_X.get(system, _FAR):
        raise ValueError("passes ±180° of longitude; cut the polygon there")
    return Region(system, _area(list(polygon.bounds), system), polygon, relation)


def _box(numbers: list[float], kind: str, system: System, relation: str) -> Region:
    if len(numbers) != len(_CORNER_NAMES.get(kind, ())):
        raise ValueError(f"is not an {kind}")
    corners = numbers * 2 if kind == SINGLE_POINT else numbers
    if system == WEB_MERCATOR:  # a box on that map is a box in degrees, which the database can test alone
        corners = [*_from_web_mercator(*corners[:2]), *_from_web_mercator(*corners[2:])]
        system = WGS84
    return Region(system, _area(corners, system), None, relation)


def _area(corners: list[float], system: System) -> Area:
    x0, y0, x1, y1 = corners
    if system.has_y_first:
        return area([y0, x0, y1, x1], system.identifier)
    return area(corners, system.identifier)


def _from_web_mercator(x_m: float, y_m: float) -> tuple[float, float]:
    """Unlike PROJ, it lets a longitude run past ±180°, as a map that is panned round the globe does."""
    latitude = 2 * math.atan(math.tanh(y_m / EARTH_RADIUS_M / 2))
    return math.degrees(x_m / EARTH_RADIUS_M), math.degrees(latitude)


def _polygon(rings: object) -> shapely.Geometry:
    """A point is inside if an odd number of rings surround it, so a hole needs no particular winding."""
    if not isinstance(rings, list) or not 0 < len(rings) <= _MOST_RINGS:
        raise ValueError(f"does not have 1 to {_MOST_RINGS} rings")
    outlines = [_ring(ring) for ring in rings]
    if sum(map(len, outlines)) > _MOST_VERTICES:
        raise ValueError(f"has more than {_MOST_VERTICES:,} vertices")
    pieces = [shapely.Polygon(outline) for outline in outlines]
    if not all(piece.is_valid for piece in pieces):
        raise ValueError("has a ring that crosses itself or has no area")
    polygon = reduce(_toggled, pieces)
    if polygon.is_empty:
        raise ValueError("has no area")
    return polygon


def _toggled(inside: shapely.Geometry, ring: shapely.Geometry) -> shapely.Geometry:
    time_limit.check()
    return inside.symmetric_difference(ring)


def _ring(ring: object) -> crs.Points:
    try:
        points = np.array(ring, dtype=float)[:, :2]
    except (ValueError, TypeError, IndexError):
        points = np.empty(0)
    if points.shape[1:] != (2,) or len(points) < 3 or not (abs(points) < _FAR).all():
        raise ValueError("has a ring that is not three or more points, each of an x and a y")
    return points
