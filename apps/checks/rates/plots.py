"""The explorer's plots, a function for each of its views. The figures named are NCHRP Report 675's."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from apps.checks.rates.names import group_name, metal_name, value_name
from apps.checks.rates.scatter import Axis, Line, Point, Scatter
from assetdb.assess.evidence.probes import PITTING_FACTOR
from assetdb.assess.evidence.statements import LEAST_AGE_YR
from assetdb.corrosion import metal_loss
from assetdb.corrosion.rate_statistics import FEWEST_TO_JUDGE, SLOWEST_UM_YR, probability_plot
from assetdb.corrosion.rates import STANDARD_ZINC_UM
from assetdb.survey import comparing
from assetdb.survey.grouping import Group, Mean, by_element, by_visit, counted_rate, split
from assetdb.survey.rows import Row

MOST_WALLS = 30
MOST_FITS = 6

_RATE = Axis("Rate", "um_yr", SLOWEST_UM_YR)
_AGE = Axis("Age", "yr")
_FACTORS = {
    "resistivity_ohm_cm": Axis("Resistivity", "ohm_cm", 1.0),
    "ph": Axis("pH"),
    "chloride_ppm": Axis("Chlorides", "ppm", 1.0),
    "sulfate_ppm": Axis("Sulfates", "ppm", 1.0),
    "moisture_pct": Axis("Moisture", "pct"),
}
_METALS = {"galvanized": "Galvanized steel", "plain": "Plain steel", "zinc": "Pure zinc coupons"}


class Explored(NamedTuple):
    rows: list[Row]  # those that count
    groups: list[Group]
    by: list[str]
    system: str  # of the units in names

    def series(self, row: Row) -> str:
        """Its place in the first grouping."""
        if not self.by:
            return "Elements"
        return value_name(self.by[0], getattr(row, self.by[0]), self.system)


def _point(x: float, y: float, series: str, row: Row) -> Point:
    return Point(x, y, series, row.wall_id, f"{row.project} / {row.wall}, {row.point}/{row.element}")


def against_age(explored: Explored) -> Iterator[Scatter]:
    """Figures 9 and 11 to 13. A point is one element on one day."""
    dated = [row for row in explored.rows if row.age_yr is not None and row.quantity]
    for (metal, quantity), rows in sorted(split(dated, attrgetter("metal", "quantity")).items()):
        yield Scatter(
            f"{metal_name(metal, quantity)}: rate against age",
            _AGE,
            _RATE,
            _by_age(by_visit(rows, counted_rate), explored),
            _model_lines(rows, comparing.model_rate_um_yr),
            figures={"share_above_model": comparing.shares_above_model(rows)[0]},
        )
    for metal, rows in sorted(split(dated, attrgetter("metal")).items()):
        yield Scatter(
            f"{_METALS[metal]}: loss against age",
            _AGE,
            Axis("Metal lost on each side", "um", 1.0),
            _by_age(by_visit(rows, attrgetter("loss_um")), explored),
            _model_lines(rows, comparing.model_loss_um),
            figures={"share_above_model": comparing.shares_above_model(rows)[1]},
        )


def _by_age(visits: list[Mean], explored: Explored) -> list[Point]:
    return [_point(row.age_yr or 0.0, value, explored.series(row), row) for row, value, _ in visits]


def _model_lines(rows: list[Row], of_row: Callable[[Row], float | None]) -> list[Line]:
    """Each model that these rows are held against, for the standard coat of zinc."""
    oldest_yr = max(row.age_yr or 0.0 for row in rows)
    ages_yr = np.union1d(np.linspace(LEAST_AGE_YR, max(1.05 * oldest_yr, 5), 60), [2, 2.01, 3, 3.01]).tolist()
    lines = []
    for model, [first, *_] in sorted(split(rows, attrgetter("design_model")).items()):
        typical = Row(measured_on=first.measured_on, method="", design_model=model, quantity=first.quantity)
        typical.zinc_um = STANDARD_ZINC_UM if first.zinc_um else 0.0
        values = [of_row(replace(typical, age_yr=age_yr)) or 0.0 for age_yr in ages_yr]
        if any(values):
            lines.append(Line(model, ages_yr, values))
    return lines


def against_fill(explored: Explored) -> Iterator[Scatter]:
    """Figure 10. A point is one element."""
    by_metal = split([row for row in explored.rows if row.quantity], attrgetter("metal", "quantity"))
    for factor, axis in _FACTORS.items():
        points, correlations = [], {}
        for key, rows in sorted(by_metal.items()):
            found, name = comparing.against(rows, factor), metal_name(*key)
            points += [_point(value, rate.value, name, rate.row) for value, rate in found]
            correlations[name] = comparing.rank_correlation(found)
        if not points:
            continue
        scatter = Scatter(f"{axis.quantity} and rate", axis, _RATE, points)
        scatter.rank_correlations = {name: value for name, value in correlations.items() if value is not None}
        if factor == "resistivity_ohm_cm":
            _add_equation_16(scatter, explored.rows)
        yield scatter


def _add_equation_16(scatter: Scatter, rows: list[Row]) -> None:
    trend = comparing.resistivity_trend(row for row in rows if not row.is_of_a_bolt)
    if not trend.points:
        return
    ohm_cm = np.geomspace(trend.points[0][0] / 1.5, trend.points[-1][0] * 1.5, 20).tolist()
    scatter.lines.append(Line("Eq. 16, for zinc", ohm_cm, list(map(metal_loss.zinc_rate_um_yr, ohm_cm))))
    if trend.coefficient and trend.exponent is not None:
        own = [trend.coefficient * each**trend.exponent for each in ohm_cm]
        scatter.lines.append(Line("Own power law", ohm_cm, own))
    scatter.figures = {
        "ratio_to_equation": trend.ratio_to_equation,
        "coefficient": trend.coefficient,
        "exponent": trend.exponent,
    }


def lpr_against_loss(explored: Explored) -> Iterator[Scatter]:
    """Appendix B's check of the pitting factor. A point is one element."""
    pairs = comparing.pitting_pairs(explored.rows)
    if not pairs:
        return
    ratios, read = [pair.ratio for pair in pairs], [max(pair.lpr_um_yr, SLOWEST_UM_YR) for pair in pairs]
    ends = [max(min(read) / 1.5, SLOWEST_UM_YR), max(read) * 1.5]
    yield Scatter(
        "Gauged loss of steel against LPR",
        Axis("LPR rate as read", "um_yr", SLOWEST_UM_YR),
        Axis("Gauged rate at the worst section", "um_yr", SLOWEST_UM_YR),
        [_point(lpr, gauged, explored.series(row), row) for row, lpr, gauged in pairs],
        [Line("Twice LPR", ends, [PITTING_FACTOR * end for end in ends]), Line("Equal", ends, ends)],
        figures={
            "walls": len({pair.row.wall_id for pair in pairs}),
            "median_ratio": median(ratios),
            "least_ratio": min(ratios),
            "most_ratio": max(ratios),
            "share_above_factor": fmean(ratio > PITTING_FACTOR for ratio in ratios),
        },
    )


