import csv
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from python_calamine import CalamineWorkbook

from apps.assessment import engine
from apps.assessment.models import PlanningSettings
from apps.inventory.models import Reinforcement, Wall
from apps.planning import due, plan
from apps.planning.models import Treatment
from tests import build

DUE, PLAN = "/admin/due/", "/admin/work-plan/"
PAGES = [f"{PLAN}?show={tab}" for tab in ("ranked", "replacement", "measure")]
PAGES += [f"{DUE}?show={kind}" for kind in due.kinds()]


@pytest.fixture
def district(db):
    build.loss(build.wall("critical-low", consequence="low", face_area_m2=100))
    build.wall("near-high", age_yr=63, consequence="high", face_area_m2=200)
    build.wall("near-blank", age_yr=64)
    build.wall("undated", built="", consequence="moderate", face_area_m2=400)
    good = build.wall("good", age_yr=12, consequence="severe", face_area_m2=800)
    for years in (12, 9):
        build.reading(good, measured_on=build.years_ago(years))
    build.judgement(good, expires_on=timezone.localdate())
    for code in ("gravity", "leaning"):
        wall = Wall.objects.create(project=build.project(), code=code, kind="gravity", consequence="severe")
    build.inspection(wall, movement="severe")
    Wall.objects.create(project=build.project("P2"), code="bare", kind="mse", consequence="low")
    Reinforcement.objects.update(zinc_um=86)
    engine.assess_due()


def listed(client, url, name="wall__code"):
    return [row[name] for row, *_ in client.get(url).context["rows"]]


def test_each_count_of_what_is_due_leads_to_exactly_its_walls(staff, district):
    found = {tally.key: (tally.number, set(listed(staff, tally.url))) for tally in due.summary(build.user())}
    assert all(number == len(walls) for number, walls in found.values())
    assert {key: walls for key, (_, walls) in found.items()} == {
        "now": {"critical-low", "near-high", "near-blank", "undated"},
        "soon": {"good"},
        "judgements": {"good"},
        "sampling": {"critical-low", "near-high", "near-blank", "undated", "good"},
        "unmonitored": {"bare"},
    }
    assert [tally.number for tally in due.summary(build.user("viewer", ["P2"]))] == [0, 0, 0, 0, 1]
    # The bare wall falls short too, so the count that leaves it out must say so.
    assert Wall.objects.get(code="bare").assessment.sampling_gaps
    assert due.kinds()["sampling"].label.startswith("Monitored")


def test_a_wall_lists_what_it_has_due(district):
    readings, review, sampling = due.for_wall(Wall.objects.get(code="good"))
    assert (readings.on, readings.is_due, review.is_due) == (build.years_ago(-1), False, True)
    assert "1 of 20 reinforcements" in sampling.why
    assert due.for_wall(Wall.objects.get(code="gravity")) == []


def test_walls_rank_by_likelihood_times_consequence_and_a_gap_is_never_safe(staff, district):
    assert list(zip(listed(staff, PLAN), listed(staff, PLAN, "score"), strict=True)) == [
        ("leaning", 64),
        ("near-blank", 32),
        ("near-high", 24),
        ("critical-low", 16),
        ("undated", 8),
        ("bare", 4),
        ("good", 4),
    ]
    gaps = {key: number for key, _, number in staff.get(PLAN).context["gaps"]}
    assert gaps == {"consequence": 1, "life": 2, "area": 3, "steel": 1}
    assert {key: len(listed(staff, f"{PLAN}?lacks={key}")) for key in plan.GAPS} == gaps


def test_replacement_need_counts_every_critical_wall_and_every_wall_with_steel_once(staff, district):
    PlanningSettings(pk=1, unit_cost=100, cost_area="ft2").save()
    rows = [row for row, *_ in staff.get(f"{PLAN}?show=replacement").context["rows"]]
    assert [(row["walls"], row["without_area"], row["area_m2"], row["cost"]) for row in rows] == [
        (2, 1, 100, 107_639),
        (1, 1, None, None),
        (1, 0, 200, 215_278),
        (1, 0, 800, 861_113),
        (2, 1, 400, 430_556),
    ]
    assert (rows[0]["key"], rows[-1]["label"]) == (str(timezone.localdate().year), "No life can be given")
    assert [len(listed(staff, f"{PLAN}?year={row['key']}")) for row in rows] == [row["walls"] for row in rows]


