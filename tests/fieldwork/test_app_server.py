"""What the field app sends and takes along."""

import hashlib
import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.assessment.models import Assessment
from apps.core.audit import restoring
from apps.core.audit.deleted import deletions
from apps.core.storage import attachments
from apps.fieldwork.models import VisitReceipt
from apps.fieldwork.offline import form
from apps.inventory.models import Wall
from apps.monitoring.models import Inspection, NdtResult, Photo
from tests import build

DAY = str(build.years_ago(0))
PICTURE = build.picture_file().read()
SHA256 = hashlib.sha256(PICTURE).hexdigest()


@pytest.fixture
def crew(db):
    return build.signed_in(build.user("inspector", ["P1"]))


def visit_to(wall, more=None, **readings):
    cells = {"visit-measured_on": DAY, "visit-operator": "Crew 2", "inspection-facing": "fair"}
    cells |= {f"e{build.element_of(wall).pk}-{name}": text for name, text in readings.items()}
    about = {"id": str(uuid.uuid4()), "wall_id": wall.pk, "wall_code": wall.code, "units": "si"}
    return about | {"cells": cells | (more or {})}


def send(client, visit):
    return client.post("/field/visits/", json.dumps(visit), content_type="application/json")


def send_photo(client, visit, content=PICTURE, sha256=None):
    parts = {
        "visit": visit["id"],
        "sha256": sha256 or hashlib.sha256(content).hexdigest(),
        "caption": "Joint",
    }
    return client.post("/field/photos/", parts | {"file": SimpleUploadedFile("a.jpg", content)})


def take(client, *walls):
    return client.get("/field/walls/", {"id": [wall.pk for wall in walls]}).json()["walls"]


def counts():
    return [model.objects.count() for model in (Inspection, NdtResult, VisitReceipt)]


def test_a_visit_is_stored_in_its_units_confirmed_by_checksum_and_assessed_at_once(crew, wall):
    visit = visit_to(wall, {"inspection-movement": "severe"}, rate_um_yr="<0.1") | {"units": "us"}
    answer = send(crew, visit).json()
    checksum = hashlib.sha256(json.dumps(visit).encode()).hexdigest()
    assert (answer["visit"], answer["checksum"]) == (visit["id"], checksum)
    assert NdtResult.objects.values_list("rate_um_yr", "rate_qualifier").get() == (2.54, "<")
    stored = Inspection.objects.get()
    assert (stored.inspector, stored.urgent, Assessment.objects.get().status) == ("Crew 2", True, "critical")
    assert stored.history.get().history_change_reason == "field app"


def test_a_late_copy_is_confirmed_and_undoes_nothing_that_was_done_since(crew, wall):
    visit = visit_to(wall, rate_um_yr="150")
    first = send(crew, visit).json()
    NdtResult.objects.get().delete()
    Inspection.objects.update(facing="poor")
    assert send(crew, visit).json() == first
    assert counts() == [1, 0, 1]


def test_another_version_is_refused_and_as_a_new_visit_adds_only_what_differs(crew, wall):
    visit = visit_to(wall, rate_um_yr="1", potential_mv="-850")
    send(crew, visit)
    changed = visit_to(wall, rate_um_yr="2", potential_mv="-850")
    refusal = send(crew, changed | {"id": visit["id"]})
    assert (refusal.status_code, list(refusal.json()["errors"]), counts()) == (409, ["version"], [1, 2, 1])
    assert "as a repeat" in send(crew, changed).json()["notices"][0]["message"]
    assert counts() == [1, 3, 2]


def test_a_visit_and_its_photo_sent_four_times_at_once_are_stored_once(transactional_db):
    visit, gate = visit_to(build.wall(), rate_um_yr="1"), Barrier(4)

    def submit(client):
        try:
            gate.wait()
            stored = send(client, visit)
            gate.wait()
            return {stored.status_code, send_photo(client, visit).status_code}
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        statuses = set().union(
            *pool.map(submit, [build.signed_in(build.user("inspector")) for _ in range(4)])
        )
    assert statuses - {503} == {200}
    assert (counts(), Photo.objects.count()) == ([1, 1, 1], 1)


def test_a_doubtful_value_is_kept_and_stays_doubtful(crew, wall, api):
    [notice] = send(crew, visit_to(wall, potential_mv="850")).json()["notices"]
    assert "is positive" in notice["message"]
    assert [(doubt["column"], doubt["value"]) for doubt in api.rows("doubts/")] == [("potential_mv", "850")]


