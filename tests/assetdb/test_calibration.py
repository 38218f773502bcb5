import math

import numpy as np
import pytest

from assetdb.calculators import calculate
from assetdb.calibration import closed_form
from assetdb.calibration.design import Bias, Design, Loading
from assetdb.calibration.procedure import calibrate
from assetdb.errors import InputError
from tests.assetdb.stability_cases import random_rates

CASE = {"shape": "strip", "thickness_mm": 4, "life_yr": 75, "nominal_loss_um": 708, "samples": 2000}
GOOD = CASE | {"metal": "galvanized", "fill": "good"}
CAUTIOUS = GOOD | {"steel_rate_um_yr": {"mean": 27, "sd": 18}}


@pytest.mark.parametrize("fit", ["none", "normal", "weibull"])
def test_integration_and_monte_carlo_agree_within_the_standard_error(fit):
    random, samples = np.random.default_rng(675), 100_000
    scores = {"p": [], "factor": [], "mean": []}
    for seed in range(24):
        shape, method = random.choice(["strip", "grid"]), random.choice(["simplified", "coherent_gravity"])
        design = Design(shape, random.uniform(4, 13), random.uniform(20, 100), 708, random_rates(random))
        factor = random.uniform(0.6, 1.1)
        exact = calibrate(design, Loading.of(method, shape), fit, factor=factor, samples=samples, seed=seed)
        sampled = exact.monte_carlo
        scores["p"].append((sampled.p_yield - exact.p_yield) / sampled.p_yield_standard_error)
        scores["mean"].append((sampled.bias_mean - exact.bias_mean) / exact.bias_sd * math.sqrt(samples))
        assert sampled.bias_sd == pytest.approx(exact.bias_sd, rel=0.02)
        if exact.resistance_factor_at_target:
            miss = sampled.resistance_factor_at_target - exact.resistance_factor_at_target
            scores["factor"].append(miss / sampled.resistance_factor_standard_error)
    for name, values in scores.items():
        assert len(values) > 15
        assert np.abs(values).max() < 4, name
        # An error that is stated too large would pass the line above.
        assert 0.5 < math.sqrt(np.mean(np.square(values))) < 1.5, name


def test_a_seed_repeats_and_another_differs():
    first, again, other = calculate("calibrate", [GOOD | {"seed": seed} for seed in (1, 1, 2)])
    assert first == again
    assert first["monte_carlo"]["bias_mean"] != other["monte_carlo"]["bias_mean"]


@pytest.mark.parametrize("fit", ["none", "normal", "weibull"])
def test_the_factor_found_gives_the_target(fit):
    case = GOOD | {"fill": "high", "bias_fit": fit}
    factor = calculate("calibrate", case | {"target_reliability_index": 3})["resistance_factor"]
    assert calculate("calibrate", case | {"resistance_factor": factor})["reliability_index"] == pytest.approx(
        3
    )


def test_the_closed_forms_are_equations_21_and_22_and_their_inverses():
    bias, loading, k = Bias(1.4, 0.28), Loading.of("coherent_gravity", "strip"), 1.35 / 0.6
    load, resistance = 1 + (0.499 / 1.294) ** 2, 1 + 0.2**2
    normal = (k * 1.4 - 1.294) / math.sqrt((k * 0.28) ** 2 + 0.499**2)
    lognormal = math.log(k * 1.4 / 1.294 * math.sqrt(load / resistance)) / math.log(load * resistance) ** 0.5
    assert closed_form.normal_index(bias, loading, 0.6) == pytest.approx(normal)
    assert closed_form.lognormal_index(bias, loading, 0.6) == pytest.approx(lognormal)
    assert closed_form.normal_factor(bias, loading, normal) == pytest.approx(0.6)
    assert closed_form.lognormal_factor(bias, loading, lognormal) == pytest.approx(0.6)
    assert closed_form.normal_factor(bias, loading, 5.01) is None


def test_where_the_section_is_lost_too_often_no_factor_reaches_the_target():
    result = calculate("calibrate", CAUTIOUS)
    assert result["p_consumed"] > 0.0107
    assert result["resistance_factor"] is result["monte_carlo"]["resistance_factor_at_target"] is None
    assert result["notes"][0].startswith("No resistance factor reaches β = 2.3: the whole section is lost")


