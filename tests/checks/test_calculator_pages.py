import html
import re
from urllib.parse import urlencode

import pytest
from pydantic import Field

from apps.assessment.models import AssessmentSettings
from apps.checks.calculators import schema
from apps.checks.calculators.answer import answer
from apps.checks.calculators.catalogue import PAGES
from apps.checks.calculators.form import Typed
from apps.core.display import plots
from assetdb import calculators
from tests import build
from tests.assetdb.test_reference import CASES
from tests.fixtures.browser import sign_in
from tests.operations.test_every_route import everything_stored

ONE_LEVEL = {"height_m": 10, "depths_m": 4.5, "spacing_m": 2.5, "inclination_deg": 15, "total_load_kn_m": 400}
LOAD_TEST = {"proof_load_kn": 240, "datum_load_kn": 24}


@pytest.fixture
def undrawn(monkeypatch):
    """Plots take most of a page's time, and other tests draw them."""
    monkeypatch.setattr(plots, "svg", lambda draw, **size: b"")


@pytest.fixture
def viewer(db, undrawn):
    return build.signed_in(build.user("viewer"))


def opened(client, name, **query):
    return client.get(f"/admin/calculators/{name}/?{urlencode(query)}")


def figures(response):
    return dict(response.context["answer"].parts[0].figures)


def column(response, heading):
    [table] = [part for part in response.context["answer"].parts if part.title == "Levels"]
    return [row[table.headings.index(heading)] for row in table.rows]


def read(name, texts, system="si"):
    typed = Typed({path: str(text) for path, text in texts.items()}, system)
    return schema.form_of(name).read(typed, ""), typed.errors


def test_every_calculator_opens_on_an_example_with_a_plot_and_stores_nothing(db):
    client = build.signed_in(build.user("viewer", units="us"))
    before, index = everything_stored(), client.get("/admin/calculators/").text
    outcomes = {}
    for name in calculators.names():
        assert f'href="/admin/calculators/{name}/"' in index
        response = opened(client, name)
        assert "data:image/svg+xml" in response.text and 'id="link"' in response.text, name
        assert not re.search(r"\d[ \xa0](kN|µm|kPa|mm)\b", response.text), name
        outcomes[name] = response.context["answer"].outcome
    assert [name for name in outcomes if outcomes[name] is None] == ["bond-stress", "lpr", "metal-loss"]
    assert [name for name in outcomes if outcomes[name] not in (None, "passed")] == ["fill-sampling"]
    assert everything_stored() == before


def test_every_example_and_reference_case_goes_through_the_form_unchanged():
    cases = [(name, page.example) for name, page in PAGES.items() if name != "anchor-test"]
    for name, case in cases + [(each.values[0], each.values[1]["input"]) for each in CASES]:
        found, errors = read(name, schema.form_of(name).write(case, "", "si"))
        assert (errors, set(found)) == ({}, set(case))
        for field, value in case.items():
            assert found[field] == value or found[field] == pytest.approx(value, rel=1e-11)


def test_a_new_input_appears_by_itself(viewer, monkeypatch):
    module = calculators.load("metal-loss")

    class Longer(module.Input):
        cover_m: float | None = Field(None, description="Over the top level.")

    monkeypatch.setattr(module, "Input", Longer)
    monkeypatch.setattr("apps.checks.calculators.views.form_of", schema.form_of.__wrapped__)
    text = opened(build.signed_in(build.user("viewer", units="us")), "metal-loss").text
    assert "Cover (ft)" in text and "Over the top level." in text


def test_a_link_gives_the_same_case_to_a_reader_in_other_units(viewer):
    american = build.signed_in(build.user("viewer", units="us"))
    typed = ONE_LEVEL | {
        "height_m": "10 m",
        "depths_m": "4.5 m",
        "spacing_m": 8.2021,
        "total_load_kn_m": 27.4087,
    }
    typed |= {"units": "us", "anchors.0.design_load_kn": "900 kN", "method": ""}
    link = american.post("/admin/calculators/anchored-wall/", typed).headers["Location"]
    assert column(american.get(link), "Design load (kip)") == ["217.5"]
    response = viewer.get(link)
    assert column(response, "Design load (kN)") == ["967.3"]
    assert response.context["answer"].outcome == "failed"
    assert response.context["answer"].failures[0].startswith("Level 1: The design load is 900 kN, under")
    assert float(response.context["typed"].texts["spacing_m"]) == pytest.approx(2.5)


