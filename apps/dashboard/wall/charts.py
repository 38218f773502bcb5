"""Which plots a wall has. Listing them is cheap: each is drawn only when asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from django.urls import reverse

from apps.assessment.figures import share
from apps.checks import load_test, rupture, section
from apps.checks.calculation import Calculation
from apps.core.display import plots
from apps.core.schema.records import Record
from apps.dashboard.wall import fill, forecast, outcomes, readings
from apps.dashboard.wall.dossier import Dossier, Steel
from assetdb import words
from assetdb.errors import InputError
from assetdb.facts import Anchorage, DatedTest

NOTHING_TO_PLOT = "The records as they stand give nothing to plot."


@dataclass
class Chart:
    key: str
    title: str
    caption: str  # says in words what the plot shows
    svg: Callable[[], bytes]
    more_url: str = ""

    @property
    def alt(self) -> str:
        return f"Plot: {self.title}. {self.caption}"


def of(dossier: Dossier) -> list[Chart]:
    return [*_reinforcements(dossier), *_fills(dossier), *_levels(dossier), *_load_tests(dossier)]


def _reinforcements(dossier: Dossier) -> Iterator[Chart]:
    """Each reinforcement has the same kinds of plot, so its id joins their keys and its code their titles."""
    for steel in dossier.steels:
        row = dossier.reinforcements.get(steel.record.code)
        pk = row.pk if row else 0
        for chart in (*_forecasts(dossier, steel), *_measurements(steel, dossier.system)):
            chart.key += f"-{pk}"
            if len(dossier.steels) > 1:
                chart.title += f": {steel.record.code or 'assumed'}"
            yield chart


def _fills(dossier: Dossier) -> Iterator[Chart]:
    """One for each tested fill that holds strips or grids."""
    fills = {}
    for steel in dossier.steels:
        row = dossier.reinforcements.get(steel.record.code)
        if row and row.backfill and not isinstance(steel.record, Anchorage):
            fills[row.backfill] = steel.record.samples
    for backfill, samples in fills.items():
        if fill.tested(samples):
            title = f"Fill {backfill.code} against its limits"
            own = dossier.policy.fill_limits
            whose = "the agency's" if own else "AASHTO's"
            caption = f"{fill.summary(samples, own)} The shaded range is within {whose} limit."
            yield Chart(f"fill-{backfill.pk}", title, caption, _drawn(fill.draw, samples, own))


def _forecasts(dossier: Dossier, steel: Steel) -> Iterator[Chart]:
    result = steel.result
    if result.get("remaining_life_yr") is None:
        return
    if result["national_rates"] or result.get("loss_coefficient"):
        caption = (
            "The grey lines show how much metal the nation's elements lose by each age in such ground. "
            "Higher is worse. What was found on this wall's elements is marked on them."
        )
        picture = partial(_forecast_plot, dossier, steel, forecast.draw_growth_chart, dossier.system)
        yield Chart("growth", "Growth chart of metal loss", caption, picture)
    if result["p_exceeded_now"] is not None:
        caption = (
            f"The share of elements expected to have used their sacrificial steel is "
            f"{share(result['p_exceeded_now'])} today and {share(result['p_exceeded_at_design_life'])} at "
            "the design life."
        )
        if result["governed_by"] != "allowance":
            caption += dossier.in_units(f" The life ends sooner, set by {result['governed_by']}.")
        picture = partial(_forecast_plot, dossier, steel, forecast.draw_shares, steel.installed_year)
        yield Chart("share", "Elements past their allowance, by year", caption, picture)
    if result.get("limit_state") == "rupture" and result["reliability_index"] is not None:
        row = dossier.reinforcements[steel.record.code]
        title = "Reliability against rupture"
        caption = f"For one element, β is {result['reliability_index']:.2f} today."
        picture = partial(_calculation_plot, rupture.CALCULATION, row, title, dossier.system)
        yield Chart("rupture", title, caption, picture, reverse("check-condition", args=[row.pk]))


def _measurements(steel: Steel, system: str) -> Iterator[Chart]:
    if found := steel.readings("rate_um_yr"):
        caption = f"{words.count(len(found), 'LPR reading')}, as taken."
        if steel.zinc_um:
            caption += " The design rate is the zinc's, then the steel's."
        caption += (
            " On bare steel, double a reading before you compare it: the design rate allows for pitting."
        )
        yield Chart("rates", "Corrosion rates", caption, _drawn(readings.draw_rates, steel, system))
    if losses := readings.losses(steel):
        caption = f"{words.count(len(losses), 'direct measurement')}, each at its worst section."
        yield Chart("losses", "Steel loss measured", caption, _drawn(readings.draw_losses, steel, system))
    if found := steel.readings("potential_mv"):
        caption = f"{words.count(len(found), 'reading')} against the bands for "
        if readings.is_grouted(steel):
            caption += "steel in cement grout."
        else:
            caption += "galvanized steel; a site's coupons can shift them."
        picture = _drawn(readings.draw_potentials, steel, system)
        yield Chart("potentials", "Half-cell potentials", caption, picture)
    if found := steel.readings("lift_off_load_kn"):
        caption = f"{words.count(len(found), 'lift-off test')} against the lock-off load."
        yield Chart("lift-offs", "Lift-off loads", caption, _drawn(readings.draw_lift_offs, steel, system))


def _levels(dossier: Dossier) -> Iterator[Chart]:
    indices = []
    for steel in dossier.steels:
        if steel.result.get("limit_state") == "yield" and steel.result["reliability_index"] is not None:
            indices.append(steel.result["reliability_index"])
    if not indices:
        return
    caption = f"Reliability against yield today. The wall's lowest β is {min(indices):.2f}."
    for row in dossier.sections:
        picture = partial(
            _calculation_plot, section.CALCULATION, row, "Reliability against yield", dossier.system
        )
        address = reverse("check-stability", args=[row.pk])
        yield Chart(f"levels-{row.pk}", f"β by level: section {row.code}", caption, picture, address)


def _load_tests(dossier: Dossier) -> Iterator[Chart]:
    """One for each row of anchors."""
    rows = {(each.reinforcement.code, each.code): each for each in dossier.load_tests}
    for steel in dossier.steels:
        anchors = steel.record
        if not isinstance(anchors, Anchorage):
            continue
        test = _test_to_plot(anchors)
        if test is None or (anchors.code, test.code) not in rows:
            continue
        row = rows[anchors.code, test.code]
        outcome = outcomes.of_load_test(anchors, test)
        caption = f"Load against movement in the {test.kind} test of {test.tested_on}. {outcome}."
        picture = partial(
            _calculation_plot, load_test.CALCULATION, row, "Load against movement", dossier.system
        )
        address = reverse("check-result", args=[row.pk])
        yield Chart(f"test-{row.pk}", f"Load test {test.code}: {anchors.code}", caption, picture, address)


def _test_to_plot(anchors: Anchorage) -> DatedTest | None:
    """Of the tests with readings, the latest that failed, or else the latest."""
    usable = [test for test in anchors.load_tests if test.readings and not test.excluded_reason]
    failed = [test for test in usable if outcomes.of_load_test(anchors, test).status == outcomes.FAILED]
    return max(failed or usable, key=lambda test: test.tested_on, default=None)


def _drawn(draw: Callable[..., None], *arguments: object) -> Callable[[], bytes]:
    """A function that makes the SVG of `draw(axes, *arguments)` when it is called."""
    return lambda: plots.svg(lambda axes: draw(axes, *arguments))


def _forecast_plot(dossier: Dossier, steel: Steel, draw: Callable[..., None], argument: object) -> bytes:
    """Assesses the wall again, as the curves behind a result are not stored."""
    member = dossier.members.get(steel.record.code)
    if member is None or not member.placed:
        return plots.notice(NOTHING_TO_PLOT)
    return plots.svg(lambda axes: draw(axes, member, argument))


def _calculation_plot(calculation: Calculation, record: Record, title: str, system: str) -> bytes:
    """One of the plots on a calculation's own page."""
    try:
        pictures = calculation.plots(calculation.figures(record), system)
    except (InputError, ArithmeticError):
        pictures = {}
    return pictures.get(title) or plots.notice(NOTHING_TO_PLOT)
