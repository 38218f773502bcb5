"""Esri's spatial references. Their coordinates always have x, the easting or longitude, first."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import orjson

from apps.core import json_text
from apps.gis import crs
from apps.gis.reader import Reader

EARTH_RADIUS_M = 6_378_137
_WEB_MERCATOR_WKIDS = (102100, 102113, 900913, 3857)


@dataclass(frozen=True)
class System:
    epsg: int

    @property
    def identifier(self) -> str:
        return crs.CRS84 if self == WGS84 else crs.uri(str(self.epsg))

    @property
    def reference(self) -> dict[str, int]:
        return {"wkid": 102100 if self == WEB_MERCATOR else self.epsg, "latestWkid": self.epsg}

    @cached_property
    def has_y_first(self) -> bool:
        """In the EPSG register, whose order `crs` follows."""
        return self != WGS84 and crs.has_y_first(self.identifier)

    def project(self, degrees: crs.Points) -> crs.Points:
        """Infinite where the system has no place for a point."""
        moved = crs.project(degrees, self.identifier)
        return np.flip(moved, axis=1) if self.has_y_first else moved


WGS84, WEB_MERCATOR = System(4326), System(3857)


def parse(text: str, reader: Reader) -> System:
    """From a well-known id, bare or in JSON."""
    try:
        return from_json(json_text.loads(text), reader)
    except orjson.JSONDecodeError:
        raise ValueError("is not a well-known id such as 4326") from None


def from_json(given: object, reader: Reader) -> System:
    if isinstance(given, dict):
        given = given.get("latestWkid") or given.get("wkid")
    if not re.fullmatch(r"[0-9]{1,9}", str(given)):
        raise ValueError("has no well-known id such as 4326")
    wkid = int(str(given))
    if wkid == WGS84.epsg:
        return WGS84
    if wkid in _WEB_MERCATOR_WKIDS:
        return WEB_MERCATOR
    if crs.uri(str(wkid)) not in reader.settings.systems():
        offered = dict.fromkeys(["EPSG:4326", "EPSG:3857", *reader.settings.coordinate_systems.split()])
        raise ValueError(f"is not in one of the coordinate systems on offer: {', '.join(offered)}")
    return System(wkid)