def test_a_fit_that_hides_the_lost_sections_says_so():
    result = calculate("calibrate", CAUTIOUS | {"bias_fit": "weibull"})
    assert result["resistance_factor"] > 0.3
    assert result["unfitted"]["resistance_factor_at_target"] is None
    assert result["notes"][0].startswith("Without the weibull fit no resistance factor reaches")


@pytest.mark.parametrize("fit", ["none", "normal", "weibull"])
def test_steel_that_is_surely_consumed_is_an_answer_and_no_error(fit):
    result = calculate(
        "calibrate", GOOD | {"steel_rate_um_yr": {"mean": 5000, "sd": 9}, "life_yr": 9000, "bias_fit": fit}
    )
    assert result["resistance_factor"] is None
    assert result["p_consumed"] == pytest.approx(1)


def test_a_rate_with_no_scatter_leaves_only_the_bias_of_the_yield_stress():
    result = calculate("calibrate", CASE | {"zinc_life_yr": 16, "steel_rate_um_yr": {"mean": 12, "sd": 0}})
    assert (result["bias_mean"], result["bias_sd"]) == pytest.approx((1.05, 0.105), rel=1e-3)


def test_an_agencys_rate_replaces_only_that_national_rate():
    zinc, steel = {"mean": 3, "sd": 1}, {"mean": 12, "sd": 7.92}
    own = calculate("calibrate", GOOD | {"zinc_rate_um_yr": zinc})
    assert own == calculate("calibrate", CASE | {"zinc_rate_um_yr": zinc, "steel_rate_um_yr": steel})
    assert own["bias_mean"] < calculate("calibrate", GOOD)["bias_mean"]


def test_too_few_samples_for_the_target_give_no_sampled_factor():
    result = calculate("calibrate", GOOD | {"fill": "high", "target_reliability_index": 3})
    assert result["monte_carlo"]["resistance_factor_at_target"] is None
    assert "2,000 samples are too few" in result["notes"][-1]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (GOOD | {"samples": 10**9}, "samples: .*1000000"),
        (GOOD | {"nominal_loss_um": 2000}, "nominal_loss_um: 2000 µm on each side leaves nothing"),
        (GOOD | {"shape": "grid"}, "diameter_mm: a value is required"),
        (GOOD | {"metal": "plain", "zinc_life_yr": 3}, "zinc_life_yr: plain steel has no zinc"),
        (CAUTIOUS | {"fill": None}, "zinc_rate_um_yr: zinc needs"),
        (GOOD | {"steel_rate_um_yr": {"mean": 1, "sd": math.nan}}, "steel_rate_um_yr.sd"),
        (CASE, "steel_rate_um_yr: a value is required"),
    ],
)
def test_bad_input_is_refused_by_name(case, message):
    with pytest.raises(InputError, match=message):
        calculate("calibrate", case)


STRIP = {
    "shape": "strip",
    "thickness_mm": 4,
    "life_yr": 75,
    "nominal_loss_um": 708,
    "metal": "galvanized",
    "fill": "good",
}


def test_a_lognormal_fit_gives_the_closed_form_of_equation_22_and_so_does_sampling():
    result = calculate("calibrate", STRIP | {"bias_fit": "lognormal"})
    exact, sampled = result["closed_form_lognormal"]["resistance_factor_at_target"], result["monte_carlo"]
    assert result["resistance_factor_at_target"] == pytest.approx(exact, rel=1e-6)
    assert (
        abs(sampled["resistance_factor_at_target"] - exact) < 3 * sampled["resistance_factor_standard_error"]
    )
    assert "lognormal fit hides part of the weak tail" in result["notes"][0]


def test_the_probability_plot_shows_the_bias_itself_whatever_the_fit():
    """If the zinc outlasts the life, the bias is normal: 1.05 ± 0.105 over 0.646."""
    plot = calculate("calibrate", STRIP | {"zinc_life_yr": 100, "bias_fit": "weibull"})["probability_plot"]
    expected = [(1.05 + 0.105 * score) / 0.646 for score in plot["score"]]
    assert plot["normal"] == pytest.approx(expected, rel=1e-4)
    assert plot["sampled"] == pytest.approx(expected, rel=0.01)
    assert plot["weibull"][0] < plot["normal"][0] < plot["lognormal"][0]
