import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from apps.exchange import limits
from apps.exchange.importing import loading, runs
from apps.exchange.models import Import, SavedMatch
from apps.inventory.models import Wall
from tests import build
from tests.exchange.files import gamry

HEIGHTS = "project,wall,height_m\nP1,W1,5\n"
ADD = "/admin/exchange/import/add/"


def file(content=HEIGHTS, name="walls.csv"):
    return SimpleUploadedFile(name, content.encode())


def upload(api, content=HEIGHTS, name="walls.csv", **fields):
    return api.client.post("/api/v1/imports/", {"file": file(content, name), **fields})


def test_a_preview_stores_nothing_and_a_double_confirm_imports_once(api, wall):
    preview = upload(api).json()
    assert preview["report"]["rows"][0]["changes"] == [["height_m", None, 5]]
    assert Wall.objects.get().height_m is None
    assert api.send("post", f"imports/{preview['id']}/confirm/").json()["state"] == "done"
    last = wall.history.first()
    assert (last.history_user, last.history_change_reason) == (
        api.user,
        f"import {preview['id']} (walls.csv)",
    )
    Wall.objects.update(height_m=6)
    assert api.send("post", f"imports/{preview['id']}/confirm/").status_code == 200
    assert Wall.objects.get().height_m == 6
    assert api.get(f"imports/{preview['id']}/file/").getvalue() == HEIGHTS.encode()


def test_a_confirm_after_the_records_changed_gives_a_new_preview(api, wall):
    first = upload(api).json()
    Wall.objects.update(height_m=4)
    path, seen = f"imports/{first['id']}/confirm/", {"fingerprint": first["fingerprint"]}
    second = api.send("post", path, seen)
    assert (second.status_code, second.json()["report"]["rows"][0]["changes"]) == (409, [["height_m", 4, 5]])
    assert api.send("post", path, seen).status_code == 400
    assert Wall.objects.get().height_m == 4


def test_errors_come_by_row_column_and_value_and_other_options_can_mend_them(api, wall):
    failed = upload(api, "project,wall,kind\nP1,W1,Boulders\n", confirm="true")
    [error] = failed.json()["report"]["errors"]
    assert (failed.status_code, error["row"], error["column"], error["value"]) == (400, 2, "kind", "Boulders")
    path = f"imports/{failed.json()['id']}"
    assert api.send("post", f"{path}/confirm/").status_code == 400
    assert (
        api.send("post", f"{path}/preview/", {"values": {"kind": {"Boulders": "gravity"}}}).status_code == 200
    )


@pytest.mark.parametrize(
    "fields", [{"options": "{"}, {"options": '{"tabel": 1}'}, {"match": "x"}, {"dry": "1"}]
)
def test_options_that_cannot_be_applied_are_refused(api, fields):
    assert (upload(api, **fields).status_code, Import.objects.count()) == (400, 0)


def test_an_import_passes_the_gate(wall):
    for sender in (build.Api(build.user("viewer")), build.Api(build.user("admin"), read_only=True)):
        assert upload(sender).status_code == 403
        assert b"W1" in sender.get("exports/walls.csv").getvalue()
    assert build.signed_in(build.user("viewer")).post(ADD, {"file": file()}).status_code == 403
    assert "may not change walls" in upload(build.Api(build.user("inspector")), confirm="true").text
    assert "no project P1" in upload(build.Api(build.user("engineer", ["P2"])), confirm="true").text
    assert Wall.objects.get().height_m is None


def test_an_import_and_a_match_are_their_owners_alone(wall):
    owner = build.Api(build.user("engineer", ["P1"]))
    pk = upload(owner, name="SECRET.csv").json()["id"]
    match = SavedMatch.objects.create(user=owner.user, name="SECRET", options={})
    other = build.user("admin", ["P1"])
    client, api = build.signed_in(other), build.Api(other)
    for tail in ("change/", "match/", "progress/", "errors.csv", "files/0/"):
        assert client.get(f"/admin/exchange/import/{pk}/{tail}").status_code == 404
    for path in ("import/", "import/add/", "savedmatch/", f"savedmatch/{match.pk}/change/"):
        assert "SECRET" not in client.get(f"/admin/exchange/{path}", follow=True).text
    assert (api.rows("imports/"), api.send("post", f"imports/{pk}/confirm/").status_code) == ([], 404)
    assert upload(api, match="SECRET").status_code == 400
    assert len(owner.rows("imports/")) == 1
    owner.user.projects.set([build.project("P2")])
    assert owner.get(f"imports/{pk}/").status_code == 404


