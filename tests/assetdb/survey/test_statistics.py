import math
from dataclasses import replace

import numpy as np
import pytest

from assetdb.calculators import calculate
from assetdb.facts import Anchorage, Doubt, Policy, Reinforcement, Repair
from assetdb.lognormal import Lognormal
from assetdb.survey import comparing
from assetdb.survey.grouping import groups_of
from assetdb.survey.readings import rows_of
from tests.assetdb.assess.walls import TODAY, at, cell, element, look, lpr, strips, wall


def rows(*walls, **policy):
    found = []
    for pk, one in enumerate(walls):
        found += [replace(row, wall_id=pk) for row in rows_of(one, Policy(**policy), TODAY)]
    return found


def groups(*walls, by=()):
    return groups_of([row for row in rows(*walls) if not row.left_out], by)


def test_a_group_has_the_mean_of_its_readings_and_counts_of_walls_and_elements():
    [group] = groups(wall([element(lpr(10, 1), lpr(2, 2)), element(lpr(3, 1))]), wall([element(lpr(9, 2))]))
    assert (group.walls, group.rates_um_yr, len(group.rows)) == (2, [3, 6, 9], 4)
    assert (group.mean_um_yr, group.sd_um_yr) == pytest.approx((6, 3))
    assert (group.national.mean, group.national.sd) == pytest.approx((1.7, 1.09))


def test_a_hundred_repeats_on_one_day_weigh_as_one_visit():
    [group] = groups(wall([element(*[lpr(1, 10) for _ in range(100)], lpr(3, 12)), element(lpr(4))]))
    assert group.rates_um_yr == [2, 4]


def test_each_reading_falls_in_the_age_band_of_its_own_day():
    found = groups(wall([element(lpr(4, 40), lpr(8, 1), lpr(2, 10), lpr(1, 20))]), by=["age_band"])
    means = [(group.key["age_band"], group.mean_um_yr) for group in found]
    assert means == [("0–2", 8), ("2–16", 2), ("16–30", 1), ("over 30", 4)]


@pytest.mark.parametrize("visits", [1, 4])
def test_readings_from_the_national_distribution_calibrate_as_the_nation_does(visits):
    draw, national = np.random.default_rng(1), Lognormal.from_moments(1.7, 1.09)
    elements = []
    for rate in draw.lognormal(*national, 800):
        ages = draw.choice(range(1, 41), visits, replace=False).tolist()
        elements.append(element(*(lpr(rate * draw.uniform(0.85, 1.15), age) for age in ages)))
    [group] = groups(wall(elements))
    case = {"shape": "strip", "thickness_mm": 4, "life_yr": 75, "nominal_loss_um": 708, "samples": 10_000}
    case |= {"metal": "galvanized", "fill": "good"}
    own = {"zinc_rate_um_yr": {"mean": group.mean_um_yr, "sd": group.sd_um_yr}}
    factors = [calculate("calibrate", each)["resistance_factor_at_target"] for each in (case | own, case)]
    assert factors[0] == pytest.approx(factors[1], abs=0.05)


def test_lpr_reads_zinc_until_steel_is_shown_and_then_counts_twice():
    by_cell = element(cell(-550, 5), cell(-900, 10), lpr(30, 10), cell(-550, 30), lpr(5, 30))
    by_look = element(lpr(2, 20), look(25, zinc_state="gone"), lpr(6, 26))
    outranked = element(look(29, zinc_state="intact"), cell(-550, 30), lpr(1, 30))
    read = [row for row in rows(wall([by_cell, by_look, outranked])) if row.method == "lpr"]
    assert [(row.quantity, row.rate_um_yr, row.counted_rate_um_yr) for row in read] == [
        ("zinc", 30, 30),
        ("steel", 5, 10),
        ("zinc", 2, 2),
        ("steel", 6, 12),
        ("zinc", 1, 1),
    ]


def test_a_slow_probe_does_not_water_down_a_gauged_loss():
    [group] = groups(wall([element(lpr(1, 40), look(40, steel_loss_um=1200))], strips(metal="plain")))
    assert group.mean_um_yr == pytest.approx(30)


def test_a_coupon_has_its_own_age_and_an_extracted_element_gets_no_older():
    coupon = element(lpr(2, 30), role="coupon", metal="zinc", installed="2010")
    pulled = element(look(40, zinc_remaining_um=46), extracted_on=at(20))
    found = [(row.metal, row.age_yr, row.rate_um_yr) for row in rows(wall([coupon, pulled]))]
    assert found == [("zinc", 4, 2), ("galvanized", 20, 2)]