def wall_by_wall(explored: Explored) -> Iterator[Scatter]:
    """Figures 16 and 17: each wall's mean and range, the worst first. A point is one element."""
    rated = [row for row in explored.rows if row.quantity]
    for key, rows in sorted(split(rated, attrgetter("metal", "quantity")).items()):
        elements = by_element(by_visit(rows, counted_rate))
        yield _ranges(f"{metal_name(*key)}: rate by wall", _RATE, elements, explored, highest_first=True)
    for metal, rows in sorted(split(explored.rows, attrgetter("metal")).items()):
        elements = by_element(by_visit(rows, attrgetter("potential_mv")))
        if not elements:
            continue
        # Steel reads less negative as it loses its zinc, and more negative as grout stops protecting it.
        has_zinc = metal != "plain"
        title, axis = f"{_METALS[metal]}: half-cell by wall", Axis("Potential", "mv")
        scatter = _ranges(title, axis, elements, explored, highest_first=has_zinc)
        across = [0.5, len(scatter.ranges) + 0.5]
        if has_zinc:
            scatter.lines = [
                Line("Steel above", across, [-700.0] * 2),
                Line("Zinc below", across, [-800.0] * 2),
            ]
        elif rows[0].is_of_a_bolt:
            scatter.lines = [
                Line("Corroding below", across, [-300.0] * 2),
                Line("Passive above", across, [-200.0] * 2),
            ]
        yield scatter


def _ranges(title: str, axis: Axis, elements: list[Mean], explored: Explored, highest_first: bool) -> Scatter:
    by_wall: dict[int, list[Mean]] = {}
    for element in elements:
        by_wall.setdefault(element.row.wall_id, []).append(element)
    walls = sorted(by_wall.values(), key=lambda own: fmean(each.value for each in own), reverse=highest_first)
    points, ranges, labels = [], [], []
    for place, own in enumerate(walls[:MOST_WALLS], 1):
        values = [each.value for each in own]
        points += [_point(place, value, explored.series(row), row) for row, value, _ in own]
        ranges.append((float(place), min(values), fmean(values), max(values)))
        labels.append(own[0].row.wall)
    figures: dict[str, float | None] = {"walls": len(walls), "walls_shown": len(labels)}
    return Scatter(title, Axis("Wall", labels=labels), axis, points, ranges=ranges, figures=figures)


def distributions(explored: Explored) -> Iterator[Scatter]:
    """Figure 14, on which a lognormal is a straight line: the largest groups. A point is one element."""
    judged = [group for group in explored.groups if len(group.rates_um_yr) >= FEWEST_TO_JUDGE]
    for group in sorted(judged, key=lambda group: -len(group.rates_um_yr))[:MOST_FITS]:
        if not group.fit:
            continue
        elements = sorted(by_element(by_visit(group.rows, counted_rate)), key=attrgetter("value"))
        scores = [score for score, _ in probability_plot(group.rates_um_yr)]
        across = np.linspace(scores[0], scores[-1], 20)
        lines = []
        for name, rate in (("National", group.national), ("Lognormal fit", group.fit.distribution)):
            if rate:
                lines.append(
                    Line(name, across.tolist(), np.exp(rate.log_mean + rate.log_sd * across).tolist())
                )
        yield Scatter(
            group_name({"metal": group.metal, "quantity": group.quantity, **group.key}, explored.system),
            Axis("Standard normal score"),
            _RATE,
            [
                _point(score, each.value, "Elements", each.row)
                for score, each in zip(scores, elements, strict=True)
            ],
            lines,
            figures={"r_squared": group.fit.r_squared, "p_value": group.fit.p_value},
        )


class View(NamedTuple):
    title: str
    plots: Callable[[Explored], Iterator[Scatter]]
    needs: str  # said where there is nothing to plot


VIEWS = {
    "age": View("Against age", against_age, "a rate and a date"),
    "fill": View("Against the fill", against_fill, "a rate and a tested fill"),
    "pitting": View(
        "LPR against measured loss",
        lpr_against_loss,
        "an LPR reading and a gauged loss of steel within five years of each other",
    ),
    "walls": View("Wall by wall", wall_by_wall, "a rate or a half-cell potential"),
    "fit": View("Distributions", distributions, "a rate, in a group of five or more"),
}
