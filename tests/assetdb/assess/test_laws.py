"""The laws that every verdict obeys, on seeded random walls of every kind."""

import itertools
import json
import math
import os
from copy import deepcopy
from dataclasses import asdict, replace
from random import Random

import pytest
from scipy.special import ndtr

from assetdb.assess import assess_walls
from assetdb.assess.chart import ROWS_OHM_CM, chart_for
from assetdb.corrosion import service_life
from assetdb.facts import Policy, Reinforcement, Repair, Sample
from tests.assetdb.assess.random_walls import (
    KINDS,
    random_wall,
    with_a_sound_element,
    work_on_a_part,
    worsenings,
)
from tests.assetdb.assess.walls import TODAY, assess, at, cell, element, life, look, lpr, slow, strips, wall

SEED = int(os.environ.get("LAWS_SEED", "1"))
# An unknown wall is not shown as good, so it counts as a watched one does.
SEVERITY = {"good": 0, "not_applicable": 0, "watch": 1, "unknown": 1, "near_end": 2, "critical": 3}
ROUNDING_YR = 0.021  # a life and an age are each rounded to 0.01


def walls_of(kind, count=120):
    draw = Random(f"{kind} {SEED}")
    return draw, [random_wall(draw, kind) for _ in range(count // 3 if kind == "sectioned" else count)]


def results(walls, as_of=TODAY, **policy):
    found = assess_walls(walls, Policy(**policy), as_of)
    assert not [result.reasons for result in found if "calculation failed" in str(result.reasons)]
    return found


def lives_longer(before, after):
    lives = before.remaining_life_yr, after.remaining_life_yr
    return None not in lives and lives[1] > lives[0] + ROUNDING_YR


def is_better(before, after):
    milder = SEVERITY[after.status] < SEVERITY[before.status]
    return milder or before.flagged > after.flagged or lives_longer(before, after)


def summary(result):
    return result.status, result.remaining_life_yr, result.reasons[0]


@pytest.mark.parametrize("zinc_um", [86, 17, 0])
@pytest.mark.parametrize("ohm_cm", [*ROWS_OHM_CM, 300, 2500, 9000, 40_000])
def test_with_no_evidence_the_life_is_that_of_the_charts_rates(ohm_cm, zinc_um):
    result, rates = assess(wall([], strips([ohm_cm], zinc_um=zinc_um))), chart_for(ohm_cm).rates(zinc_um)
    shares, ages = service_life.forecast([rates], 708, [42, 75], [0.01, 0.05, 0.5])
    assert result.remaining_life_yr == pytest.approx(ages[0, 1] - 42, abs=0.01)
    assert (result.basis, result.reinforcements[0].site_rates) == ("population", rates)
    if ohm_cm in ROWS_OHM_CM:
        assert [result.p_exceeded_now, result.p_exceeded_at_design_life] == pytest.approx(shares[0], rel=1e-6)
        assert [result.age_p01_yr, result.age_p50_yr] == pytest.approx(ages[0, ::2].clip(max=192), abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "policy", [{}, {"end_of_life_pct": 20, "cautious_steel_rate": True}], ids=["usual", "own"]
)
def test_making_one_fact_worse_never_betters_the_verdict(kind, policy):
    draw, walls = walls_of(kind)
    pairs = [(place, *worse) for place, one in enumerate(walls) for worse in worsenings(draw, one, 10)]
    before, after = results(walls, **policy), results([worse for _, _, worse in pairs], **policy)
    bettered, worsened = [], 0
    for (place, name, _), result in zip(pairs, after, strict=True):
        worsened += is_better(result, before[place])
        if is_better(before[place], result):
            bettered.append((place, name, summary(before[place]), summary(result)))
    assert bettered == []
    assert worsened > len(pairs) / 20


@pytest.mark.parametrize("kind", KINDS)
def test_the_passing_of_time_never_betters_the_verdict(kind):
    _, walls = walls_of(kind)
    by_year = [results(walls, at(age)) for age in (42, 43, 48, 58, 75)]
    for earlier, later in itertools.pairwise(by_year):
        assert [
            (summary(a), summary(b)) for a, b in zip(earlier, later, strict=True) if is_better(a, b)
        ] == []


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_readings_greater_age_and_thinner_zinc_never_better_the_verdict(kind):
    draw, walls = walls_of(kind)
    walls = [replace(one, elements=[]) for one in walls]
    older = [replace(one, built=str(int(one.built) - draw.randint(1, 15))) for one in walls]
    thinner = deepcopy(walls)
    for steel in (steel for one in thinner for steel in one.reinforcements if steel.metal == "galvanized"):
        steel.zinc_um = draw.choice([80, 40, 5, 0])
    for worse in (older, thinner):
        pairs = zip(results(walls), results(worse), strict=True)
        assert [(summary(a), summary(b)) for a, b in pairs if is_better(a, b)] == []


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "gravity"])
def test_an_element_found_intact_or_with_no_loss_never_shortens_the_life(kind):
    draw, walls = walls_of(kind)
    pairs = zip(results(walls), results([with_a_sound_element(draw, one) for one in walls]), strict=True)
    assert [(summary(a), summary(b)) for a, b in pairs if lives_longer(b, a)] == []


@pytest.mark.parametrize("kind", ["strip", "sectioned", "bolt"])
def test_coupons_never_lengthen_a_life(kind):
    draw, walls = walls_of(kind)
    more = []
    for one in walls:
        coupons = [replace(each, role="coupon") for each in random_wall(draw, kind).elements]
        one.elements = [each for each in one.elements if each.role != "coupon"]
        more.append(replace(one, elements=one.elements + coupons))
    pairs = zip(results(walls), results(more), strict=True)
    assert [(summary(a), summary(b)) for a, b in pairs if lives_longer(a, b)] == []