def test_a_case_too_long_for_a_link_is_still_answered(viewer):
    readings = "\n".join(f"240\t{17 + minute / 1e4}\t{minute}" for minute in range(1, 400))
    response = viewer.post("/admin/calculators/anchor-test/", LOAD_TEST | {"readings": readings})
    assert response.context["answer"] and "too long for a link" in response.text


@pytest.mark.parametrize("text", ["2.5, 6.25", "2.5 6.25", "2.5\r\n6.25\r\n", "2.5;6.25", "250 cm, 6.25 m"])
def test_a_list_is_read_as_people_type_or_paste_it(text):
    assert read("anchored-wall", ONE_LEVEL | {"depths_m": text})[0]["depths_m"] == [2.5, 6.25]


def test_a_pasted_table_keeps_its_blank_cells():
    found, _ = read("bond-stress", {"tests": "\t0.5\r\n\r\nB, 2\t1\t\r\n"}, "us")
    assert found["tests"] == [{"elastic_extension_mm": 12.7}, {"code": "B, 2", "elastic_extension_mm": 25.4}]
    assert read("bond-stress", schema.form_of("bond-stress").write(found, "", "si"))[0] == found


def test_a_level_that_differs_keeps_its_place():
    found, _ = read("mse-wall", {"depths_m": "1, 2, 3", "reinforcements.1.thickness_mm": 6})
    assert found["reinforcements"] == [{}, {"thickness_mm": 6}, {}]


@pytest.mark.parametrize(
    ("name", "query", "message"),
    [
        ("anchored-wall", ONE_LEVEL | {"height_m": ""}, "A value is required."),
        ("anchored-wall", ONE_LEVEL | {"height_m": "<b>ten"}, "“<b>ten” is not a number"),
        ("anchored-wall", ONE_LEVEL | {"height_m": "nan"}, "“nan” is not a number"),
        ("anchored-wall", ONE_LEVEL | {"height_m": "3 kN"}, "kN cannot be converted to m"),
        ("anchored-wall", ONE_LEVEL | {"inclination_deg": 90}, "“90” must be less than 90."),
        ("anchored-wall", ONE_LEVEL | {"depths_m": "2,5; 6,25"}, "with no comma inside it"),
        ("anchored-wall", ONE_LEVEL | {"depths_m": "6, 2"}, "Depths: must increase from the top down"),
        ("anchored-wall", ONE_LEVEL | {"method": "guess"}, "“guess” is not one of tributary_area, hinge."),
        ("anchored-wall", ONE_LEVEL | {"seismic": 1}, "has no input “seismic”"),
        ("anchored-wall", ONE_LEVEL | {"design_load_kn": 1}, "has no input “design_load_kn”"),
        ("anchored-wall", ONE_LEVEL | {"anchors.0.tendon_count": 1.5}, "must be a whole number"),
        (
            "anchored-wall",
            ONE_LEVEL | {"unit_weight_kn_m3": 18},
            "“Unit weight” and “Friction angle”: give both",
        ),
        ("anchor-test", LOAD_TEST | {"readings": "24, 0\n240"}, "Line 2, movement: A value is required."),
        ("anchor-test", LOAD_TEST | {"readings": "1,200, 5, 1"}, "Line 1 has more than 3 values."),
        ("metal-loss", {"model": "aashto", "age_yr": "1e308"}, "outside the range"),
    ],
)
def test_bad_input_is_named_and_gives_no_result(viewer, name, query, message):
    response = opened(viewer, name, **query)
    assert message in html.unescape(response.text)
    assert "<b>" not in response.text and 'id="answer"' not in response.text


