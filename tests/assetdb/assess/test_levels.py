from dataclasses import replace

import pytest

from assetdb.calculators import calculate
from assetdb.facts import Level, Section, SectionedWall, Strength
from tests.assetdb.assess.walls import assess, at, cell, lpr, several, strips, wall

GEOMETRY = {"height_m": 6, "reinforcement_length_m": 7, "panel_width_m": 1.5, "unit_weight_kn_m3": 19.6}
GEOMETRY |= {"friction_deg": 34, "retained_friction_deg": 30}
DEPTHS = [0.375 + 0.75 * place for place in range(8)]
STEEL = {"width_mm": 50, "thickness_mm": 4}


def section(counts=(4,) * 8, code="A", **fields):
    levels = [Level(depth, "R1", count) for depth, count in zip(DEPTHS, counts, strict=False)]
    return Section(code, **GEOMETRY | fields, levels=levels)


def sectioned(*sections, steels=None, elements=(), yield_mpa=448, built="2004"):
    steels = steels or [strips(**STEEL)]
    strengths = [Strength(steel.code, yield_mpa) for steel in steels]
    return SectionedWall(
        "mse",
        built,
        reinforcements=steels,
        elements=list(elements),
        sections=list(sections),
        strengths=strengths,
    )


def test_the_weakest_level_governs_and_is_named_at_the_calculators_age():
    counts = [4] * 6 + [2, 4]
    case = GEOMETRY | STEEL | {"shape": "strip", "yield_mpa": 448, "depths_m": DEPTHS, "provided": counts}
    alone = calculate(
        "mse-wall", case | {"steel_loss_um": 0, "metal": "galvanized", "fill": "good", "age_yr": 22}
    )
    weak = section(counts, "B")
    result = assess(sectioned(section(), weak, steels=[strips(**STEEL, allowance_um=1200)]))
    assert result.governed_by == "yield at level 7 of section B, 4.88 m deep"
    assert result.remaining_life_yr == pytest.approx(alone["age_at_target_yr"] - 22, abs=0.02)
    assert result.reinforcements[0].p_limit_now == pytest.approx(alone["levels"][6]["p_yield"], rel=1e-3)


def test_strong_levels_leave_the_life_as_it_was():
    result, before = assess(sectioned(section((8,) * 8))), assess(wall(built="2004"))
    assert (result.status, result.remaining_life_yr) == ("good", before.remaining_life_yr)
    assert any(reason.startswith("Against yield") for reason in result.reasons)


@pytest.mark.parametrize(("yield_mpa", "status"), [(400, "near_end"), (280, "critical")])
def test_a_one_in_ten_chance_of_yield_now_is_critical(yield_mpa, status):
    result = assess(sectioned(section((4,) * 7 + (1,)), yield_mpa=yield_mpa))
    assert (result.status, result.reinforcements[0].p_limit_now >= 0.1) == (status, status == "critical")
    assert "level 8 of section A" in result.governed_by


def test_the_walls_own_readings_move_the_age_at_yield():
    ages = [
        assess(sectioned(section(), elements=found, built="1984")).reinforcements[0].age_at_target_yr
        for found in ([], several(4, lpr(12), cell(-550)))
    ]
    assert ages[1] < ages[0] - 20


@pytest.mark.parametrize(
    ("faulty", "said"),
    [
        (sectioned(section(())), "Section A has no levels"),
        (sectioned(section((4,) * 7 + (None,))), "at 5.62 m deep: no count is on record"),
        (sectioned(section(), yield_mpa=None), "reinforcement R1 has no usable yield strength"),
        (sectioned(section(), steels=[strips()]), "reinforcement R1 has no usable width"),
        (sectioned(section(height_m=3)), "below the base"),
        (
            sectioned(
                section(),
                steels=[
                    strips(retired_on=at(40), quantity=900),
                    strips(code="R2", installed="2024", quantity=900),
                ],
            ),
            "R1 is retired",
        ),
        (
            sectioned(section((12,) * 8), steels=[strips(kind="grid", diameter_mm=12)]),
            "no usable wire spacing",
        ),
        (
            sectioned(section((2,) + (4,) * 7, reinforcement_length_m=3.4)),
            "pullout capacity is below demand at 0.38 m",
        ),
    ],
)
def test_what_cannot_be_checked_or_falls_short_is_said_and_is_never_good(faulty, said):
    result = assess(faulty)
    assert result.status == "watch"
    assert said in " ".join(result.reasons)


def test_a_gap_hides_no_other_level_or_section():
    result = assess(sectioned(section(height_m=3), section((None,) * 7 + (1,), "B"), yield_mpa=200))
    assert (result.status, "level 8 of section B" in result.governed_by) == ("critical", True)
    assert "below the base" in str(result.missing) and "no count" in str(result.missing)


def test_short_pullout_is_told_even_where_no_life_can_be():
    result = assess(replace(sectioned(section((2,) + (4,) * 7, reinforcement_length_m=3.4)), built=""))
    assert (result.status, "pullout capacity is below demand" in str(result.reasons)) == ("unknown", True)
