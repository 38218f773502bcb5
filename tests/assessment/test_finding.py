import csv
import html
import re
from io import BytesIO
from urllib.parse import urljoin

import pytest
from python_calamine import CalamineWorkbook

from apps.assessment import engine
from apps.assessment.models import Assessment, Flag
from apps.inventory.models import Project, Wall
from tests import build

WALLS, FLAGS, MAP = "/admin/inventory/wall/", "/admin/assessment/flag/", "/admin/map/"
DUE, PLAN = "/admin/due/", "/admin/work-plan/"
PAGES = (WALLS, FLAGS, DUE, PLAN, MAP)
HERE = {"latitude": 39.5, "longitude": -106}


@pytest.fixture
def flagged(db):
    """Each of these walls is flagged, due, ranked and located, so that it is on all five pages."""
    old = HERE | {"age_yr": 70}
    build.loss(build.wall("A", route="I-70", milepost="9.5", district="4", county="Eagle", **old))
    build.wall("B", route="i70 wb", milepost="R10.2", district="04", county="EAGLE", **old)
    build.wall("C", route="I-270", milepost="10", kind="other", **old)
    build.wall("D", "P2", route="US 6 / Interstate 70", milepost="by the mill", **old)
    Project.objects.filter(code="P2").update(district="4", caveat="Invented data.")
    engine.assess_due()


@pytest.fixture
def mixed(db):
    build.wall("a-good", route="I-70", milepost="100", name="Vail Pass")
    build.judgement(build.wall("b-judged", route="I-70", milepost="R9.5"), status="critical")
    build.wall("c-near", age_yr=50, route="I-705", milepost="20")
    build.wall("d-past", age_yr=70, name="=1+1")
    build.inspection(
        Wall.objects.create(project=build.project(), code="e-leans", kind="gravity"), movement="severe"
    )
    Wall.objects.create(project=build.project(), code="f-no-steel", kind="gravity")
    engine.assess_due()


def codes(client, page, query=""):
    if page == MAP:
        address = re.search(r'data-walls="([^"]+)"', client.get(f"{MAP}?{query}").text)[1]
        ids = client.get(html.unescape(address)).json()["id"]
        return [wall.code for wall in Wall.objects.filter(pk__in=ids)]
    context = client.get(f"{page}?{query}").context
    if page == WALLS:
        return [wall.code for wall in context["cl"].result_list]
    if page == FLAGS:
        return [flag.wall_label.code for flag in context["cl"].result_list]
    return [row["wall__code"] for row, *_ in context["rows"]]


def initials(client, page, query=""):
    return "".join(code[0] for code in codes(client, page, query))


def exported(client, page, extension="csv"):
    link = re.search(rf'Export this list.*?href="([^"]*{extension}[^"]*)"', client.get(page).text)[1]
    content = client.get(urljoin(page, html.unescape(link))).getvalue()
    if extension == "xlsx":
        return CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(0).to_python()
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def test_each_filter_leaves_the_same_walls_on_all_five_pages(staff, flagged):
    expected = {
        f"project={build.project('P2').pk}": "D",
        "district=4": "ABD",  # D by its project's
        "district=(none)&county=": "C",
        "county=eagle": "AB",
        "route=I+70": "ABD",
        "mp_from=10&mp_to=10.2": "BC",
        "kind=other": "C",
        "status=critical&status=good": "A",
        "route=70&mp_to=50&status=near_end&kind=&project=": "B",
    }
    for query, walls in expected.items():
        found = {page: "".join(sorted(codes(staff, page, query))) for page in PAGES}
        assert found == dict.fromkeys(PAGES, walls), query


def test_the_first_releases_parameters_still_filter(staff, flagged):
    second = build.project("P2").pk
    expected = {
        (WALLS, f"project__id__exact={second}"): "D",
        (WALLS, "kind__exact=other"): "C",
        (WALLS, "assessment__status__exact=critical"): "A",
        (WALLS, "district="): "C",
        (WALLS, "assessment__basis__exact=site"): "A",
        (FLAGS, f"wall__project__id__exact={second}"): "D",
        (FLAGS, "status__exact=critical"): "A",
        (FLAGS, "basis__exact=site"): "A",
    }
    assert {asked: initials(staff, *asked) for asked in expected} == expected
    past = staff.get(f"/admin/assessment/pastassessment/?wall__project__id__exact={second}").context["cl"]
    assert [row.wall.code for row in past.result_list] == ["D"]


