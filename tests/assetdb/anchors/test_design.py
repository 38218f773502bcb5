import numpy as np
import pytest

from assetdb.anchors.eurocode import Measured, check_design
from assetdb.anchors.facts import Anchor
from assetdb.anchors.national import values_in_force
from assetdb.anchors.wall_loads import AnchoredWall, Level, active_load_kn_m, wall_loads
from assetdb.anchors.wall_rules import checklist
from assetdb.calculators import calculate
from assetdb.errors import InputError
from tests.assetdb.anchors.cases import outcomes

SITE = {"uls_force_kn": 500, "service_force_kn": 400, "measured_resistances_kn": [720, 690, 705]}
WALL = {
    "height_m": 10,
    "depths_m": [2.5, 6.25],
    "total_load_kn_m": 400,
    "spacing_m": 2.5,
    "inclination_deg": 15,
}
SOUND = {
    **{"tendon": "strand", "tendon_area_mm2": 420, "ultimate_mpa": 1860, "hole_diameter_mm": 150},
    **{"free_length_m": 8, "active_zone_m": 5, "spacing_m": 2.5, "cover_m": 5, "inclination_deg": 15},
    **{"design_load_kn": 500, "test_load_kn": 500, "lock_off_load_kn": 275},
}


def test_too_few_tests_are_named_and_do_not_pass():
    result = calculate("anchor-eurocode", SITE | {"measured_resistances_kn": [900, 900]})
    assert (result["uls_passes"], result["outcome"]) == (False, "failed")
    assert [c["name"] for c in result["checks"] if c["outcome"] == "failed"] == ["test_count"]


def test_method_3_needs_two_tests_and_proves_on_the_service_force():
    measured = {"measured_resistances_kn": [900, 880], "measured_sls_resistances_kn": [600, 474]}
    result = calculate("anchor-eurocode", SITE | measured | {"test_method": 3, "factor_set": "UPL"})
    assert result["design_resistance_kn"] == pytest.approx(880 / 1.4)
    assert result["sls_design_resistance_kn"] == pytest.approx(395)
    assert (result["acceptance_proof_load_kn"], result["uls_passes"], result["sls_passes"]) == (
        500,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ({}, "passed"),
        ({"structural_resistance_kn": None}, "incomplete"),
        ({"structural_resistance_kn": 539}, "failed"),
        ({"acceptance_proof_loads_kn": [600, 593]}, "failed"),
        ({"national": {"xi_uls": 1.2}}, "failed"),
        ({"national": {"least_tests": 4}}, "failed"),
        ({"national": {"check_sls": True}}, "incomplete"),
    ],
)
def test_a_design_passes_only_when_every_formula_holds(change, outcome):
    whole = SITE | {"structural_resistance_kn": 540, "acceptance_proof_loads_kn": [594]}
    assert calculate("anchor-eurocode", whole | change)["outcome"] == outcome


def test_a_test_without_a_resistance_is_not_passed_over():
    tests = [Measured("A", 900), Measured("B", 900), Measured("C", 900), Measured("D")]
    result = check_design(values_in_force(1), 500, 300, tests)
    assert result.uls_passes is None
    assert "test D" in result.checks[1].detail


@pytest.mark.parametrize("depths", [[3], [5], [2, 5, 8], [1, 3, 4.5, 7, 9]])
def test_hinge_loads_leave_no_moment_at_any_hinge(depths):
    loads = wall_loads(
        AnchoredWall(
            height_m=10, levels=[Level(d, 2, 20) for d in depths], total_load_kn_m=400, method="hinge"
        )
    )
    z = np.linspace(0, 10, 20_001)
    pressure = np.interp(z, *zip(*loads.diagram, strict=True))
    assert np.trapezoid(pressure, z) == pytest.approx(400)
    for hinge in [*depths[1:], 10]:
        held = sum(level.horizontal_load_kn_m * max(hinge - level.depth_m, 0) for level in loads.levels)
        assert held == pytest.approx(np.trapezoid(pressure * np.maximum(hinge - z, 0), z), rel=1e-5)


@pytest.mark.parametrize("method", [{}, {"method": "tributary_area"}, {"method": "hinge"}])
def test_a_single_level_takes_moments_so_that_a_900_kn_anchor_fails_at_967(method):
    result = calculate(
        "anchored-wall", WALL | method | {"depths_m": [4.5], "anchors": [{"design_load_kn": 900}]}
    )
    assert result["levels"][0]["design_load_kn"] == pytest.approx(967.3, abs=0.05)
    assert [c["name"] for c in result["levels"][0]["checks"] if c["outcome"] == "failed"] == ["design_load"]
    assert result["outcome"] == "failed"


@pytest.mark.parametrize(("depth_m", "load_kn_m"), [(5, 400), (6, 457.78), (8, 573.33)])
def test_a_single_level_below_mid_height_takes_moments_half_the_height_under_itself(depth_m, load_kn_m):
    """At 6 m, 120, 200 and 80 kN/m act at 2.67, 5.67 and 8.22 m, and the point O is at 11 m."""
    result = calculate("anchored-wall", WALL | {"depths_m": [depth_m]})
    assert result["levels"][0]["horizontal_load_kn_m"] == pytest.approx(load_kn_m, abs=0.01)
    assert result["reaction_kn_m"] == pytest.approx(400 - load_kn_m, abs=0.01)
    assert ("Figure 5-12.4" in str(result["notes"])) == (depth_m == 8)


