import html
import re

import pytest
from django.test import Client

from apps.assessment.models import AssessmentSettings
from apps.checks.urls import CALCULATIONS
from apps.inventory.models import Wall
from apps.monitoring.models import LoadTest
from assetdb.calculators import calculate
from tests import build

MARKUP = "<script>alert(1)</script>"


def summary(row, code, **fields):
    usual = {"tested_on": build.years_ago(2), "kind": "acceptance", "proof_load_kn": 440, "datum_load_kn": 40}
    return LoadTest.objects.create(reinforcement=row, code=code, **usual | fields)


def more_elements(wall, rates_um_yr):
    for number, rate in enumerate(rates_um_yr):
        fields = {
            "code": f"N{number}",
            "role": "in_service",
            "reinforcement": wall.reinforcements.get(code="R1"),
        }
        element = wall.points.get().elements.create(**fields)
        element.ndt_results.create(measured_on=build.years_ago(1), method="lpr", rate_um_yr=rate)


@pytest.fixture
def routes(db):
    """One address for each calculation, on records that are named in markup."""
    wall = build.wall(MARKUP, project_code="SECRET", height_m=6, age_yr=15)
    more_elements(wall, [1, 1.5, 2, 2.5, 4])
    design = {"depth_m": 2, "horizontal_spacing_m": 2, "inclination_deg": 15, "service_load_kn": 280}
    bare = {"tendon": "bar", "tendon_count": 1, "tendon_area_mm2": 900, "ultimate_mpa": 690, "head": "open"}
    row = build.anchors(wall, MARKUP, **design | bare)
    for number, extension_mm in enumerate((14, 15, 16, 1)):
        summary(row, f"{MARKUP}{number}", elastic_extension_mm=extension_mm)
    echo = build.reading(wall, method="sonic_echo", rate_um_yr=None, reflection_pct=5)
    found = [
        f"sections/{build.section(wall, code=MARKUP).pk}/stability/",
        f"load-tests/{build.load_test(row, MARKUP).pk}/result/",
        f"ndt-results/{echo.pk}/echo/",
        f"walls/{wall.pk}/anchor-checklist/?total_load_kn_m=200",
        f"backfills/{wall.project.backfills.get().pk}/sampling/?volume_m3=900",
        *(f"reinforcements/{row.pk}/{name}/" for name in ("condition", "eurocode", "bond-stress")),
        "rate-statistics/?project=SECRET",
        "rate-calibration/?mean_um_yr=0.05&sd_um_yr=0.03",
    ]
    assert len(found) == len(CALCULATIONS)
    return found


def test_every_calculation_is_a_page_and_a_route_for_a_viewer_in_either_units(routes):
    person = build.user("viewer", units="us")
    client, api = build.signed_in(person), build.Api(person, read_only=True)
    for route in routes:
        page = client.get(f"/admin/checks/{route}")
        assert (page.status_code, api.get(route).status_code) == (200, 200), route
        assert "errors" not in page.context and MARKUP not in page.text, route
        assert not re.search(r"\d\s(kN|mm|kPa)\b", re.sub(r"<[^>]*>", "", page.text)), route
    assert client.get(f"/admin/checks/{routes[1]}").text.count('alt="Plot:') == 2


def test_every_calculation_passes_the_gate(routes):
    outsider = build.user("admin", ["P2"])
    client, api = build.signed_in(outsider), build.Api(outsider)
    for route in routes:
        assert Client().get(f"/admin/checks/{route}").url.startswith("/admin/login/")
        assert Client().get(f"/api/v1/{route}").status_code == 401
    for route in routes[:-2]:
        assert (client.get(f"/admin/checks/{route}").status_code, api.get(route).status_code) == (404, 404)
    assert "no project" in api.get(routes[-2]).json()["detail"]
    assert api.get("rate-statistics/").json()["groups"] == []


@pytest.mark.parametrize("query", [{"age_yr": "nan"}, {"age_yr": "-1"}, {"factors": "mine"}, {"age": "3"}])
def test_a_bad_parameter_is_named(api, wall, query):
    response = api.get(f"sections/{build.section(wall).pk}/stability/", **query)
    assert (response.status_code, list(response.json())) == (400, list(query))