def test_the_menu_and_the_tabs_carry_the_filters_and_nothing_else(staff, flagged):
    def links(address):
        groups = staff.get(address).context["sidebar_navigation"]
        return {item["link"] for group in groups for item in group["items"] if "?" in item["link"]}

    carried = {f"{page}?route=I70&status=critical" for page in PAGES}
    assert links(f"{WALLS}?route=I70&assessment__status__exact=critical&o=2&q=A&county=") == carried
    assert links(f"{PLAN}?show=measure&route=I70&status=critical") == carried
    assert links("/admin/monitoring/inspection/?kind__exact=routine") == set()
    assert "?show=replacement&amp;route=I70" in staff.get(f"{PLAN}?route=I70").text
    assert "?show=soon&amp;route=I70" in staff.get(f"{DUE}?route=I70").text
    assert 'name="show" value="measure"' in staff.get(f"{PLAN}?show=measure&page=2").text


@pytest.mark.parametrize(
    ("query", "status", "said"),
    [
        ("mp_from=twelve", 400, "“twelve” is not a number"),
        ("mp_from=20&mp_to=10", 400, "is past the last"),
        ("status=critical&status=bad", 400, "“bad” is not one of"),
        ("kind=<b>", 400, "“&lt;b&gt;” is not one of"),
        ("route=-", 400, "has no letter or number"),
        ("county=%00", 400, "is not text"),
        ("distrct=4", 400, "distrct"),
        ("project=999999", 404, "not the id of one of your projects"),
    ],
)
def test_a_malformed_filter_gives_a_message_and_no_list(staff, wall, query, status, said):
    for page in (*PAGES, "/admin/lists/walls.csv", "/admin/lists/flags.csv"):
        response = staff.get(f"{page}?{query}")
        assert (response.status_code, said in response.text, "P1 / W1" in response.text) == (
            status,
            True,
            False,
        )
    for data in ("map/walls/", "export/walls.csv"):
        assert staff.get(f"/admin/{data}?{query}").status_code in (400, 404)


def test_a_lists_own_filters_are_as_strict_and_a_page_past_the_end_keeps_them(staff, flagged, monkeypatch):
    malformed = [f"{WALLS}?ends=soon", f"{WALLS}?marine__exact=perhaps", f"{FLAGS}?state=x"]
    malformed += [f"{FLAGS}?acknowledged_by__email=x", "/admin/monitoring/ndtresult/?methd=lpr"]
    assert {staff.get(address).status_code for address in malformed} == {400}
    assert staff.get(f"{WALLS}?id__in={'9' * 30}").status_code < 500  # only SQLite refuses it
    monkeypatch.setattr("apps.assessment.admin.walls.AssessedWallAdmin.list_per_page", 1)
    assert initials(staff, WALLS, "county=Eagle&p=9") == "B"


def test_the_bar_says_what_the_filters_leave_out(staff, flagged):
    def notices(query):
        return re.findall(r'adb-narrowing-note"[^>]*>(.*?)</p>', staff.get(f"{FLAGS}?{query}").text)

    assert notices("route=I70&district=4") == []
    assert notices("route=I70,I-7O1") == ["No wall is on a route like “I-7O1”."]
    assert notices("route=I70&mp_from=1") == ["Left out: 1 wall with no milepost that can be read."]
    assert notices(f"project={build.project('P2').pk}") == ["<strong>P2:</strong> Invented data."]
    offered = staff.get(f"{FLAGS}?county=EAGLE").context["counties"]
    assert [(option.label, option.is_chosen) for option in offered] == [
        ("Eagle", True),
        ("Not on record", False),
    ]


def test_a_wall_judged_critical_is_not_silently_left_out_of_the_critical(staff, mixed):
    assert initials(staff, WALLS, "status=critical") == "e"
    assert "Left out: 1 wall given that status by an engineer" in staff.get(f"{WALLS}?status=critical").text
    assert initials(staff, WALLS, "status=critical&status=judged_worse") == "eb"


def test_walls_sort_worst_first_or_by_milepost_as_a_number(staff, mixed):
    assert initials(staff, WALLS) == "ebdcaf"
    column = staff.get(WALLS).context["cl"].list_display.index("milepost_shown")
    assert initials(staff, WALLS, f"o={column}")[:3] == "bca"


def test_a_flag_shows_its_reason_and_place_and_no_basis_without_a_forecast(staff, mixed):
    rows = staff.get(FLAGS).text.split('id="result_list"')[1].split("</table>")[0]
    assert ("Rated severe: movement" in rows, "I-705 at 20" in rows, "Assumed fill" in rows) == (
        True,
        True,
        False,
    )
    assert initials(staff, FLAGS, "wall__assessment__basis__exact=assumed") == ""
    assert "27.9 mil" in build.signed_in(build.user(units="us")).get(FLAGS).text


