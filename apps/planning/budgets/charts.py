"""Spending, backlog and statuses by year. Plans that are compared share their scales."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from apps.assessment.models import STATUSES
from apps.core.display import fonts, plots
from apps.planning.budgets.planner import Plan
from apps.planning.budgets.summary import brief, headline, money
from assetdb.results import WORST_FIRST

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# As on the map, but for good, which is paler so that the others stand out from it.
_STATUS_COLOURS = ("#b91c1c", "#f97316", "#8b5cf6", "#facc15", "#7dd3c7", "#d1d5db")
_LINES = ((plots.BLUE, "o"), (plots.AMBER, "s"), (plots.TEAL, "^"), (plots.RED, "D"))
MOST_PLANS = len(_LINES)
_LONGEST_LABEL = 34


class Chart(NamedTuple):
    title: str
    alt: str
    svg: bytes

    @property
    def uri(self) -> str:
        return plots.data_uri(self.svg)


def spending(plan: Plan, among: Sequence[Plan]) -> Chart:
    years = np.array([year.year for year in plan.programme.years])
    spent = [year.spent for year in plan.programme.years]
    reserved = [year.reserved for year in plan.programme.years]

    def draw(axes: "Axes") -> None:
        axes.bar(years, spent, color=plots.BLUE, label="Spent")
        axes.bar(years, reserved, bottom=spent, color="#a8c5f2", label="Reserved until measured")
        edges = np.append(years, years[-1] + 1) - 0.5
        axes.stairs(plan.terms.budgets, edges, baseline=None, color=plots.INK, label="Budget")
        _money_axis(axes, max(max(each.terms.budgets) for each in among), plan.currency)
        plots.legend_below(axes)

    alt = f"In all, {money(sum(spent), plan)} is spent and {money(sum(reserved), plan)} is reserved."
    return _chart("Spending", alt, draw, among)


def backlog(plans: Sequence[Plan], width_in: float = 5.0) -> Chart:
    def draw(axes: "Axes") -> None:
        highest = 0
        for number, (plan, (colour, marker)) in enumerate(zip(plans, _LINES, strict=False), 1):
            years = [year.year for year in plan.programme.years]
            backlogs = [year.outlook.backlog for year in plan.programme.years]
            label = "After each year's work"
            if len(plans) > 1:
                label = f"{number}. {fonts.printable(_shortened(plan.name))}"
            axes.plot(
                years, backlogs, color=colour, marker=marker, markersize=3.5, label=label, clip_on=False
            )
            highest = max(highest, *backlogs, plan.programme.today.backlog)
        todays = {plan.programme.today.backlog for plan in plans}
        if len(todays) == 1:
            axes.axhline(todays.pop(), color=plots.GREY, linestyle="--", linewidth=1, label="Today")
        _money_axis(axes, highest, plans[0].currency)
        axes.figure.legend(loc="outside lower center", ncols=2 if len(plans) == 1 else 1)

    return _chart("Backlog, at today's prices", " ".join(map(headline, plans)), draw, plans, width_in)


def statuses(plan: Plan, among: Sequence[Plan]) -> Chart:
    years = [year.year for year in plan.programme.years]
    counts = np.array(
        [[year.outlook.statuses[status] for year in plan.programme.years] for status in WORST_FIRST]
    )
    shares_pct = 100 * counts / max(1, len(plan.walls))

    def draw(axes: "Axes") -> None:
        bottoms = shares_pct.cumsum(axis=0) - shares_pct
        for status, colour, share, bottom in zip(
            WORST_FIRST, _STATUS_COLOURS, shares_pct, bottoms, strict=True
        ):
            axes.bar(years, share, bottom=bottom, width=0.9, color=colour, label=STATUSES[status])
        axes.set(ylim=(0, 100), ylabel="% of walls")
        plots.legend_below(axes)

    last = [
        f"{STATUSES[status]} {share:.0f}%"
        for status, share in zip(WORST_FIRST, shares_pct[:, -1], strict=True)
    ]
    return _chart("Walls by status", f"In {years[-1]}: {', '.join(last)}.", draw, among)


def _chart(
    title: str, alt: str, draw: Callable[["Axes"], None], plans: Sequence[Plan], width_in: float = 5.0
) -> Chart:
    from matplotlib.ticker import MaxNLocator  # slow to load

    def draw_by_year(axes: "Axes") -> None:
        draw(axes)
        first_year = plans[0].terms.first_year
        axes.set_xlim(first_year - 0.6, first_year + max(plan.terms.years for plan in plans) - 0.4)
        plots.year_ticks(axes)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axes.grid(visible=False, axis="x")

    return Chart(title, alt, plots.svg(draw_by_year, width_in, height_in=3.1))


def _money_axis(axes: "Axes", highest: float, currency: str) -> None:
    axes.set(ylim=(0, 1.06 * max(highest, 10)), ylabel=fonts.printable(currency))
    axes.yaxis.set_major_formatter(lambda amount, _: brief(amount))


def _shortened(name: str) -> str:
    if len(name) <= _LONGEST_LABEL:
        return name
    return f"{name[: _LONGEST_LABEL - 1]}…"
