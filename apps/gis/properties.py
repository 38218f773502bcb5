"""The collections' properties. Each has one date only: GDAL sends a filter on any date as `datetime`."""

from dataclasses import dataclass, replace
from typing import Any, get_args

from apps.assessment.models import BASES, CONDITIONS, STATUSES, Flag
from apps.inventory.models.wall import KINDS
from assetdb.corrosion.rates import FillClass


@dataclass(frozen=True)
class Property:
    name: str
    type: str  # as in JSON Schema, or "date", or "page" for a wall's id that is sent as a link
    source: str  # a lookup or an annotation on the collection's rows
    description: str
    choices: tuple[str, ...] = ()
    repeats: "Property | None" = None  # the one that it gives again in words

    def schema(self) -> dict[str, Any]:
        formats = {"date": "date", "page": "uri"}
        schema: dict[str, Any] = {"title": self.name, "description": self.description, "type": self.type}
        if self.type in formats:
            schema |= {"type": "string", "format": formats[self.type]}
        return schema | ({"enum": list(self.choices)} if self.choices else {})


def _result(name: str, kind: str, description: str, choices: Any = ()) -> Property:
    return Property(name, kind, f"assessment__{name}", description, tuple(choices))


def _with_words(*listed: Property) -> tuple[Property, ...]:
    """Repeats each warning as text that is never null.

    Esri's SDK drops a boolean, and whatever is null throughout the five features that it samples.
    """
    words = []
    for each in listed:
        name = f"{each.name}_text"
        if each.type == "boolean":
            words.append(Property(name, "string", each.source, each.description, ("no", "yes"), each))
        elif each.name == "caveat":
            words.append(Property(name, "string", each.source, "The caveat, or else “none”.", (), each))
    return (*listed, *words)


_PROJECT = Property("project", "string", "project__code", "The project's code.")
_WALL = Property("wall", "string", "code", "The wall's code, unique in its project.")
_STATUS = _result("status", "string", "The worse of the wall's steel and its condition.", STATUSES)
_PENDING = Property("pending", "boolean", "is_pending", "A change has yet to be assessed.")
_CAVEAT = Property("caveat", "string", "project__caveat", "The project's warning about its assessments.")
_URL = Property("url", "page", "id", "The wall's page.")
_LIVE = (Flag.State.OPEN.value, Flag.State.ACKNOWLEDGED.value)

WALL = _with_words(
    _PROJECT,
    _WALL,
    Property("name", "string", "name", "The wall's name."),
    Property("kind", "string", "kind", "The kind of wall.", tuple(KINDS)),
    Property("district", "string", "district", "The agency's district."),
    Property("route", "string", "route", "The road."),
    Property("milepost", "string", "milepost", "As the agency writes it."),
    Property("built_year", "integer", "built_year", "The year in which it was built."),
    Property("height_m", "number", "height_m", "At the highest section, in metres."),
    _STATUS,
    _result("basis", "string", "What the status rests on.", BASES),
    _PENDING,
    _result("remaining_life_yr", "number", "Years left; negative once the forecast end has passed."),
    _result("end_of_life_year", "integer", "The year in which the life ends."),
    _result(
        "p_exceeded_now",
        "number",
        "The share of elements that has used its sacrificial steel. It is not a probability of collapse.",
    ),
    _result("p_exceeded_at_design_life", "number", "The same share at the end of the design life."),
    _result("flagged", "boolean", "The wall needs attention."),
    Property("flag", "string", "flag_state", "The state of its flag, if one stands.", _LIVE),
    _result("fill_class", "string", "Null while the fill is only assumed.", get_args(FillClass)),
    _result("last_reading_on", "date", "The day of its latest reading."),
    _CAVEAT,
    _URL,
    _result("steel_status", "string", "The status of its buried steel alone.", STATUSES),
    _result("condition", "string", "The worst of its parts' latest ratings.", CONDITIONS),
    _result("remaining_life_low_yr", "number", "One such wall in ten has fewer years left."),
    _result("remaining_life_high_yr", "number", "One such wall in ten has more years left."),
)

SITE = _with_words(
    replace(_PROJECT, source="code"),
    Property("name", "string", "name", "The project's name."),
    Property("district", "string", "district", "The agency's district."),
    replace(_STATUS, source="worst_status", description="The worst status of its walls."),
    replace(_PENDING, description="A change to one of its walls has yet to be assessed."),
    Property("wall_count", "integer", "wall_count", "Its walls."),
    *(
        Property(f"{status}_count", "integer", f"{status}_count", f"Its walls whose status is {status}.")
        for status in STATUSES
    ),
    Property("flagged_count", "integer", "flagged_count", "Its flagged walls."),
    Property("remaining_life_yr", "number", "least_life_yr", "The least of its walls, in years."),
    Property("last_reading_on", "date", "last_reading_on", "The day of the latest reading on any wall."),
    replace(_CAVEAT, source="caveat"),
)


def _of_wall(own: Property) -> Property:
    return replace(own, source=f"wall__{own.source}")


POINT = _with_words(
    _of_wall(_PROJECT),
    _of_wall(_WALL),
    Property("point", "string", "code", "The point's code, unique in its wall."),
    Property("position", "string", "position", "In the wall's height."),
    Property("station", "string", "station", "Its monitoring station or chainage."),
    Property("offset_m", "number", "offset_m", "Along the wall from its start, in metres."),
    Property("depth_m", "number", "depth_m", "Below the top of the wall, in metres."),
    Property("established_on", "date", "established_on", "The day on which it was set up."),
    Property("located_by", "string", "located_by", "Whose coordinates place it.", ("point", "wall")),
    _of_wall(_STATUS),
    _PENDING,
    _of_wall(_CAVEAT),
    _of_wall(_URL),
)
