"""Which readings the explorer is asked about."""

import math
from collections.abc import Iterator, Mapping

from django.db.models import QuerySet

from apps.assessment.readings import read_rows
from apps.core import access
from apps.core.schema import define
from apps.core.schema.fields import ModelField, quote
from apps.inventory.models import Project, Reinforcement, Wall
from apps.monitoring.models import Element, ObservationPoint
from assetdb.errors import InputError
from assetdb.facts import ANCHOR_KINDS
from assetdb.survey.rows import SEASONS, Row

_CONTAINS = "Any part of it, in any case."


def _choice_as_in(
    model: type[Project | Wall | Reinforcement | Element | ObservationPoint], name: str
) -> ModelField:
    field = model._meta.get_field(name)
    return define.choice(dict(getattr(field, "flatchoices", ())))


# Most are fields of `Row`, which must equal them. A blank one lets every reading through.
FILTERS: dict[str, ModelField] = {
    "project": define.text("Its code.", length=64),
    "wall": define.text("Its code.", length=64),
    "fill_class": define.choice(("high", "good", "marginal", "aggressive")),
    "within_limits": define.yes_no(label="within the fill limits"),
    "least_age_yr": define.measure(0, 300),
    "most_age_yr": define.measure(0, 300),
    "metal": _choice_as_in(Element, "metal"),
    "quantity": define.choice(("zinc", "steel"), label="corroding"),
    "kind": define.choice(("strip", "grid", *ANCHOR_KINDS)),
    "role": _choice_as_in(Element, "role"),
    "position": _choice_as_in(ObservationPoint, "position"),
    "near_drain": define.yes_no(label="near a drain"),
    "drainage": _choice_as_in(Wall, "drainage"),
    "deicing": define.yes_no(label="de-icing salt"),
    "marine": define.yes_no(label="marine exposure"),
    "season": define.choice(SEASONS),
    "region": _choice_as_in(Project, "region"),
    "coating": define.text(_CONTAINS),
    "zinc_um": define.measure(0, 1000, label="zinc thickness"),
    "grout": _choice_as_in(Reinforcement, "grout"),
    "instrument": define.text(_CONTAINS),
    "method": define.choice(
        {"lpr": "LPR", "half_cell": "Half-cell", "direct": "Gauged", "weighing": "Weighing"}
    ),
    "replaced": define.yes_no(label="replaced steel"),
}


def walls_of(user: access.Visitor, project: str = "", wall: str = "") -> QuerySet[Wall]:
    """Those that the user may see."""
    walls = access.visible(user, Wall)
    if project:
        if not access.visible(user, Project).filter(code=project).exists():
            raise InputError(f"project: there is no project {quote(project)}.")
        walls = walls.filter(project__code=project)
    if wall:
        walls = walls.filter(code=wall)
        if not walls.exists():
            raise InputError(f"wall: there is no wall {quote(wall)}.")
    return walls


def selected(user: access.Visitor, filters: Mapping[str, object]) -> Iterator[Row]:
    """The readings that pass the filters, with those that statistics leave out."""
    given = {name: filters[name] for name in FILTERS if filters.get(name) not in (None, "")}
    walls = walls_of(user, str(given.pop("project", "")), str(given.pop("wall", "")))
    for row in read_rows(walls):
        if all(_passes(row, name, wanted) for name, wanted in given.items()):
            yield row


def _passes(row: Row, name: str, wanted: object) -> bool:
    if name in ("coating", "instrument"):
        return str(wanted).casefold() in getattr(row, name).casefold()
    if not isinstance(wanted, float):
        return bool(getattr(row, name) == wanted)
    if name == "zinc_um":  # 3.4 mils is 86 µm
        return row.zinc_um is not None and math.isclose(row.zinc_um, wanted, rel_tol=0.01)
    if row.age_yr is None:
        return False
    return row.age_yr >= wanted if name == "least_age_yr" else row.age_yr <= wanted
