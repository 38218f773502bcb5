"""The plots of a forecast: the growth chart, and the share of elements past their allowance."""

from typing import TYPE_CHECKING, Any, cast

import numpy as np

from apps.core.display import plots
from apps.core.schema import units
from assetdb import words
from assetdb.assess import curves
from assetdb.assess.member import LONGEST_LIFE_YR, Member

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

NATIONAL, SITE = "National rates", "With this wall's readings"
PERCENTILES = (5, 25, 50, 75, 95)
_MARKS: dict[str, dict[str, Any]] = {
    "gauged": {"label": "Gauged", "marker": "o", "color": plots.BLUE},
    "at_most": {"label": "Seen: at most this", "marker": "v", "color": plots.TEAL},
    "at_least": {"label": "Seen: at least this", "marker": "^", "color": plots.AMBER},
    "lpr": {"label": "Implied by LPR", "marker": "o", "color": plots.BLUE, "markerfacecolor": "none"},
}


def draw_growth_chart(axes: "Axes", member: Member, system: str) -> None:
    """The scale is a square root, so that the zinc shows beside ten times as much steel."""
    result = member.result
    marks = curves.marks(member)
    zinc_um = curves.national_rates(member).zinc_um
    last_yr = _last_age_yr(member)
    losses_um = [mark.lost_um for mark in marks]
    losses_um.append(zinc_um + (result.allowance_um or _typical_loss_um(member)))
    top_um = max(1.25 * max(losses_um), zinc_um + 100)
    axes.set_yscale("function", functions=(lambda um: np.sqrt(np.maximum(um, 0)), np.square))
    axes.set(xlim=(0, last_yr), ylim=(0, top_um), xlabel="Age (yr)")
    _label_losses(axes, zinc_um, top_um, system)

    for percentile in PERCENTILES:
        _draw_percentile(axes, member, percentile, top_um - zinc_um)
    if result.allowance_um is None:
        _draw_life(axes, member, 0.9 * top_um)
    else:
        axes.axhline(zinc_um + result.allowance_um, color=plots.RED, ls=":", label="Allowance")
        _draw_life(axes, member, zinc_um + result.allowance_um)
    axes.axvline(result.age_yr or 0, color=plots.INK, lw=0.8, ls="--", label="Today")
    for kind, style in _MARKS.items():
        shown = [(mark.age_yr, mark.lost_um) for mark in marks if mark.kind == kind]
        if shown:
            ages_yr, lost_um = zip(*shown, strict=True)
            axes.plot(ages_yr, lost_um, ls="", ms=6, alpha=0.85, clip_on=False, zorder=4, **style)
    figure = cast("Figure", axes.figure)
    figure.set_figheight(4.4)
    figure.legend(loc="outside lower center", ncols=3, columnspacing=1.2, handletextpad=0.5)


def _draw_percentile(axes: "Axes", member: Member, percentile: int, most_steel_um: float) -> None:
    """One national curve, named at the point where it leaves the plot."""
    ages_yr, lost_um = curves.loss_curve(member, 1 - percentile / 100, most_steel_um)
    if percentile == 50:
        axes.plot(ages_yr, lost_um, color=plots.GREY, lw=1.5, label="National percentiles")
    else:
        axes.plot(ages_yr, lost_um, color=plots.GREY, lw=0.7)
    last_yr = _last_age_yr(member)
    if ages_yr[-1] < last_yr:  # it leaves by the top
        end_yr, offset, side = ages_yr[-1], (0, 3), "center"
    else:
        end_yr, offset, side = last_yr, (3, -3), "left"
    place = (end_yr, float(np.interp(end_yr, ages_yr, lost_um)))
    name = words.percentile(percentile)
    axes.annotate(name, place, offset, textcoords="offset points", ha=side, size=8, annotation_clip=False)


def _last_age_yr(member: Member) -> float:
    result = member.result
    age_yr = result.age_yr or 0.0
    left_yr = min(result.remaining_life_yr or 0.0, LONGEST_LIFE_YR)
    return 1.15 * max(age_yr, age_yr + left_yr, result.design_life_yr or 0.0)


