"""A group's statistics, and the counts behind them, as the routes give them."""

from collections import Counter

from apps.checks import calibration
from apps.checks.calculation import Figures
from assetdb.lognormal import Lognormal
from assetdb.survey import comparing
from assetdb.survey.grouping import Group
from assetdb.survey.rows import LEFT_OUT, Row


def group_figures(group: Group) -> Figures:
    shown: Figures = {"metal": group.metal, "quantity": group.quantity}
    for name, value in group.key.items():
        shown[name] = None if value == "" else value
    above_by_rate, above_by_loss = comparing.shares_above_model(group.rows)
    shown |= {
        "walls": group.walls,
        "count": len(group.rates_um_yr),
        "readings": len(group.rows),
        "mean_um_yr": group.mean_um_yr,
        "sd_um_yr": group.sd_um_yr,
        "median_um_yr": group.median_um_yr,
        "share_above_model_rate": above_by_rate,
        "share_above_model_loss": above_by_loss,
        "fit": None,
        "national": group.national and _moments(group.national),
        "calibration": calibration.options_for(group),
    }
    if fit := group.fit:
        shown["fit"] = _moments(fit.distribution) | {"r_squared": fit.r_squared, "p_value": fit.p_value}
    return shown


def _moments(rate: Lognormal) -> Figures:
    return {"mean_um_yr": rate.mean, "sd_um_yr": rate.sd}


def counts(chosen: list[Row], counted: list[Row]) -> Figures:
    """Every chosen reading has a rate, has none, or is left out."""
    rated = [row for row in counted if row.counted_rate_um_yr is not None]
    unrated = [row for row in counted if row.counted_rate_um_yr is None]
    kept = set(map(id, counted))
    left_out = Counter(row.left_out for row in chosen if id(row) not in kept)
    return {
        "readings": len(chosen),
        "with_rate": len(rated),
        "without_rate": len(unrated),
        "left_out": {reason: left_out[reason] for reason in LEFT_OUT},
        "walls": len({row.wall_id for row in rated}),
        "elements": len({row.element_key for row in rated}),
        "of_replaced_steel": sum(row.replaced for row in rated),
        "limits_only": sum(bool(row.rate_qualifier) for row in rated),
        "broken_elements": len({row.element_key for row in counted if row.broken}),
    }