@pytest.mark.parametrize("factors", ["aashto", "report"])
def test_a_stored_section_gives_what_the_calculator_gives(api, wall, factors):
    section = build.section(wall, counts=(2, 3, 4), backslope=0.3, traffic_surcharge_kpa=12)
    found = api.get(f"sections/{section.pk}/stability/", factors=factors, age_yr=60).json()
    case = {name: value for name, value in api.rows("sections/")[0].items() if isinstance(value, float)}
    case |= {"shape": "strip", "width_mm": 50, "thickness_mm": 4, "yield_mpa": 448, "steel_loss_um": 708}
    case |= {"depths_m": [0.375, 1.125, 1.875], "provided": [2, 3, 4], "factors": factors}
    for method in ("simplified", "coherent_gravity"):
        alone = calculate(
            "mse-wall", case | {"method": method, "metal": "galvanized", "fill": "good", "age_yr": 60}
        )
        assert found["capacity_demand_ratio"][method] == alone["capacity_demand_ratio"]
        for level, expected in zip(found["levels"], alone["levels"], strict=True):
            assert level[method].items() <= expected.items()
            assert level["reliability_index"] == pytest.approx(expected["reliability_index"])


def test_a_consumed_section_has_no_capacity_and_a_gap_has_no_ratio(api, staff, wall):
    route = f"sections/{build.section(wall).pk}/stability/"
    assert api.get(route, steel_loss_um=2500).json()["capacity_demand_ratio"]["simplified"] == 0
    assert "No count is enough" in staff.get(f"/admin/checks/{route}?steel_loss_um=2500").text
    wall.reinforcements.update(yield_mpa=None)
    found = api.get(route).json()
    assert found["capacity_demand_ratio"]["simplified"] is None
    assert "yield strength" in found["notes"][0]
    assert "Not checked" in staff.get(f"/admin/checks/{route}").text


def test_a_weak_level_joins_the_stored_assessment(wall):
    build.section(wall, counts=(4,) * 11 + (1,))
    result = build.assessed(wall)
    assert (result.status, result.governed_by) == ("critical", "yield at level 12 of section A, 8.62 m deep")


def test_a_hundred_readings_weigh_as_one_and_an_excluded_one_as_none(api, wall):
    more_elements(wall, [2, 3])
    for _ in range(100):
        build.reading(wall, rate_um_yr=1)
    build.reading(wall, rate_um_yr=500, excluded_reason="loose lead")
    Wall.objects.update(marine=True, in_service=False)
    [group] = api.get("rate-statistics/", by_marine="yes", by_age_band="yes", by_region="yes").json()[
        "groups"
    ]
    assert (group["count"], group["mean_um_yr"], group["sd_um_yr"]) == pytest.approx((3, 2, 1))
    assert [group[name] for name in ("fill_class", "age_band", "region", "marine")] == [
        "good",
        "16–30",
        None,
        True,
    ]
    assert group["national"]["mean_um_yr"] == pytest.approx(1.7)


def test_one_step_takes_a_group_into_its_calibration(api, wall):
    more_elements(wall, [1, 2, 3])
    case = {"shape": "strip", "thickness_mm": 4, "life_yr": 75, "nominal_loss_um": 708, "metal": "galvanized"}
    alone = calculate("calibrate", case | {"fill": "good", "zinc_rate_um_yr": {"mean": 2, "sd": 1}})
    expected = pytest.approx(alone["resistance_factor_at_target"], rel=1e-4)
    [group] = api.get("rate-statistics/").json()["groups"]
    assert (
        api.get("rate-calibration/", **group["calibration"]).json()["resistance_factor_at_target"] == expected
    )
    client = build.signed_in(build.user(units="us"))
    link = re.search(r'href="([^"]+)">Calibrate', client.get("/admin/checks/rate-statistics/").text)[1]
    assert client.get(html.unescape(link)).context["figures"]["resistance_factor_at_target"] == expected


def test_a_national_value_changes_a_tests_outcome_and_reassesses_its_wall(api, wall):
    test = summary(build.anchors(wall), "T1", creep_rate_mm=1.5)

    def outcome():
        return api.get(f"load-tests/{test.pk}/result/").json()["outcome"], build.assessed(wall).flagged

    assert outcome() == ("incomplete", False)
    AssessmentSettings(pk=1, acceptance_uls_limit=1).save()
    assert outcome() == ("failed", True)
    LoadTest.objects.update(test_method=1)
    AssessmentSettings.objects.update(test_method=2)  # its limit is now a loss of load, and not this test's
    assert outcome() == ("incomplete", False)


