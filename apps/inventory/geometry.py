import re
from itertools import accumulate, pairwise

import shapely
from django.core.exceptions import ValidationError

from apps.core.schema.fields import LongText, quote


class Line(LongText):
    """A line in WGS 84, kept as well-known text."""

    def parse(self, value: object) -> str:
        text = super().parse(value)
        try:
            line = shapely.force_2d(from_wkt(text))
        except (shapely.errors.ShapelyError, NotImplementedError, RuntimeWarning, ValueError):
            line = None
        if line is None or line.is_empty or line.geom_type not in ("LineString", "MultiLineString"):
            raise ValidationError(
                f"{quote(value)} is not a line such as LINESTRING (-123.1 39, -123.2 39.1)."
            )
        if not (abs(shapely.get_coordinates(line)) <= (180, 90)).all():
            raise ValidationError(f"{quote(value)} is not in degrees of longitude, then latitude.")
        return str(shapely.to_wkt(line, rounding_precision=8))

    def allowed(self) -> str:
        return "LINESTRING or MULTILINESTRING, longitude first"


def from_wkt(text: str) -> shapely.Geometry:
    """For text from outside. Brackets nested deeply enough would crash the process in shapely's reader."""
    steps = [1 if bracket == "(" else -1 for bracket in re.findall("[()]", text)]
    if max(accumulate(steps), default=0) > 100:
        raise ValueError("It is nested too deeply.")
    return shapely.from_wkt(text)


def shape(line_wkt: str) -> shapely.Geometry:
    """The line to draw. A segment goes the short way round, so it is cut where it crosses 180°."""
    line = shapely.from_wkt(line_wkt)
    west, _, east, _ = line.bounds
    if east - west <= 180:
        return line
    parts = [part.coords for part in shapely.get_parts(line) if not part.is_empty]
    return shapely.MultiLineString([piece for part in parts for piece in _cut(list(part))])


def _cut(points: list[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    """The pieces of a line on either side of 180°."""
    pieces = [[points[0]]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge = 180.0 if x0 > 0 else -180.0
            span = x1 + 2 * edge - x0  # degrees eastward, the short way round
            y = y0
            if span:
                y += (y1 - y0) * (edge - x0) / span
            pieces[-1].append((edge, y))
            pieces.append([(-edge, y)])
        pieces[-1].append((x1, y1))
    return pieces


def midpoint(line_wkt: str) -> tuple[float, float]:
    """Longitude and latitude halfway along a line."""
    point = shape(line_wkt).interpolate(0.5, normalized=True)
    return round(point.x, 8), round(point.y, 8)
