"""What the designer provided for a strip or grid. The defaults are ours, and each is listed when used."""

from typing import NamedTuple

from assetdb import words
from assetdb.assess.fill_samples import samples_of
from assetdb.assess.member import ENTER_ALLOWANCE, NO_DATE, Concern, Favour, Member
from assetdb.corrosion import fill, metal_loss
from assetdb.corrosion.direct_loss import from_strength_um
from assetdb.corrosion.rates import STANDARD_ZINC_UM, FillClass
from assetdb.errors import InputError, require_non_negative, require_positive
from assetdb.facts import FillLimits, Policy, Reinforcement, Sample

EARLY_ZINC_UM = 17.0
STANDARD_ZINC_SINCE = 1978
MOST_ASSUMED_AREA_PCT = 40
LEAST_ASSUMED_ALLOWANCE_UM = 50.0
MARINE_DIVISOR = 3
GALVANIZED_LIFE_YR, PLAIN_LIFE_YR = 75.0, 50.0
_USUAL_MODELS = {
    "high": "aashto",
    "good": "aashto",
    "marginal": "caltrans_neutral",
    "aggressive": "caltrans_corrosive",
}
_NO_SETTINGS = Policy()
SAMPLE_THE_FILL = "Sample the fill for resistivity, pH, chlorides and sulfates."


class Design(NamedTuple):
    zinc_um: float  # 0 for plain steel
    samples: list[Sample]
    fill_class: FillClass
    resistivity_ohm_cm: float  # effective
    allowance_um: float
    life_yr: float


def describe(member: Member) -> Design | None:
    """Also sets these figures on the result. `None` where the date is not known."""
    reinforcement, result = member.reinforcement, member.result
    _check(member)
    result.design_life_yr = life_yr = _design_life_yr(member)
    result.allowance_um = allowance_um = _allowance_um(member)
    samples, is_a_guess = samples_of(member)
    soil = _fill(member, samples)
    if is_a_guess:
        result.basis = "assumed"
    if not result.installed_on:
        member.missing_facts.append(NO_DATE)
    if not reinforcement.metal:
        # It is still forecast, as galvanized: if even that is near its end, the wall is flagged.
        action = "Find out whether the steel is galvanized or plain, and enter it."
        member.add_missing_fact("The metal is not on record.", action)
        result.assumptions.append("The steel is assumed to be galvanized. Plain steel would fare worse.")
    if not result.installed_on:
        return None

    zinc_um = coat_um(reinforcement, result.installed_on.year)
    _tell_zinc(member, zinc_um)
    ohm_cm = min(soil.effective_ohm_cm, fill.ASSUMED_OHM_CM) if is_a_guess else soil.effective_ohm_cm
    if not zinc_um and member.wall.marine:
        ohm_cm /= MARINE_DIVISOR
        result.reasons.append("For plain steel in marine exposure the resistivity counts as a third.")
    result.effective_resistivity_ohm_cm = round(ohm_cm, 1)
    design = Design(zinc_um, samples, soil.fill_class, ohm_cm, allowance_um, life_yr)
    _set_nominal_loss(member, design)
    return design


def _check(member: Member) -> None:
    r = member.reinforcement
    if r.metal not in ("", "galvanized", "plain"):
        raise InputError(f"metal: must be galvanized or plain; got {r.metal!r}.")
    require_non_negative(zinc_um=r.zinc_um, allowance_um=r.allowance_um)
    life_yr = member.wall.design_life_yr if r.design_life_yr is None else r.design_life_yr
    require_positive(design_life_yr=life_yr, thickness_mm=r.thickness_mm, diameter_mm=r.diameter_mm)


def _fill(member: Member, samples: list[Sample]) -> fill.Fill:
    result = member.result
    soil = fill.classify(samples, member.as_of, (result.installed_on or member.as_of).year)
    result.missing += soil.advice
    if soil.known:
        result.fill_class, result.basis = soil.fill_class, "population"
        quality = "of high quality" if soil.fill_class == "high" else soil.fill_class
        counted = words.ohm_cm(soil.effective_ohm_cm)
        also = "" if soil.why.endswith(f" {counted}") else f" For the forecast it counts as {counted}."
        result.reasons.append(f"The fill is {quality}: {soil.why}.{also}")
        _tell_own_limits(member, samples)
    else:
        assumed = words.ohm_cm(soil.effective_ohm_cm)
        result.assumptions.append(f"The fill is assumed to be good, at {assumed}, as it has no resistivity.")
    if not soil.has_resistivity:
        reason = "The fill's resistivity is not on record, and worse fill would shorten the life."
        member.watch_reasons.append(Concern(reason, SAMPLE_THE_FILL, needs_reading=True))
    return soil


def _tell_own_limits(member: Member, samples: list[Sample]) -> None:
    """A specification does not change how steel corrodes, so it moves no forecast."""
    if not member.policy.fill_limits:
        return
    if breaches := fill.breaches(fill.samples_in_use(samples, member.as_of), member.policy.fill_limits):
        member.result.reasons.append(
            f"The fill is outside the agency's limits, with {words.listed(breaches)}."
        )
    else:
        member.result.reasons.append("The fill's results are within the agency's limits.")


