import itertools
import math
from dataclasses import replace
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assetdb.errors import InputError
from assetdb.planning.inputs import Commitment, Life, Treatment
from assetdb.planning.programme import make_programme
from assetdb.planning.steady import least_steady_budget
from tests.assetdb.planning.invented import (
    REINFORCE,
    REPAIR,
    REPLACE,
    TREATMENTS,
    inventory,
    share_of_value,
    terms,
    wall,
)


def done(programme):
    return [(w.wall, w.year, w.treatment.kind if w.treatment else "measure") for w in programme.works]


def hindrances(programme):
    return {need.wall: need.hindrance for need in programme.needs if need.hindrance}


def risk_by_definition(asset, given, treatment=None, start=None):
    """Year by year, with none of the planner's code."""
    _, low_yr, high_yr, age_yr = asset.life
    low, high = math.log(age_yr + low_yr), math.log(age_yr + high_yr)
    end = NormalDist((low + high) / 2, (high - low) / 2 / NormalDist().inv_cdf(0.9))
    risk = 0
    for year in range(given.years):
        kind = treatment.kind if treatment and start <= year < start + treatment.lasts_yr else None
        chance = 0 if kind in ("replace", "reinforce") else end.cdf(math.log(age_yr + year + 0.5))
        if asset.is_poor and kind not in ("replace", "repair"):
            chance = 1
        risk += asset.weight * chance / (1 + given.discount_pct / 100) ** year
    return risk


def best_by_trying_all(walls, given):
    options = []
    for asset in walls:
        own = [(0, 0, risk_by_definition(asset, given))]
        for treatment, year in itertools.product(asset.treatments, range(given.years)):
            is_near_end = asset.life.left_yr - year <= given.near_end_yr
            if asset.is_poor if treatment.kind == "repair" else is_near_end:
                cost = treatment.cost_per_m2 * asset.face_area_m2 * (1 + given.inflation_pct / 100) ** year
                own.append((year, round(cost), risk_by_definition(asset, given, treatment, year)))
        options.append(own)
    best = math.inf
    for plan in itertools.product(*options):
        money = list(given.budgets)
        for year, cost, _ in plan:
            money[year] -= cost
        if min(money) >= 0:
            best = min(best, sum(risk for *_, risk in plan))
    return best


@pytest.mark.parametrize("seed", range(25))
def test_a_small_programme_is_the_best_of_all_that_could_be_made(seed):
    brief = (REPLACE, replace(REINFORCE, lasts_yr=2), replace(REPAIR, lasts_yr=1))
    walls = [
        replace(asset, treatments=brief, is_unmeasured=False, is_poor=(seed + number) % 3 == 0)
        for number, asset in enumerate(inventory(4, seed, urgent_share=0))
    ]
    budgets = tuple(share_of_value(walls, share) for share in (0.2, 0.45, 0.1 * (seed % 4)))
    given = replace(terms(0, inflation_pct=4, discount_pct=3, near_end_yr=15), budgets=budgets)
    programme = make_programme(walls, given)
    assert programme.risk == pytest.approx(best_by_trying_all(walls, given))
    assert programme.gap_pct == 0


@st.composite
def cases(draw, urgent_shares=(0, 0.05, 0.4)):
    urgent_share = draw(st.sampled_from(urgent_shares))
    walls = inventory(draw(st.integers(1, 70)), draw(st.integers(0, 1000)), urgent_share)
    shares = draw(st.lists(st.integers(0, 200), min_size=1, max_size=8))
    budgets = tuple(share_of_value(walls, share / 1000) + 0.5 for share in shares)
    given = terms(0, inflation_pct=draw(st.integers(0, 8)), discount_pct=draw(st.integers(0, 8)))
    return walls, replace(given, budgets=budgets)


@settings(max_examples=60)
@given(cases())
def test_no_programme_overspends_or_is_worse_than_worst_first(case):
    walls, given = case
    programme = make_programme(walls, given)
    for year in programme.years:
        costs = [work.cost for work in programme.works if work.year == year.year]
        assert sum(costs) == year.spent + year.reserved <= year.budget
        assert sum(year.outlook.statuses.values()) == len(walls)
    built = [work for work in programme.works if work.treatment]
    assert len({work.wall for work in built}) == len(built)
    assert 0 <= programme.least_risk <= programme.risk <= programme.risk_worst_first
    assert programme.risk_worst_first <= programme.risk_with_no_work + 1e-9
    measured = {work.wall: work.year for work in programme.works if not work.treatment}
    for work in built:
        if walls[work.wall].is_unmeasured and work.treatment.kind != "repair":
            assert work.is_provisional and measured[work.wall] < work.year
    assert make_programme(walls, given) == programme


