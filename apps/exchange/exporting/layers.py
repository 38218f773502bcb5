"""A feature's geometry is its line, cut at 180°, or else its point. The point is an attribute as well."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import orjson
import shapely
from django.db import models
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from apps.core.schema.fields import ModelField
from apps.exchange.exporting.sources import Table
from apps.exchange.exporting.text import as_string
from apps.inventory import geometry

_TYPES = [(models.BooleanField, "bool"), (models.FloatField, "float64"), (models.IntegerField, "int64")]


def _features(table: Table) -> Iterator[tuple[dict[str, object], BaseGeometry | None]]:
    for *cells, line, longitude, latitude in table.cells(with_place=True):
        attributes = dict(zip(table.headers, cells, strict=True))
        shape = geometry.shape(str(line)) if line else None
        # The cut adds points. An import takes the line as it was stored from this attribute.
        if shape is None or shape.equals_exact(shapely.from_wkt(line), 0):
            attributes.pop("line", None)
        if shape is not None:
            yield attributes, shape
        elif latitude is not None:
            yield attributes, shapely.Point(longitude, latitude)
        else:
            yield attributes, None


def write_geojson(table: Table, path: Path) -> None:
    with path.open("wb") as file:
        file.write(b'{"type":"FeatureCollection","name":%b,"features":[' % orjson.dumps(table.name))
        separator = b"\n"
        for attributes, shape in _features(table):
            drawn = None if shape is None else shape.__geo_interface__
            feature = {"type": "Feature", "geometry": drawn, "properties": attributes}
            file.write(separator + orjson.dumps(feature))
            separator = b",\n"
        file.write(b"\n]}\n")


def write_geopackage(tables: list[Table], path: Path) -> None:
    import pyogrio.raw  # slow to load

    for table in tables:
        cells: dict[str, list[object]] = {name: [] for name in table.headers}
        shapes = []
        for attributes, shape in _features(table):
            shapes.append(shape)
            for name, values in cells.items():
                values.append(attributes.get(name))
        names = [name for name in table.headers if name != "line"]
        if any(cells.get("line", ())):
            names.append("line")
        fields = {column.name: column.field for column in table.columns}
        kinds = {shape.geom_type for shape in shapes if shape is not None}
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(np.array(shapes, dtype=object)),
            [_array(cells[name], fields.get(name)) for name in names],
            names,
            field_mask=[np.array([value is None for value in cells[name]], dtype=bool) for name in names],
            layer=table.name,
            driver="GPKG",
            geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
            crs="EPSG:4326",
            promote_to_multi=False,
            dataset_options={"VERSION": "1.2"},
        )


def _array(values: list[object], field: "ModelField | None") -> NDArray[np.generic]:
    if isinstance(field, models.DateField) and not isinstance(field, models.DateTimeField):
        return np.array(values, dtype="datetime64[D]")
    for kind, dtype in _TYPES:
        if isinstance(field, kind):
            return np.array([value or 0 for value in values], dtype=dtype)
    return np.array([None if value is None else as_string(value) for value in values], dtype=object)
