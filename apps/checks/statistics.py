"""The agency's own corrosion rates, grouped and fitted, beside the national ones.

`apps.checks.rates` does this and more. This is the smaller route that programs already call.
"""

from dataclasses import asdict

from apps.assessment import readings
from apps.checks import statistics_plots
from apps.checks.calculation import Calculation, Figures
from apps.checks.rates.groups import group_figures
from apps.checks.rates.selection import walls_of
from apps.core import access
from apps.core.costly import BULK
from apps.core.schema import define
from apps.inventory.models import Wall
from assetdb.survey import comparing, grouping

GROUPINGS = ("fill_class", "age_band", "region", "marine")


def figures(user: access.Visitor, project: str = "", **chosen: bool) -> Figures:
    """Rates by metal and the chosen groupings, and against resistivity, in the projects you may see."""
    rows = [
        row
        for row in readings.read_rows(walls_of(user, project))
        if not row.left_out and not row.is_of_a_bolt and row.metal != "zinc"
    ]
    by = [name for name in GROUPINGS if chosen.get(f"by_{name}", name == "fill_class")]
    trend = asdict(comparing.resistivity_trend(rows))
    names = ("resistivity_ohm_cm", "rate_um_yr", "equation_16_um_yr")
    trend["points"] = [dict(zip(names, point, strict=True)) for point in trend["points"]]
    groups = [
        group_figures(group) | {"rates_um_yr": group.rates_um_yr} for group in grouping.groups_of(rows, by)
    ]
    return {"by": by, "groups": groups, "resistivity": trend}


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
