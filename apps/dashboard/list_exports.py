"""The lists of walls and of flags as files: the rows on screen, in their order, with their verdicts."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import Any

from django.contrib import admin
from django.db.models import F, Model, QuerySet
from django.http import Http404, HttpResponseBase
from django.utils import timezone

from apps.assessment.finding.pages import explains_bad_filters
from apps.assessment.models import Assessment, Flag
from apps.core import access, display
from apps.core.requests import StaffRequest
from apps.inventory.models import Wall
from apps.inventory.models.wall import KINDS
from apps.planning import export, listing
from apps.planning.listing import Column, Row

_BATCH = 2000
_MORE_FIELDS = (
    "wall__built",
    "wall__district",
    "wall__county",
    "wall__map_latitude",
    "wall__map_longitude",
    "wall__project__district",
    "wall__project__county",
    "wall__project__caveat",
    "as_of",
    "end_of_life_year",
    "reasons",
    "next_action",
)
_FLAG_FIELDS = (
    "wall_id",
    "wall_label__project_code",
    "wall_label__code",
    "state",
    "reason",
    "raised_at",
    "acknowledged_by__username",
    "note",
)


@explains_bad_filters
def walls(request: StaffRequest, extension: str) -> HttpResponseBase:
    system = request.user.units
    why = Column("Verdict", lambda row: display.sentence(next(iter(row["reasons"]), ""), system))
    columns = [*listing.WALL, why, *_verdict_columns(system)]
    rows = _listed(request, Wall).values(wall_id=F("pk"))
    # A wall may be deleted while the file is written.
    standing = (row for row in _with_verdicts(request, rows) if "status" in row)
    return _respond("wall-list", extension, columns, standing)


@explains_bad_filters
def flags(request: StaffRequest, extension: str) -> HttpResponseBase:
    system = request.user.units
    _project, _code, *of_wall = listing.WALL  # a flag has its own, which outlive the wall
    columns = [
        Column("Project", itemgetter("wall_label__project_code")),
        Column("Wall", itemgetter("wall_label__code")),
        *map(_unless_deleted, of_wall),
        Column("Reason", lambda row: display.sentence(row["reason"], system)),
        Column("State", lambda row: row["state"].capitalize()),
        Column("Raised", lambda row: timezone.localdate(row["raised_at"])),
        Column("Acknowledged by", itemgetter("acknowledged_by__username")),
        Column("Note", itemgetter("note")),
        *map(_unless_deleted, _verdict_columns(system)),
    ]
    rows = _listed(request, Flag).values(*_FLAG_FIELDS)
    return _respond("flag-list", extension, columns, _with_verdicts(request, rows))


def _verdict_columns(system: str) -> list[Column]:
    return [
        Column("Next step", lambda row: display.sentence(row["next_action"], system)),
        listing.LIFE,
        *listing.RANGE,
        Column("Life ends", itemgetter("end_of_life_year")),
        listing.BASIS,
        Column("Assessed as of", itemgetter("as_of")),
        Column("Type", lambda row: KINDS.get(row["wall__kind"])),
        Column("Built", itemgetter("wall__built")),
        *listing.PLACE,
        Column("District", lambda row: row["wall__district"] or row["wall__project__district"]),
        Column("County", lambda row: row["wall__county"] or row["wall__project__county"]),
        Column("Latitude", itemgetter("wall__map_latitude")),
        Column("Longitude", itemgetter("wall__map_longitude")),
        Column("Caveat", itemgetter("wall__project__caveat")),
    ]


def _unless_deleted(column: Column) -> Column:
    return column._replace(value=lambda row: column.value(row) if "status" in row else None)


def _with_verdicts(request: StaffRequest, listed: Iterable[Row]) -> Iterator[Row]:
    """Adds its wall's result to each row that still has a wall."""
    rows = list(listed)
    visible = access.visible(request.user, Assessment)
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        results = listing.values(visible.filter(pk__in=[row["wall_id"] for row in batch]), *_MORE_FIELDS)
        by_wall = {result["pk"]: result for result in results}
        for row in batch:
            yield row | by_wall.get(row["wall_id"], {})


def _listed(request: StaffRequest, model: type[Model]) -> QuerySet[Any]:
    """The rows of every page of the list that has the same query."""
    rows: QuerySet[Any] = admin.site.get_model_admin(model).get_changelist_instance(request).queryset
    return rows


def _respond(name: str, extension: str, columns: list[Column], rows: Iterator[Row]) -> HttpResponseBase:
    if extension not in export.EXTENSIONS:
        raise Http404
    return export.response(name, extension, columns, rows)
