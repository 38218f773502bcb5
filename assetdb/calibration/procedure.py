"""The whole calibration, by every method, with what a reader must be told about it."""

import math
from dataclasses import dataclass

from assetdb.calibration import closed_form, exact
from assetdb.calibration.design import Design, Fit, Loading
from assetdb.calibration.monte_carlo import Simulation
from assetdb.calibration.probability_plot import ProbabilityPlot
from assetdb.stability.factors import TARGET_RELIABILITY_INDEX
from assetdb.stability.yielding import reliability_index


@dataclass(slots=True)
class Answer:
    """One method's φ for the target, and its β at the calibration's `resistance_factor`."""

    resistance_factor_at_target: float | None
    reliability_index: float | None


@dataclass(slots=True, kw_only=True)
class Sampled(Answer):
    samples: int
    seed: int
    bias_mean: float
    bias_sd: float
    p_yield: float | None = None
    p_yield_standard_error: float | None = None
    resistance_factor_standard_error: float | None = None
    reliability_index_standard_error: float | None = None


@dataclass(slots=True, kw_only=True)
class Calibration(Answer):
    """The top-level figures are by integration, with the fit that was asked for."""

    resistance_factor: float | None  # the one given, else the one at the target
    p_yield: float | None
    target_reliability_index: float
    bias_mean: float
    bias_sd: float
    bias_cov: float
    efficiency: float | None  # φ at the target over the mean bias
    p_consumed: float
    unfitted: Answer
    monte_carlo: Sampled
    closed_form_normal: Answer
    closed_form_lognormal: Answer
    notes: list[str]
    probability_plot: ProbabilityPlot


def calibrate(
    design: Design,
    loading: Loading,
    fit: Fit = "none",
    *,
    target: float = TARGET_RELIABILITY_INDEX,
    factor: float | None = None,
    samples: int = 100_000,
    seed: int = 0,
) -> Calibration:
    """φ for the target β, and β at a φ, by integration, by sampling and by Eqs. 21 and 22.

    Parameters
    ----------
    design, loading
        What is calibrated, and under which load bias.
    fit
        The curve that stands for the resistance bias. With "none" it is taken as it is.
    target
        The β wanted.
    factor
        The φ at which to give β. By default the one found for the target.
    samples, seed
        For the Monte Carlo check.

    Examples
    --------
    Table 17 has φ = 0.70 for a 4 mm galvanized strip in good fill, at 75 years:

    >>> from assetdb.corrosion.rates import Rates
    >>> from assetdb.lognormal import Lognormal
    >>> rates = Rates(Lognormal.from_moments(12, 7.2), Lognormal.from_moments(1.7, 1.09), zinc_um=86)
    >>> design = Design("strip", size_mm=4, life_yr=75, nominal_loss_um=708, rates=rates)
    >>> round(calibrate(design, Loading.of("simplified", "strip"), "normal").resistance_factor, 1)
    0.7
    """
    bias = design.bias
    p_yield, p_unfitted = exact.curve(design, loading, fit), exact.curve(design, loading, "none")
    at_target = exact.factor_at_target(p_yield, target)
    unfitted = at_target if fit == "none" else exact.factor_at_target(p_unfitted, target)
    factor = factor or at_target
    simulation = Simulation(design, loading, fit, samples, seed)
    notes = _notes(design, fit, target, at_target, unfitted)
    if not simulation.resolves(target):
        notes.append(f"{samples:,} samples are too few to find the factor for β = {target:g} by Monte Carlo.")
    return Calibration(
        at_target,
        factor and _index(p_yield(factor)),
        resistance_factor=factor,
        p_yield=factor and p_yield(factor),
        target_reliability_index=target,
        bias_mean=bias.mean,
        bias_sd=bias.sd,
        bias_cov=bias.cov,
        efficiency=at_target and at_target / bias.mean,
        p_consumed=design.p_consumed,
        unfitted=Answer(unfitted, factor and _index(p_unfitted(factor))),
        monte_carlo=_sampled(simulation, target, factor, samples, seed),
        closed_form_normal=Answer(
            closed_form.normal_factor(bias, loading, target),
            factor and closed_form.normal_index(bias, loading, factor),
        ),
        closed_form_lognormal=Answer(
            closed_form.lognormal_factor(bias, loading, target),
            factor and closed_form.lognormal_index(bias, loading, factor),
        ),
        notes=notes,
        probability_plot=simulation.probability_plot,
    )


def _index(probability: float) -> float:
    return float(reliability_index(probability))


def _sampled(simulation: Simulation, target: float, factor: float | None, samples: int, seed: int) -> Sampled:
    mean, sd = simulation.bias
    result = Sampled(None, None, samples=samples, seed=seed, bias_mean=mean, bias_sd=sd)
    if estimate := simulation.factor_at_target(target):
        result.resistance_factor_at_target, result.resistance_factor_standard_error = estimate
    if factor:
        p, error = simulation.p_yield(factor)
        result.p_yield = p
        result.p_yield_standard_error = error
        if 0 < p < 1:
            index = _index(p)
            result.reliability_index = index
            # The error in p, over the normal density at β.
            result.reliability_index_standard_error = error * math.sqrt(math.tau) * math.exp(index**2 / 2)
    return result


def _notes(
    design: Design, fit: Fit, target: float, at_target: float | None, unfitted: float | None
) -> list[str]:
    consumed = (
        f"the whole section is lost within {design.life_yr:g} years with probability "
        f"{design.p_consumed:.2g}. A fitted curve or a closed form hides that"
    )
    if at_target is None:
        cause = consumed if fit == "none" else f"the fitted {fit} bias is too often near or below zero"
        return [f"No resistance factor reaches β = {target:g}: {cause}."]
    if unfitted is None:
        return [f"Without the {fit} fit no resistance factor reaches β = {target:g}: {consumed}."]
    if unfitted < at_target - 0.05:
        return [f"The {fit} fit hides part of the weak tail: without it the factor is {unfitted:.2f}."]
    return []