@pytest.mark.parametrize("depths", [[3, 7], [2, 5, 8]])
def test_by_tributary_area_the_base_takes_three_sixteenths_of_its_span(depths):
    result = calculate("anchored-wall", WALL | {"depths_m": depths})
    assert result["reaction_kn_m"] == pytest.approx(3 / 16 * (10 - depths[-1]) * result["pressure_kpa"])


def test_over_a_deep_failure_surface_the_anchors_take_everything():
    result = calculate("anchored-wall", WALL | {"deep_failure_surface": True})
    assert sum(level["horizontal_load_kn_m"] for level in result["levels"]) == pytest.approx(400)
    assert result["reaction_kn_m"] == 0


def test_a_load_under_the_floor_fails_and_is_raised_to_it():
    result = calculate("anchored-wall", WALL | {"unit_weight_kn_m3": 18, "friction_angle_deg": 30})
    assert result["total_load_kn_m"] == pytest.approx(1.44 * 300)
    assert result["checks"][0]["outcome"] == "failed"
    assert calculate("anchored-wall", WALL)["checks"][0]["outcome"] == "not_checked"
    assert active_load_kn_m(1, 2, 30, 30) == pytest.approx(0.75)


def test_test_and_lock_off_loads_follow_the_seismic_load_and_the_movement_allowed():
    anchors = [{"seismic_load_kn": 600, "ultimate_mpa": 1860, "tendon_area_mm2": 420}, {}]
    top, lower = calculate("anchored-wall", WALL | {"anchors": anchors, "small_movement": True})["levels"]
    assert (top["test_load_kn"], lower["test_load_kn"]) == (600, lower["design_load_kn"])
    assert top["lock_off_load_kn"] == pytest.approx(0.67 * top["design_load_kn"])
    assert top["least_tendon_area_mm2"] == pytest.approx(430.1, abs=0.1)
    assert [c["name"] for c in top["checks"] if c["outcome"] == "failed"] == ["test_stress"]


@pytest.mark.parametrize(
    ("change", "failed"),
    [
        ({}, []),
        ({"free_length_m": 4.5, "active_zone_m": 1}, ["unbonded_length"]),
        ({"free_length_m": 3.1, "active_zone_m": 1, "tendon": "bar"}, []),
        ({"active_zone_m": 6.2}, ["beyond_active_zone"]),
        ({"vertical_spacing_m": 1.5}, ["spacing"]),
        ({"hole_diameter_mm": 900}, ["spacing"]),
        ({"cover_m": 4.5}, ["cover"]),
        ({"inclination_deg": 9}, ["inclination"]),
        ({"inclination_deg": 46}, ["inclination"]),
        ({"design_load_kn": 479}, ["design_load"]),
        ({"seismic_load_kn": 510}, ["test_load"]),
        ({"test_load_kn": 586}, ["test_stress"]),
        ({"lock_off_load_kn": 335}, ["lock_off"]),
    ],
)
def test_each_rule_of_the_memo_fails_by_itself(change, failed):
    checks = checklist(Anchor(**SOUND | change), 10, 480)
    assert [check.name for check in checks if not check.passes] == failed


def test_a_rule_without_its_facts_is_not_checked():
    assert set(outcomes(checklist(Anchor(), None)).values()) == {"not_checked"}
    partial = Anchor(free_length_m=4, active_zone_m=1, spacing_m=3)
    assert set(outcomes(checklist(partial, None)).values()) == {"not_checked"}


@pytest.mark.parametrize("depths", [[6, 2], [2, 2], [10], [2, 11]])
def test_levels_out_of_order_or_off_the_wall_are_refused(depths):
    with pytest.raises(InputError, match=r"^depths_m"):
        calculate("anchored-wall", WALL | {"depths_m": depths})


@pytest.mark.parametrize(
    ("group", "outcome"),
    [
        ({"bond_spacing_m": 1.5}, "passed"),
        ({"bond_spacing_m": 1.49}, "incomplete"),
        ({"bond_spacing_m": 1.2, "group_effects": "tested"}, "incomplete"),
        ({"bond_spacing_m": 1.2, "group_effects": "tested", "prestress_checked": True}, "passed"),
        ({"bond_spacing_m": 1.2, "group_effects": "experience", "prestress_checked": True}, "passed"),
        ({"bond_spacing_m": 1.2, "group_effects": "ignored", "prestress_checked": True}, "failed"),
        ({"bond_spacing_m": 0, "group_effects": "tested", "prestress_checked": False}, "failed"),
    ],
)
def test_anchors_under_one_and_a_half_metres_apart_need_group_tests_and_a_check_of_prestress(group, outcome):
    whole = SITE | {"structural_resistance_kn": 540, "acceptance_proof_loads_kn": [594]}
    result = calculate("anchor-eurocode", whole | group)
    assert (result["outcome"], result["notes"]) == (outcome, [])
    assert "1.5 m apart are not applied" in calculate("anchor-eurocode", whole)["notes"][0]


@pytest.mark.parametrize(
    ("pressure_mpa", "outcome"), [(None, "not_checked"), (1.0, "failed"), (1.1, "passed")]
)
def test_pressure_grouting_needs_150_psi(pressure_mpa, outcome):
    anchor = Anchor(**SOUND, grouting="pressure", grout_pressure_mpa=pressure_mpa)
    assert outcomes(checklist(anchor, 10, 480))["grout_pressure"] == outcome
