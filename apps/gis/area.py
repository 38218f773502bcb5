"""What a `bbox` covers. The database narrows by longitude and latitude; shapely has the last word."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from apps.gis import crs
from apps.gis.sql import Condition

Box = tuple[float, float, float, float]  # the least of each axis, then the most
Shapes = NDArray[np.object_]  # each a shapely geometry, or None for a feature with no place

_WORLD: Box = (-180, -90, 180, 90)
_DATUM_SHIFT_DEG = 0.1  # more than any datum differs from WGS 84
_FAR = 1e12  # beyond any map, in metres or feet
_SAMPLES = 17
_VIEW_OF_A_POLE_DEG = 90  # the least width of a box that may pass one
_NARROW_DEG = 1  # so small a box is best found by its index; a wider one may hold every wall


@dataclass(frozen=True)
class Area:
    system: str
    boxes: list[Box]  # in that system, in its axis order
    around: list[Box]  # in longitude and latitude, and no smaller

    def candidates(self, bounds: Sequence[str]) -> list[Condition]:
        """Takes the columns of west, south, east and north. A feature with no geometry matches any box."""
        if _WORLD in self.around:
            return []
        overlapping = self.overlapping(bounds)
        return [overlapping._replace(sql=f"{{0}} IS NULL OR {overlapping.sql}")]

    def overlapping(self, bounds: Sequence[str]) -> Condition:
        """The same, but only for features that have a geometry."""
        overlaps = " OR ".join(["{2} >= %s AND {3} >= %s AND {0} <= %s AND {1} <= %s"] * len(self.around))
        sides = [float(side) for box in self.around for side in box]
        narrow = all(
            max(east - west, north - south) <= _NARROW_DEG for west, south, east, north in self.around
        )
        return Condition(overlaps, bounds, sides, one_plan=narrow)

    def enclosing(self, bounds: Sequence[str]) -> Condition:
        """That a feature lies wholly in one of the boxes around the area."""
        encloses = " OR ".join(["{0} >= %s AND {1} >= %s AND {2} <= %s AND {3} <= %s"] * len(self.around))
        return self.overlapping(bounds)._replace(sql=encloses)

    def touches(self, shapes: Shapes) -> NDArray[np.bool_]:
        """Whether each shape, in longitude and latitude, meets the area. A missing one does."""
        moved = shapely.transform(shapes, lambda points: crs.project(points, self.system))
        found: NDArray[np.bool_] = shapely.is_missing(moved)
        placed = np.isfinite(shapely.bounds(moved)).all(axis=1)
        for x0, y0, x1, y1 in self.boxes:
            # A hull stays valid where a box has no width or height.
            box = shapely.multipoints([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]).convex_hull
            found[placed] |= shapely.intersects(box, moved[placed])
        return found


def area(numbers: list[float], system: str) -> Area:
    """From four numbers, or six whose heights select nothing. Raises `ValueError` for one that is no box."""
    half = len(numbers) // 2
    (x0, y0), (x1, y1) = numbers[:2], numbers[half : half + 2]
    swapped = crs.latitude_first(system)
    if swapped:
        x0, y0, x1, y1 = y0, x0, y1, x1
    if y0 > y1 or (half == 3 and numbers[2] > numbers[5]):
        raise ValueError("has its lower corner above its upper one")
    if not crs.is_geographic(system):
        x0, y0, x1, y1 = (min(max(number, -_FAR), _FAR) for number in (x0, y0, x1, y1))
        boxes = [(x0, y0, x1, y1)]
        if x0 > x1:  # it runs off one edge of the map and comes back at the other
            boxes = [(x0, y0, _FAR, y1), (-_FAR, y0, x1, y1)]
        return Area(system, boxes, [each for box in boxes for each in _around(box, system)])
    _check_degrees(x0, y0, x1, y1)
    boxes = _wrapped(x0, y0, x1, y1)
    around = boxes
    if system != crs.CRS84:
        around = [padded for box in boxes for padded in _padded(box, _DATUM_SHIFT_DEG)]
    if swapped:
        boxes = [(south, west, north, east) for west, south, east, north in boxes]
    return Area(system, boxes, around)


def _check_degrees(west: float, south: float, east: float, north: float) -> None:
    """A map that is zoomed far out passes a pole. A box that cannot be such a view is a slip.

    It must not be answered with "no walls here": its axes are swapped, or it is in metres.
    """
    passes_pole = south < -90 or north > 90
    if south > 90 or north < -90 or (passes_pole and east - west < _VIEW_OF_A_POLE_DEG):
        raise ValueError("has a latitude beyond ±90°, so its axes may be swapped, or not in degrees")
    if min(abs(west), abs(east)) > 720 and east - west < 360:
        raise ValueError("has longitudes more than two turns round the globe")


def _wrapped(west: float, south: float, east: float, north: float) -> list[Box]:
    """Within ±180°: two boxes for one that crosses that meridian."""
    south, north = max(south, -90), min(north, 90)
    if east - west >= 360:
        return [(-180, south, 180, north)]
    west, east = _within_180(west), _within_180(east)
    if west <= east:
        return [(west, south, east, north)]
    return [(west, south, 180, north), (-180, south, east, north)]


def _within_180(longitude: float) -> float:
    if abs(longitude) <= 180:
        return longitude
    return (longitude + 180) % 360 - 180


def _padded(box: Box, margin_deg: float) -> list[Box]:
    west, south, east, north = box
    return _wrapped(west - margin_deg, south - margin_deg, east + margin_deg, north + margin_deg)


def _around(box: Box, system: str) -> list[Box]:
    """A projected box bends on the globe. One that leaves its projection's range narrows nothing."""
    xs, ys = np.meshgrid(np.linspace(box[0], box[2], _SAMPLES), np.linspace(box[1], box[3], _SAMPLES))
    samples = np.column_stack([xs.ravel(), ys.ravel()])
    degrees = crs.project(samples, system, "INVERSE")
    if not np.allclose(crs.project(degrees, system), samples, rtol=0, atol=1000):
        return [_WORLD]
    (west, south), (east, north) = degrees.min(axis=0).tolist(), degrees.max(axis=0).tolist()
    if east - west > 180:  # it holds a pole or the antimeridian
        return [_WORLD]
    return _padded((west, south, east, north), max(east - west, north - south) / _SAMPLES + 0.01)
