"""A record's past stays with the project that it was in at the time."""

import pytest

from apps.assessment import flags
from apps.core.schema.records import TABLES
from apps.inventory.models import Wall
from apps.monitoring.models import Element, Inspection, NdtResult, ObservationPoint
from tests import build

SECRET = "Said only in the first project"


@pytest.fixture
def movable(db):
    """With no backfill, which would tie it to its project."""
    wall = Wall.objects.create(project=build.project(), code="W1", kind="mse", built="1950", owner=SECRET)
    point = ObservationPoint.objects.create(wall=wall, code="T", notes=SECRET)
    Element.objects.create(point=point, code="E1", role="in_service")
    build.project("P2")
    return wall


def everything_told(user, wall):
    api, client = build.Api(user), build.signed_in(user)
    pages = [wall.page_path, "/api/v1/flags/", "/api/v1/past-assessments/", "/admin/export/flags.csv"]
    pages += [f"/admin/assessment/flag/{flag.pk}/change/" for flag in wall.flags.all()]
    pages += [f"/admin/assessment/pastassessment/{past.pk}/change/" for past in wall.past_assessments.all()]
    for model in (Wall, ObservationPoint, Inspection, NdtResult):
        admin = f"/admin/{model._meta.app_label}/{model._meta.model_name}"
        pages.append(f"{admin}/history/")
        for pk in set(model.history.values_list("id", flat=True)):
            pages += [f"{admin}/{pk}/history/", f"/api/v1/{model.table.replace('_', '-')}/{pk}/history/"]
    told = {page: (api.client if page.startswith("/api") else client).get(page) for page in pages}
    return [page for page, response in told.items() if SECRET.encode() in response.getvalue()]


def test_a_wall_that_is_moved_in_brings_none_of_its_past(movable, api):
    build.reading(movable, notes=SECRET).delete()
    ObservationPoint.objects.update(notes="")
    inspection = build.inspection(movable, urgent=True, findings=SECRET)
    build.assessed(movable)
    flags.acknowledge(movable.flags.get().pk, api.user, SECRET)
    Inspection.objects.filter(pk=inspection.pk).update(findings="It leans.", facing="severe")
    build.assessed(movable)
    assert api.send("patch", f"walls/{movable.pk}/", {"project": "P2", "owner": None}).status_code == 200
    build.assessed(movable)

    newcomer = build.user("admin", ["P2"])
    assert everything_told(newcomer, movable) == []
    assert [flag["state"] for flag in build.Api(newcomer).rows("flags/")] == ["open"]
    assert build.Api(newcomer).rows(f"inspections/{inspection.pk}/history/") == []
    assert build.signed_in(newcomer).get("/admin/deleted/").context["rows"] == []
    both = everything_told(build.user("viewer", ["P1", "P2"]), movable)
    assert both == everything_told(api.user, movable)
    assert len(both) > 12


def test_a_child_that_is_moved_in_brings_none_of_its_past(movable, api):
    other = Wall.objects.create(project=build.project("P2"), code="W2")
    point = ObservationPoint.objects.get()
    change = {"project": "P2", "wall": "W2", "notes": None}
    assert api.send("patch", f"observation-points/{point.pk}/", change).status_code == 200
    assert everything_told(build.user("viewer", ["P2"]), other) == []


def test_a_change_after_the_move_shows_what_it_replaced_to_the_new_project_alone(movable):
    reading = build.reading(movable, rate_um_yr=1.5)
    Wall.objects.update(project=build.project("P2"))
    NdtResult.objects.update(rate_um_yr=2.5)
    history = f"ndt-results/{reading.pk}/history/"
    [change] = build.Api(build.user("viewer", ["P2"])).rows(history)
    assert change["fields"] == {"rate_um_yr": {"before": 1.5, "after": 2.5}}
    assert build.Api(build.user("viewer", ["P1"])).get(history).status_code == 404


def test_a_deleted_records_history_stays_with_its_project_when_all_above_it_is_deleted_too(wall):
    build.fill_other_tables(wall)
    build.reading(wall)
    build.loss(wall)
    models = [model for model in TABLES.values() if model.parent and model.objects.exists()]
    paths = [f"{model.table.replace('_', '-')}/{model.objects.first().pk}/history/" for model in models]
    wall.photos.all().delete()
    for model in reversed(models):
        model.objects.all().delete()
    teammate, outsider = (build.Api(build.user("viewer", [code])) for code in ("P1", "P2"))
    assert {teammate.rows(path)[-1]["action"] for path in paths} == {"deleted"}
    assert {outsider.get(path).status_code for path in paths} == {404}
