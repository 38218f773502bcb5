"""The collections."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from django.db.models import Model

from apps.gis import properties, rows
from apps.gis.properties import Property
from apps.inventory.models import Project, Wall
from apps.monitoring.models import ObservationPoint

GEOMETRY = "geometry"
POINT, LINES = "Point", "MultiLineString"
_LONGITUDE_LATITUDE = ("map_longitude", "map_latitude")


@dataclass(frozen=True)
class Layer:
    id: str
    title: str
    description: str
    model: type[Model]
    annotate: Callable[[rows.Rows], rows.Rows]
    properties: tuple[Property, ...]
    geometry: str | None = POINT  # None where it is withheld
    is_summary: bool = False  # `annotate` adds up other tables' rows, and leaves out none of the model's

    def __hash__(self) -> int:
        """Each request looks its statements up by their layer, and to hash every property is slow."""
        return hash((self.id, len(self.properties)))

    @property
    def path(self) -> str:
        return f"/collections/{self.id}"

    @property
    def names(self) -> list[str]:
        """What can be made public. A property's repeat in words goes with it."""
        names = [each.name for each in self.properties if not each.repeats]
        if self.geometry:
            return [GEOMETRY, *names]
        return names

    @property
    def queryables(self) -> dict[str, Property]:
        return {each.name: each for each in self.properties if each.type != "page" and not each.repeats}

    @property
    def time_source(self) -> str | None:
        """What `datetime` selects by."""
        return next((each.source for each in self.properties if each.type == "date"), None)

    @property
    def geometry_sources(self) -> tuple[str, ...]:
        return {POINT: _LONGITUDE_LATITUDE, LINES: ("line",), None: ()}[self.geometry]

    @cached_property
    def sources(self) -> list[str]:
        """The columns of a row: the id, the geometry's, then the properties'."""
        return list(dict.fromkeys(["id", *self.geometry_sources, *(each.source for each in self.properties)]))

    @property
    def bounds_sources(self) -> tuple[str, ...]:
        """West, south, east and north."""
        lines = ("line_west", "line_south", "line_east", "line_north")
        return {POINT: _LONGITUDE_LATITUDE * 2, LINES: lines, None: ()}[self.geometry]

    @property
    def joined_keys(self) -> tuple[str, ...]:
        """Columns of other tables that equal the id."""
        return ("assessment__pk",) if self.model is Wall else ()

    def only(self, names: Collection[str]) -> Self:
        """Every filter, schema and extent derives from a layer, so none can reach what this leaves out."""
        kept = tuple(each for each in self.properties if (each.repeats or each).name in names)
        return replace(self, properties=kept, geometry=self.geometry if GEOMETRY in names else None)


LAYERS = {
    layer.id: layer
    for layer in (
        Layer(
            "sites",
            "Sites",
            "A point for each project, amid its walls, with their worst status and counts.",
            Project,
            rows.sites,
            properties.SITE,
            is_summary=True,
        ),
        Layer(
            "walls",
            "Walls",
            "A point for each wall, with its status and remaining life.",
            Wall,
            rows.walls,
            properties.WALL,
        ),
        Layer(
            "wall_lines",
            "Wall lines",
            "Each wall that has a line, with its status and remaining life.",
            Wall,
            rows.wall_lines,
            properties.WALL,
            LINES,
        ),
        Layer(
            "observation_points",
            "Observation points",
            "The places where walls are monitored, with their wall's status.",
            ObservationPoint,
            rows.points,
            properties.POINT,
        ),
    )
}
