"""Reads a page of rows, by key."""

from itertools import compress
from typing import NamedTuple

from apps.core.models import User
from apps.gis import crs
from apps.gis.features import shapes
from apps.gis.layers import LINES, Layer
from apps.gis.parameters import Selection
from apps.gis.specimens import with_specimens
from apps.gis.sql import Condition, Query, Row

_COUNTED_UP_TO = 100  # GDAL and QGIS take a layer's count from a first page of no more than this
_SIFTED_AT_ONCE = 500


class Page(NamedTuple):
    rows: list[Row]
    onward: list[int]  # the next page's `after`, then any later ids already sent; empty on the last page
    matched: int | None  # in all pages, where that is cheap to know


def page(user: User, layer: Layer, chosen: Selection) -> Page:
    in_box = chosen.area.candidates(layer.bounds_sources) if chosen.area else []
    unsent = [Condition("{0} <> %s", ["id"], [pk], one_plan=True) for pk in chosen.sent]
    query = Query(user, layer, chosen.conditions + in_box + unsent)
    # For a point in longitude and latitude, the database's test of the box is already exact.
    needs_sifting = chosen.area is not None and (layer.geometry == LINES or chosen.area.system != crs.CRS84)
    if needs_sifting:
        found = _sift(query, chosen)
    else:
        found = query.fetch(chosen.after, chosen.limit + 1, boxed=bool(in_box))
    is_first = not (chosen.after or chosen.sent)
    if len(found) <= chosen.limit:
        return Page(found, [], len(found) if is_first else None)

    rows = found[: chosen.limit]
    brought_forward: list[Row] = []
    matched = None
    if is_first and not needs_sifting and chosen.limit <= _COUNTED_UP_TO:
        matched = query.count()
        rows, brought_forward = with_specimens(query, rows)
    last_id = rows[-1][0]
    sent_early = [row[0] for row in brought_forward] + [pk for pk in chosen.sent if pk > last_id]
    return Page(rows + brought_forward, [last_id, *sent_early], matched)


def _sift(query: Query, chosen: Selection) -> list[Row]:
    """Reads on until a page of candidates has passed the exact test, so no page comes up short."""
    assert chosen.area
    found: list[Row] = []
    after, count = chosen.after, max(chosen.limit + 1, _SIFTED_AT_ONCE)
    while len(found) <= chosen.limit:
        if batch := query.fetch(after, count, boxed=True):
            found += compress(batch, chosen.area.touches(shapes(query.layer, batch)))
            after = batch[-1][0]
        if len(batch) < count:
            break
    return found