def test_national_values_are_set_in_the_admin_and_must_fit_the_method(staff):
    page = staff.get("/admin/assessment/assessmentsettings/", follow=True)
    path, typed = page.request["PATH_INFO"], build.form_values(page) | {"acceptance_basis": "sls"}
    assert list(staff.post(path, typed).context["adminform"].form.errors) == ["gamma_acc_sls"]
    assert staff.post(path, typed | {"gamma_acc_sls": "1.3", "factor_set": "upl"}).status_code == 302
    values = AssessmentSettings.load().annex().values()
    assert (values.gamma_acc_sls, values.gamma_a_uls) == (1.3, 1.4)


def test_a_bad_load_test_is_refused_or_reported_by_name(api, staff, wall):
    test = build.load_test(build.anchors(wall))
    refused = api.send("patch", f"load-tests/{test.pk}/", {"datum_load_kn": 400}).json()
    assert "below the proof load" in refused["datum_load_kn"][0]
    test.readings.filter(reading=2).update(time_min=30)
    route, said = f"load-tests/{test.pk}/result/", "reading 3 is out of time order"
    assert said in api.get(route).json()["detail"]
    assert said in staff.get(f"/admin/checks/{route}").text
    assert said in build.assessed(wall).reasons[0]


def test_the_eurocode_design_takes_the_tests_of_like_anchors_in_its_ground(api, wall):
    ground = wall.reinforcements.get().backfill
    row = build.anchors(wall, backfill=ground, service_load_kn=280)
    trial = build.anchors(build.wall("W2"), backfill=ground)
    tested = {"kind": "suitability", "creep_rate_mm": 1}
    for owner, code, load_kn in ((row, "1", 600), (trial, "2", 550)):
        summary(owner, code, proof_load_kn=load_kn, **tested)
    summary(build.anchors(wall, "LONG", backfill=ground, bond_length_m=9), "3", **tested)
    summary(build.anchors(wall, "ELSEWHERE"), "4", **tested)
    found = api.get(f"reinforcements/{row.pk}/eurocode/").json()
    assert (found["checks"][0]["outcome"], found["checks"][0]["value"], found["uls_passes"]) == (
        "failed",
        2,
        False,
    )
    assert [each["code"] for each in found["left_out"]] == ["W1 / LONG / 3"]
    summary(trial, "5", proof_load_kn=580, **tested)
    found = api.get(f"reinforcements/{row.pk}/eurocode/").json()
    assert (found["design_resistance_kn"], found["uls_passes"]) == (pytest.approx(550 / 1.1), True)


def test_bond_stress_says_which_stored_tests_it_dropped_and_when_too_few_are_left(api, wall):
    row = build.anchors(wall)
    for code, extension_mm in (("1", 33), ("2", 34), ("short", 10)):
        summary(row, code, elastic_extension_mm=extension_mm)
    summary(row, "other", elastic_extension_mm=30, proof_load_kn=400)
    summary(row, "excluded", elastic_extension_mm=30, excluded_reason="dial stuck")
    route = f"reinforcements/{row.pk}/bond-stress/"
    assert "too few" in api.get(route).json()["detail"]
    summary(row, "3", elastic_extension_mm=36)
    found = api.get(route, new_bond_length_m=4).json()
    case = {"tendon_area_mm2": 420, "modulus_gpa": 195, "hole_diameter_mm": 150, "new_bond_length_m": 4}
    case |= {"free_length_m": 6, "bond_length_m": 5, "external_length_m": 0.5, "proof_load_kn": 440}
    case |= {"datum_load_kn": 40, "tests": [{"elastic_extension_mm": each} for each in (33, 34, 36)]}
    assert found["corrected"] == calculate("bond-stress", case)["corrected"]
    assert {each["code"] for each in found["dropped"]} == {"short", "other", "excluded"}