@settings(max_examples=40)
@given(cases(urgent_shares=[0]))
def test_the_stated_risk_is_that_of_the_listed_works(case):
    walls, given = case
    programme = make_programme(walls, given)
    works = {w.wall: (w.treatment, w.year - given.first_year) for w in programme.works if w.treatment}
    risks = [risk_by_definition(asset, given, *works.get(number, ())) for number, asset in enumerate(walls)]
    assert programme.risk == pytest.approx(sum(risks), abs=1e-6)


@settings(max_examples=80)
@given(cases(), st.sampled_from([1.001, 1.05, 1.5, 4]))
def test_more_money_is_no_worse_beyond_the_stated_gap_unless_it_serves_an_urgent_wall_sooner(case, factor):
    walls, given = case
    less = make_programme(walls, given)
    more = make_programme(walls, replace(given, budgets=tuple(factor * each for each in given.budgets)))

    def urgent_years(programme):
        works = [work for work in programme.works if walls[work.wall].status == "critical"]
        return {(work.wall, work.treatment is None): work.year for work in works}

    before, after = urgent_years(less), urgent_years(more)
    if before == after:
        assert more.risk <= less.risk * (1 + more.gap_pct / 100) + 1e-6
    else:
        assert any(year < before.get(work, math.inf) for work, year in after.items())


def test_a_large_programme_is_within_one_percent_of_its_bound():
    walls = inventory(2500)
    programme = make_programme(walls, terms(share_of_value(walls, 0.015), 20, inflation_pct=3))
    assert 0 < programme.gap_pct < 1
    assert programme.risk < 0.9 * programme.risk_worst_first


def test_the_spread_of_a_forecast_counts_and_not_its_middle_alone():
    sure, unsure = wall(left_yr=8), wall(left_yr=8, spread_yr=12)
    given = replace(terms(0), budgets=(100_000, 0, 0, 0, 0))
    assert done(make_programme([sure, unsure], given)) == [(1, 2030, "replace")]


def test_spare_money_rebuilds_no_wall_that_is_far_from_its_end_or_only_poor():
    walls = [wall(30, spread_yr=25), wall(60, 40, is_poor=True, treatments=TREATMENTS), wall(14, 10), wall(7)]
    assert done(make_programme(walls, terms(10**9))) == [
        (1, 2030, "repair"),
        (2, 2034, "replace"),  # as soon as it is near its end
        (3, 2037, "replace"),  # its end is sure, so nothing is gained by going sooner
    ]


def test_an_urgent_wall_is_funded_though_the_money_would_do_more_elsewhere():
    urgent = wall(status="critical")
    programme = make_programme([*[wall(weight=4, face_area_m2=20)] * 5, urgent], terms(100_000, 1))
    assert done(programme) == [(5, 2030, "replace")]


def test_urgent_walls_wait_in_order_and_say_why_they_are_unfunded():
    walls = [
        wall(status="critical", weight=1),
        wall(status="critical", weight=2),
        wall(status="critical", weight=3),
        wall(status="critical", face_area_m2=101),
        wall(status="critical", face_area_m2=None),
        wall(status="critical", treatments=(REPAIR,)),
    ]
    programme = make_programme(walls, terms(100_000, 2))
    assert done(programme) == [(2, 2030, "replace"), (1, 2031, "replace")]
    assert hindrances(programme) == {0: "no_money", 3: "over_budget", 4: "no_area", 5: "no_treatment"}


@pytest.mark.parametrize(("budget", "kind"), [(99_999, "reinforce"), (100_000, "replace")])
def test_an_urgent_wall_trades_up_where_the_cheaper_work_would_not_last(budget, kind):
    programme = make_programme([wall(status="critical", treatments=TREATMENTS)], terms(budget, 20))
    assert done(programme) == [(0, 2030, kind)]


@pytest.mark.parametrize("status", ["critical", "near_end"])
def test_a_wall_flagged_on_national_rates_is_measured_first_and_its_cost_is_kept_apart(status):
    walls = [wall(status=status, is_unmeasured=True)]
    programme = make_programme(walls, terms(10**6, 3))
    assert done(programme) == [(0, 2030, "measure"), (0, 2031, "replace")]
    assert [(year.spent, year.reserved) for year in programme.years] == [(5000, 0), (0, 100_000), (0, 0)]
    assert hindrances(make_programme(walls, terms(10**6, 1))) == {0: "unmeasured"}


