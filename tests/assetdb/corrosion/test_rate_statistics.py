import numpy as np
import pytest

from assetdb.corrosion.rate_statistics import against_resistivity, fit_lognormal, probability_plot


def test_the_fit_accepts_a_lognormal_and_rejects_two_populations():
    random = np.random.default_rng(1)
    one = fit_lognormal(random.lognormal(1, 0.6, 400))
    two = fit_lognormal([*random.lognormal(0, 0.1, 200), *random.lognormal(3, 0.1, 200)])
    assert one.distribution == pytest.approx((1, 0.6), abs=0.08)
    assert one.r_squared > 0.98 > 0.8 > two.r_squared
    assert one.p_value > 0.05 > two.p_value


def test_one_rate_or_equal_rates_have_no_fit_and_a_zero_rate_is_kept():
    assert fit_lognormal([]) is fit_lognormal([2]) is fit_lognormal([2] * 9) is None
    assert np.ravel(probability_plot([4, 0, 1])) == pytest.approx([-0.869, 0.1, 0, 1, 0.869, 4], abs=1e-3)


def test_rates_at_twice_equation_16_give_twice_its_coefficient():
    trend = against_resistivity([(rho, 2800 * rho**-0.75) for rho in (1000, 3000, 20000)])
    fitted = (trend.ratio_to_equation, trend.coefficient, trend.exponent, trend.r_squared)
    assert fitted == pytest.approx((2, 2800, -0.75, 1))


def test_one_fill_gives_no_power_law():
    assert against_resistivity([(5000, rate) for rate in range(5)]).exponent is None
    assert against_resistivity([]).ratio_to_equation is None
