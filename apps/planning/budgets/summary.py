"""A plan in figures and sentences, and as one JSON document."""

from typing import NamedTuple

from apps.core.schema import units
from apps.planning.budgets.planner import Plan
from apps.planning.budgets.results import Results
from apps.planning.budgets.walls import USUAL_LIFE_YR
from apps.planning.costs import ASSUMED, Offer
from assetdb import words

_MOST_PROJECTS_NAMED = 6
STEADY = "Least steady budget"
WHAT_RISK_IS = (
    "Risk here is the number of years that walls are expected to spend past their life or in poor condition, "
    "each weighted from 1 to 4 by its wall's consequence. It is not a probability of collapse."
)


class Figure(NamedTuple):
    label: str
    value: str
    detail: str = ""


def brief(amount: float) -> str:
    """To three figures, for reading aloud: 1.25M."""
    shortened = float(f"{amount:.3g}")
    for size, sign in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if shortened >= size:
            return f"{shortened / size:,g}{sign}"
    return f"{shortened:g}"


def money(amount: float, plan: Plan) -> str:
    return f"{brief(amount)} {plan.currency}".strip()


def terms_in_words(plan: Plan) -> str:
    terms = plan.terms
    codes = sorted({wall.project for wall in plan.walls})
    scope = words.count(len(codes), "project")
    if 0 < len(codes) <= _MOST_PROJECTS_NAMED:
        scope = words.listed(codes)
    return (
        f"{words.count(len(plan.walls), 'wall')} in {scope}, {terms.first_year} to {_last_year(plan)}. "
        f"Inflation {terms.inflation_pct:g}%, discount {terms.discount_pct:g}%."
    )


def headline(plan: Plan) -> str:
    before, after = plan.programme.today.backlog, plan.programme.years[-1].outlook.backlog
    opening = f"With {_budget(plan)} a year, the backlog"
    if brief(before) == brief(after):
        return f"{opening} in {_last_year(plan)} is {money(after, plan)}, as it is today."
    verb = "grows" if after > before else "falls"
    reached = _year_backlog_settles(plan)
    change = f"{opening} {verb} from {money(before, plan)} today to {money(after, plan)} in {reached}"
    if reached < _last_year(plan):
        return f"{change}, and stays there to {_last_year(plan)}."
    return f"{change}."


def _year_backlog_settles(plan: Plan) -> int:
    """From that year on, the backlog reads the same as in the plan's last year."""
    years = plan.programme.years
    final = brief(years[-1].outlook.backlog)
    settled = _last_year(plan)
    for year in reversed(years):
        if brief(year.outlook.backlog) != final:
            break
        settled = year.year
    return settled


def shortcomings(plan: Plan) -> str:
    """What the headline would hide. It goes wherever that does, and is blank if there is nothing."""
    sentences = []
    if number := plan.programme.years[-1].outlook.backlog_walls_not_costed:
        sentences.append(f"That leaves out {words.count(number, 'wall')} in need that cannot be costed.")
    if number := sum(need.hindrance == "over_budget" for need in plan.programme.needs):
        sentences.append(f"For {words.count(number, 'wall')}, the work costs more than a year's budget.")
    return " ".join(sentences)


def figures(results: Results) -> list[Figure]:
    """Always the same ones in the same order, so that scenarios can stand side by side."""
    plan, programme = results.plan, results.plan.programme
    today, last = programme.today, programme.years[-1].outlook
    spent = sum(year.spent for year in programme.years)
    reserved = sum(year.reserved for year in programme.years)
    measured = sum(work["treatment"] == "measure" for work in results.works)
    likely = sum(row["likely_cost"] or 0 for row in results.measure_first)
    urgent = today.statuses["critical"]
    return [
        Figure("Budget a year", _budget(plan), f"{money(sum(plan.terms.budgets), plan)} in all"),
        Figure(
            "Spent",
            money(spent, plan),
            f"on {words.count(len(results.works) - measured, 'work')}, and measuring {measured:,}",
        ),
        Figure(
            "Reserved until measured",
            money(reserved, plan),
            f"for {words.count(len(results.provisional_works), 'work')}",
        ),
        Figure(
            "Likely cost, not yet measured",
            money(likely, plan),
            f"{words.count(len(results.measure_first), 'wall')}, funded or not, at today's prices",
        ),
        Figure("Backlog today", money(today.backlog, plan), words.count(today.backlog_walls, "wall")),
        Figure(
            "Backlog at the end",
            money(last.backlog, plan),
            f"{words.count(last.backlog_walls, 'wall')} in {_last_year(plan)}, at today's prices",
        ),
        _steady(plan),
        Figure("Urgent walls that wait", f"{len(results.unfunded_urgent):,}", f"of {urgent:,} urgent"),
        Figure("Risk", _risk(programme.risk), f"{_risk(programme.risk_with_no_work)} with no work"),
        Figure("Risk by worst-first", _risk(programme.risk_worst_first), _against_worst_first(plan)),
        _gap(plan),
        _left_out(results),
    ]


def _left_out(results: Results) -> Figure:
    lists = {
        "over a year's budget": results.over_budget,
        "deferred": results.deferred,
        "with no area": results.not_costed,
        "with no life": results.not_forecast,
        "to be rated again": results.not_rated_again,
    }
    walls = {row["id"] for rows in lists.values() for row in rows}
    parts = [f"{len(rows):,} {cause}" for cause, rows in lists.items() if rows]
    return Figure("Walls left out", f"{len(walls):,}", ", ".join(parts) or "every need is met")