def test_measuring_leaves_money_for_walls_that_are_known_to_need_it():
    programme = make_programme([wall(face_area_m2=10), *[wall(is_unmeasured=True)] * 9], terms(20_000, 1))
    assert done(programme) == [(0, 2030, "replace"), (1, 2030, "measure"), (2, 2030, "measure")]


def test_committed_work_is_paid_first_at_its_own_price_and_late_work_at_once():
    walls = [
        wall(90, commitment=Commitment(REPLACE, -2, 70_000), face_area_m2=None),
        wall(commitment=Commitment(REINFORCE, 2)),
        wall(status="critical", face_area_m2=50),
    ]
    programme = make_programme(walls, terms(100_000, 3, inflation_pct=10))
    assert [(work.wall, work.year, work.cost) for work in programme.works] == [
        (0, 2030, 70_000),
        (2, 2031, 55_000),
        (1, 2032, 60_500),
    ]
    with pytest.raises(InputError, match=r"committed for 2030 costs 70,000, .* budget of 69,999"):
        make_programme(walls, terms(69_999))


def test_a_wall_that_gets_only_a_repair_is_still_listed():
    programme = make_programme(
        [wall(5, is_poor=True, treatments=TREATMENTS), wall(weight=4)],
        replace(terms(0), budgets=(115_000, *[0] * 6)),
    )
    assert (done(programme), hindrances(programme)) == (
        [(0, 2030, "repair"), (1, 2030, "replace")],
        {0: "one_work"},
    )


def test_a_committed_repair_does_not_pass_for_clearing_an_urgent_wall():
    programme = make_programme([wall(status="critical", commitment=Commitment(REPAIR, 0))], terms(10**6))
    assert hindrances(programme) == {0: "committed"}
    assert programme.years[-1].outlook.statuses["critical"] == 1


def test_the_outlook_follows_each_stated_life_and_each_work():
    walls = [
        wall(status="near_end"),
        wall(11, status="watch", face_area_m2=900),
        wall(life=None, status="unknown", is_poor=True, treatments=(Treatment("Patch", "repair", 10, 2),)),
    ]
    programme = make_programme(walls, replace(terms(0), budgets=(1000, 100_000, *[0] * 10)))
    assert (programme.today.backlog, programme.today.backlog_walls) == (101_000, 2)
    backlogs = [year.outlook.backlog for year in programme.years]
    assert backlogs == [100_000, 0, *[1000] * 9, 901_000]
    statuses = [{s: n for s, n in year.outlook.statuses.items() if n} for year in programme.years[:2]]
    assert statuses == [{"near_end": 1, "watch": 1, "unknown": 1}, {"good": 1, "near_end": 1, "unknown": 1}]


def test_the_least_steady_budget_holds_the_backlog_and_the_next_amount_below_does_not():
    # Four walls come to their end in five years, so it takes one replacement a year.
    walls = [wall(left_yr) for left_yr in (-1, 1, 2, 3, 4)]
    assert least_steady_budget(walls, terms(0, 5)) == (100_000, 100_000, 0)
    assert least_steady_budget([wall(-1), wall(40)], terms(0, 5)) == (0, 100_000, 0)
    assert least_steady_budget([wall(-1, status="critical")], terms(0, 5)) == (0, 100_000, 1)

    walls = inventory(150)
    budget, backlog, _ = least_steady_budget(walls, terms(0, 15, inflation_pct=2))
    step = 10 ** (len(str(budget - 1)) - 2)
    enough, too_little = (
        make_programme(walls, terms(amount, 15, inflation_pct=2)) for amount in (budget, budget - step)
    )
    assert enough.years[-1].outlook.backlog <= enough.today.backlog == backlog
    assert too_little.years[-1].outlook.backlog > backlog


def test_no_walls_give_an_empty_programme():
    programme = make_programme([], terms(1000, 2))
    assert (programme.works, programme.risk, programme.gap_pct, len(programme.years)) == ([], 0, 0, 2)
    assert least_steady_budget([], terms(0)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: terms(-1), "budget: must be from 0"),
        (lambda: terms(math.nan), "budget: must be from 0"),
        (lambda: terms(1, 51), "years: must be from 1 to 50; got 51"),
        (lambda: terms(1, 0), "years: must be from 1 to 50; got 0"),
        (lambda: terms(1, inflation_pct=-1), "inflation_pct"),
        (lambda: wall(face_area_m2=0), "face_area_m2"),
        (lambda: wall(life=Life(math.nan, 0, 0, 1)), "left_yr"),
        (lambda: make_programme([wall(treatments=TREATMENTS * 100)] * 1000, terms(1, 50)), "too many"),
    ],
)
def test_bad_input_is_refused_by_name(make, message):
    with pytest.raises(InputError, match=message):
        make()
