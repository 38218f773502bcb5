"""What the maps in the browser are given."""

import math

import numpy as np
import orjson
import shapely
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.templatetags.static import static
from django.views.decorators.gzip import gzip_page

from apps.assessment.finding.order import worse_severity
from apps.assessment.finding.pages import explains_bad_filters
from apps.assessment.finding.scope import visible_assessments
from apps.assessment.models import WAITING
from apps.core.admin.filters import BadFilter
from apps.core.models import User
from apps.core.schema.fields import quote
from apps.dashboard.models import MapSettings
from apps.dashboard.public_maps import PUBLIC_MAPS
from apps.inventory.geometry import shape
from apps.inventory.models import Wall
from assetdb.results import WORST_FIRST

MOST_LINES = 2000


def base(user: User) -> dict[str, object]:
    chosen = MapSettings.load()
    tiles: dict[str, object] = {
        "tiles": chosen.tile_url,
        "credits": {chosen.tile_credit: ""},
        "finest_zoom": 19,
    }
    if public := PUBLIC_MAPS.get(chosen.public_map):
        tiles = {"tiles": public.tile_url, "credits": public.credits, "finest_zoom": public.finest_zoom}
    return tiles | {"outlines": static("dashboard/basemap/outlines.geojson"), "units": user.units}


def of_wall(wall: Wall, user: User) -> dict[str, object]:
    point = None
    if wall.map_latitude is not None:
        point = [wall.map_latitude, wall.map_longitude]
    line = _parts(wall.line) if wall.line else []
    result = wall.assessment
    return base(user) | {"status": result.status, "pending": result.pending, "point": point, "line": line}


@gzip_page
@explains_bad_filters
def walls(request: HttpRequest) -> HttpResponse:
    """Every located wall, a column for each fact. A pop-up asks for the rest when it opens."""
    located = visible_assessments(request, ()).filter(wall__map_latitude__isnull=False)
    pending = Case(When(WAITING, then=1), default=0)
    place = "wall__map_latitude", "wall__map_longitude"
    rows = located.values_list("pk", "severity", worse_severity(), pending, *place)
    table = np.array(list(rows), float).reshape(-1, 6).T.copy()  # orjson needs each column contiguous
    ids, status, drawn_status, waits = table[:4].astype(int)
    latitude, longitude = table[4:].round(5)  # about a metre
    columns = {"id": ids, "status": status, "drawn_status": drawn_status, "pending": waits}
    return _json({"statuses": WORST_FIRST, **columns, "latitude": latitude, "longitude": longitude})


@gzip_page
@explains_bad_filters
def lines(request: HttpRequest) -> HttpResponse:
    """The walls' lines that may cross `bbox`, worst first."""
    west, south, east, north = _box(request.GET.get("bbox", ""))
    crossing = visible_assessments(request, ("bbox",)).filter(
        wall__line_west__lte=east,
        wall__line_east__gte=west,
        wall__line_south__lte=north,
        wall__line_north__gte=south,
    )
    worst_first = crossing.annotate(drawn_status=worse_severity()).order_by("drawn_status", "pk")
    rows = list(worst_first.values_list("pk", "drawn_status", "wall__line")[: MOST_LINES + 1])
    drawn = [
        {"id": pk, "status": WORST_FIRST[rank], "parts": _parts(line)} for pk, rank, line in rows[:MOST_LINES]
    ]
    return _json({"lines": drawn, "has_more": len(rows) > MOST_LINES})


def _box(text: str) -> list[float]:
    try:
        edges = [float(edge) for edge in text.split(",")]
    except ValueError:
        edges = []
    if len(edges) != 4 or not all(map(math.isfinite, edges)):
        raise BadFilter(f"bbox: {quote(text)} is not west, south, east and north in degrees.")
    return edges


def _parts(line_wkt: str) -> list[list[list[float]]]:
    """Latitude comes first, as Leaflet takes it."""
    return [shapely.get_coordinates(part)[:, ::-1].tolist() for part in shapely.get_parts(shape(line_wkt))]


def _json(content: dict[str, object]) -> HttpResponse:
    return HttpResponse(
        orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY), content_type="application/json"
    )
