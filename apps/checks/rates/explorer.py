"""The explorer's figures, which its page draws and its route returns."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import NamedTuple

from apps.checks.calculation import Calculation, Figures
from apps.checks.rates import groups
from apps.checks.rates.names import GROUPINGS
from apps.checks.rates.plots import VIEWS, Explored
from apps.checks.rates.scatter import Scatter
from apps.checks.rates.selection import FILTERS, selected
from apps.core.access import Visitor
from apps.core.costly import BULK
from apps.core.schema import define
from apps.core.schema.fields import ModelField
from apps.inventory.models import Wall
from assetdb.corrosion.metal_loss import GALVANIZED_MODELS, MODELS
from assetdb.survey.grouping import groups_of
from assetdb.survey.rows import Row

STEELS = {"strips": "Strips and grids", "bolts": "Bolts and anchors"}
CHOICES: dict[str, ModelField] = {
    "steel": define.choice(STEELS, default="strips"),
    "by": define.choice(
        {"none": "Nothing"} | GROUPINGS | {"fill_class": "Fill class, or grout"},
        label="group by",
        default="fill_class",
    ),
    "then_by": define.choice(GROUPINGS),
    "model": define.choice(tuple(MODELS), "If blank, each fill's own.", label="design model"),
    "count_doubtful": define.yes_no(label="count doubtful values", default=False),
}
VIEW: dict[str, ModelField] = {
    "view": define.choice({name: view.title for name, view in VIEWS.items()}, default="age")
}


class Exploration(NamedTuple):
    by: list[str]
    counts: Figures
    groups: list[Figures]
    plots: list[Scatter]


def chosen_rows(user: Visitor, options: Mapping[str, object]) -> list[Row]:
    """A reading whose steel is not known is listed with the strips, as left out."""
    wants_bolts = options["steel"] == "bolts"
    rows = [row for row in selected(user, options) if row.is_of_a_bolt == wants_bolts]
    if model := str(options["model"]):
        metal = "galvanized" if model in GALVANIZED_MODELS else "plain"
        for row in rows:
            if row.metal == metal:
                row.design_model = model
    return rows


def explore(user: Visitor, options: Mapping[str, object], system: str) -> Exploration:
    chosen = chosen_rows(user, options)
    counting = ("", "doubtful") if options["count_doubtful"] else ("",)
    rows = [row for row in chosen if row.left_out in counting]
    by = _groupings(options)
    found = groups_of(rows, by)
    plots = VIEWS[str(options["view"])].plots(Explored(rows, found, by, system))
    return Exploration(by, groups.counts(chosen, rows), list(map(groups.group_figures, found)), list(plots))


def _groupings(options: Mapping[str, object]) -> list[str]:
    by = []
    for name in (options["by"], options["then_by"]):
        if name == "fill_class" and options["steel"] == "bolts":
            name = "grout"  # they have no fill
        if name in GROUPINGS and name not in by:
            by.append(str(name))
    return by


def figures(user: Visitor, **options: object) -> Figures:
    """The statistics of the readings that pass the filters, and the plots of one view, in your projects."""
    found = explore(user, options, "si")
    return found._asdict() | {"plots": list(map(asdict, found.plots))}


CALCULATION = Calculation(
    "rates", "Corrosion rates", Wall, figures, options=CHOICES | VIEW | FILTERS, of_record=False, lane=BULK
)
