"""Status, defaults and wording, above all where a bad wall could pass for good."""

import re
from datetime import date
from math import inf, nan

import pytest

from assetdb.assess import RULES, assess_walls
from assetdb.assess.member import Limit
from assetdb.errors import InputError
from assetdb.facts import Observation, Policy, Reading, Reinforcement, Sample, Wall
from tests.assetdb.assess.walls import (
    TODAY,
    assess,
    at,
    cell,
    element,
    life,
    look,
    lpr,
    slow,
    strips,
    wall,
)

BAD = strips([500], code="bad")
GEOGRID = Reinforcement("G", "geosynthetic")
RETIRED = strips([500], retired_on=at(30), quantity=2000)
REPAIR = strips(code="R2", installed="2014", quantity=2000)


@pytest.mark.parametrize(
    ("facts", "status"),
    [
        (Wall(), "unknown"),
        *[(Wall(kind), "unknown") for kind in ("mse", "anchored", "rock_cut", "other")],
        (Wall("gravity"), "not_applicable"),
        (Wall("cantilever"), "not_applicable"),
        (Wall("gravity", elements=[element(lpr(30))]), "unknown"),
        (wall([], BAD, kind="gravity"), "critical"),
        (wall([], BAD, in_service=False), "not_applicable"),
        (wall([], GEOGRID), "not_applicable"),
        (wall([], GEOGRID, RETIRED), "critical"),
        (wall([], GEOGRID, kind="anchored"), "unknown"),
        (wall([], GEOGRID, BAD), "critical"),
        (wall([], RETIRED), "critical"),
        (wall([element(look(29, broken=True))], RETIRED, REPAIR), "good"),
        (wall([element(look(29, broken=True), reinforcement=None)], RETIRED, REPAIR), "good"),
        (wall([element(look(35, broken=True), reinforcement=None)], RETIRED, REPAIR), "critical"),
        (wall([], strips(kind="")), "good"),
        (wall([], strips(kind=""), kind="anchored"), "unknown"),
        *[
            (wall([], strips(kind=kind, allowance_um=None)), "unknown")
            for kind in ("soil_nail", "rock_bolt", "ground_anchor")
        ],
        (wall(built=""), "unknown"),
        (wall([], strips(metal="")), "unknown"),
        (wall([], strips(), strips(code="R2", metal="")), "unknown"),
        (wall([], strips(metal=""), BAD), "critical"),
        (wall(slow(8), strips([])), "watch"),
        (wall([], strips(samples=[Sample(ph=7, chloride_ppm=10)])), "watch"),
        (wall([], strips(samples=[Sample(ph=4)])), "critical"),
        (wall([], strips(samples=[Sample(chloride_ppm=200)], allowance_um=9000)), "watch"),
    ],
)
def test_a_wall_has_the_status_its_facts_call_for(facts, status):
    result = assess(facts)
    assert result.status == status
    assert result.flagged == (status == "critical")
    assert result.reasons
    assert result.next_action
    if status == "unknown":
        assert result.remaining_life_yr is None
        assert result.missing[0] in result.reasons[0]


@pytest.mark.parametrize(
    "seen",
    [
        look(broken=True),
        look(steel_loss_um=708),
        look(pit_depth_um=1416),
        look(uniform_loss_um=354),
        look(initial_thickness_mm=4, remaining_thickness_mm=2.584),
        look(remaining_diameter_mm=0),
        look(strength_loss_pct=100),
        look(broken=True, pit_depth_um=nan),
        Observation(date(1984, 2, 1), steel_loss_um=708),
    ],
)
@pytest.mark.parametrize(
    ("steel", "built"),
    [
        (strips(), "1984"),
        (strips(), ""),
        (strips(), "last spring"),
        (strips(metal="", allowance_um=None), ""),
        (strips(kind="soil_nail"), "1984"),
        (strips([nan]), "1984"),
    ],
)
def test_measured_loss_at_the_allowance_is_critical_whatever_else_is_unknown(seen, steel, built):
    result = assess(wall([*slow(8), element(seen, code="9")], steel, built=built))
    assert (result.status, result.basis, result.flagged) == ("critical", "site", True)
    assert result.reasons[0].startswith("Element A/9")
    assert result.remaining_life_yr is None or result.remaining_life_yr < 0
    assert "engineer" in result.next_action


def test_a_broken_element_is_critical_with_no_reinforcement_on_record():
    result = assess(Wall("mse", elements=[element(look(broken=True))]))
    assert (result.status, result.reinforcements, result.governing_reinforcement) == ("critical", [], None)


