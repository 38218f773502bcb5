"""What is added from a wall's page is attached to that wall, and returns there."""

import html
import re

import pytest

from apps.core.schema.records import TABLES
from apps.dashboard.wall import next_step
from apps.inventory.models import Backfill, BackfillSample, Reinforcement, Wall
from assetdb.assess import design, doubtful, fill_samples, member, retirement, unrecorded
from assetdb.assess import wall as wall_rules
from assetdb.assess.rules import doubts, levels
from assetdb.assess.rules.tensioned import case, gauging, protection
from tests import build

DAY = build.years_ago(1)
TYPED = {
    "Backfills": {"code": "F2"},
    "Backfill samples": {"code": "2", "resistivity_ohm_cm": 4000},
    "Reinforcements": {"code": "R2", "kind": "strip"},
    "Observation points": {"code": "B"},
    "Elements": {"code": "E2"},
    "NDT results": {"measured_on": DAY, "method": "lpr", "rate_um_yr": 1},
    "Direct observations": {"observed_on": DAY, "zinc_state": "intact"},
    "Inspections": {"facing": "good"},
    "Judgements": {"status": "watch", "reason": "Seen", "engineer": "The district engineer"},
    "Repairs": {"treatment": "repair"},
    "Photos": {},
}


def branches(client, wall):
    return {each.title: each for each in client.get(wall.page_path).context["branches"]}


def send(client, path, typed):
    return client.post(path, build.form_values(client.get(path)) | typed)


@pytest.mark.parametrize("title", TYPED)
def test_a_row_needs_no_parent_to_be_chosen_and_its_form_returns_to_the_wall(staff, wall, title):
    build.wall("OTHER")
    before = branches(staff, wall)[title]
    typed = dict(TYPED[title])
    if title == "Backfills":
        typed["around"] = build.anchors(wall).pk
    if title == "Photos":
        typed["file"] = build.picture_file()
    assert send(staff, before.add_url, typed).url == wall.page_path
    assert branches(staff, wall)[title].number == before.number + 1


@pytest.mark.parametrize("from_its_list", [False, True])
def test_deleting_returns_to_where_the_form_was_opened(staff, wall, from_its_list):
    repairs = "/admin/inventory/repair/"
    query, back = f"of_wall={wall.pk}", wall.page_path
    if from_its_list:
        query, back = f"_changelist_filters=of_wall%3D{wall.pk}", f"{repairs}?of_wall={wall.pk}"
    form = staff.get(f"{repairs}{build.repair(wall).pk}/change/?{query}")
    [link] = re.findall(r'href="([^"]*/delete/[^"]*)"', form.text)
    assert staff.post(html.unescape(link), {"post": "yes"}).url == back
    assert not wall.repairs.exists()


def test_a_section_returns_to_the_wall_once_it_has_its_levels(staff, wall):
    typed = {"code": "A", "height_m": 3, "reinforcement_length_m": 7, "panel_width_m": 1.5}
    typed |= {"unit_weight_kn_m3": 19.6, "friction_deg": 34, "retained_friction_deg": 30}
    next_page = send(staff, branches(staff, wall)["Sections"].add_url, typed).url
    typed = {"reinforcement": wall.reinforcements.get().pk, "levels": 4, "counts": "4"}
    assert staff.post(next_page, typed).url == wall.page_path


def test_a_form_offers_only_that_walls_rows_and_takes_no_other(staff, wall):
    other = build.element_of(build.wall("OTHER"))
    path = branches(staff, wall)["NDT results"].add_url
    field = staff.get(path).context["adminform"].form.fields["element"]
    assert [label for value, label in field.choices if value] == ["T / E1"]
    refused = send(staff, path, TYPED["NDT results"] | {"element": other.pk})
    assert list(refused.context["adminform"].form.errors) == ["element"]


def test_a_sample_is_given_to_no_fill_by_guess(staff, wall):
    anchors = build.anchors(wall)
    path, typed = branches(staff, wall)["Backfill samples"].add_url, TYPED["Backfill samples"]
    assert "Either choose the fill" in send(staff, path, typed).text
    assert send(staff, path, typed | {"starts_fill": "on"}).url == wall.page_path
    anchors.refresh_from_db()
    assert (anchors.backfill.samples.get().code, Backfill.objects.count()) == ("2", 2)


def test_an_outsider_who_names_a_wall_learns_nothing_of_it(db):
    wall = build.wall("SECRET")
    client = build.signed_in(build.user("admin", ["P2"]))
    for model in TABLES.values():
        path = f"/admin/{model._meta.app_label}/{model._meta.model_name}/add/?of_wall={wall.pk}"
        assert "SECRET" not in client.get(path).text


def test_following_the_next_step_takes_a_bare_wall_to_a_verdict_on_its_own_fill(staff):
    wall = Wall.objects.create(project=build.project(), code="W", kind="mse", built="2010")
    Backfill.objects.create(project=wall.project, code="W")  # an earlier fill has the wall's name
    build.assessed(wall)
    for label, typed in (
        ("Add the reinforcement", {"code": "R1", "kind": "strip", "metal": "galvanized"}),
        ("Enter a sample's results", {"code": "1", "resistivity_ohm_cm": 8000}),
    ):
        step = staff.get(wall.page_path).context["steps"][0]
        assert step.label == label
        for role in ("viewer", "inspector"):
            page = build.signed_in(build.user(role)).get(wall.page_path)
            assert page.context["steps"] == [("See why", "#why")]
        assert send(staff, step.url, typed).url == wall.page_path
    result = staff.get(wall.page_path).context["result"]
    assert (result.status, result.basis, result.pending) == ("good", "population", False)
    assert Reinforcement.objects.get().backfill == BackfillSample.objects.get().backfill


@pytest.mark.parametrize(
    ("action", "kinds"),
    [
        (member.CORRECT_THE_RECORD, ["records"]),
        (member.ENTER_ALLOWANCE, ["edit_steel"]),
        (member.ENTER_REINFORCEMENT, ["add_steel"]),
        (member.NO_DATE.action, ["built"]),
        (member.IN_FILL.watch, ["measure"]),
        (f"{member.FOLLOW_UP} {doubtful.CONFIRM}", ["flag", "doubts"]),
        (design.SAMPLE_THE_FILL, ["sample"]),
        (fill_samples.LINK_THE_FILL, ["edit_steel"]),
        (retirement.RECORD_THE_WORK, ["edit_steel", "repair"]),
        (unrecorded.ENTER_NEW_STEEL, ["add_steel"]),
        (wall_rules.ACT_ON_URGENT, ["flag"]),
        (wall_rules.MEND_OR_RATE, ["repair", "inspect"]),
        (doubts.EXPOSE, ["measure"]),
        (doubts.LOOK_AGAIN, ["measure"]),
        (levels.COMPLETE, ["section"]),
        (case.SAMPLE_THE_GROUND, ["sample"]),
        (gauging.GAUGE, ["measure"]),
        (protection.INSPECT, ["measure", "edit_steel"]),
        (protection.ENTER_STRENGTH, ["edit_steel"]),
    ],
)
def test_each_advice_leads_to_the_place_where_it_is_done(action, kinds):
    assert next_step.kinds_of(action) == kinds