def _design_life_yr(member: Member) -> float:
    life_yr = _life_by(member.policy, member)
    if not member.reinforcement.design_life_yr and not member.wall.design_life_yr:
        member.result.assumptions.append(f"The design life is assumed to be {life_yr:g} years.")
    return life_yr


def _life_by(policy: Policy, member: Member) -> float:
    usual_yr = PLAIN_LIFE_YR if member.reinforcement.metal == "plain" else GALVANIZED_LIFE_YR
    recorded_yr = member.reinforcement.design_life_yr or member.wall.design_life_yr
    return float(recorded_yr or policy.design_life_yr or usual_yr)


def _allowance_um(member: Member) -> float:
    """It is what the designer provided, so it never depends on the fill or on the zinc."""
    if member.reinforcement.allowance_um is not None:
        return float(member.reinforcement.allowance_um)
    assumed_um, why = _allowance_by(member.policy, member)
    usual_um, usual_why = _allowance_by(_NO_SETTINGS, member)
    if assumed_um > usual_um and member.credits_settings:
        member.favours.append(
            Favour("the allowance that the agency's design practice gives", ENTER_ALLOWANCE)
        )
    elif assumed_um > usual_um:
        assumed_um, why = usual_um, usual_why
    member.allowance_is_assumed = True
    member.result.assumptions.append(f"The allowance is assumed to be {words.um(assumed_um)} a side, {why}.")
    return assumed_um


def _allowance_by(policy: Policy, member: Member) -> tuple[float, str]:
    """The allowance to assume under those settings, and why."""
    most_um, life_yr = _most_assumed_um(member.reinforcement), _life_by(policy, member)
    if member.reinforcement.metal != "plain":
        metal, usual, own = "galvanized", "aashto", policy.galvanized_model
    else:
        metal, usual, own = "plain", "elias" if most_um else "plain_high_quality", policy.plain_model
    assumed_um = metal_loss.steel_loss_um(own or usual, life_yr)
    why = f"the usual provision for {metal} steel over {life_yr:g} years"
    if own:
        why = f"the provision of the agency's model, {own}, over {life_yr:g} years"
    if most_um and most_um < assumed_um:
        assumed_um, why = most_um, f"which is {MOST_ASSUMED_AREA_PCT}% of the section"
    if assumed_um < LEAST_ASSUMED_ALLOWANCE_UM:
        assumed_um, why = LEAST_ASSUMED_ALLOWANCE_UM, "the least that is ever assumed"
    return assumed_um, why


def _most_assumed_um(steel: Reinforcement) -> float | None:
    sizes_um = []
    if steel.thickness_mm:
        sizes_um.append(from_strength_um(MOST_ASSUMED_AREA_PCT, steel.thickness_mm, is_round=False))
    if steel.diameter_mm:
        sizes_um.append(from_strength_um(MOST_ASSUMED_AREA_PCT, steel.diameter_mm, is_round=True))
    return min(sizes_um, default=None)


def coat_um(steel: Reinforcement, year: int) -> float:
    """The zinc on steel that was installed in that year."""
    if steel.metal == "plain":
        return 0.0
    if steel.zinc_um is not None:
        return float(steel.zinc_um)
    return STANDARD_ZINC_UM if year >= STANDARD_ZINC_SINCE else EARLY_ZINC_UM


def _tell_zinc(member: Member, zinc_um: float) -> None:
    steel, result = member.reinforcement, member.result
    if steel.metal == "plain" or steel.zinc_um:
        return
    if steel.zinc_um == 0:
        result.reasons.append("With no zinc on it, the steel is taken to corrode as plain steel does.")
    elif zinc_um == STANDARD_ZINC_UM:
        result.assumptions.append("The zinc is assumed to be the standard 86 µm.")
    else:
        result.assumptions.append("The zinc is assumed to be 17 µm, as coatings before 1978 were thin.")


def nominal_model(policy: Policy, is_galvanized: bool, fill_class: FillClass, samples: list[Sample]) -> str:
    """The agency's model, for fill within its limits. Outside them, the harsher of that and the report's."""
    if is_galvanized:
        usual, own = _USUAL_MODELS[fill_class], policy.galvanized_model
    else:
        usual, own = "plain_high_quality" if fill_class == "high" else "elias", policy.plain_model
    if not own:
        return usual
    if fill_class != "aggressive" and not fill.breaches(samples, policy.fill_limits or FillLimits()):
        return own
    return max(usual, own, key=lambda model: metal_loss.steel_loss_um(model, GALVANIZED_LIFE_YR))


def _set_nominal_loss(member: Member, design: Design) -> None:
    result = member.result
    samples = fill.samples_in_use(design.samples, member.as_of)
    result.nominal_model = nominal_model(member.policy, bool(design.zinc_um), design.fill_class, samples)
    loss_um = metal_loss.MODELS[result.nominal_model].steel_loss_um
    result.nominal_loss_now_um = round(loss_um(result.age_yr or 0.0, design.zinc_um), 1)
    result.nominal_loss_at_design_life_um = round(loss_um(design.life_yr, design.zinc_um), 1)