@pytest.mark.parametrize("day", [date(1984, 2, 1), date(1984, 7, 1)])
def test_bad_news_from_before_the_first_of_july_of_the_year_built_counts(day):
    for record in (Observation(day, steel_loss_um=100), Reading(day, "lpr", rate_um_yr=400)):
        assert assess(wall([element(record)])).flagged


@pytest.mark.parametrize(
    "seen", [look(strength_loss_pct=30), look(remaining_thickness_mm=2), look(remaining_diameter_mm=5)]
)
def test_a_loss_that_cannot_be_converted_leaves_the_wall_unknown_or_worse(seen):
    result = assess(wall([*slow(8), element(seen)]))
    assert (result.status, result.remaining_life_yr) == ("unknown", None)
    assert "initial" in result.missing[0]
    flagged = assess(wall([element(seen)], strips([500])))
    assert (flagged.status, "initial" in flagged.missing[0]) == ("critical", True)


def test_an_untied_element_counts_against_each_reinforcement_it_could_be_and_is_never_trusted():
    steels = strips(), strips(code="R2"), strips(code="R3", metal="plain", allowance_um=9000)
    loose = element(look(steel_loss_um=600), reinforcement=None, metal="galvanized")
    statuses = [r.status for r in assess(wall([loose], *steels)).reinforcements]
    assert statuses == ["near_end", "near_end", "good"]
    assert life(slow(8, reinforcement=None), *steels[:2]) <= life()
    assert life(slow(8, reinforcement=None), strips(), GEOGRID) == life(slow(8))


def test_an_element_speaks_only_for_its_own_reinforcement_and_the_worst_governs():
    result = assess(wall([element(look(steel_loss_um=600), reinforcement="R2")], strips(), strips(code="R2")))
    assert [r.status for r in result.reinforcements] == ["good", "near_end"]
    assert (result.governing_reinforcement, result.status) == ("R2", "near_end")
    assert result.governed_by.startswith("element A/")


def test_what_was_not_yet_built_or_retired_is_judged_as_of_that_day():
    repaired = wall([], RETIRED, REPAIR)
    assert assess(repaired, date(1983, 12, 31)).status == "not_applicable"
    assert assess(repaired, date(1984, 2, 1)).age_yr == 0
    assert (assess(repaired, at(29)).status, assess(repaired, at(29)).governing_reinforcement) == (
        "critical",
        "R1",
    )
    assert assess(repaired).age_yr == 12
    assert assess(wall([], REPAIR), at(29)).governing_reinforcement is None


@pytest.mark.parametrize(
    ("steel", "fields", "design_life_yr", "allowance_um"),
    [
        ({}, {}, 75, 708),
        ({"fill": [500], "zinc_um": 10}, {}, 75, 708),
        ({"zinc_um": 0}, {}, 75, 708),
        ({"design_life_yr": 100}, {"design_life_yr": 50}, 100, 1008),
        ({}, {"design_life_yr": 16}, 16, 50),
        ({"thickness_mm": 3}, {}, 75, 600),
        ({"metal": "plain"}, {}, 50, 650),
        ({"metal": "plain", "thickness_mm": 10}, {}, 50, 1829),
        ({"metal": "plain", "thickness_mm": 10, "fill": [20000]}, {"marine": True}, 50, 1829),
        ({"metal": "plain", "diameter_mm": 7.6}, {}, 50, 857),
    ],
)
def test_the_default_allowance_is_what_a_designer_would_have_provided(
    steel, fields, design_life_yr, allowance_um
):
    result = assess(wall([], strips(allowance_um=None, **steel), **fields))
    assert (result.design_life_yr, round(result.allowance_um)) == (design_life_yr, allowance_um)
    assert any(f"allowance is assumed to be {allowance_um:,} µm" in text for text in result.assumptions)


def test_with_no_allowance_the_life_is_that_of_the_zinc():
    result = assess(wall([element(look(5, steel_loss_um=0))], strips(allowance_um=0)), at(5))
    assert (result.status, result.age_p05_yr) == ("watch", pytest.approx(22.9, abs=0.05))


def test_steel_with_no_zinc_corrodes_as_plain_steel_and_marine_exposure_takes_a_third():
    assert life([], strips(zinc_um=0)) == life([], strips(metal="plain"))
    assert life([], strips(metal="plain"), marine=True) == life([], strips([5000 / 3], metal="plain"))
    assert life(marine=True) == life()


