"""Strips and grids: the life ends when the sacrificial steel, the allowance, is used."""

import math
from functools import partial
from typing import NamedTuple

from assetdb import words
from assetdb.assess import agency
from assetdb.assess.chart import chart_for, rows_from
from assetdb.assess.design import Design, describe
from assetdb.assess.evidence.elements import Interpreted, interpret
from assetdb.assess.evidence.explaining import explain
from assetdb.assess.forecast import Forecast, Question, forecast, national_ends_yr
from assetdb.assess.member import Member, attempt
from assetdb.assess.rules import allowance, doubts, levels
from assetdb.corrosion.rates import Rates, national_rates
from assetdb.lognormal import Lognormal

EXTRAPOLATED_BELOW_OHM_CM = {"galvanized": 1700, "plain": 5000}


class Case(NamedTuple):
    member: Member
    design: Design
    elements: list[Interpreted]
    question: Question


class NationalEnds(NamedTuple):
    """The ages at which the life would end with no readings and no shift."""

    by_class_yr: float  # by the report's own rates for the fill's class
    by_chart_yr: float


def assess(members: list[Member]) -> None:
    cases = [case for member in members if (case := attempt(member, _gather))]
    if not cases:
        return
    end_share = members[0].policy.end_of_life_pct / 100
    forecasts = forecast([case.question for case in cases], end_share)
    for case, found, ends in zip(cases, forecasts, _national_ends(cases, end_share), strict=True):
        if allowance.is_computable(case.member, found):
            attempt(case.member, partial(_apply, case, found, ends))
    levels.add_yield_limits([case.member for case in cases if case.member.placed])


def _gather(member: Member) -> Case | None:
    design, result = describe(member), member.result
    if not design or not result.installed_on:
        return None
    evidence, elements = member.evidence, interpret(member, design.zinc_um, result.installed_on)
    cautious = member.policy.cautious_steel_rate
    chart, rows = (
        chart_for(design.resistivity_ohm_cm, cautious),
        rows_from(design.resistivity_ohm_cm, cautious),
    )
    if not evidence:
        rows = rows[:2]  # better fill can then only be better
    metal = "galvanized" if design.zinc_um else "plain"
    if design.resistivity_ohm_cm < EXTRAPOLATED_BELOW_OHM_CM[metal]:
        result.assumptions.append(f"Rates for {metal} steel in such fill are extrapolated from the report's.")
    agency.apply_shift(member, metal, design.resistivity_ohm_cm)
    age_yr = result.age_yr or 0.0
    question = Question(chart, rows, evidence, design.zinc_um, design.allowance_um, age_yr, design.life_yr)
    return Case(member, design, elements, question)


def _national_ends(cases: list[Case], end_share: float) -> list[NationalEnds]:
    cautious = cases[0].member.policy.cautious_steel_rate
    designs = []
    for _, design, _, question in cases:
        by_class = national_rates("galvanized", design.fill_class, design.zinc_um, cautious)
        for rates in (by_class, question.chart.rates(design.zinc_um)):
            designs.append((rates, design.allowance_um, 0.0))
    ends_yr = national_ends_yr(designs, end_share)
    return list(map(NationalEnds, ends_yr[::2], ends_yr[1::2]))


def _apply(case: Case, found: Forecast, ends: NationalEnds, member: Member) -> None:
    result = member.result
    ending = allowance.apply_forecast(member, found, case.elements, _straight_line_ends(case))
    result.evidence = explain(
        case.elements, case.question.evidence, found.placed, found.toward_next_row, ending
    )
    result.national_rates = case.question.chart.rates(case.design.zinc_um)
    result.site_rates = _sped_up(result.national_rates, ends.by_chart_yr / member.limits[-1].age_yr)
    if found.assumes_better_fill:
        result.reasons.append(
            "If the fill is better than its samples show, these readings are less usual, and so worse news. "
            "The forecast takes that worse case."
        )
    _compare_with_class(member, ends.by_class_yr, ends.by_chart_yr)
    doubts.apply_half_cell_doubt(member, case.elements)


def _straight_line_ends(case: Case) -> list[allowance.OwnEnd]:
    """An element that has lost steel lasts no longer than at its average rate so far.

    This is the only end of a pit under zinc that is still there. Table B-4 of the report has four such pits.
    """
    ends = []
    for index, element in enumerate(case.elements):
        if element.is_younger:
            continue
        if case.design.zinc_um and not element.zinc_um and element.why_not_own:
            continue  # it lost steel in years when the wall lost only zinc
        for look in element.looks:
            if look.steel_loss_um:
                times_as_long = max(case.design.allowance_um / look.steel_loss_um, 1)
                ends.append(allowance.OwnEnd(element.age_yr(look.day) * times_as_long, index))
    return ends


def _sped_up(rates: Rates, factor: float) -> Rates:
    if abs(factor - 1) < 1e-3:
        return rates
    shift = math.log(factor)
    steel = Lognormal(rates.steel.log_mean + shift, rates.steel.log_sd)
    zinc = rates.zinc and Lognormal(rates.zinc.log_mean + shift, rates.zinc.log_sd)
    return Rates(steel, zinc, rates.zinc_um)


def _compare_with_class(member: Member, class_end_yr: float, national_end_yr: float) -> None:
    result = member.result
    if not result.fill_class or not class_end_yr < math.inf:
        return
    result.class_remaining_life_yr = member.years_left(class_end_yr)
    if abs(class_end_yr - national_end_yr) >= 1:
        quality = "high-quality" if result.fill_class == "high" else result.fill_class
        result.reasons.append(
            f"Before any readings, the report's rates for all {quality} fill give a life of "
            f"{words.years(class_end_yr, most=150)} in all. Ours for this resistivity give "
            f"{words.years(national_end_yr, most=150)}."
        )
