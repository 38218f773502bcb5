import math

import numpy as np
import pytest
from scipy.special import ndtri

from assetdb.anchors.normality import _p_value, anderson_darling
from assetdb.calculators import calculate
from assetdb.errors import InputError
from assetdb.validation import anchors
from tests.assetdb.anchors.cases import SIZES

GROUP = SIZES | {"proof_load_kn": 240, "datum_load_kn": 24}
SUMMARY = GROUP | {"count": 58, "elastic_extension_mm": {"mean": 15.37, "sd": 0.46}}
SCORES = ndtri((np.arange(58) + 0.5) / 58)


def group(extensions):
    tests = [{"code": f"K{n}", "elastic_extension_mm": float(mm)} for n, mm in enumerate(extensions, 1)]
    return calculate("bond-stress", GROUP | {"tests": tests})


def test_tests_outside_the_free_length_limits_are_dropped_and_named():
    result = group([9, 19, *(15.37 + 0.46 * SCORES)])
    assert [test["code"] for test in result["dropped"]] == ["K1", "K2"]
    assert "under the least" in result["dropped"][0]["reason"]
    assert (result["count"], round(result["mean_kpa"]), result["lognormal_fit"]["accepted"]) == (
        58,
        129,
        True,
    )


def test_the_statistic_is_the_sum_in_the_papers_equation_13():
    sample = np.random.default_rng(4).gamma(3, size=12)
    f = [(1 + math.erf((x - sample.mean()) / sample.std(ddof=1) / math.sqrt(2))) / 2 for x in sorted(sample)]
    total = sum((2 * i - 1) * (math.log(f[i - 1]) + math.log(1 - f[12 - i])) for i in range(1, 13))
    assert anderson_darling(sample).statistic == pytest.approx(-12 - total / 12)


def test_normal_samples_get_evenly_spread_p_values():
    p_values = [
        anderson_darling(sample).p_value for sample in np.random.default_rng(5).normal(size=(2000, 30))
    ]
    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    assert np.quantile(p_values, levels) == pytest.approx(levels, abs=0.03)
    assert _p_value(500) < 1e-20


def test_a_poor_fit_or_a_small_group_is_reported():
    assert "Neither" in group([*(12 + 0.1 * SCORES), *(17 + 0.1 * SCORES)])["notes"][-1]
    few = group([15, 15.5, 16])
    assert few["normal_fit"] is None
    assert "not checked" in few["notes"][0]


def test_the_correction_lowers_the_stress_and_the_resistance_follows_the_length():
    result = calculate("bond-stress", SUMMARY | {"new_bond_length_m": 7})
    assert result["mean_kpa"] / result["corrected"]["mean_kpa"] == pytest.approx(1.16, abs=0.005)
    assert result["resistance_low_kn"] == pytest.approx(math.pi * 0.187 * 7 * result["mean_low_kpa"])
    assert "longer than those tested" in result["notes"][0]


def test_a_seed_repeats_its_answer_and_another_barely_moves_it():
    first, again, other = (
        calculate("bond-stress", SUMMARY | {"seed": seed})["mean_kpa"] for seed in (1, 1, 2)
    )
    assert first == again != other
    assert other == pytest.approx(first, rel=1e-5)


def test_a_wide_scatter_cannot_run_to_an_infinite_stress():
    result = calculate("bond-stress", SUMMARY | {"elastic_extension_mm": {"mean": 17, "sd": 4}})
    assert 0 < result["mean_kpa"] < 240 / (math.pi * 0.187 * 2)
    assert "past the longest" in result["notes"][0]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (SUMMARY | {"count": 2}, "count: too few"),
        (SUMMARY | {"datum_load_kn": 300}, "datum_load_kn"),
        (SUMMARY | {"external_length_m": None}, "external_length_m"),
        (SUMMARY | {"elastic_extension_mm": {"mean": 30, "sd": 1}}, "elastic_extension_mm"),
        (SUMMARY | {"tests": []}, "either"),
        (GROUP | {"tests": [{"elastic_extension_mm": mm} for mm in (15, 16, 2)]}, "too few.*Dropped: 3"),
    ],
)
def test_a_group_that_gives_no_answer_is_refused_by_name(case, message):
    with pytest.raises(InputError, match=message):
        calculate("bond-stress", case)


def test_only_table_26_differs_from_its_source():
    differing = [
        section.title[:8] if "26" in section.title else row.label
        for section in anchors.sections()
        for row in section.rows
        if not all(
            column.reproduces(figure) for column, figure in zip(section.columns, row.figures, strict=True)
        )
    ]
    assert differing == ["Table 26"] * 4


GROUP_A = {
    **{"tendon_area_mm2": 420, "modulus_gpa": 195, "hole_diameter_mm": 187, "free_length_m": 4},
    **{"bond_length_m": 5, "external_length_m": 0.5, "proof_load_kn": 240, "datum_load_kn": 24},
    **{"count": 58, "elastic_extension_mm": {"mean": 15.37, "sd": 0.46}},
}


def test_the_plotted_distribution_has_the_papers_mean_and_deviation():
    spread = calculate("bond-stress", GROUP_A)["stress_distribution"]["published"]
    stresses, shares = np.array(spread["stress_kpa"]), np.array(spread["share"])
    mean = np.average(stresses, weights=shares)
    assert (round(mean), round(np.average((stresses - mean) ** 2, weights=shares) ** 0.5, 1)) == (129, 7.2)
    assert spread["cumulative_share"] == pytest.approx(np.cumsum(shares) - shares / 2, abs=0.005)


def test_the_stress_is_tied_to_the_pressure_of_the_post_grouting():
    post_grouted = GROUP_A | {"grouting": "post_grouted"}
    assert "grout_pressure_mpa is not given" in calculate("bond-stress", post_grouted)["notes"][0]
    assert (
        "reaches 2.5 MPa" in calculate("bond-stress", post_grouted | {"grout_pressure_mpa": 2.5})["notes"][0]
    )
