"""A stored section, level by level: both methods' tension, resistances and counts, and β at any age."""

from dataclasses import asdict
from typing import NamedTuple, cast, get_args

from django.utils import timezone

from apps.checks import section_plots
from apps.checks.calculation import Calculation, Figures
from apps.checks.stored import assessed
from apps.core.schema import define
from apps.inventory.models import Section
from assetdb import facts
from assetdb.assess.member import Member
from assetdb.assess.rules.levels import exposure_of
from assetdb.assess.sections import build_section
from assetdb.corrosion.rates import Metal
from assetdb.errors import InputError
from assetdb.results import ReinforcementResult
from assetdb.stability import reliability
from assetdb.stability import section as design
from assetdb.stability.factors import aashto_factor, recommended_factor
from assetdb.stability.levels import LevelCheck, check_levels

METHODS: tuple[design.Method, ...] = get_args(design.Method)
_RELIABILITY = ("p_yield", "reliability_index", "age_at_target_yr")


class Terms(NamedTuple):
    """What one reinforcement is checked with."""

    loss_um: float
    resistance_factor: float


def figures(
    section: Section, factors: str = "aashto", age_yr: float | None = None, steel_loss_um: float | None = None
) -> Figures:
    """Each level by both methods, and its reliability at the wall's own rates. Blank means not checked."""
    wall, members = assessed(section.wall_id)
    assert isinstance(wall, facts.SectionedWall)
    stored = next(each for each in wall.sections if each.code == section.code)
    levels = sorted(stored.levels, key=lambda level: level.depth_m)
    today = timezone.localdate()
    for_yield, yield_gaps = build_section(wall, stored, today)
    for_pullout, pullout_gaps = build_section(wall, stored, today, pullout=True)
    notes = [f"Not checked in full where {why}." for why in [*yield_gaps.values(), *pullout_gaps.values()]]

    terms, refusals = _terms(for_pullout, wall, members, factors, steel_loss_um)
    notes += refusals
    checks = {method: _checks(for_pullout, method, terms) for method in METHODS}

    now_yr = _oldest_age_yr(levels, members)
    if age_yr is None:
        age_yr = now_yr
    exposures = _exposures(members, from_now_yr=(age_yr or 0.0) - (now_yr or 0.0))
    by_depth = {each.depth_m: each for each in reliability.level_reliabilities(for_yield, exposures)}
    for code in sorted({level.steel.code for level in for_yield.levels}):
        if code and code not in exposures:
            notes.append(f"Reinforcement {code} has no β, as the assessment gives it no rates.")

    rows = []
    for place, level in enumerate(levels):
        row: Figures = {"level": place + 1, **asdict(level)}
        row |= dict.fromkeys((*METHODS, *_RELIABILITY, "age_yr", "steel_loss_um"))
        for method in METHODS:
            if check := checks[method][place]:
                row[method] = asdict(check)
                row["steel_loss_um"] = terms[level.reinforcement].loss_um
        if found := by_depth.get(level.depth_m):
            row |= {name: getattr(found, name) for name in _RELIABILITY}
            row["age_yr"] = exposures[found.reinforcement].age_yr
        rows.append(row)
    if not rows:
        notes = ["The section has no levels on record."]
    return {
        "factors": factors,
        "age_yr": age_yr,
        "levels": rows,
        "capacity_demand_ratio": {method: _least_ratio(checks[method]) for method in METHODS},
        "notes": list(dict.fromkeys(notes)),  # each once
    }