@pytest.mark.parametrize(
    ("cells", "changes", "where", "told"),
    [
        ({"inspection-joints": "awful"}, {}, "inspection-joints", "“awful”"),
        ({"inspection-urgent": "yes"}, {}, "inspection-findings", "what is urgent"),
        ({"inspection-resolved_on": DAY}, {}, "inspection", "no column “resolved_on”"),
        ({"inspection-findings": "a\x00"}, {}, "inspection-findings", "cannot be stored"),
        ({"visit-measured_on": "1950-01-01"}, {}, "visit-measured_on", "before the wall was built"),
        ({"visit-measured_on": ""}, {}, "visit-measured_on", "required"),
        ({"visit-wind": "high"}, {}, "visit", "“high”"),
        ({"colour": "red"}, {}, "sheet", "“red”"),
        ({"e999999-rate_um_yr": "1"}, {}, "e999999", "no longer in the wall"),
        ({"n1-rate_um_yr": 1}, {}, "sheet", "n1-rate_um_yr"),
        ({}, {"units": "furlongs"}, "sheet", "units"),
        ({}, {"id": "1"}, "sheet", "“id”"),
        ({}, {"wall_id": 999999}, "wall", "deleted"),
        ({}, {"wall_code": "of another installation"}, "wall", "deleted"),
    ],
)
def test_a_refusal_names_its_cause_and_stores_nothing(crew, wall, cells, changes, where, told):
    answer = send(crew, visit_to(wall, cells, rate_um_yr="1") | changes).json()
    assert told in answer["errors"][where]
    assert ("checksum" in answer, counts()) == (False, [0, 0, 0])


def test_a_wall_that_was_renamed_meanwhile_still_takes_its_visit(crew, wall):
    visit = visit_to(wall)
    Wall.objects.update(code="W1-NEW")
    assert send(crew, visit).status_code == 200


def test_a_photo_is_confirmed_only_while_the_server_has_its_whole_file(crew, wall):
    visit = visit_to(wall)
    assert send_photo(crew, visit).status_code == 404
    send(crew, visit)
    assert send_photo(crew, visit, PICTURE + b"!", SHA256).status_code == 400
    assert "not a picture" in send_photo(crew, visit, b"text").json()["errors"]["photo"]
    assert send(crew, visit).json()["photos"] == []
    for _ in range(2):
        send_photo(crew, visit)
        assert send(crew, visit).json()["photos"] == [SHA256]
        attachments.path_of(SHA256).unlink()
        assert send(crew, visit).json()["photos"] == []
    photo = Photo.objects.get()
    assert (photo.inspection, photo.caption, str(photo.taken_on)) == (Inspection.objects.get(), "Joint", DAY)


def test_a_photo_whose_inspection_was_deleted_meanwhile_stays_with_the_wall(crew, wall):
    visit = visit_to(wall)
    send(crew, visit)
    Inspection.objects.get().delete()
    send_photo(crew, visit)
    assert (send(crew, visit).json()["photos"], wall.photos.get().inspection) == ([SHA256], None)


def test_photos_find_a_wall_and_inspection_that_were_deleted_and_brought_back(crew, wall):
    bare = Wall.objects.create(project=wall.project, code="BARE")
    visit = visit_to(wall) | {"wall_id": bare.pk, "wall_code": bare.code}
    send(crew, visit)
    Inspection.objects.get().delete()
    bare.delete()
    assert send_photo(crew, visit).status_code == 404

    restoring.restore(build.user("admin"), [deletions(Wall).get(), deletions(Inspection).get()])
    assert send_photo(crew, visit).status_code == 200
    assert send(crew, visit).json()["photos"] == [SHA256]
    assert Photo.objects.get().inspection == Inspection.objects.get()


@pytest.mark.parametrize("edit", [lambda rows: rows.delete(), lambda rows: rows.update(inspection=None)])
def test_a_photo_that_was_deleted_or_moved_is_not_asked_for_again_but_by_a_new_visit(crew, wall, edit):
    visit = visit_to(wall)
    send(crew, visit)
    send_photo(crew, visit)
    edit(Photo.objects.all())
    assert send(crew, visit).json()["photos"] == [SHA256]
    assert send(crew, visit_to(wall)).json()["photos"] == []