def test_zinc_before_1978_is_thin_and_each_default_is_listed():
    result = assess(wall([], strips([], allowance_um=None, kind=""), built="1977"))
    assert result.reinforcements[0].national_rates.zinc_um == 17
    for word in ("strip or grid", "1 July 1977", "good", "75 years", "708 µm", "17 µm"):
        assert sum(word in text for text in result.assumptions), word
    assert (result.basis, result.fill_class) == ("assumed", None)
    assert assess(wall([], strips(zinc_um=86), built="1984-03-02", design_life_yr=75)).assumptions == []


def test_the_nominal_loss_stands_beside_the_forecast():
    result = assess(wall())
    assert (result.nominal_model, result.nominal_loss_now_um) == ("aashto", 312)
    assert (result.nominal_loss_at_design_life_um, result.end_of_life_year) == (708, 2054)


def test_agency_settings_move_the_status():
    assert assess(wall(), near_end_yr=28).status == "near_end"
    assert assess(wall(), watch_yr=28).status == "watch"
    assert assess(wall(), end_of_life_pct=1).remaining_life_yr == pytest.approx(52.07 - 42, abs=0.02)
    assert assess(wall(), cautious_steel_rate=True).status == "near_end"
    with pytest.raises(InputError, match=r"end_of_life_pct.*nan"):
        assess(wall(), end_of_life_pct=nan)


@pytest.mark.parametrize(
    ("facts", "named"),
    [
        (wall([element(lpr(nan))]), "(rate: "),
        (wall([element(lpr(-1))]), "(rate: "),
        (wall([element(cell(nan))]), "(potential: "),
        (wall([element(look(pit_depth_um=nan))]), "(pit depth: "),
        (wall([element(lpr(1), zinc_um=nan)]), "(zinc: "),
        (wall([], strips([nan])), "(resistivity: "),
        (wall([], strips(allowance_um=inf)), "(allowance: "),
        (wall([], strips(allowance_um=1.7e308, zinc_um=1.7e308)), "too large"),
        (wall([], strips(metal="brass")), "brass"),
        (wall(design_life_yr=0), "(design life: "),
        (wall(built="1984-13-01"), "built"),
        (wall([element(Reading("yesterday", "lpr"))]), "TypeError"),
    ],
)
def test_a_wall_that_cannot_be_computed_is_unknown_and_holds_up_no_other(facts, named):
    before, result, after = assess_walls([wall(), facts, wall([], BAD)], Policy(), TODAY)
    assert (before.status, result.status, after.status) == ("good", "unknown", "critical")
    assert named in result.reasons[0]
    assert not re.search(r"=(nan|inf)", repr(result))


@pytest.mark.parametrize(("age_yr", "status"), [(45, "near_end"), (500, "good"), (nan, "unknown")])
def test_the_shortest_of_several_limits_governs(monkeypatch, age_yr, status):
    def add(member):
        member.limits.append(Limit(age_yr, "another", "another limit is reached"))

    monkeypatch.setattr("assetdb.assess.RULES", [*RULES, add])
    result = assess(wall())
    assert (result.status, result.governed_by == "another") == (status, age_yr == 45)


def test_a_flag_on_national_rates_says_look_and_the_share_is_never_a_chance_of_collapse():
    result = assess(wall([], BAD))
    assert result.next_action.startswith("Go and look")
    [share] = [text for text in result.reasons if "94%" in text]
    assert "708 µm" in share
    assert "not a probability of collapse" in share


def test_a_breaking_load_without_its_strength_loss_is_never_good():
    result = assess(wall([element(look(tensile_strength_kn=2))]))
    assert result.status == "watch"
    assert "had its breaking load measured on 2021-07-01, but no loss" in result.reasons[0]
    with_its_control = element(
        look(tensile_strength_kn=110), look(tensile_strength_kn=108, strength_loss_pct=2)
    )
    assert assess(wall([with_its_control])).status == "good"


@pytest.mark.parametrize(("allowance_um", "lost_pct"), [(None, 40), (1900, 50)])
@pytest.mark.parametrize("size", [{}, {"thickness_mm": 4}, {"kind": "grid", "diameter_mm": 9}])
def test_half_of_the_section_is_critical_and_so_is_all_that_an_assumed_allowance_could_be(
    allowance_um, lost_pct, size
):
    steel = strips(metal="plain", allowance_um=allowance_um, **size)
    result = assess(wall([element(look(strength_loss_pct=lost_pct))], steel))
    assert (result.status, "had lost" in result.reasons[0]) == ("critical", True)