def _last_year(plan: Plan) -> int:
    return plan.programme.years[-1].year


def _budget(plan: Plan) -> str:
    least, most = min(plan.terms.budgets), max(plan.terms.budgets)
    if least == most:
        return money(most, plan)
    return f"{brief(least)} to {money(most, plan)}"


def _risk(risk: float) -> str:
    return f"{risk:,.0f}" if risk >= 100 else f"{risk:.1f}"


def _against_worst_first(plan: Plan) -> str:
    programme = plan.programme
    saved = programme.risk_worst_first - programme.risk
    if saved <= 0.001 * programme.risk_worst_first:
        return "this plan leaves about the same"
    return f"this plan leaves {words.share(saved / programme.risk_worst_first)} less"


def _gap(plan: Plan) -> Figure:
    label, gap_pct = "Risk above the best plan's", plan.programme.gap_pct
    if gap_pct == 0:
        return Figure(label, "None", "no plan under these rules does better")
    floor = f"no plan under these rules leaves less than {_risk(plan.programme.least_risk)}"
    if gap_pct > 100:
        return Figure(label, "Not well known", floor)
    return Figure(label, f"At most {gap_pct:g}%", floor)


def _steady(plan: Plan) -> Figure:
    if plan.steady is None:
        return Figure(STEADY, "Not worked out", "for so many walls and years, use assetdb plan --steady")
    detail = f"leaves no more backlog in {_last_year(plan)} than today"
    if plan.steady.backlog > plan.programme.today.backlog:
        detail = f"holds the backlog to {money(plan.steady.backlog, plan)}; no budget holds it at today's"
    if plan.steady.urgent_walls:
        detail += f", but never clears {words.count(plan.steady.urgent_walls, 'urgent wall')}"
    return Figure(STEADY, f"{money(plan.steady.budget, plan)} a year", detail)


def notices(plan: Plan) -> list[str]:
    """What a reader must know before trusting the figures."""
    found = []
    if plan.prices.is_invented:
        found.append("The costs are the demo's, and are invented.")
    if plan.awaiting:
        found.append(
            f"The assessments of {words.count(plan.awaiting, 'wall')} are out of date, and were used as they "
            "stand. Open the plan again once they have been reassessed."
        )
    projects_by_caveat: dict[str, list[str]] = {}
    for code, caveat in plan.caveats:
        projects_by_caveat.setdefault(caveat, []).append(code)
    return found + [f"{', '.join(codes)}: {caveat}" for caveat, codes in projects_by_caveat.items()]


def assumptions(plan: Plan) -> list[str]:
    found = [_offer_in_words(offer, plan) for offer in plan.prices.offers() if offer.is_offered]
    cost = f"{plan.terms.measuring_cost:,.0f} {plan.currency}".strip()
    mark = "" if plan.prices.own_measuring_cost else " (assumed)"
    found.append(f"Measuring a wall costs {cost}{mark}.")
    costed = [wall for wall in plan.walls if wall.asset.face_area_m2]
    if number := sum(wall.is_area_estimated for wall in costed):
        found.append(f"For {words.count(number, 'wall')}, the face area is estimated as height times length.")
    if number := sum(not wall.has_consequence for wall in costed):
        found.append(f"For {words.count(number, 'wall')}, no consequence is on record. It counts as severe.")
    if number := sum(wall.is_life_assumed for wall in costed):
        found.append(
            f"For {words.count(number, 'wall')} with no buried metal, the life is assumed: the agency's for "
            f"the type, or else the design life, or else {USUAL_LIFE_YR} years."
        )
    return found


def _offer_in_words(offer: Offer, plan: Plan) -> str:
    area = plan.scenario.cost_area if plan.scenario.unit_cost else plan.prices.settings.cost_area
    unit_cost = (offer.cost_per_m2 or 0) * units.convert(1, area, "m2")
    cost = f"{unit_cost:,.2f}".removesuffix(".00") + f" {plan.currency}".rstrip()
    cost += f" for each {units.UNITS[area].symbol} of face"
    if offer.is_cost_assumed:
        cost += f" (assumed: {ASSUMED[offer.kind].share_of_replacing:.0%} of replacing)"
    mark = " (assumed)" if offer.is_life_assumed else ""
    return f"{offer.name} costs {cost}, and lasts {offer.lasts_yr:g} years{mark}."


def document(results: Results) -> dict[str, object]:
    """For the API and the command. What is urgent and unfunded comes first."""
    plan, programme = results.plan, results.plan.programme
    return {
        "unfunded_urgent": results.unfunded_urgent,
        "risk": programme.risk,
        "risk_worst_first": programme.risk_worst_first,
        "risk_with_no_work": programme.risk_with_no_work,
        "risk_bound": programme.least_risk,
        "gap_pct": programme.gap_pct,
        "summary": f"{headline(plan)} {shortcomings(plan)}".strip(),
        "risk_means": WHAT_RISK_IS,
        "currency": plan.currency or None,
        "backlog_today": programme.today.backlog,
        "least_steady_budget": plan.steady.budget if plan.steady else None,
        "urgent_walls_left_by_steady_budget": plan.steady.urgent_walls if plan.steady else None,
        "years": results.years,
        "works": results.works,
        "provisional_works": results.provisional_works,
        "measure_first": results.measure_first,
        "over_budget": results.over_budget,
        "deferred": results.deferred,
        "not_costed": results.not_costed,
        "not_forecast": results.not_forecast,
        "not_rated_again": results.not_rated_again,
        "assumptions": assumptions(plan),
        "notices": notices(plan),
    }