def test_everything_passes_the_gate(crew, wall):
    hidden = build.wall("SECRET", "P2", route="US-6")
    visit = visit_to(hidden, potential_mv="850")
    assert (send(crew, visit).status_code, counts()) == (404, [0, 0, 0])
    assert [each["code"] for each in take(crew, wall, hidden)] == ["W1"]
    assert crew.get("/field/find/").json() == {"field_app": 1, "routes": [], "count": 1, "ids": [wall.pk]}

    insider = build.signed_in(build.user("inspector"))
    assert (send(insider, visit).status_code, send_photo(insider, visit).status_code) == (200, 200)
    assert [send(crew, visit).json()[name] for name in ("photos", "notices")] == [[], []]
    assert send_photo(crew, visit).status_code == 404
    viewer = build.signed_in(build.user("viewer"))
    assert (send(viewer, visit_to(wall)).status_code, send_photo(viewer, visit).status_code) == (403, 403)
    forged = Client(enforce_csrf_checks=True)
    forged.force_login(build.user("inspector"))
    assert send(forged, visit_to(wall)).status_code == 403


def test_a_wall_is_taken_along_with_its_dated_verdict_and_last_values_in_the_users_units(wall):
    build.reading(wall, rate_um_yr=25.4)
    build.inspection(wall, inspected_on=build.years_ago(3))
    build.inspection(wall, facing="poor")
    build.inspection(wall, inspected_on=DAY, excluded_reason="another wall")
    Wall.objects.update(line="LINESTRING (-105 39, -105 39.02)")
    result = build.assessed(wall)
    client = build.signed_in(build.user("viewer", units="us"))
    [taken] = take(client, wall)
    assert (taken["verdict"]["status"], taken["verdict"]["as_of"]) == (result.status, str(result.as_of))
    assert taken["inspection"]["ratings"] == {"facing": "poor"}
    last = taken["elements"][0]["last"]["rate_um_yr"]
    assert (last["text"], last["expected"]["high"]) == ("1 mpy", 127)
    assert [-105, 39.02] in taken["places"]

    build.loss(wall)
    assert take(client, wall)[0]["verdict"]["pending"]


def test_many_walls_take_no_more_queries_than_one(crew, wall):
    def queries(*walls):
        with CaptureQueriesContext(connection) as made:
            assert len(take(crew, *walls)) == len(walls)
        return len(made)

    others = [build.wall(code) for code in ("W2", "W3")]
    for each in others:
        build.reading(each)
        build.inspection(each)
    assert queries(wall, *others) == queries(wall)


def test_the_page_that_a_phone_keeps_holds_nothing_of_its_user(crew):
    assert (
        crew.get("/field/").content == build.signed_in(build.user("admin", units="us")).get("/field/").content
    )


def test_the_form_carries_the_servers_own_limits():
    fields = form.describe()["systems"]["us"]

    def positive_above(kind):
        return min(band["low"] for band in fields[kind][0]["doubtful"] if "positive" in band["cause"])

    assert (positive_above("strip"), positive_above("anchor")) == (0, 200)
    scale, offset = next(each for each in fields["visit"] if each["name"] == "temperature_degc")["to_stored"]
    assert 50 * scale + offset == pytest.approx(10)


def test_a_reading_follows_a_renamed_element_but_not_another_that_has_its_id(crew, wall):
    element = build.element_of(wall)
    row, old_name = f"e{element.pk}", [element.point.code, element.code]
    visit = visit_to(wall, rate_um_yr="3")
    element.code = "Renamed"
    element.save()
    refused = send(crew, visit | {"elements": {row: [element.point.code, "Another"]}})
    assert (refused.status_code, list(refused.json()["errors"]), counts()) == (400, [row], [0, 0, 0])
    assert send(crew, visit | {"elements": {row: old_name}}).status_code == 200
    assert NdtResult.objects.get().element == element


def test_a_visit_with_no_reading_keeps_its_weather_and_each_note(crew, wall):
    weather = {"visit-weather": "Sleet", "visit-temperature_degc": "-2"}
    for note in ("Lead cut, and box flooded", "Lead cut"):
        assert send(crew, visit_to(wall, weather, notes=note)).status_code == 200
    assert Inspection.objects.get().notes == "Weather: Sleet. Temperature: -2 °C."
    assert build.element_of(wall).notes.splitlines() == [
        f"{DAY}: Lead cut, and box flooded",
        f"{DAY}: Lead cut",
    ]
