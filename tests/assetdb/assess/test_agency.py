"""The agency's own settings, and what they may not hide."""

from dataclasses import replace
from random import Random

import pytest
from scipy.special import ndtr, ndtri

from assetdb.assess import assess_walls
from assetdb.assess.chart import chart_for
from assetdb.corrosion import service_life
from assetdb.facts import FillLimits, Inspection, Policy, Sample, Shift
from tests.assetdb.assess.random_walls import random_wall, worsenings
from tests.assetdb.assess.test_laws import is_better, summary
from tests.assetdb.assess.walls import TODAY, assess, at, cell, element, look, slow, strips, wall

CALTRANS = {
    "galvanized_model": "caltrans_neutral",
    "design_life_yr": 50,
    "fill_limits": FillLimits(2000, 5.5, 10, 250, 500),
}


def shifted(score, least_ohm_cm=0):
    return {"shifts": dict.fromkeys(("galvanized", "plain"), Shift(score, least_ohm_cm, at(41)))}


def aged(age_yr, ohm_cm=5000, elements=(), **fields):
    return wall(elements, strips([ohm_cm], zinc_um=86), built=str(TODAY.year - age_yr), **fields)


@pytest.mark.parametrize("ohm_cm", [5000, 3300])
@pytest.mark.parametrize("score", [0.8, -0.5])
def test_a_shift_moves_an_unmeasured_wall_along_the_chart_and_is_named(score, ohm_cm):
    result, rates = assess(aged(10, ohm_cm), **shifted(score)), chart_for(ohm_cm).rates(86)
    end_yr = service_life.ages_at([rates], 708, ndtr(ndtri(0.05) - score)).item()
    assert result.remaining_life_yr == pytest.approx(end_yr - 10, abs=0.03)
    assert result.basis == "population" and "the agency's adopted rates" in result.reasons[0]
    assert any(f"adopted on {at(41)}" in text for text in result.assumptions)
    own = result.reinforcements[0].site_rates
    assert service_life.ages_at([own], 708, 0.05).item() == pytest.approx(end_yr, abs=0.03)


def test_a_shift_is_not_used_before_its_day_or_for_the_other_metal():
    assert assess(wall(), at(40), **shifted(1)) == assess(wall(), at(40))
    assert assess(wall(), shifts={"plain": Shift(1, 0, at(41))}) == assess(wall())


def test_one_slow_reading_does_not_clear_a_wall_of_an_adverse_shift_and_many_do():
    assert assess(wall(), **shifted(1)).flagged
    assert assess(wall([element(cell(-900))]), **shifted(1)).flagged
    assert assess(wall(slow(8)), **shifted(1)).status == "good"


@pytest.mark.parametrize(
    "facts",
    [wall(slow(1)), wall([element(look(steel_loss_um=300))]), wall([], strips([])), aged(20, 3900)],
    ids=["read", "dug", "fill assumed", "fill worse than was measured"],
)
def test_a_favourable_shift_is_only_for_unread_walls_like_those_measured(facts):
    assert assess(facts, **shifted(-1, least_ohm_cm=4000)) == assess(facts)


def test_a_wall_that_a_favourable_shift_unflags_is_watched_says_why_and_is_due_a_reading():
    before, after = assess(aged(62)), assess(aged(62), **shifted(-1))
    assert (before.status, after.status, after.remaining_life_yr > 25) == ("near_end", "watch", True)
    assert after.reasons[0].endswith("the steel would be near or past its end.")
    assert after.reading_due_on <= TODAY


def test_a_wall_that_a_favourable_shift_makes_good_says_so():
    result = assess(aged(50), **shifted(-1))
    assert result.status == "good" and result.reasons[1].endswith("the steel would be watched.")


@pytest.mark.parametrize(
    "facts",
    [aged(60, 1700), aged(62, stray_current=True), aged(62, inspections=[Inspection(at(41), facing="poor")])],
    ids=["critical", "doubted", "rated poor"],
)
def test_a_favourable_shift_lifts_no_critical_wall_nor_a_flagged_one_with_a_doubt(facts):
    before, after = assess(facts), assess(facts, **shifted(-1))
    assert after.flagged and after.steel_status == before.steel_status and summary(after) == summary(before)


@pytest.mark.parametrize(
    "policy", [shifted(0.8), shifted(-1, 2000) | CALTRANS], ids=["adverse", "favourable"]
)
@pytest.mark.parametrize("kind", ["strip", "sectioned"])
def test_under_any_settings_a_worse_fact_betters_nothing_and_no_flagged_wall_turns_good(kind, policy):
    draw = Random(kind)
    walls = [random_wall(draw, kind) for _ in range(4 if kind == "sectioned" else 14)]
    for steel in (steel for one in walls[::2] for steel in one.reinforcements):
        steel.allowance_um = None
    walls += [replace(one, elements=[]) for one in walls]
    pairs = [(place, *worse) for place, one in enumerate(walls) for worse in worsenings(draw, one, 5)]
    before = assess_walls(walls, Policy(**policy), TODAY)
    after = assess_walls([worse for _, _, worse in pairs], Policy(**policy), TODAY)
    bettered = [
        (name, summary(before[place]), summary(result))
        for (place, name, _), result in zip(pairs, after, strict=True)
        if is_better(before[place], result)
    ]
    assert bettered == []
    national = assess_walls(walls, Policy(), TODAY)
    moves = {(old.status, new.status) for old, new in zip(national, before, strict=True)}
    assert {new for old, new in moves if old == "critical"} <= {"critical"}
    assert ("near_end", "good") not in moves
    assert before != national


def test_the_agencys_model_gives_the_design_loss_and_the_assumed_allowance():
    result = assess(wall([], strips(allowance_um=None)), **CALTRANS)
    assert (result.nominal_model, result.design_life_yr, result.allowance_um) == (
        "caltrans_neutral",
        50,
        1120,
    )
    assert assess(wall(), **CALTRANS).remaining_life_yr == assess(wall()).remaining_life_yr


def test_an_assumed_allowance_of_the_agencys_does_not_excuse_a_measured_loss():
    facts = wall([element(look(steel_loss_um=750))], strips(allowance_um=None))
    result = assess(facts, **CALTRANS)
    assert (result.status, result.allowance_um) == ("critical", 708)


def test_fill_is_held_against_the_agencys_limits_and_they_move_no_forecast():
    def assessed(**results):
        facts = wall([], strips(samples=[Sample(**results)]))
        own = assess(facts, **CALTRANS | {"galvanized_model": "stuttgart"})
        assert (own.remaining_life_yr, own.fill_class) == (
            assess(facts).remaining_life_yr,
            assess(facts).fill_class,
        )
        return own.nominal_model, " ".join(own.reasons)

    model, reasons = assessed(resistivity_ohm_cm=2500, chloride_ppm=200)
    assert model == "stuttgart" and "within the agency's limits" in reasons
    model, reasons = assessed(resistivity_ohm_cm=1500, ph=5.2)
    assert model == "caltrans_neutral" and "with a mean resistivity of 1,500 Ω·cm and a pH of 5.2" in reasons