@pytest.mark.parametrize(
    ("name", "change", "outcome"),
    [
        ("service-life", {"age_yr": 70}, "failed"),
        ("mse-wall", {"provided": [1] * 8}, "failed"),
        ("mse-wall", {"age_yr": 150}, "failed"),
        ("mse-wall", {"provided": None}, "incomplete"),
        ("calibrate", {"resistance_factor": 0.75}, "failed"),
        ("calibrate", {"fill": "marginal", "bias_fit": "weibull", "resistance_factor": 0.01}, "failed"),
        ("rock-bolt", {"age_yr": 33}, "failed"),
        ("rock-bolt", {"ultimate_mpa": 1860}, "incomplete"),
        ("rock-bolt", {"resistivity_ohm_cm": 300, "ph": 7}, "incomplete"),
        ("rock-bolt", {"lift_off_load_kn": 100}, "failed"),
    ],
)
def test_what_falls_short_is_not_shown_as_passed(db, undrawn, name, change, outcome):
    case = {field: value for field, value in (PAGES[name].example | change).items() if value is not None}
    assert answer(name, case, "si").outcome == outcome


def test_a_trial_section_starts_as_the_stored_one_and_changes_no_record(viewer):
    wall = build.wall()
    section = build.section(wall, counts=(4, 4, 4))
    thicker = wall.reinforcements.create(
        code="R2", kind="strip", metal="galvanized", width_mm=50, thickness_mm=6, yield_mpa=448
    )
    section.levels.filter(depth_m__gt=1.5).update(reinforcement=thicker)
    stored = viewer.get(f"/admin/checks/sections/{section.pk}/stability/")
    address = f"/admin/checks/sections/{section.pk}/trial/"
    assert address in stored.text
    before = everything_stored()
    trial = viewer.get(address)
    ratios = [f"{level['simplified']['tensile_ratio']:.2f}" for level in stored.context["figures"]["levels"]]
    assert column(trial, "Tensile ratio") == ratios
    changed = {**trial.context["typed"].texts, "steel_loss_um": 1990}
    assert viewer.post(trial.context["address"], changed, follow=True).context["answer"].outcome == "failed"
    assert everything_stored() == before


def test_a_trial_test_is_judged_as_the_stored_one_under_the_agencys_values(viewer):
    AssessmentSettings(pk=1, acceptance_uls_limit=0.3).save()
    test = build.load_test(build.anchors(build.wall()), kind="acceptance")
    stored = viewer.get(f"/admin/checks/load-tests/{test.pk}/result/").context["figures"]
    trial = viewer.get(f"/admin/checks/load-tests/{test.pk}/trial/").context["answer"]
    assert trial.checks["Criteria"] == stored["checks"]
    assert "over the most allowed, 0.3 mm" in str(trial.failures)


def test_a_reading_and_an_anchored_wall_open_as_trials(viewer):
    wall = build.wall(height_m=10)
    reading = build.reading(wall, rate_um_yr=None, measured_resistance_ohm=60, soil_resistance_ohm=15)
    assert figures(viewer.get(f"/admin/checks/ndt-results/{reading.pk}/trial/"))["Rate"] == "1.94\xa0µm/yr"
    echo = build.reading(wall, method="sonic_echo", rate_um_yr=None, reflection_pct=35)
    assert viewer.get(f"/admin/checks/ndt-results/{echo.pk}/trial/").context["answer"].outcome == "failed"
    wall.project.backfills.update(unit_weight_kn_m3=18, friction_deg=30)
    row = {"depth_m": 4.5, "horizontal_spacing_m": 2.5, "inclination_deg": 15}
    build.anchors(wall, backfill=wall.project.backfills.get(), **row)
    trial = viewer.get(f"/admin/checks/walls/{wall.pk}/trial/")
    assert column(trial, "Design load (kN)") == ["1,045"]  # 967.3 × 1.44 × 300/400


@pytest.mark.standalone
def test_a_case_is_changed_and_shared_on_a_phone(installation, page):
    installation.serve()
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(page, installation.url)
    for name in ("mse-wall", "anchored-wall"):
        page.goto(f"{installation.url}/admin/calculators/{name}/")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
    result = page.locator("#answer h2").first
    assert "Passed" in result.inner_text()
    page.get_by_label("Depths (m)").fill("4.5")
    assert page.locator("#outdated").is_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Calculate", exact=True).click()
    assert "Failed" in result.inner_text()
    page.goto(page.get_attribute("#link", "href"))
    assert "967 kN" in page.inner_text("#answer")
