import html
import re

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.models import User
from apps.core.schema.records import TABLES
from apps.dashboard.wall import fill, readings
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import Reinforcement, Wall
from assetdb.assess import curves
from assetdb.facts import Sample
from tests import build

MARKUP = "<script>alert(1)</script>"
METRIC = re.compile(r"(?:\d[ \xa0]|\()(?:µm|mm|cm²|m|m²|kN|kPa|MPa|GPa|°C)(?![\w·])")


def page_of(wall):
    return f"/admin/walls/{wall.pk}/"


@pytest.fixture
def full(db):
    wall = build.wall(height_m=9.144, latitude=39, longitude=-123)
    build.reading(wall, rate_um_yr=25.4, potential_mv=-900)
    build.loss(wall, 254)
    build.fill_other_tables(wall)
    build.assessed(wall)
    return wall


def test_a_walls_page_has_its_plots_and_every_link_on_it_opens(full, staff):
    page = staff.get(page_of(full))
    kinds = [chart.key.rpartition("-")[0] for chart in page.context["charts"]]
    assert kinds == ["growth", "share", "rates", "losses", "potentials", "fill", "levels", "test"]
    content = page.text.partition('id="content"')[2]
    addresses = set(map(html.unescape, re.findall(r'(?:href|src)="(/(?:admin|checks)/[^"]+)"', content)))
    assert len(addresses) > 40
    assert [each for each in addresses if staff.get(each, follow=True).status_code != 200] == []


def test_each_count_of_records_leads_to_those_rows_alone(full, staff):
    build.fill_other_tables(build.wall("OTHER"))
    branches = staff.get(page_of(full)).context["branches"]
    listed = {staff.get(each.url).context["cl"].model for each in branches}
    assert set(TABLES.values()) - listed == {Wall, TABLES["projects"]}
    assert [staff.get(each.url).context["cl"].result_count for each in branches] == [
        e.number for e in branches
    ]
    [points] = [each for each in branches if each.title == "Observation points"]
    assert staff.get(points.add_url).context["adminform"].form.initial["wall"] == full.pk


def test_a_walls_page_takes_a_fixed_number_of_queries(full, staff):
    for years in range(2, 15):
        build.reading(full, measured_on=build.years_ago(years))
    with CaptureQueriesContext(connection) as made:
        staff.get(page_of(full))
    assert len(made) == 62


def test_a_wall_with_nothing_on_record_has_a_page_and_a_report_before_it_is_assessed(staff):
    wall = Wall.objects.create(project=build.project(), code="bare")
    assert "awaits reassessment" in staff.get(page_of(wall)).text
    assert staff.get(f"/admin/walls/{wall.pk}/report.pdf").content.startswith(b"%PDF")


def test_a_tab_with_nothing_to_show_is_left_out(staff):
    wall = Wall.objects.create(project=build.project(), code="G", kind="gravity")
    build.assessed(wall)
    assert re.findall(r'<section id="(\w+)"', staff.get(page_of(wall)).text) == [
        "about",
        "records",
        "history",
    ]


def test_an_outsider_gets_nothing_of_a_wall(full):
    client = build.signed_in(build.user("admin", ["P2"]))
    plot = f"plots/share-{full.reinforcements.get(code='R1').pk}.svg"
    paths = [f"/admin/walls/{full.pk}/{end}" for end in ("summary/", "location/", "report.pdf", plot)]
    paths += [page_of(full), "/admin/walls/²/summary/", f"/admin/walls/{'9' * 30}/summary/"]
    assert {client.get(path).status_code for path in paths} == {404}
    assert "W1" not in client.get(f"/admin/monitoring/element/?of_wall={full.pk}").text


def test_users_text_stays_text_on_the_page_and_in_the_pop_up(staff):
    wall = build.wall(MARKUP, MARKUP, name=MARKUP, route=MARKUP)
    type(wall.project).objects.update(caveat=MARKUP)
    build.reading(wall, excluded_reason=MARKUP)
    build.assessed(wall)
    for path in (page_of(wall), f"/admin/walls/{wall.pk}/summary/", f"/admin/walls/{wall.pk}/location/"):
        text = staff.get(path).text
        assert (MARKUP in text, html.escape(MARKUP) in text) == (False, True)


def test_a_judgement_is_shown_beside_the_computed_status(staff):
    wall = build.wall(age_yr=40, resistivity_ohm_cm=500)
    build.judgement(wall, "watch", reason="Rebuilt in part.")
    build.assessed(wall)
    assert re.search(r"critical\">Critical<.*judged watch", staff.get("/admin/inventory/wall/").text)
    assert re.search(
        r"(?s)critical\">Critical<.*watch\">Watch<.*Rebuilt in part", staff.get(page_of(wall)).text
    )


