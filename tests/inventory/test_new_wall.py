import pytest

from apps.inventory.models import Backfill, BackfillSample, Project, Reinforcement, Wall
from tests import build

ADD = "/admin/inventory/wall/add/"
WALL = {"code": "W9", "kind": "mse", "built": "1990", "in_service": "on"}
STRIPS = {"reinforcement-kind": "strip", "reinforcement-metal": "galvanized"}
SAMPLE = {"sample-resistivity_ohm_cm": "900"}


def counts():
    return [model.objects.count() for model in (Project, Wall, Reinforcement, Backfill, BackfillSample)]


def test_one_form_takes_an_empty_installation_to_a_verdict_in_the_users_units(db):
    person = build.user(units="us")
    typed = WALL | STRIPS | SAMPLE | {"project-code": "I-70", "height_m": "30"}
    typed |= {"reinforcement-thickness_mm": "0.2", "sample-chloride_ppm": "< 10"}
    page = build.signed_in(person).post(ADD, typed, follow=True)

    steel = Reinforcement.objects.get()
    sample = steel.backfill.samples.get()
    assert (str(steel), str(sample)) == ("I-70 / W9 / R1", "I-70 / W9 / 1")
    assert (steel.wall.height_m, steel.thickness_mm) == (9.144, 5.08)
    assert (sample.chloride_qualifier, sample.chloride_ppm) == ("<", 10)
    for record in (steel.wall.project, steel.wall, steel, steel.backfill, sample):
        assert record.history.get().history_user == person
    result = page.context["result"]
    assert (page.request["PATH_INFO"], result.pending) == (steel.wall.page_path, False)
    assert (result.fill_class, result.flagged) == ("aggressive", True)


def test_parts_that_are_left_blank_store_nothing(staff):
    build.project()
    opened = build.form_values(staff.get(ADD))
    assert staff.post(ADD, opened | {"code": "G1", "kind": "gravity"}).status_code == 302
    assert counts() == [1, 1, 0, 0, 0]


def test_a_new_wall_can_share_a_fill_and_add_a_sample_to_it(staff, wall):
    fill = Backfill.objects.get()
    staff.post(ADD, WALL | STRIPS | SAMPLE | {"project": wall.project_id, "reinforcement-backfill": fill.pk})
    assert (counts(), fill.reinforcements.count(), fill.samples.count()) == ([1, 2, 2, 1, 2], 2, 2)


@pytest.mark.parametrize(
    ("typed", "field", "message"),
    [
        ({"project-code": ""}, "project-code", "Choose a project"),
        ({"project-code": "P1"}, "project-code", "already on record"),
        ({"reinforcement-kind": ""}, "reinforcement-kind", "Choose the kind"),
        ({"reinforcement-metal": "plain", "reinforcement-zinc_um": "86"}, "reinforcement-zinc_um", "Plain"),
        ({"reinforcement-installed": "1980"}, "reinforcement-installed", "before the wall was built"),
        ({"sample-ph": "<7"}, "sample-ph", "not a number"),
        ({"sample-chloride_ppm": "<x"}, "sample-chloride_ppm", "not a number"),
        ({"reinforcement-backfill": "FILL"}, "reinforcement-backfill", "another project"),
        ({"reinforcement-backfill": "FILL", "backfill-name": "x"}, "reinforcement-backfill", "Either"),
    ],
)
def test_a_fault_in_any_part_is_shown_at_its_field_and_nothing_is_stored(staff, wall, typed, field, message):
    before = counts()
    typed = WALL | STRIPS | SAMPLE | {"project-code": "NEW"} | typed
    if "reinforcement-backfill" in typed:
        typed["reinforcement-backfill"] = Backfill.objects.get().pk
    page = staff.post(ADD, typed)
    form = page.context["adminform"].form
    assert (list(form.errors), counts()) == ([field], before)
    assert message in form.errors[field][0] and message in page.text
    assert all(card.is_unfolded for card in form.cards() if form[field] in card.rare)
    assert form["sample-resistivity_ohm_cm"].value() == "900"


def test_a_doubtful_value_in_any_part_is_stored_with_a_warning(staff):
    typed = WALL | STRIPS | {"project-code": "P", "reinforcement-zinc_um": "860"}
    page = staff.post(ADD, typed, follow=True)
    steel = Reinforcement.objects.get(zinc_um=860)
    assert f"table=reinforcements&amp;id={steel.pk}" in page.text
    assert "1 value</strong> behind this verdict" in page.text
    assert "860" in staff.get(page.context["doubts_url"]).text


def test_an_engineer_of_some_projects_can_use_only_those(wall):
    client = build.signed_in(build.user("engineer", ["OWN"]))
    before = counts()
    own = Project.objects.get(code="OWN").pk
    for typed in (
        {"project-code": "NEW"},
        {"project": wall.project_id},
        {"project": own, "reinforcement-backfill": Backfill.objects.get().pk},
    ):
        assert client.post(ADD, WALL | STRIPS | typed).status_code == 200
    assert counts() == before
    assert client.post(ADD, WALL | {"project": own}).status_code == 302
