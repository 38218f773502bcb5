"""The box around the features of a query."""

import numpy as np
import shapely

from apps.gis.crs import Points
from apps.gis.esri.systems import WEB_MERCATOR, WGS84, System
from apps.gis.features import shapes
from apps.gis.sql import Query

_MERCATOR_LIMIT_DEG = 85.0511287798


def of(query: Query, system: System) -> dict[str, object] | None:
    """None where no feature has a place."""
    points = _outermost(query, system)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return None
    corners = [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()]
    box = dict(zip(("xmin", "ymin", "xmax", "ymax"), corners, strict=True))
    return box | {"spatialReference": system.reference}


def _outermost(query: Query, system: System) -> Points:
    """Points that reach as far as the features do."""
    layer = query.layer
    if system not in (WGS84, WEB_MERCATOR):  # a box in degrees is no box there
        rows = query.rows(["id", *layer.geometry_sources])
        return system.project(shapely.get_coordinates(shapes(layer, rows)) if rows else np.empty((0, 2)))
    west, south, east, north = sources = layer.bounds_sources
    [box] = query.groups([], [f"MIN({west})", f"MIN({south})", f"MAX({east})", f"MAX({north})"], sources)
    corners = np.array(box, dtype=float).reshape(2, 2)
    if system == WEB_MERCATOR:
        corners[:, 1] = corners[:, 1].clip(-_MERCATOR_LIMIT_DEG, _MERCATOR_LIMIT_DEG)
    return system.project(corners)