def test_costs_have_a_total_come_from_the_treatments_and_are_marked_where_the_area_is_estimated(
    staff, district, monkeypatch
):
    monkeypatch.setattr("apps.planning.views.PAGE", 3)
    PlanningSettings(pk=1, unit_cost=1000).save()
    Treatment(name="In stone", kind="replace", wall_kind="gravity", unit_cost=300).save()
    Wall.objects.filter(code="leaning").update(height_m=2, length_m=5)

    def texts(cells):
        return [text for _, text in cells if text]

    ranked, by_year = (staff.get(f"{PLAN}?show={tab}").context for tab in ("ranked", "replacement"))
    leaning, _, near_high = (texts(cells) for _, cells, _ in ranked["rows"])
    assert (leaning[-2:], near_high[-2:]) == (["≈ 10", "≈ 3,000"], ["200", "200,000"])
    assert [texts(cells) for cells in ranked["totals"]] == [["Total of all 7", "≈ 1,510", "≈ 1,503,000"]]
    assert [texts(cells) for cells in by_year["totals"]] == [
        [f"Total to {timezone.localdate().year + 30}", "4", "1", "≈ 310", "≈ 303,000"],
        ["Total of all", "7", "2", "≈ 1,510", "≈ 1,503,000"],
    ]


def test_years_left_are_whole_and_come_with_their_range(staff, district):
    result = Wall.objects.get(code="near-high").assessment
    left, low, high = result.remaining_life_yr, result.remaining_life_low_yr, result.remaining_life_high_yr
    assert f">{round(left)} ({round(low)} to {round(high)})<".replace("-", "−") in staff.get(PLAN).text


def test_unmeasured_walls_rank_by_their_chance_and_those_without_one_follow(staff, district):
    build.assessed(build.wall("young", age_yr=5, consequence="severe"))
    walls = listed(staff, f"{PLAN}?show=measure")
    assert (set(walls[:2]), walls[2:]) == ({"near-high", "near-blank"}, ["young", "undated", "bare"])


def test_an_export_holds_every_row_in_the_users_units_and_text_as_text(db, monkeypatch):
    monkeypatch.setattr("apps.planning.views.PAGE", 1)
    build.wall("=1+1", name="@SUM(A1)", face_area_m2=100, age_yr=63)
    build.assessed(build.wall("007"))
    client = build.signed_in(build.user("viewer", units="us"))
    first, second = csv.DictReader(
        client.get(f"{PLAN}?format=csv").getvalue().decode("utf-8-sig").splitlines()
    )
    assert (first["Wall"], first["Name"], first["Face area (ft²)"]) == ("'=1+1", "'@SUM(A1)", "1076.4")
    assert (second["Rank"], second["Consequence"], second["Face area (ft²)"]) == ("2", "Not on record", "")
    book = CalamineWorkbook.from_filelike(BytesIO(client.get(f"{PLAN}?format=xlsx").getvalue()))
    assert [row[2] for row in book.get_sheet_by_index(0).to_python()] == ["Wall", "=1+1", "007"]
    assert listed(client, f"{PLAN}?page=2", "rank") == [2]


def test_pages_and_exports_pass_the_gate_and_show_text_as_text(db):
    secret = build.wall("<b>W", project_code="SECRET", name="<b>name")
    build.judgement(secret, engineer="<b>who", expires_on=timezone.localdate())
    build.assessed(secret)
    insider, outsider = (build.signed_in(build.user("viewer", [code])) for code in ("SECRET", "P2"))
    for url in PAGES:
        assert "<b>" not in insider.get(url).text
        assert b"SECRET" not in outsider.get(url).content + outsider.get(f"{url}&format=csv").getvalue()
        assert outsider.get(f"{url}&project={secret.project_id}").status_code == 404


@pytest.mark.parametrize(
    "query", ["show=x", "project=x", f"project={10**30}", "year=1", "lacks=x", "format=x"]
)
def test_a_bad_address_is_not_found(staff, query):
    assert staff.get(f"{PLAN}?{query}").status_code == 404


def test_the_number_of_queries_is_fixed(staff, district, django_assert_num_queries):
    counts = []
    for url in PAGES:
        with CaptureQueriesContext(connection) as queries:
            staff.get(url)
        counts.append(sum("assessment_assessment" in query["sql"] for query in queries))
        assert len(queries) <= 13
    assert counts == [5, 3, 4, 4, 4, 4, 4, 4]  # one is for the overdue notice on every page
    user = build.user()
    with django_assert_num_queries(1):
        due.summary(user)
