import csv
import html
import io
import json
import re

import pytest
from django.core.management import call_command
from django.utils import timezone
from PIL import Image

from apps.assessment.models import Assessment, AssessmentSettings
from apps.checks.rates.names import GROUPINGS
from apps.checks.rates.plots import VIEWS
from apps.inventory.models import BackfillSample
from tests import build
from tests.fixtures.browser import sign_in

MARKUP = "<b>$x$"


def groups(api, **query):
    answer = api.get("rates/", **query)
    assert answer.status_code == 200, answer.content
    return answer.json()["groups"]


def table(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


@pytest.fixture
def two_walls(db):
    salted = build.wall("W1", deicing=True, drainage="weep_holes", latitude=45, longitude=-75)
    salted.reinforcements.update(coating="ASTM A123")
    salted.points.update(position="top", near_drain=True)
    build.reading(salted, rate_um_yr=8, instrument=MARKUP, potential_mv=-900, moisture_pct=12)
    build.reading(salted, rate_um_yr=4, instrument=MARKUP, moisture_pct=12)
    dry = build.wall("W2", "P2", age_yr=10, resistivity_ohm_cm=20_000, deicing=False)
    BackfillSample.objects.filter(backfill__code="F-W2").update(moisture_pct=5, ph=7)
    build.reading(dry, rate_um_yr=1, measured_on=build.years_ago(1).replace(month=7))
    return salted, dry


def test_each_filter_picks_its_readings_and_each_grouping_parts_them(api, two_walls):
    filters = {"project": "P1", "wall": "W1", "fill_class": "good", "least_age_yr": 15, "position": "top"}
    filters |= {"near_drain": "yes", "drainage": "weep_holes", "deicing": "yes", "season": "winter"}
    filters |= {"coating": "a123", "instrument": "$X"}
    for name, value in filters.items():
        assert [group["mean_um_yr"] for group in groups(api, **{name: value})] == [6], name
    assert [group["mean_um_yr"] for group in groups(api, deicing="no", most_age_yr=12, zinc_um=86)] == [1]
    assert groups(api, role="coupon") == groups(api, steel="bolts") == []
    [both] = groups(api, by="none")
    assert (both["walls"], both["count"], both["readings"], both["mean_um_yr"]) == (2, 2, 3, 3.5)
    assert both["share_above_model_rate"] == 0.5
    assert groups(api, by="none", model="caltrans_neutral")[0]["share_above_model_rate"] == 0
    for name in GROUPINGS:
        assert sum(group["count"] for group in groups(api, by=name)) == 2, name


@pytest.mark.parametrize(
    "query", [{"by": "colour"}, {"least_age_yr": "old"}, {"colour": "red"}, {"wall": "W9"}]
)
def test_a_bad_parameter_is_named(api, staff, query):
    refusal = api.get("rates/", **query)
    assert refusal.status_code == 400 and next(iter(query)) in refusal.text
    if "colour" not in query:
        assert list(staff.get("/admin/rates/", query).context["form"].errors) == list(query)


def test_every_view_draws_in_us_units_and_its_points_lead_to_their_walls(api, two_walls):
    salted, _ = two_walls
    for number in range(5):
        steel = salted.reinforcements.get()
        added = salted.points.get().elements.create(code=f"N{number}", reinforcement=steel)
        added.ndt_results.create(measured_on=build.years_ago(2), method="lpr", rate_um_yr=number + 1)
    build.loss(salted, 200)
    client = build.signed_in(build.user("viewer", units="us"))
    for view in VIEWS:
        page = client.get("/admin/rates/", {"view": view, "by": "instrument", "project": "P1"})
        assert f'<a href="{salted.page_path}" tabindex="-1"><circle' in page.text, view
        assert (
            api.get("rates/", view=view, project="P1").json()["plots"][0]["points"][0]["wall_id"] == salted.pk
        )
        assert MARKUP not in page.text and "µm/yr" not in page.text and "mpy" in page.text, view
    link = re.search(r'href="([^"]+)">Calibrate', page.text)[1]
    assert client.get(html.unescape(link)).context["figures"]["resistance_factor_at_target"]


def test_readings_that_do_not_count_are_counted_and_exported_with_their_reason(api, staff, wall, tmp_path):
    build.reading(wall, rate_um_yr=2)
    build.reading(wall, rate_um_yr=9999)
    build.reading(wall, rate_um_yr=50, excluded_reason="=loose lead")
    build.reading(wall, method="half_cell", rate_um_yr=None, potential_mv=-900)
    build.repair(wall)
    found = api.get("rates/").json()
    assert found["groups"][0]["mean_um_yr"] == 2
    counts = found["counts"]
    assert counts["left_out"] == {"excluded": 1, "suspect": 0, "unplaced": 0, "doubtful": 1}
    assert [counts[name] for name in ("readings", "with_rate", "without_rate", "of_replaced_steel")] == [
        4,
        1,
        1,
        1,
    ]
    assert groups(api, count_doubtful="yes")[0]["mean_um_yr"] == 5000.5

    for extension in ("csv", "xlsx", "geojson", "gpkg"):
        call_command("export", "readings", tmp_path / f"r.{extension}", stdout=io.StringIO())
    rows = list(csv.DictReader((tmp_path / "r.csv").open(encoding="utf-8-sig")))
    assert [(row["rate_um_yr"], row["left_out"]) for row in rows] == [
        ("2", ""),
        ("9999", "doubtful"),
        ("50", "excluded"),
        ("", ""),
    ]
    expected = {"metal": "galvanized", "role": "in_service", "resistivity_ohm_cm": "5000"}
    assert float(rows[0]["age_yr"]) == pytest.approx(18.5, abs=0.02)
    assert expected.items() <= rows[0].items() and not rows[2]["excluded_reason"].startswith("=")
    assert len(json.loads((tmp_path / "r.geojson").read_text())["features"]) == 4
    assert table(staff.get("/admin/rates/readings.csv?method=half_cell")) == rows[3:]
    assert "metal" in staff.get("/admin/rates/readings.csv?metal=tin", follow=True).context["form"].errors
    assert api.get("exports/readings.csv", metal="plain").status_code == 400


def test_a_user_of_one_project_gets_only_its_readings_and_figures(two_walls):
    person = build.user("admin", ["P2"])
    client, api = build.signed_in(person), build.Api(person)
    assert [group["mean_um_yr"] for group in groups(api, by="none")] == [1]
    for response in (api.get("exports/readings.csv"), client.get("/admin/rates/readings.csv")):
        assert [(row["wall"], row["moisture_pct"]) for row in table(response)] == [("W2", "5")]
    [estimate] = api.get("rates/learning/").json()["estimates"]
    assert [each["wall"] for each in estimate["by_wall"]] == ["W2"]
    assert api.get("rates/", wall="W1").json() == {"detail": "wall: there is no wall “W1”."}
    assert api.send("post", "rates/adoption/").status_code == 403
    assert api.send("delete", "rates/adoption/").status_code == 403
    assert client.post("/admin/rates/adoption/", {"undo": ""}).status_code == 403


def measure_twelve_walls(**look):
    for number in range(12):
        build.loss(build.wall(f"M{number}", age_yr=60 if "zinc_state" in look else 30), **look)


def test_an_adoption_does_what_was_foretold_is_named_and_can_be_undone(db):
    measure_twelve_walls(steel_loss_um=200)
    unmeasured, api = build.wall("U", age_yr=40), build.Api(build.user("admin"))
    before = build.assessed(unmeasured)
    statuses = dict(Assessment.objects.values_list("pk", "status"))
    found = api.get("rates/learning/").json()
    assert found["offered"]["galvanized"] > 0.5 and "picked for their troubles" in found["warning"]
    assert not Assessment.objects.waiting().exists()

    refusal = api.send("post", "rates/adoption/", {"galvanized": -1})
    assert refusal.status_code == 400 and "not what the readings offer" in refusal.text
    assert api.send("post", "rates/adoption/", found["offered"]).status_code == 204
    after = build.assessed(unmeasured)
    assert (before.flagged, after.flagged) == (False, True)
    assert f"adopted on {timezone.localdate()}" in " ".join(after.assumptions)
    changed = {pk: new for pk, new in Assessment.objects.values_list("pk", "status") if new != statuses[pk]}
    assert changed == {each["wall_id"]: each["new_status"] for each in found["verdicts"]["listed"]}
    assert AssessmentSettings.history.latest().history_user == api.user
    again = api.get("rates/learning/").json()
    assert again["verdicts"] is None
    assert again["verdicts_if_undone"]["flags_closed"] == found["verdicts"]["flags_raised"] > 0

    assert api.send("delete", "rates/adoption/").status_code == 204
    undone = build.assessed(unmeasured)
    assert (undone.remaining_life_yr, undone.assumptions) == (before.remaining_life_yr, before.assumptions)


def test_a_favourable_adoption_survives_the_settings_form_and_is_called_out_once_outdated(staff):
    measure_twelve_walls(steel_loss_um=None, zinc_state="intact")
    offered = staff.get("/admin/rates/learning/").context["figures"]["offered"]
    assert offered["galvanized"] < 0
    assert not staff.post("/admin/rates/adoption/", offered, follow=True).context["is_outdated"]

    page = staff.get("/admin/assessment/assessmentsettings/", follow=True)
    typed = build.form_values(page) | {"galvanized_shift": "-1", "galvanized_model": "caltrans_neutral"}
    refused = staff.post(page.request["PATH_INFO"], typed | {"least_ph": "11"})
    assert list(refused.context["adminform"].form.errors) == ["most_ph"]
    assert staff.post(page.request["PATH_INFO"], typed).status_code == 302
    policy = AssessmentSettings.load().policy()
    assert (policy.shifts["galvanized"].score, policy.galvanized_model) == (
        offered["galvanized"],
        "caltrans_neutral",
    )

    for number in range(6):
        build.loss(build.wall(f"BAD{number}"), 600)
    assert "no longer support" in staff.get("/admin/rates/learning/").text


def test_with_nothing_to_learn_nothing_is_adopted(staff):
    page = staff.post("/admin/rates/adoption/", {"galvanized": "1"}, follow=True)
    assert "no shift that can be adopted" in page.text and not AssessmentSettings.objects.exists()


@pytest.mark.standalone
def test_a_click_on_a_plotted_point_opens_its_wall(installation, page):
    installation.serve()
    sign_in(page, installation.url)
    page.goto(f"{installation.url}/admin/rates/?view=pitting")
    spot = page.locator(".rates-plot circle").first
    wall = spot.locator("title").text_content().split(" / ")[1].split(",")[0]
    spot.scroll_into_view_if_needed()
    middle = spot.bounding_box()
    with Image.open(io.BytesIO(page.screenshot())) as shot:
        pixel = shot.getpixel((middle["x"] + middle["width"] / 2, middle["y"] + middle["height"] / 2))
    assert max(pixel[:3]) - min(pixel[:3]) > 60  # a coloured marker lies under the link
    spot.click()
    page.wait_for_url(re.compile(r"/admin/walls/\d+/"))
    assert wall in page.title()