def test_the_plotted_curve_passes_through_the_stored_figures(full):
    nailed = Wall.objects.create(project=full.project, code="N", kind="soil_nail", built="1990")
    Reinforcement.objects.create(
        wall=nailed, code="N1", kind="soil_nail", metal="plain", allowance_um=2000, protection_class="none"
    )
    for wall in (full, nailed):
        [part] = [each for each in build.assessed(wall).reinforcements if each["p_exceeded_now"]]
        member = Dossier(Wall.objects.get(pk=wall.pk), "si").members[part["reinforcement"]]
        _, own = curves.shares_past_allowance(member, np.array([part["age_yr"], part["age_p05_yr"]]))
        assert own == pytest.approx([part["p_exceeded_now"], 0.05], rel=2e-3)


def test_an_elements_mark_lies_on_the_curve_of_its_percentile(staff, wall):
    build.loss(wall, 150)
    [use] = build.assessed(wall).reinforcements[0]["evidence"]
    member = Dossier(Wall.objects.get(pk=wall.pk), "si").members["R1"]
    [mark] = curves.marks(member)
    ages_yr, lost_um = curves.loss_curve(member, 1 - use["percentile_low"] / 100, 708)
    assert (mark.kind, mark.lost_um) == ("gauged", 86 + 150)
    assert np.interp(mark.lost_um, lost_um, ages_yr) == pytest.approx(mark.age_yr, rel=0.1)
    [row] = staff.get(page_of(wall)).context["evidence"][0].rows
    assert re.fullmatch(r"99\.\d\w\w", row[2]) and re.fullmatch(r"\d+ yr shorter", row[3])


def test_the_design_rate_is_the_zincs_and_then_the_steels():
    rates = [readings.design_rate_um_yr("aashto", age_yr, 86) for age_yr in (1, 10, 17)]
    assert rates == pytest.approx([15, 4, 12])


def test_the_fill_summary_counts_what_is_outside_and_names_what_is_untested():
    samples = [Sample(resistivity_ohm_cm=3000, ph=4.9), Sample(ph=10), Sample(excluded_reason="wet", ph=1)]
    assert fill.summary(samples) == "pH: 1 of 2 outside the limit. Not tested: Chlorides, Sulfates, Organics."


@pytest.mark.standalone
def test_a_viewer_chooses_us_units_and_then_meets_no_metric_ones(full):
    person = build.user("viewer")
    client = build.signed_in(person)
    assert METRIC.search(client.get(page_of(full)).text)
    client.post("/admin/preferences/", {"units": "us", "role": "admin"})
    assert User.objects.values_list("units", "role").get(pk=person.pk) == ("us", "viewer")
    page = client.get(page_of(full))
    paths = set(map(html.unescape, re.findall(r'(?:href|src)="(/(?:admin|checks)/[^"]+)"', page.text)))
    for path in (each for each in paths if not re.search(r"preferences|\.pdf|photo/\d+/[pt]", each)):
        text = re.sub(r"(?s)<pre.*</pre>", "", client.get(path, follow=True).text)  # the inputs, as stored
        assert not METRIC.findall(text), path
    assert "Height (ft)</dt><dd>30<" in page.text


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"latitude": "91", "longitude": "5"}, "outside the range"),
        ({"latitude": "40", "longitude": ""}, "needs a longitude"),
        ({"line": "LINESTRING (5 5)"}, "is not a line"),
        ({"latitude": "1", "longitude": "1", "opened_version": "7"}, "Someone else changed"),
    ],
)
def test_a_bad_location_is_refused_with_its_cause(wall, staff, typed, message):
    assert message in staff.post(f"/admin/walls/{wall.pk}/location/", typed).text
    assert Wall.objects.get().map_latitude is None


def test_only_an_engineer_sets_a_location_and_saving_it_unchanged_changes_nothing(staff):
    wall = build.wall(latitude=39.1234567890123, longitude=-123.1, line="LINESTRING (-123.1 39, -123.2 39.1)")
    path = f"/admin/walls/{wall.pk}/location/"
    assert build.signed_in(build.user("inspector")).post(path, {"latitude": 1}).status_code == 403
    typed = {field.name: field.value() for field in staff.get(path).context["form"]}
    assert staff.post(path, typed).url == page_of(wall)
    assert Wall.objects.values_list("latitude", "version").get() == (39.1234567890123, 1)


def test_a_broken_rule_is_told_in_the_users_units(wall):
    typed = {"element": build.element_of(wall).pk, "observed_on": build.years_ago(1)}
    typed |= {"initial_thickness_mm": "0.2", "remaining_thickness_mm": "0.3"}
    page = build.signed_in(build.user(units="us")).post("/admin/monitoring/directobservation/add/", typed)
    assert "0.3 in is more than the initial 0.2 in." in page.text


def test_protected_anchors_are_not_said_to_rest_on_national_rates(staff):
    wall = Wall.objects.create(project=build.project(), code="A", kind="anchored", built="2020")
    build.anchors(wall)
    build.assessed(wall)
    page = staff.get(page_of(wall)).text
    assert "not a forecast" in page
    assert "National rates" not in page


def test_the_old_address_of_a_walls_page_redirects(staff, wall):
    response = staff.get(f"/admin/assessment/assessment/{wall.pk}/change/")
    assert (response.status_code, response.headers["Location"]) == (302, f"/admin/walls/{wall.pk}/")
