"""Decisions outlive their wall, and an admin brings back what was deleted."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.utils import timezone

from apps.assessment import flags
from apps.assessment.models import Flag, PastAssessment
from apps.core.audit.deleted import KeptRow
from apps.core.audit.history import acting
from apps.core.schema.records import TRACKED
from apps.exchange.models import Scan
from apps.inventory.models import Project, Wall
from apps.monitoring.models import NdtResult, Photo
from tests import build

NOTE = "The shoulder is closed."


@pytest.fixture
def flagged(db):
    """It has nothing under it, so it can be deleted as it is."""
    wall = Wall.objects.create(project=build.project(), code="OLD", kind="mse", built="1950")
    assert build.assessed(wall).flagged
    flags.acknowledge(wall.flags.get().pk, build.user(), NOTE)
    return wall


def restore_url(model, pk):
    return f"/admin/{model._meta.app_label}/{model._meta.model_name}/{pk}/restore/"


def deleted_names(client, **query):
    return [row.name for row in client.get("/admin/deleted/", query).context["rows"]]


def by_the_api(wall, api, staff):
    api.send("delete", f"walls/{wall.pk}/")


def by_its_page(wall, api, staff):
    staff.post(f"/admin/inventory/wall/{wall.pk}/delete/", {"post": "yes"})


def by_the_lists_action(wall, api, staff):
    staff.post(
        "/admin/inventory/wall/", {"action": "delete_selected", "_selected_action": wall.pk, "post": "yes"}
    )


@pytest.mark.parametrize("delete", [by_the_api, by_its_page, by_the_lists_action])
def test_flags_and_past_assessments_outlive_their_wall_behind_the_gate(flagged, api, staff, delete):
    delete(flagged, api, staff)
    assert not Wall.objects.exists()
    teammate, outsider = build.user("viewer", ["P1"]), build.user("admin", ["P2"])
    [flag] = build.Api(teammate).rows("flags/", project="P1", wall="OLD")
    [past] = build.Api(teammate).rows("past-assessments/", wall="OLD")
    assert (flag["state"], flag["note"], past["inputs"]["wall"]["built"]) == ("closed", NOTE, "1950")
    assert build.Api(outsider).rows("flags/") == build.Api(outsider).rows("past-assessments/") == []
    assert staff.get("/admin/assessment/flag/").context["cl"].result_count == 0
    pages = {
        f"/admin/assessment/flag/{flag['id']}/change/": NOTE,
        f"/admin/assessment/flag/?state=closed&q=OLD&wall_label__project__id__exact={flagged.project_id}": (
            "P1 / OLD (deleted)"
        ),
        f"/admin/assessment/pastassessment/?wall__id__exact={flagged.pk}": "P1 / OLD (deleted)",
        f"/admin/assessment/pastassessment/{past['id']}/change/": "has since been deleted",
        "/admin/export/flags.csv": NOTE,
        "/admin/export/past_assessments.geojson": "OLD",
    }
    inside, outside = build.signed_in(teammate), build.signed_in(outsider)
    for page, said in pages.items():
        assert said in inside.get(page).getvalue().decode(), page
        assert said not in outside.get(page).getvalue().decode(), page


def test_they_follow_a_rename_and_outlive_the_project_too(flagged, api):
    api.send("patch", f"walls/{flagged.pk}/", {"wall": "RENAMED"})
    flagged.delete()
    Project.objects.update(code="P9")
    Project.objects.all().delete()
    Wall.objects.create(project=build.project("P9"), code="RENAMED")
    [flag] = api.rows("flags/")
    assert (flag["project"], flag["wall"], flag["note"]) == ("P9", "RENAMED", NOTE)
    assert build.Api(build.user("viewer", ["P9"])).rows("flags/") == []


def test_a_judgement_keeps_its_wall_from_being_deleted(flagged, api):
    build.judgement(flagged)
    response = api.send("delete", f"walls/{flagged.pk}/")
    assert (response.status_code, flagged.flags.get().state) == (409, "acknowledged")


def test_a_wall_comes_back_to_its_flag_with_the_acknowledgement(flagged, api, staff):
    by_the_api(flagged, api, staff)
    admin = build.signed_in(build.user("admin", ["P1"]))
    assert deleted_names(admin) == deleted_names(admin, table="inventory.wall") == ["P1 / OLD"]
    assert deleted_names(admin, table="inventory.project") == []
    assert restore_url(Wall, flagged.pk) in admin.get(f"/admin/inventory/wall/{flagged.pk}/history/").text
    assert admin.post(restore_url(Wall, flagged.pk)).status_code == 302
    assert build.assessed(flagged).flagged
    flag = Flag.objects.get()
    assert (flag.wall, flag.state, flag.note) == (flagged, "acknowledged", NOTE)
    kinds = [event.kind for event in flag.events.order_by("pk")]
    assert kinds == ["opened", "acknowledged", "set aside", "resumed"]
    assert PastAssessment.objects.earliest("pk").wall == flagged
    assert [row["action"] for row in api.rows(f"walls/{flagged.pk}/history/")] == [
        "created",
        "deleted",
        "restored",
    ]
    assert deleted_names(admin) == []
    assert admin.post(restore_url(Wall, flagged.pk)).status_code == 404


def test_only_an_admin_of_its_project_sees_or_brings_back_a_deleted_record(flagged, api, staff):
    by_the_api(flagged, api, staff)
    engineer, outsider = build.signed_in(api.user), build.signed_in(build.user("admin", ["P2"]))
    assert engineer.get("/admin/deleted/").status_code == 403
    assert deleted_names(outsider) == []
    answers = [client.post(restore_url(Wall, flagged.pk)).status_code for client in (engineer, outsider)]
    assert answers == [403, 404]
    assert not Wall.objects.exists()


def stored():
    models = [*TRACKED, Scan, apps.get_model("core.user_projects")]
    rows = {model: model._base_manager.order_by("pk").values() for model in models}
    return {model: [row | {"version": None} for row in found] for model, found in rows.items()}


def delete_everything(user):
    with acting("admin", user):
        for model in reversed(TRACKED):
            model.objects.all().delete()


def test_a_project_comes_back_with_a_row_of_every_table_just_as_it_was(wall, staff):
    build.fill_other_tables(wall)
    build.loss(wall)
    points = {"potentials_v": [-0.01, 0, 0.01], "currents_a": [-1e-6, 0, 1e-6]}
    Scan.objects.create(result=build.reading(wall), name="scan.dta", digest="a" * 64, **points)
    engineer = build.user("engineer", ["P1"])
    status, before = build.assessed(wall).status, stored()
    assert all(before[model] for model in TRACKED if model._meta.app_label in ("inventory", "monitoring"))
    delete_everything(engineer)
    assert KeptRow.objects.filter(digest="a" * 64).exists()
    assert "P1 / W1 / T / E1" in deleted_names(staff)
    assert staff.post(restore_url(Project, wall.project_id), {"along": "on"}).status_code == 302
    assert stored() == before
    assert build.assessed(wall).status == status
    assert staff.get(Photo.objects.get().url).status_code == 200
    assert not KeptRow.objects.exists()


def test_what_was_deleted_on_another_occasion_stays_deleted(wall, api, staff):
    long_ago, by_another, _ = (build.reading(wall, rate_um_yr=rate) for rate in (1, 2, 3))
    api.send("delete", f"ndt-results/{long_ago.pk}/")
    NdtResult.history.filter(history_type="-").update(history_date=timezone.now() - timedelta(days=2))
    by_another.delete()
    delete_everything(api.user)
    staff.post(restore_url(Project, wall.project_id), {"along": "on"})
    assert NdtResult.objects.get().rate_um_yr == 3


def test_a_refusal_names_what_is_in_the_way_and_changes_nothing(wall, api, staff):
    def refusal(model, pk):
        before = stored()
        [error] = staff.post(restore_url(model, pk), {"along": "on"}).context["errors"]
        assert stored() == before
        return error

    reading = build.reading(wall)
    delete_everything(api.user)
    assert "Its element P1 / W1 / T / E1 is deleted too. Bring that back first." in refusal(
        NdtResult, reading.pk
    )
    staff.post(restore_url(Project, wall.project_id))
    assert "Its backfill P1 / F-W1 is deleted too." in refusal(Wall, wall.pk)
    Wall.objects.create(project=build.project(), code="W1")
    assert refusal(Wall, wall.pk).startswith(
        "The wall P1 / W1 cannot be brought back. Another wall has taken"
    )
