"""The rules of Caltrans Memo to Designers 5-12, part IV, as a checklist on one anchor of a wall."""

from assetdb.anchors.checks import Check, lacking, not_checked, within
from assetdb.anchors.condition import LIFT_OFF_TOLERANCE
from assetdb.anchors.criteria_us import check_test_load
from assetdb.anchors.facts import Anchor
from assetdb.anchors.section import area_of
from assetdb.anchors.wall_loads import TEST_STRESS_LIMIT, lock_off_share

FIVE_FEET_M, TEN_FEET_M, FIFTEEN_FEET_M = 1.524, 3.048, 4.572
PRESSURE_GROUTED_MPA = 1.0342  # 150 psi


def checklist(
    anchor: Anchor, height_m: float | None, needed_load_kn: float | None = None, small_movement: bool = False
) -> list[Check]:
    """`needed_load_kn` is the design load that `wall_loads` gives for the anchor's level."""
    checks = [
        _unbonded_length(anchor),
        _beyond_active_zone(anchor, height_m),
        _spacing(anchor),
        _stated("cover", "cover_m", "The cover over the bond length", anchor.cover_m, "m", FIFTEEN_FEET_M),
        _stated(
            "inclination", "inclination_deg", "The inclination", anchor.inclination_deg, "degrees", 10, 45
        ),
        _design_load(anchor, needed_load_kn),
        check_test_load("test_load", anchor.test_load_kn, anchor),
        _test_stress(anchor),
        _lock_off(anchor, small_movement),
    ]
    if anchor.grouting == "pressure":
        checks.append(_grout_pressure(anchor))
    return checks


def least_tendon_area_mm2(test_load_kn: float, ultimate_mpa: float) -> float:
    """The area in mm² that keeps the stress at the test load to 0.75 of the ultimate (the memo's part IV).

    Parameters
    ----------
    test_load_kn
        The factored test load, in kN.
    ultimate_mpa
        fpu, in MPa.

    Examples
    --------
    >>> round(least_tendon_area_mm2(558, 1860))
    400
    """
    return 1000 * test_load_kn / (TEST_STRESS_LIMIT * ultimate_mpa)


def _stated(
    name: str, field: str, what: str, value: float | None, unit: str, low: float, high: float | None = None
) -> Check:
    return not_checked(name, field) if value is None else within(name, what, value, unit, low, high)


def _unbonded_length(anchor: Anchor) -> Check:
    """The memo asks for 15 ft in general, and then for 10 ft of bar and 15 ft of strand."""
    length_m = anchor.free_length_m
    between = length_m is not None and TEN_FEET_M <= length_m < FIFTEEN_FEET_M
    if between and not anchor.tendon:
        return not_checked("unbonded_length", "tendon: this length is enough for a bar but not for strand")
    least_m = TEN_FEET_M if anchor.tendon == "bar" else FIFTEEN_FEET_M
    check = _stated("unbonded_length", "free_length_m", "The unbonded length", length_m, "m", least_m)
    if between and check.passes:
        check.detail += " It meets the memo's 10 ft for bars, but not its general 15 ft."
    return check


def _beyond_active_zone(anchor: Anchor, height_m: float | None) -> Check:
    name, free_m, zone_m = "beyond_active_zone", anchor.free_length_m, anchor.active_zone_m
    if free_m is not None and zone_m is not None:
        what = "The distance from the active zone to the bond length"
        check = within(name, what, free_m - zone_m, "m", low=max(FIVE_FEET_M, (height_m or 0) / 5))
        if height_m is not None or not check.passes:
            return check
    return lacking(name, free_length_m=free_m, active_zone_m=zone_m, height_m=height_m)


def _spacing(anchor: Anchor) -> Check:
    """A blank vertical spacing is read as a single level."""
    known = [spacing for spacing in (anchor.spacing_m, anchor.vertical_spacing_m) if spacing is not None]
    if known:
        least_m = max(FIVE_FEET_M, 3 * (anchor.hole_diameter_mm or 0) / 1000)
        check = within("spacing", "The closest spacing", min(known), "m", low=least_m)
        if None not in (anchor.spacing_m, anchor.hole_diameter_mm) or not check.passes:
            return check
    return lacking("spacing", spacing_m=anchor.spacing_m, hole_diameter_mm=anchor.hole_diameter_mm)


def _design_load(anchor: Anchor, needed_kn: float | None) -> Check:
    if needed_kn is None:
        return not_checked("design_load", "the wall's loads")
    return _stated("design_load", "design_load_kn", "The design load", anchor.design_load_kn, "kN", needed_kn)


def _test_stress(anchor: Anchor) -> Check:
    area_mm2, load_kn, ultimate_mpa = area_of(anchor), anchor.test_load_kn, anchor.ultimate_mpa
    if area_mm2 is None or load_kn is None or ultimate_mpa is None:
        return lacking(
            "test_stress", tendon_area_mm2=area_mm2, test_load_kn=load_kn, ultimate_mpa=ultimate_mpa
        )
    stress_mpa = 1000 * load_kn / area_mm2
    return within(
        "test_stress", "The stress at the test load", stress_mpa, "MPa", high=TEST_STRESS_LIMIT * ultimate_mpa
    )


def _grout_pressure(anchor: Anchor) -> Check:
    what = "The pressure in a pressure-grouted anchor"
    return _stated(
        "grout_pressure", "grout_pressure_mpa", what, anchor.grout_pressure_mpa, "MPa", PRESSURE_GROUTED_MPA
    )


def _lock_off(anchor: Anchor, small_movement: bool) -> Check:
    """The memo names one value; the 5% around it is ours."""
    load_kn, design_kn = anchor.lock_off_load_kn, anchor.design_load_kn
    if load_kn is None or design_kn is None:
        return lacking("lock_off", lock_off_load_kn=load_kn, design_load_kn=design_kn)
    aim_kn = lock_off_share(small_movement) * design_kn
    slack_kn = LIFT_OFF_TOLERANCE * aim_kn
    return within("lock_off", "The lock-off load", load_kn, "kN", aim_kn - slack_kn, aim_kn + slack_kn)