def _terms(
    section: design.Section, wall: facts.Wall, members: dict[str, Member], factors: str, loss_um: float | None
) -> tuple[dict[str, Terms], list[str]]:
    """The terms of each reinforcement by its code, and a sentence for each that cannot be checked."""
    metals = {each.code: each.metal for each in wall.reinforcements}
    results = {code: member.result for code, member in members.items()}
    terms = {}
    refusals = []
    for steel in dict.fromkeys(level.steel for level in section.levels if level.steel.code):
        result = results.get(steel.code)
        try:
            factor = aashto_factor(steel.kind, section.rigid_facing)
            if factors == "report":
                factor = _nchrp_factor(steel, metals[steel.code], result)
            if loss_um is None:
                terms[steel.code] = Terms(design_loss_um(result), factor)
            else:
                terms[steel.code] = Terms(loss_um, factor)
        except InputError as error:
            refusals.append(f"Reinforcement {steel.code} is not checked. {error}")
    return terms, refusals


def _nchrp_factor(steel: design.Steel, metal: str, result: ReinforcementResult | None) -> float:
    """The resistance factor that NCHRP Report 675 recommends."""
    if not (metal and result and result.fill_class):
        raise InputError("The report's factors need its metal and the class of its fill.")
    if result.national_rates and not result.national_rates.zinc_um:
        metal = "plain"
    try:
        return recommended_factor(steel.kind, cast(Metal, metal), result.fill_class)
    except InputError:
        raise InputError(f"The report has no factor for it in {result.fill_class} fill.") from None


def design_loss_um(result: ReinforcementResult | None) -> float:
    """The larger of the nominal loss at the design life and the allowance."""
    known_um = []
    if result:
        known_um = [
            um for um in (result.nominal_loss_at_design_life_um, result.allowance_um) if um is not None
        ]
    if not known_um:
        raise InputError("It has no assessment to take a loss from: give steel_loss_um.")
    return max(known_um)


def _checks(
    section: design.Section, method: design.Method, terms: dict[str, Terms]
) -> list[LevelCheck | None]:
    """One for each level, from the top down. `None` where the level's reinforcement has no terms."""
    # The library checks a whole section at once, so such a level is given these, and its result is dropped.
    stand_in = Terms(loss_um=0.0, resistance_factor=1.0)
    computed = check_levels(
        section,
        method,
        lambda steel: terms.get(steel.code, stand_in).loss_um,
        lambda steel: terms.get(steel.code, stand_in).resistance_factor,
    )
    checks: list[LevelCheck | None] = []
    for level, check in zip(section.levels, computed, strict=True):
        if level.steel.code in terms:
            checks.append(check)
        else:
            checks.append(None)
    return checks


def _least_ratio(checks: list[LevelCheck | None]) -> float | None:
    """Unknown while any level is, as that one may be the weakest."""
    ratios = []
    for check in checks:
        if check is None or check.capacity_demand_ratio is None:
            return None
        ratios.append(check.capacity_demand_ratio)
    return min(ratios, default=None)


def _oldest_age_yr(levels: list[facts.Level], members: dict[str, Member]) -> float | None:
    """Today's age of the oldest reinforcement in these levels that has corrosion rates."""
    ages_yr = []
    for level in levels:
        member = members.get(level.reinforcement)
        if member and member.result.site_rates:
            ages_yr.append(member.result.age_yr or 0.0)
    return max(ages_yr, default=None)


def _exposures(members: dict[str, Member], from_now_yr: float) -> dict[str, reliability.Exposure]:
    """The rates of each reinforcement that has any, with the age that it will have so many years from now."""
    exposures = {}
    for code, member in members.items():
        if member.result.site_rates:
            today = exposure_of(member)
            exposures[code] = today._replace(age_yr=max(today.age_yr + from_now_yr, 0.0))
    return exposures


CALCULATION = Calculation(
    "stability",
    "Internal stability",
    Section,
    figures,
    section_plots.plots,
    {
        "factors": define.choice(
            {"aashto": "AASHTO", "report": "NCHRP Report 675"}, label="resistance factors", default="aashto"
        ),
        "age_yr": define.measure(0, 1000, "For β. If blank, today's."),
        "steel_loss_um": define.measure(0, 100_000, "For the resistances. If blank, at the design life."),
    },
)
