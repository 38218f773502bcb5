"""The agency's own corrosion rates, grouped and fitted, beside the national ones."""

from collections.abc import Iterator
from dataclasses import asdict

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from apps.assessment import inputs
from apps.assessment.engine import BATCH
from apps.checks import calibration, statistics_plots
from apps.checks.calculation import Calculation, Figures
from apps.core import access
from apps.core.costly import BULK
from apps.core.schema import define
from apps.core.schema.fields import quote
from apps.inventory.models import Project, Wall
from apps.monitoring.models import Element
from assetdb.assess.evidence import survey
from assetdb.corrosion import rate_statistics
from assetdb.corrosion.rate_statistics import GROUPINGS, Group, Measurement
from assetdb.errors import InputError
from assetdb.lognormal import Lognormal


def figures(user: access.Visitor, project: str = "", **chosen: bool) -> Figures:
    """Rates by metal and the chosen groupings, and against resistivity, in the projects you may see."""
    walls = access.visible(user, Wall)
    if project:
        if not access.visible(user, Project).filter(code=project).exists():
            raise InputError(f"project: there is no project {quote(project)}.")
        walls = walls.filter(project__code=project)
    by = [name for name in GROUPINGS if chosen.get(f"by_{name}", name == "fill_class")]
    found = list(measurements(walls))
    trend = asdict(rate_statistics.against_resistivity(found))
    names = ("resistivity_ohm_cm", "rate_um_yr", "equation_16_um_yr")
    trend["points"] = [dict(zip(names, point, strict=True)) for point in trend["points"]]
    groups = [_group_figures(group) for group in rate_statistics.group_statistics(found, by)]
    return {"by": by, "groups": groups, "resistivity": trend}


def measurements(walls: QuerySet[Wall]) -> Iterator[Measurement]:
    monitored = walls.filter(Exists(Element.objects.filter(point__wall=OuterRef("pk"))))
    regions = dict(monitored.order_by("pk").values_list("pk", "project__region"))
    pks = list(regions)
    today = timezone.localdate()
    for start in range(0, len(pks), BATCH):
        for pk, wall in inputs.read_walls(pks[start : start + BATCH]).items():
            yield from survey.measurements(wall, pk, regions[pk], today)


def _group_figures(group: Group) -> Figures:
    shown: Figures = {
        "metal": group.metal,
        "quantity": group.quantity,
        "count": group.count,
        "mean_um_yr": group.mean_um_yr,
        "sd_um_yr": group.sd_um_yr,
    }
    for name, value in group.key.items():
        shown[name] = None if value == "" else value
    shown["fit"] = None
    if fit := group.fit:
        shown["fit"] = _moments(fit.distribution) | {"r_squared": fit.r_squared, "p_value": fit.p_value}
    shown["national"] = None
    if group.national:
        shown["national"] = _moments(group.national)
    shown["rates_um_yr"] = group.rates_um_yr
    shown["calibration"] = calibration.options_for(group)
    return shown


def _moments(rate: Lognormal) -> Figures:
    return {"mean_um_yr": rate.mean, "sd_um_yr": rate.sd}


CALCULATION = Calculation(
    "rate-statistics",
    "Corrosion rates",
    Wall,
    figures,
    statistics_plots.plots,
    {
        **{f"by_{name}": define.yes_no(default=name == "fill_class") for name in GROUPINGS},
        "project": define.text("Its code. If blank, all.", length=64),
    },
    of_record=False,
    lane=BULK,
)