def test_the_caltrans_checklist_runs_on_stored_anchors_with_or_without_loads(api, wall):
    def outcomes(found):
        return {check["name"]: check["outcome"] for check in found["rows"][0]["checks"]}

    for code, depth_m in (("LOW", 5), ("TOP", 2)):
        build.anchors(wall, code, depth_m=depth_m, horizontal_spacing_m=2.5, inclination_deg=5)
    route = f"walls/{wall.pk}/anchor-checklist/"
    found = api.get(route).json()
    assert (found["loads"], found["checks"][0]["detail"]) == (None, "Needs the wall's height_m.")
    assert (outcomes(found)["inclination"], outcomes(found)["design_load"]) == ("failed", "not_checked")
    Wall.objects.update(height_m=8)
    found = api.get(route, total_load_kn_m=500, method="hinge").json()
    case = {"height_m": 8, "depths_m": [2, 5], "spacing_m": 2.5, "inclination_deg": 5, "method": "hinge"}
    alone = calculate("anchored-wall", case | {"total_load_kn_m": 500})
    assert found["loads"]["levels"][0].items() <= alone["levels"][0].items()
    assert outcomes(found)["design_load"] == "failed"


def test_a_high_strength_anchor_turns_critical_and_flagged_through_the_admin(staff):
    wall = Wall.objects.create(
        project=build.project(), code="W", kind="anchored", built=str(build.years_ago(9))
    )
    path = f"/admin/inventory/reinforcement/{build.anchors(wall).pk}/change/"
    assert build.assessed(wall).status == "good"
    typed = build.form_values(staff.get(path)) | {"protection_state": "compromised"}
    assert staff.post(path, typed).status_code == 302
    result = build.assessed(wall)
    assert (result.status, result.flagged) == ("critical", True)
    flag = staff.get(f"/admin/assessment/flag/{wall.flags.get(state='open').pk}/change/")
    assert "The high-strength steel is exposed" in flag.text


def test_close_anchors_on_record_need_group_tests_and_a_lift_off(db):
    wall = build.wall()
    row = build.anchors(wall, horizontal_spacing_m=2.5, depth_m=2, service_load_kn=280)
    api = build.Api(build.user("viewer"))

    def group_outcomes():
        checks = api.get(f"reinforcements/{row.pk}/eurocode/").json()["checks"]
        return [check["outcome"] for check in checks if check["name"].startswith("group")]

    assert group_outcomes() == []
    build.anchors(wall, "A2", depth_m=3.2)
    assert group_outcomes() == ["not_checked", "not_checked"]
    wall.reinforcements.filter(pk=row.pk).update(group_effects="ignored")
    element = wall.points.get().elements.create(code="A", reinforcement=row)
    element.ndt_results.create(measured_on=build.years_ago(1), method="lift_off", lift_off_load_kn=220)
    assert group_outcomes() == ["failed", "passed"]
    wall.reinforcements.filter(pk=row.pk).update(bond_spacing_m=1.6)
    assert group_outcomes() == []


def test_tests_of_better_grouted_anchors_do_not_vouch_for_a_design(db):
    wall = build.wall()
    ground = {"backfill": wall.project.backfills.get(), "service_load_kn": 280}
    designed = build.anchors(wall, **ground, grouting="post_grouted", grout_pressure_mpa=2)
    for code, grouting, pressure_mpa in (
        ("SAME", "post_grouted", 2),
        ("HARDER", "post_grouted", 2.5),
        ("BELLED", "under_reamed", None),
    ):
        tested = build.anchors(wall, code, **ground, grouting=grouting, grout_pressure_mpa=pressure_mpa)
        summary(tested, "T", kind="suitability")
    found = build.Api(build.user("viewer")).get(f"reinforcements/{designed.pk}/eurocode/").json()
    assert [test["code"] for test in found["tests"]] == ["W1 / SAME / T"]
    assert len(found["left_out"]) == 2


def test_only_samples_of_placed_fill_count_during_construction(db):
    backfill = build.wall(resistivity_ohm_cm=4000).project.backfills.get()
    api, route = build.Api(build.user("viewer")), f"backfills/{backfill.pk}/sampling/"
    assert "volume_m3: record it" in api.get(route).text
    tested = {"resistivity_ohm_cm": 4000, "ph": 7, "chloride_ppm": 10, "sulfate_ppm": 10}
    backfill.samples.create(code="2", taken_from="stockpile", **tested)
    backfill.samples.create(code="3", taken_from="placed_fill", excluded_reason="Spilt", **tested)
    backfill.samples.create(code="4", taken_from="placed_fill", **tested)
    assert api.get(f"{route}?volume_m3=1000 yd3").json()["outcome"] == "passed"
    checks = api.get(f"{route}?volume_m3=1500 yd3").json()["checks"]
    assert [check["outcome"] for check in checks] == ["passed", "failed", "failed", "failed"]
