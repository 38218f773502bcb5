import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.monitoring.models import Photo
from tests import build

PICTURE = build.picture_file(format="PNG").read()
SHA256 = hashlib.sha256(PICTURE).hexdigest()
DAY = str(build.years_ago(1))


def upload(api, content=PICTURE, **parts):
    usual = {"project": "P1", "wall": "W1", "file": SimpleUploadedFile("face.png", content)}
    return api.client.post("/api/v1/photos/", usual | parts)


def test_a_photo_is_uploaded_once_listed_and_read_back_whole(api, wall):
    build.inspection(wall)
    about = {"inspected_on": DAY, "caption": "Joint", "sha256": SHA256.upper()}
    first, second = upload(api, **about), upload(api, **about)
    assert (first.status_code, second.status_code) == (201, 200)
    [row] = api.rows("photos/", wall="W1", sha256=SHA256)
    assert row == first.json() == second.json() == api.get(f"photos/{row['id']}/").json()
    assert (row["inspection"], row["taken_on"], row["filename"]) == (1, DAY, "face.png")
    assert api.get(f"photos/{row['id']}/file/").getvalue() == PICTURE
    small = api.client.get(f"/api/v1/photos/{row['id']}/file/?size=thumbnail", headers={"Accept": "image/*"})
    assert small["Content-Type"] == "image/jpeg"
    assert api.get(f"photos/{row['id']}/file/", size="huge").status_code == 400
    assert upload(api).json()["inspected_on"] is None


@pytest.mark.parametrize(
    ("parts", "where", "told"),
    [
        ({"sha256": "0" * 64}, "file", "checksum"),
        ({"content": PICTURE[:60]}, "file", "damaged"),
        ({"file": "face.png"}, "file", "one file"),
        ({"wall": "W9"}, "wall", "“W9”"),
        ({"wall": "W\x00"}, "wall", "cannot be stored"),
        ({"project": ""}, "project", "required"),
        ({"inspected_on": "2001-01-01"}, "inspected_on", "no such inspection"),
        ({"inspected_on": DAY}, "inspection", "several"),
        ({"inspection": "2"}, "inspected_on", "Give the day"),
        ({"taken_on": "May"}, "taken_on", "not a date"),
        ({"title": "Joint"}, "title", "no such field"),
    ],
)
def test_a_refusal_names_its_field_and_stores_nothing(api, wall, parts, where, told):
    for _ in range(2):
        build.inspection(wall)
    response = upload(api, **parts)
    assert (response.status_code, Photo.objects.count()) == (400, 0)
    assert told in response.json()[where][0]


def test_photos_pass_the_gate(wall):
    pk = build.photo(wall).pk
    outsider = build.Api(build.user("engineer", ["P2"]))
    assert (outsider.rows("photos/"), upload(outsider).status_code) == ([], 400)
    assert [outsider.get(f"photos/{pk}/{end}").status_code for end in ("", "file/")] == [404, 404]
    assert upload(build.Api(build.user("viewer"))).status_code == 403
    assert upload(build.Api(build.user("inspector"), read_only=True)).status_code == 403
    assert upload(build.Api(build.user("inspector", ["P1"]))).status_code == 201
