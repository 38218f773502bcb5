"""The simulation behind the figures in docs/rates.md. Run it with `-s` to see them."""

from dataclasses import replace
from statistics import fmean

import pytest

from assetdb.facts import Doubt, Policy, Repair
from assetdb.survey import learning
from tests.assetdb.assess.walls import TODAY, at, element, look, lpr, several, slow, strips, wall
from tests.assetdb.survey.agencies import agency, learnt, measured

AGENCIES = 10
SURVEYS = [(how, metal) for how in ("dug", "probed") for metal in ("galvanized", "plain")]


def simulated(shift):
    found = []
    for number, (how, metal) in enumerate(SURVEYS):
        found += [learnt(agency([number, seed], shift, how, metal)) for seed in range(AGENCIES)]
    offers = [each.offered for each in found if each.offered]
    covered = sum(each.shift_low <= shift <= each.shift_high for each in found)
    mean = fmean(each.shift for each in found)
    print(f"\n{shift=}: mean {mean:.2f}, in range {covered}, offered {len(offers)} of {len(found)}")
    return found, mean, offers


@pytest.mark.parametrize("shift", [1, -1])
def test_thirty_walls_find_a_shift_of_one_deviation(shift):
    found, mean, offers = simulated(shift)
    # The prior is worth about an eighth of thirty walls, and draws the estimate in by that much.
    assert mean == pytest.approx(0.88 * shift, abs=0.08)
    assert sum(offer * shift > 0 for offer in offers) >= 0.95 * len(found)
    assert sum(each.gain > 0 for each in found) >= 0.95 * len(found)
    assert all(each.offered >= round(each.shift, 2) for each in found if each.offered)


def test_with_no_shift_it_stays_put():
    found, mean, offers = simulated(0)
    assert mean == pytest.approx(0, abs=0.08)
    assert len(offers) <= 0.1 * len(found)
    assert fmean(each.gain for each in found) < 0


def test_a_left_out_wall_gains_by_walls_like_it_and_loses_by_others():
    fast, intact = wall(several(4, look(steel_loss_um=300))), wall(several(4, look(zinc_state="intact")))
    found = learnt([intact, *[fast] * 11])
    assert found.walls[0].gain < 0 < found.walls[1].gain
    assert found.walls_predicted_better == 11
    # Alone, a wall can gain only from the wider spread, so its own readings have not moved the shift.
    assert learnt([fast]).gain < found.walls[1].gain / 2


def test_a_wall_counts_once_however_many_readings_it_has_and_a_freak_moves_little():
    usual = agency(1, 0)
    freak = wall(several(200, look(steel_loss_um=5000), lpr(300)))
    assert 0 < learnt([*usual, freak]).shift - learnt(usual).shift < 0.12


def test_a_few_walls_are_shrunk_and_offer_nothing():
    found = learnt(agency(1, 2, walls=3))
    assert 0 < found.shift < 1.6 and found.offered == 0 and "10 measured walls" in found.why


def test_slow_probes_earn_nothing_unless_they_read_zinc():
    unconfirmed = learnt([wall(several(4, lpr(0.5))) for _ in range(30)])
    assert unconfirmed.shift < -0.5 and unconfirmed.offered == 0 and "not earned" in unconfirmed.why
    assert learnt([wall(slow(4)) for _ in range(30)]).offered == learning.MOST_FAVOURABLE


def test_bad_news_that_awaits_confirmation_takes_back_a_favourable_shift():
    doubt = Doubt("direct_observations", 1, "steel_loss_um", "", "", "")
    bad = replace(wall(several(4, look(steel_loss_um=900))), doubts=[doubt])
    sound = agency(2, -1)
    without, with_doubts = learnt(sound), learnt([*sound, *[bad] * 15])
    assert with_doubts.shift == without.shift
    assert without.offered < -0.3 < with_doubts.offered


def test_a_replaced_wall_still_counts():
    lost = wall(several(3, look(30, steel_loss_um=800)), repairs=[Repair(at(35), "replace", 100)])
    [old] = measured([lost])
    assert old.elements == 3 and learning.estimate([old]).shift > 0


@pytest.mark.parametrize(
    ("facts", "why"),
    [
        (wall(slow(3, role="coupon")), "no_rate"),
        (wall(slow(3), strips([])), "unknown_fill"),
        (wall(slow(3), strips(metal="")), "incomplete"),
        (wall([element(lpr(1, excluded_reason="loose"))]), None),
    ],
)
def test_a_wall_that_says_nothing_is_counted_by_its_reason(facts, why):
    assert learning.measured(facts, 1, Policy(), TODAY) == ([], {why: 1} if why else {})
