"""Coordinate systems. Coordinates go in and out in each system's own axis order."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
CRS84H = "http://www.opengis.net/def/crs/OGC/0/CRS84h"
_EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
_NAME = re.compile(rf"(?:EPSG:|{re.escape(_EPSG)}|urn:ogc:def:crs:EPSG::)?([0-9]{{1,9}})", re.IGNORECASE)

Points = NDArray[np.float64]  # one to a row


def uri(name: str) -> str:
    """The identifier for EPSG:2226 and its other spellings. Anything else comes back as it is."""
    match = _NAME.fullmatch(name)
    return f"{_EPSG}{int(match[1])}" if match else name


def short_name(identifier: str) -> str:
    return identifier.replace(_EPSG, "EPSG:")


@lru_cache(maxsize=64)
def transformer(identifier: str) -> "Transformer":
    """From longitude and latitude. Raises `ValueError` with the cause for a system that cannot be served."""
    import pyproj  # slow to import, and most requests do without

    if not identifier.startswith(_EPSG) or not _NAME.fullmatch(identifier):
        raise ValueError("is not a code such as EPSG:2226")
    try:
        system = pyproj.CRS.from_epsg(identifier.removeprefix(_EPSG))
        if len(system.axis_info) != 2 or not (system.is_projected or _in_degrees_from_greenwich(system)):
            raise ValueError("is not a two-dimensional system, projected or in degrees from Greenwich")
        return pyproj.Transformer.from_crs("OGC:CRS84", system)
    except pyproj.exceptions.CRSError:
        raise ValueError("is not a coordinate system in the EPSG register") from None
    except pyproj.exceptions.ProjError:
        raise ValueError("cannot be reached from WGS 84") from None


def _in_degrees_from_greenwich(system: "CRS") -> bool:
    in_degrees = system.is_geographic and system.axis_info[0].unit_name == "degree"
    return in_degrees and system.prime_meridian is not None and system.prime_meridian.longitude == 0


def _system(identifier: str) -> "CRS":
    system = transformer(identifier).target_crs
    assert system is not None
    return system


def is_geographic(identifier: str) -> bool:
    return identifier == CRS84 or _system(identifier).is_geographic


def latitude_first(identifier: str) -> bool:
    if identifier == CRS84 or not is_geographic(identifier):
        return False
    return _system(identifier).axis_info[0].direction == "north"


def project(points: Points, identifier: str, direction: str = "FORWARD") -> Points:
    """Infinite where the system has no place for a point."""
    if identifier == CRS84 or not len(points):
        return points
    xs, ys = points.T.tolist()
    moved = transformer(identifier).transform(xs, ys, direction=direction)
    return np.array(moved, dtype=float).T


@lru_cache(maxsize=64)
def has_y_first(identifier: str) -> bool:
    """Whether the system's own axis order differs from that of a map, where the easting comes first."""
    import pyproj

    system = _system(identifier)
    as_mapped = pyproj.Transformer.from_crs(system, system, always_xy=True).target_crs
    return as_mapped is not None and as_mapped.axis_info[0].name != system.axis_info[0].name
