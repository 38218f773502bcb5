"""Where a row is: its geometry or coordinates, in WGS 84."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from django.core.exceptions import ValidationError
from shapely.geometry.base import BaseGeometry

from apps.core import json_text
from apps.core.schema.fields import quote
from apps.exchange.importing.convert import numbers
from apps.exchange.importing.read import crs
from apps.exchange.importing.read.sheet import Cell, text_of
from apps.exchange.importing.texts import named_rows
from apps.exchange.limits import Stop
from apps.inventory import geometry

_PATHS = re.compile(r"paths\"?\s*[=:]\s*(\[\s*\[\s*\[.*?]\s*]\s*])", re.S)
_DEGREES = re.compile(
    r"(?P<before>[NSEW]?)\s*(?P<minus>-?)(?P<degrees>[\d.]+)\s*[°º]?"
    r"(?:\s*(?P<minutes>[\d.]+)\s*['′’](?:\s*(?P<seconds>[\d.]+)\s*(?:[\"″”]|''))?)?\s*(?P<after>[NSEW]?)"
)
_NO_SHAPE = (
    shapely.errors.ShapelyError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    NotImplementedError,
)
_BETWEEN_COORDINATES = (r"\s*[;/]\s*", r",\s+", ",", r"\s+", r"(?<=[NSEW])\s+(?=\d)", r"\s+(?=[NSEW] ?\d)")
_LINES = ("LineString", "MultiLineString")


def shape_of(cell: object) -> BaseGeometry:
    """From well-known binary or text, GeoJSON, or the paths of an Esri shape."""
    try:
        with np.errstate(all="ignore"):
            return shapely.force_2d(_parse_shape(cell))
    except _NO_SHAPE:
        raise ValidationError(f"{quote(text_of(cell))} is not a point or a line.") from None


def _parse_shape(cell: object) -> BaseGeometry:
    if isinstance(cell, bytes):
        return shapely.from_wkb(cell)
    if not isinstance(cell, str):
        return shapely.geometry.shape(cell)
    if paths := _PATHS.search(cell):
        lines = [[point[:2] for point in path] for path in json_text.loads(paths[1])]
        if len(lines) == 1:
            return shapely.LineString(lines[0])
        return shapely.MultiLineString(lines)
    if cell.lstrip().startswith("{"):
        return shapely.geometry.shape(json_text.loads(cell))
    return geometry.from_wkt(cell)


def coordinate(cell: Cell, mark: str) -> float:
    """A number, or degrees, minutes and seconds, with or without a hemisphere."""
    text = text_of(cell).strip().removeprefix("'")
    with suppress(ValueError):
        if (angle := _angle_deg(text)) is not None:
            return angle
        limit_sign, number, unit = numbers.plain(text, numbers.mark_of(cell, mark))
        if not limit_sign and unit in ("", "deg") and abs(float(number)) < 1e12:
            return float(number)
    raise ValidationError(f"{quote(text)} is not a coordinate.")


def pair_in(cell: object, header: str) -> tuple[float, float] | None:
    """The longitude and latitude in one cell. The latitude is first, unless a letter or `header` says not."""
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    text = cell.strip().strip("()[]").strip()
    for separator in _BETWEEN_COORDINATES:
        parts = re.split(separator, text)
        if len(parts) == 2 and all(re.search(r"\d[.,°º]", part) for part in parts):
            break
    else:
        return None
    try:
        first, second = (coordinate(part.replace(",", "."), "point") for part in parts)
    except ValidationError:
        return None
    if re.search("[NS]", parts[0]):
        return second, first
    if re.search("[EW]", parts[0]) or re.search(
        r"(lon|lng).*lat|(?<![a-z])x\W*y\b|east.*north", header, re.I
    ):
        return first, second
    return second, first


def _angle_deg(text: str) -> float | None:
    """From text with a degree sign or a hemisphere. An E within it is an exponent, and not east."""
    if not re.search("[NSW°º]|^E|E$", text):
        return None
    parts = _DEGREES.fullmatch(text.replace(",", "."))
    if not parts:
        return None
    minutes, seconds = float(parts["minutes"] or 0), float(parts["seconds"] or 0)
    angle = round(float(parts["degrees"]) + minutes / 60 + seconds / 3600, 9)
    if minutes >= 60 or seconds >= 60:
        return None
    if parts["minus"] or (parts["before"] or parts["after"]) in ("S", "W"):
        return -angle
    return angle


class Places:
    """Puts each row's place in WGS 84. `finish` then notes what looked wrong, once for all rows."""

    def __init__(self, system: str, has_line: bool, add_note: Callable[[str], None]) -> None:
        self.has_line = has_line
        self.add_note = add_note
        self.crs = None
        self._has_degrees = False  # some row gave a place in range
        self._rows_by_remark: dict[str, list[int]] = defaultdict(list)
        if system and system != crs.WGS84:
            self.crs = crs.find(system)
            self._transformer = crs.to_wgs84(self.crs)
            add_note(f"Coordinates are converted from {self.crs.name} to WGS 84.")

    def from_columns(self, number: int, row: dict[str, Any], in_system: bool) -> None:
        """`in_system` says that the coordinate system is that of these columns, and not of a geometry."""
        x, y = row.get("longitude"), row.get("latitude")
        if x is None or y is None:
            return
        if in_system and self.crs:
            x, y = self._in_wgs84(number, shapely.Point(x, y)).coords[0]
        self._check(number, x, y)
        row["longitude"], row["latitude"] = x, y

    def from_shape(self, number: int, row: dict[str, Any], cell: object) -> None:
        shape = shape_of(cell)
        if shape.is_empty:
            return
        shape = self._in_wgs84(number, shape)
        self._check(number, *shapely.get_coordinates(shape)[0])
        if shape.geom_type in _LINES and self.has_line:
            # An export cuts a line at 180°, and gives the uncut one beside it.
            if not (row.get("line") and geometry.shape(row["line"]).equals_exact(shape, 1e-9)):
                row["line"] = shapely.to_wkt(shape, rounding_precision=8)
            return
        if shapely.get_num_coordinates(shape) > 1:
            self._remark(f"A {shape.geom_type} is kept as one point on it", number)
        x, y = shape.representative_point().coords[0]
        if row.get("longitude") is not None and row.get("latitude") is not None:
            if max(abs(row["longitude"] - x), abs(row["latitude"] - y)) < 1e-7:
                return
            self._remark("The geometry is taken over a latitude and longitude that differ from it", number)
        row["longitude"], row["latitude"] = x, y

    def finish(self) -> None:
        for remark, rows in self._rows_by_remark.items():
            self.add_note(f"{remark}: {named_rows(list(dict.fromkeys(rows)))}.")

    def _remark(self, remark: str, number: int) -> None:
        self._rows_by_remark[remark].append(number)

    def _in_wgs84(self, number: int, shape: BaseGeometry) -> BaseGeometry:
        if not self.crs:
            return shape
        given = shapely.get_coordinates(shape)
        if self.crs.is_projected and (abs(given) <= 180).all():
            raise ValidationError(
                f"{given[0, 0]:g}, {given[0, 1]:g} looks like degrees, not {self.crs.name}."
            )
        moved = np.column_stack(self._transformer.transform(*given.T.tolist()))
        if not np.isfinite(moved).all():
            raise ValidationError(f"{given[0, 0]:.12g}, {given[0, 1]:.12g} is no place in {self.crs.name}.")
        area = self.crs.area_of_use
        first = shapely.Point(moved[0])
        if area and area.west < area.east and not shapely.box(*area.bounds).dwithin(first, 1):
            self._remark(f"Warning: outside the area of {self.crs.name}; swapped, or another system?", number)
        return shapely.set_coordinates(shape, moved.round(9))

    def _check(self, number: int, x: float, y: float) -> None:
        if abs(x) <= 180 and abs(y) <= 90:
            self._has_degrees = True
        elif abs(y) <= 180 and abs(x) <= 90:
            raise ValidationError(f"The latitude {y:.12g} and longitude {x:.12g} look swapped.")
        elif max(abs(x), abs(y)) > 1000 and not self.crs and not self._has_degrees:
            raise Stop(
                f"Row {number}: {x:.12g}, {y:.12g} is not a longitude and latitude in degrees. "
                "Give the coordinate system (--crs EPSG:2285, say)."
            )
        else:
            raise ValidationError(f"The latitude {y:.12g} and longitude {x:.12g} are outside their ranges.")
