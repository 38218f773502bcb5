"""Writes rows as Esri's feature set, or as the GeoJSON that Esri's servers send."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import msgspec
import numpy as np
import shapely
from django.http import HttpResponse

from apps.gis import crs, features
from apps.gis.esri import fields
from apps.gis.esri.systems import WGS84, System
from apps.gis.layers import LINES, POINT, Layer
from apps.gis.links import GEOJSON, JSON, Links
from apps.gis.properties import Property
from apps.gis.sql import Row

GEOMETRY_TYPES = {POINT: "esriGeometryPoint", LINES: "esriGeometryPolyline"}
JSON_FORMATS = ("json", "pjson")
Document = dict[str, object]


class _Point(msgspec.Struct, gc=False):
    x: float
    y: float | None


class _Feature(msgspec.Struct, omit_defaults=True, gc=False):
    attributes: object
    geometry: object = None


def answer(document: Document, form: str) -> HttpResponse:
    content = msgspec.json.encode(document)
    if form == "pjson":
        content = msgspec.json.format(content)
    return HttpResponse(content, content_type=GEOJSON if form == "geojson" else JSON)


@dataclass(frozen=True)
class Writer:
    links: Links
    form: str = "json"
    system: System = WGS84
    decimals: int | None = None
    tolerance: float = 0  # how far a line may be moved to simplify it, in the system's unit

    @property
    def is_geojson(self) -> bool:
        return self.form == "geojson"

    def features(self, layer: Layer, listed: Sequence[Property], rows: list[Row], more: bool) -> Document:
        """`rows` hold the layer's `sources`. `more` says that others match too."""
        written = self.each_feature(layer, listed, rows)
        if self.is_geojson:
            return self._collection(written, more)
        head: Document = {"objectIdFieldName": fields.OBJECT_ID.name, "globalIdFieldName": ""}
        if layer.geometry:
            head |= {
                "geometryType": GEOMETRY_TYPES[layer.geometry],
                "spatialReference": self.system.reference,
            }
        return head | _feature_set(listed, written, more)

    def each_feature(self, layer: Layer, listed: Sequence[Property], rows: list[Row]) -> list[object]:
        columns = features.by_column(layer.sources, rows)
        values = [fields.as_sent(each, columns[each.source], self.links) for each in listed]
        attributes = features.records([each.name for each in listed], values)
        geometries = self._geometries(layer, rows, columns)
        if self.is_geojson:
            return list(map(features.Feature, columns["id"], geometries, attributes))
        return list(map(_Feature, attributes, geometries))

    def groups(self, listed: Sequence[Property], rows: list[Row], more: bool) -> Document:
        """`rows` hold a value for each field."""
        names = [each.name for each in listed]
        columns = features.by_column(names, rows)
        values = [fields.as_sent(each, columns[each.name], self.links) for each in listed]
        groups = [dict(zip(names, row, strict=True)) for row in zip(*values, strict=True)]
        if self.is_geojson:
            return self._collection(
                [{"type": "Feature", "geometry": None, "properties": own} for own in groups], more
            )
        return _feature_set(listed, [{"attributes": own} for own in groups], more)

    def facts(self, facts: Document) -> Document:
        """A count, ids or an extent."""
        if self.is_geojson:
            return {"type": "FeatureCollection", "features": [], "properties": facts} | facts
        return facts

    def _collection(self, written: Sequence[object], more: bool) -> Document:
        # Clients look for the mark in either place.
        mark = {"exceededTransferLimit": more}
        collection: Document = {"type": "FeatureCollection", **mark, "properties": mark}
        if self.system != WGS84:
            collection["crs"] = {"type": "name", "properties": {"name": f"EPSG:{self.system.epsg}"}}
        return collection | {"features": written}

    def _geometries(self, layer: Layer, rows: list[Row], columns: dict[str, Sequence[Any]]) -> Iterable[Any]:
        if not rows or not layer.geometry:
            return repeat(None)
        if layer.geometry == POINT:
            return self._points(*(columns[source] for source in layer.geometry_sources))
        moved = shapely.transform(features.shapes(layer, rows), self._placed)
        if self.tolerance:
            placed = np.isfinite(shapely.bounds(moved)).all(axis=1)
            moved[placed] = shapely.simplify(moved[placed], self.tolerance)
        if self.is_geojson:
            return features.geojson_lines(moved)
        return [line and {"paths": line} for line in features.paths(moved)]

    def _points(self, xs: Sequence[float | None], ys: Sequence[float | None]) -> Sequence[object]:
        if self.system != WGS84 or self.decimals is not None:
            xs, ys = features.finite_columns(self._placed(np.array([xs, ys], dtype=float).T))
        if self.is_geojson:
            return features.geojson_points(xs, ys)
        return [None if x is None else _Point(x, y) for x, y in zip(xs, ys, strict=True)]

    def _placed(self, degrees: crs.Points) -> crs.Points:
        moved = self.system.project(degrees)
        return moved if self.decimals is None else moved.round(self.decimals)


def _feature_set(listed: Sequence[Property], written: Sequence[object], more: bool) -> Document:
    # GDAL looks for the mark and the fields in the first part of an answer.
    defined = [fields.definition(each) for each in listed]
    return {"exceededTransferLimit": more, "fields": defined, "features": written}