def _typical_loss_um(member: Member) -> float:
    """Sets the scale for steel with no allowance: 1.5 times a median element's loss at the last age."""
    ages_yr, lost_um = curves.loss_curve(member, 0.5, 50_000)
    return 1.5 * float(np.interp(_last_age_yr(member), ages_yr, lost_um))


def _label_losses(axes: "Axes", zinc_um: float, top_um: float, system: str) -> None:
    """The axis holds zinc and then steel, but its numbers count the steel alone."""
    from matplotlib.ticker import MaxNLocator  # slow to load

    unit = units.shown_as("um", system)
    um_per_unit = units.convert(1, unit, "um")
    ticks = {}
    for steel_lost in MaxNLocator(5).tick_values(0, (top_um - zinc_um) / um_per_unit):
        height_um = zinc_um + steel_lost * um_per_unit
        if steel_lost > 0 and height_um <= top_um:
            ticks[height_um] = f"{steel_lost:,g}"
    if not zinc_um:
        ticks[0] = "0"
    else:
        ticks[zinc_um] = "Zinc gone"
        ticks[0] = "New"
        axes.axhspan(0, zinc_um, color=plots.TEAL, alpha=0.08, lw=0)
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylabel(f"Steel lost on each side ({units.UNITS[unit].symbol})")


def _draw_life(axes: "Axes", member: Member, height_um: float) -> None:
    result = member.result
    if result.remaining_life_yr is None:
        return
    age_yr = result.age_yr or 0.0
    earliest = age_yr + (result.remaining_life_low_yr or 0.0)
    end = age_yr + result.remaining_life_yr
    latest = age_yr + (result.remaining_life_high_yr or 0.0)
    axes.plot([earliest, latest], [height_um] * 2, color=plots.RED, lw=5, alpha=0.3, solid_capstyle="butt")
    axes.plot([end], [height_um], "D", color=plots.RED, ms=6, label="End of life, with its range")


def draw_shares(axes: "Axes", member: Member, first_year: float) -> None:
    result = member.result
    end_of_life_pct = member.policy.end_of_life_pct
    age_yr = result.age_yr or 0.0
    life_yr = result.design_life_yr or 0.0
    last_yr = _last_age_yr(member)
    ages_yr = np.linspace(0, last_yr, 161)
    national, own = curves.shares_past_allowance(member, ages_yr)
    own_label = "The agency's adopted rates" if member.evidence.shift else NATIONAL
    if result.basis == "site":
        own_label = SITE
    if own_label != NATIONAL:
        axes.plot(first_year + ages_yr, 100 * national, label=NATIONAL, color=plots.GREY, ls="--")
    axes.plot(first_year + ages_yr, 100 * own, label=own_label, color=plots.BLUE, lw=2.2)
    axes.axhline(end_of_life_pct, color=plots.RED, ls=":", label=f"Life ends at {end_of_life_pct:g}%")
    if result.governed_by != "allowance" and result.remaining_life_yr is not None:
        end_year = first_year + age_yr + result.remaining_life_yr
        label = f"Sooner end, {result.end_of_life_year}"
        axes.plot(end_year, 0, "^", color=plots.RED, ms=9, clip_on=False, zorder=5, label=label)
    today_is_first = age_yr <= life_yr
    _mark_year(axes, "Today", first_year + age_yr, "-", name_on_left=today_is_first)
    _mark_year(axes, "Design life", first_year + life_yr, "-.", name_on_left=not today_is_first)
    top_pct = min(1.1 * max(2 * end_of_life_pct, 100 * national[-1], 100 * own[-1]), 102)
    axes.set(xlim=(first_year, first_year + last_yr), ylim=(0, top_pct), ylabel="Share of elements (%)")
    plots.year_ticks(axes)
    plots.legend_below(axes)


def _mark_year(axes: "Axes", name: str, year: float, dashes: str, name_on_left: bool) -> None:
    """A named upright line. Of two, name the earlier on its left, so that the names cannot overlap."""
    axes.axvline(year, color=plots.INK, lw=0.8, ls=dashes)
    alignment = "right" if name_on_left else "left"
    axes.text(year, 1.02, name, ha=alignment, transform=axes.get_xaxis_transform())