@pytest.mark.parametrize("kind", KINDS)
def test_neither_work_on_a_part_nor_work_yet_to_come_changes_the_verdict(kind):
    draw, walls = walls_of(kind, 45)
    to_come = Repair(at(43), "replace", 100, resolves_inspections=True)
    worked_on = [replace(one, repairs=[*one.repairs, work_on_a_part(draw), to_come]) for one in walls]
    assert list(map(summary, results(worked_on))) == list(map(summary, results(walls)))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "repaired"])
def test_after_a_replacement_nothing_depends_on_the_old_wall(kind):
    _, walls = walls_of(kind, 45)
    replaced = results([replace(one, repairs=[Repair(TODAY, "replace", 100)]) for one in walls])
    assert len(set(map(summary, replaced))) == 1
    assert not any(result.flagged or result.status == "good" for result in replaced)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("gravity", "repaired")])
def test_retiring_all_the_steel_for_a_little_never_betters_the_verdict(kind):
    _, walls = walls_of(kind, 45)
    few = Reinforcement(
        "new", "strip", "galvanized", "2025", quantity=4, samples=[Sample(resistivity_ohm_cm=2e4)]
    )
    patched = []
    for one in walls:
        for steel in one.reinforcements:
            steel.quantity = 2000
        retired = [replace(steel, retired_on=at(41)) for steel in one.reinforcements]
        patched.append(replace(one, reinforcements=[*retired, few]))
    pairs = zip(results(walls), results(patched), strict=True)
    assert [(summary(a), summary(b)) for a, b in pairs if is_better(a, b)] == []


@pytest.mark.parametrize("metal", ["galvanized", "plain"])
def test_five_per_cent_on_a_resistivity_moves_a_life_by_under_five_years(metal):
    steels = [strips([300 * 1.05**step], metal=metal, allowance_um=None) for step in range(100)]
    lives = [result.remaining_life_yr for result in results([wall([], steel) for steel in steels])]
    steps = [higher - lower for lower, higher in itertools.pairwise(lives)]
    assert 0 <= min(steps) < 0.5 < max(steps) < 5


@pytest.mark.parametrize("records", [(lpr(0.5), cell(-900)), (lpr(6), cell(-550)), (look(steel_loss_um=90),)])
def test_a_hundred_readings_of_one_element_weigh_as_one(records):
    assert life([element(*records * 100), *slow(3)]) == life([element(*records), *slow(3)])


def test_a_late_rise_is_not_averaged_away():
    steady = [lpr(0.5, age) for age in range(10, 41)]
    assert life([element(*steady, lpr(30, 41))]) == life([element(lpr(30, 41))]) < life()
    sound = [look(age, zinc_state="intact") for age in range(10, 41)]
    assert life([element(*sound, look(41, steel_loss_um=200))]) == life(
        [element(look(41, steel_loss_um=200))]
    )


@pytest.mark.parametrize("bad", [lpr(30), cell(-500), look(steel_loss_um=900), look(broken=True)])
def test_evidence_that_is_later_or_excluded_is_not_used(bad):
    assert assess(wall([element(bad)])).basis == "site"
    assert assess(wall([element(bad)]), at(36)) == assess(wall([element()]), at(36))
    excluded = assess(wall([element(replace(bad, excluded_reason="Lead was cut"))]))
    assert (excluded.remaining_life_yr, excluded.basis, excluded.last_reading_on) == (
        life(),
        "population",
        None,
    )
    [use] = excluded.reinforcements[0].evidence
    assert (use.used, use.why) == (False, "Excluded: Lead was cut.")


@pytest.mark.parametrize("kind", KINDS)
def test_the_range_holds_the_life_and_no_life_is_over_150_years(kind):
    for result in results(walls_of(kind)[1]):
        if result.remaining_life_yr is not None:
            assert (
                result.remaining_life_low_yr
                <= result.remaining_life_yr
                <= result.remaining_life_high_yr
                <= 150
            )


@pytest.mark.parametrize("elements", [1, 4, 20])
def test_on_walls_drawn_from_the_chart_about_one_element_in_twenty_is_past_the_stated_life(elements):
    draw, national = Random(elements), chart_for(20_000).plain_steel
    sd = national.log_sd / math.sqrt(2)
    means = [draw.gauss(national.log_mean, sd) for _ in range(500)]
    steel = strips([20_000], metal="plain", allowance_um=1829)
    walls = []
    for mean in means:
        losses_um = [37 * draw.lognormvariate(mean, sd) for _ in range(elements)]
        walls.append(wall([element(look(steel_loss_um=loss_um)) for loss_um in losses_um], steel))
    pairs = zip(means, results(walls), strict=True)
    shares = [ndtr((mean - math.log(1829 / (42 + result.remaining_life_yr))) / sd) for mean, result in pairs]
    # With many elements, the worst one's own end makes the life shorter than that.
    assert 0.02 <= sum(shares) / len(shares) <= 0.06


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_does_not_depend_on_its_batch_and_holds_only_plain_finite_numbers(kind):
    _, walls = walls_of(kind, 24)
    for one, result in zip(walls, results(walls), strict=True):
        assert summary(result) == summary(assess(one))
        json.dumps(asdict(result), allow_nan=False, default=type(TODAY).isoformat)
        assert "np." not in repr(result)