def test_every_reading_has_a_row_and_one_that_does_not_count_says_why():
    readings = [lpr(1), lpr(2, excluded_reason="loose"), lpr(3, fit_r2=0.5), lpr(9999, id=7)]
    doubt = Doubt("ndt_results", 7, "rate_um_yr", "", "", "")
    misdated = wall([element(lpr(1))], doubts=[Doubt("walls", 1, "built", "", "", "")])
    unknown = wall([element(lpr(1)), element(lpr(1), metal="plain")], strips(metal=""))
    plastic = wall([element(lpr(1), role="coupon")], Reinforcement("R1", "geosynthetic"), kind="other")
    found = rows(wall([element(*readings)], doubts=[doubt]), misdated, unknown, plastic)
    reasons = ["", "excluded", "suspect", "doubtful", "doubtful", "unplaced", "", "unplaced"]
    assert [row.left_out for row in found] == reasons


def test_replaced_steel_counts_at_its_own_age_and_new_steel_at_its_own():
    new = strips([20_000], code="R2", installed=str(at(35)))
    reused = element(lpr(9, 30), lpr(1, 40))
    rebuilt = wall([reused], strips([2000]), new, repairs=[Repair(at(35), "replace", 100)])
    found = [(row.age_yr, row.fill_class, row.replaced) for row in rows(rebuilt)]
    assert found == [(30, "marginal", True), (5, "high", False)]
    assert groups(rebuilt)[0].rates_um_yr == [1, 9]


def test_the_share_above_the_model_counts_each_element_once():
    often = element(*(lpr(5, age) for age in range(10, 30)))
    found = rows(wall([often, element(lpr(14, 1)), element(lpr(3, 20)), element(lpr(1, 10), lpr(4.5, 12))]))
    # AASHTO's zinc goes at 15 µm/yr and then 4. By loss, the last element's second visit has 75 against 70.
    assert comparing.shares_above_model(found) == pytest.approx((1.5 / 4, 1.5 / 4))
    harsher = rows(wall([often]), galvanized_model="caltrans_neutral")
    assert comparing.shares_above_model(harsher)[0] == 0


def test_the_pitting_factor_is_checked_on_gauged_losses_and_not_on_weighed_ones():
    pitted = element(lpr(4, 38), lpr(6, 40), lpr(50, 20), look(40, steel_loss_um=600))
    weighed = element(lpr(5, 40), look(40, uniform_loss_um=200))
    [pair] = comparing.pitting_pairs(rows(wall([pitted, weighed], strips(metal="plain"))))
    assert (pair.lpr_um_yr, pair.gauged_um_yr, pair.ratio) == pytest.approx((5, 15, 3))


def test_rates_are_set_against_the_fill_wall_by_wall():
    fills = (1000, 2000, 4000, 8000, 16000)
    found = rows(*(wall([element(lpr(2800 * rho**-0.75, 10), lpr(0, 25))], strips([rho])) for rho in fills))
    assert comparing.resistivity_trend(found).ratio_to_equation == pytest.approx(2)
    assert comparing.rank_correlation(comparing.against(found, "resistivity_ohm_cm")) == pytest.approx(-1)
    one_wall = rows(wall([element(lpr(rate)) for rate in range(9)]))
    assert comparing.rank_correlation(comparing.against(one_wall, "resistivity_ohm_cm")) is None


def test_a_bolts_rate_is_not_doubled_and_is_held_against_its_grounds_model():
    bolts = Anchorage("R1", "rock_bolt", "plain", grout="resin", ground_class="corrosive")
    [row] = rows(wall([element(lpr(40))], bolts, kind="rock_cut"))
    assert (row.counted_rate_um_yr, row.grout, comparing.model_rate_um_yr(row)) == (40, "resin", 50)


def test_service_life_takes_own_rates():
    case = {"metal": "galvanized", "allowance_um": 708, "age_yr": 75}
    own = {"zinc_rate_um_yr": {"mean": 1.7, "sd": 1.09}, "steel_rate_um_yr": {"mean": 12, "sd": 7.92}}
    assert calculate("service-life", case | own) == calculate("service-life", case | {"fill": "good"})
    assert calculate("service-life", case | own | {"fill": "aggressive"})["age_p05_yr"] > 69
    steady = {"zinc_life_yr": 10, "steel_rate_um_yr": {"mean": 12, "sd": 0}}
    assert math.isclose(calculate("service-life", case | steady)["age_p50_yr"], 69, rel_tol=1e-3)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({}, "fill"),
        ({"steel_rate_um_yr": {"mean": 12, "sd": 8}}, "zinc_rate_um_yr or zinc_life_yr"),
        ({"fill": "good", "metal": "plain", "zinc_life_yr": 5}, "zinc_life_yr: this steel has no zinc"),
        ({"fill": "good", "zinc_life_yr": 5, "zinc_rate_um_yr": {"mean": 1, "sd": 1}}, "not both"),
    ],
)
def test_service_life_names_what_own_rates_lack(fields, named):
    with pytest.raises(ValueError, match=named):
        calculate("service-life", {"metal": "galvanized", "allowance_um": 708, "age_yr": 75} | fields)