def test_an_export_holds_the_rows_and_verdicts_on_screen_in_their_order(staff, mixed, monkeypatch):
    monkeypatch.setattr("apps.assessment.admin.walls.AssessedWallAdmin.list_per_page", 2)
    monkeypatch.setattr("apps.dashboard.list_exports._BATCH", 2)
    build.reading(Wall.objects.get(code="a-good"))
    rows = exported(staff, f"{WALLS}?kind=mse&p=2")
    near = Wall.objects.get(code="c-near").assessment
    titles = ("Wall", "Status", "Engineer's judgement", "Awaits reassessment", "Route", "Milepost")
    assert [tuple(row[title] for title in titles) for row in rows] == [
        ("b-judged", "Good", "Critical", "no", "I-70", "R9.5"),
        ("d-past", "Past forecast", "", "no", "", ""),
        ("c-near", near.status_label, "", "no", "I-705", "20"),
        ("a-good", "Good", "", "yes", "I-70", "100"),
    ]
    assert (rows[2]["Verdict"], float(rows[2]["Years left"])) == (near.reasons[0], near.remaining_life_yr)
    assert rows[1]["Name"] == "'=1+1"
    header, *cells = exported(staff, f"{FLAGS}?kind=gravity", "xlsx")
    [flag] = [dict(zip(header, row, strict=True)) for row in cells]
    assert (flag["Wall"], flag["Status"], flag["Rests on"]) == ("e-leans", "Critical", "")
    assert "movement" in flag["Reason"]


def test_a_result_by_an_older_method_is_listed_as_awaiting_reassessment(staff, flagged):
    Assessment._base_manager.filter(wall__code="A").update(method_version=0)
    for page in (WALLS, FLAGS, DUE, PLAN):
        awaiting = [row["Wall"] for row in exported(staff, page) if row["Awaits reassessment"] == "yes"]
        assert awaiting == ["A"], page
    assert staff.get(DUE).text.count(">awaits reassessment<") == 1


def test_a_list_that_no_worksheet_can_hold_is_refused_with_the_cause(staff, flagged):
    Flag._base_manager.update(note="x" * 40_000)
    refused = staff.get("/admin/lists/flags.xlsx")
    assert (refused.status_code, "Export it as CSV" in refused.text) == (422, True)


def test_the_flag_of_a_deleted_wall_is_exported_without_a_verdict(staff):
    gone = Wall.objects.create(project=build.project(), code="GONE", kind="gravity")
    inspection = build.inspection(gone, movement="severe")
    build.assessed(gone)
    inspection.delete()
    gone.delete()
    [row] = exported(staff, f"{FLAGS}?state=closed&project={gone.project_id}")
    assert (row["Wall"], row["State"], row["Status"]) == ("GONE", "Closed", "")


def test_the_search_and_the_lists_find_a_wall_by_code_name_or_route(staff, mixed):
    Wall.objects.filter(code="f-no-steel").update(route="902")
    expected = {"I70": "ba", "interstate 70": "ba", "i 70 vail": "a", "I-70 100": "a", "DPAST": "d"}
    expected |= {"p1 pass": "a", "%": "", "SR902": "f", "902-20": "", "W902": ""}
    found = {typed: staff.get("/admin/find/", {"q": typed}).context["walls"] for typed in expected}
    assert {typed: "".join(wall.code[0] for wall, _ in walls) for typed, walls in found.items()} == expected
    assert (initials(staff, WALLS, "q=i70+vail"), initials(staff, FLAGS, "q=I705")) == ("a", "c")


def test_the_search_puts_the_very_code_first_and_offers_only_what_the_user_may_see(db):
    build.wall("W-10", age_yr=70, name="<b>bold")
    build.wall("W-1")
    build.assessed(build.wall("W-11", "P2", route="I-70"))
    viewer = build.signed_in(build.user("viewer", ["P1"]))
    found = viewer.get("/admin/find/?q=w1")
    assert ([wall.code for wall, _ in found.context["walls"]], "<b>" in found.text) == (
        ["W-1", "W-10"],
        False,
    )
    assert "No wall matches" in viewer.get("/admin/find/?q=I70%00").text
    assert "I-70" not in viewer.get(WALLS).text
    assert [entry.title for entry in viewer.get("/admin/find/?q=ndt").context["pages"]] == ["NDT results"]
    assert viewer.get("/admin/find/?q=users").context["pages"] == []