def test_uploads_past_the_size_or_the_rate_are_refused(api, staff, wall, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    monkeypatch.setattr(limits, "UPLOADS_AN_HOUR", 1)
    contents = ["x" * 50_000, HEIGHTS, HEIGHTS]
    assert [upload(api, content).status_code for content in contents] == [413, 201, 429]
    assert [staff.post(ADD, {"file": file(content)}).status_code for content in contents] == [413, 302, 429]


def test_an_upload_needs_its_csrf_token(db):
    client = Client(enforce_csrf_checks=True)
    client.force_login(build.user())
    assert client.post(ADD, {"file": file()}).status_code == 403


def test_an_instrument_file_uploaded_for_another_table_can_still_be_matched(staff, wall):
    page = staff.post(ADD, {"file": file(gamry(), "scan.dta"), "table": "walls"}, follow=True)
    assert page.status_code == 200
    assert "an instrument's file" in page.text


def test_an_import_that_is_always_cut_off_fails_with_a_message(api, wall, monkeypatch):
    def cut_off(*arguments):
        load(*arguments)
        raise KeyboardInterrupt

    load = loading.load
    monkeypatch.setattr(runs, "AT_ONCE_BYTES", 0)
    monkeypatch.setattr(loading, "load", cut_off)
    assert upload(api, confirm="true").status_code == 202
    for _ in range(runs.MOST_ATTEMPTS):
        with pytest.raises(KeyboardInterrupt):
            runs.run_imports.run()
    runs.run_imports.run()
    assert api.rows("imports/")[0]["message"].startswith("It was cut off")
    assert Wall.objects.get().height_m is None


def test_an_export_holds_the_rows_on_screen_and_none_of_another_project(db):
    (
        build.wall("SHOWN"),
        build.wall("GRAVITY", kind="gravity"),
        build.wall("SECRET", "P2", extra={"SECRET": "1"}),
    )
    person = build.user("viewer", ["P1"])
    client, api = build.signed_in(person), build.Api(person)
    link = "/admin/export/walls.geojson?kind__exact=mse&listed=1"
    assert link.replace("&", "&amp;") in client.get("/admin/inventory/wall/?kind__exact=mse").text
    for response in (client.get(link), api.get("exports/walls.geojson", kind="mse")):
        assert [each["properties"]["wall"] for each in json.loads(response.getvalue())["features"]] == [
            "SHOWN"
        ]
    for path in ("all.gpkg", "assessments.csv", "elements.csv"):
        for response in (client.get(f"/admin/export/{path}"), api.get(f"exports/{path}")):
            assert b"GRAVITY" in (content := response.getvalue()) and b"SECRET" not in content
    assert api.get("exports/walls.csv", colour="red").status_code == 400
    for path in ("walls.csv?colour=red", "walls.csv?status=red", "elements.csv?colour=red"):
        refused = client.get(f"/admin/export/{path}")
        assert (refused.status_code, "red”" in refused.text) == (400, True)
    assert Client().get("/admin/export/walls.csv").status_code == 302


def test_the_pages_show_a_files_text_as_text(staff, wall):
    markup = "<script>alert(1)</script>"
    match = staff.post(ADD, {"file": file(f"project,wall,kind,{markup}\nP1,W1,{markup},{markup}\n")}).url
    form = {"sheet": "walls.csv", "0.read": "on", "0.table": "walls", "0.shown": "walls", "0.more": ""}
    shown = staff.post(match, form | {"action": "preview", "0.2.shown": "kind"}, follow=True)
    for page in (shown, staff.get(match)):
        assert "&lt;script&gt;alert" in page.text and markup not in page.text
    assert "is not one of" in staff.get(match.replace("match/", "errors.csv")).text


def test_what_is_ambiguous_is_settled_on_the_page_that_tells_of_it(staff, wall):
    content = 'project,wall,length_m,built\nP1,W2,"1,234",6/7/1989\n'
    match = staff.post(ADD, {"file": file(content)}).url
    form = {"sheet": "walls.csv", "0.read": "on", "0.table": "walls", "0.shown": "walls", "0.more": ""}
    stopped = staff.post(match, form | {"action": "preview"}, follow=True)
    assert all(words in stopped.text for words in ('name="decimal"', 'name="date_order"', "2 errors</a>"))
    assert "With errors" not in stopped.text

    def settle(**answers):
        return staff.post(
            match.replace("match/", "change/"), {"action": "settle", **answers}, follow=True
        ).text

    assert "The option decimal" in settle(decimal="dot")
    assert 'name="decimal"' not in settle(decimal="point")
    assert all(words in settle(date_order="dmy") for words in ("Confirm the import", "1234", "1989-07-06"))


@pytest.mark.parametrize(("crew", "shown"), [("", False), ("North", True)])
def test_a_preview_shows_short_extra_attributes_unfolded_and_no_empty_ones(api, wall, crew, shown):
    pk = upload(api, f"project,wall,Crew\nP1,W2,{crew}\n").json()["id"]
    page = build.signed_in(api.user).get(f"/admin/exchange/import/{pk}/change/").text
    assert ("Extra attributes" in page, "Crew: North" in page) == (shown, shown)
    assert "<summary>Extra" not in page
