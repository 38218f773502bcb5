from datetime import timedelta
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from PIL import Image

from apps.assessment import engine
from apps.inventory.models import Wall
from apps.monitoring import photos
from apps.monitoring.models import Inspection, Photo
from tests import build

ADD = "/admin/monitoring/inspection/add/"


@pytest.fixture
def gravity(db):
    return Wall.objects.create(project=build.project(), code="G", kind="gravity")


@pytest.fixture
def urgent(gravity):
    return build.inspection(gravity, inspected_on=build.years_ago(4), urgent=True, findings="It leans")


def test_an_urgent_finding_flags_a_gravity_wall_until_an_engineer_resolves_it(api, gravity, urgent):
    build.inspection(gravity, facing="good")
    result = build.assessed(gravity)
    assert (result.status, result.steel_status, result.flagged) == ("critical", "not_applicable", True)
    assert gravity.flags.get().reason.count("It leans.") == 1
    resolved = {"resolved_on": str(build.years_ago(2)), "resolution": "Buttressed"}
    assert api.send("patch", f"inspections/{urgent.pk}/", resolved).status_code == 200
    assert (build.assessed(gravity).flagged, gravity.flags.get().state) == (False, "closed")
    then = [engine.compute([gravity.pk], build.years_ago(n))[gravity.pk].result.flagged for n in (5, 4, 3, 2)]
    assert then == [False, True, True, False]


def test_a_severe_rating_is_urgent_whatever_is_ticked(wall):
    build.inspection(wall, drainage="severe", urgent=False)
    assert "Rated severe: drainage." in build.assessed(wall).findings[0]


@pytest.mark.parametrize(
    "change",
    [
        {"resolved_on": "2025-01-01", "resolution": "x"},
        {"excluded_reason": "x"},
        {"urgent": False},
        {"wall": "W1"},
        {"inspected_on": str(timezone.localdate() + timedelta(days=2))},  # even if midnight passes
    ],
)
def test_an_inspector_cannot_clear_an_urgent_finding(wall, gravity, urgent, change):
    inspector = build.Api(build.user("inspector"))
    assert inspector.send("patch", f"inspections/{urgent.pk}/", change).status_code == 400
    assert inspector.send("delete", f"inspections/{urgent.pk}/").status_code == 403
    assert build.assessed(gravity).flagged


def test_an_inspectors_form_does_not_resolve(gravity, urgent):
    client, path = (
        build.signed_in(build.user("inspector")),
        f"/admin/monitoring/inspection/{urgent.pk}/change/",
    )
    typed = build.form_values(client.get(path)) | {"resolved_on": build.years_ago(1), "resolution": "x"}
    assert client.post(path, typed).status_code == 302
    assert build.assessed(gravity).flagged


def test_new_trouble_cannot_be_written_under_an_old_resolution(urgent):
    Inspection.objects.update(resolved_on=build.years_ago(1), resolution="Buttressed")
    with pytest.raises(ValidationError, match="Enter what is new as another"):
        Inspection.objects.update(findings="It leans again")


def test_new_trouble_cannot_be_written_into_an_excluded_inspection(wall):
    build.inspection(wall, excluded_reason="Wrong wall")
    with pytest.raises(ValidationError, match="Enter what is new as another"):
        Inspection.objects.update(movement="severe")


def test_an_inspection_takes_photos_that_are_served_upright_and_without_metadata(wall):
    exif = Image.Exif()
    exif[0x0112], exif[0x010E] = 6, "<script>private</script>"
    turned = build.picture_file("a.jpg", (4000, 3000), exif=exif, comment=b"private")
    client = build.signed_in(build.user("inspector", ["P1"]))
    files = [turned, build.picture_file("b.html", format="PNG")]
    assert (
        client.post(
            ADD, {"wall": wall.pk, "inspected_on": build.years_ago(1), "new_photos": files}
        ).status_code
        == 302
    )
    first, second = Photo.objects.order_by("pk")
    served = client.get(first.url)
    assert (Image.open(BytesIO(served.content)).size, b"private" in served.content) == ((1200, 1600), False)
    assert (served.content, first.taken_on) == (photos.picture(first), build.years_ago(1))
    assert client.get(second.thumbnail_url)["Content-Type"] == "image/jpeg"
    original = client.get(first.download_url)
    assert original["Content-Disposition"].startswith("attachment")
    assert original.getvalue() == turned.file.getvalue()


def test_a_photo_passes_the_gate(wall):
    photo, outsider = build.photo(wall), build.signed_in(build.user("admin", ["P2"]))
    for url in (photo.url, photo.thumbnail_url, photo.download_url):
        assert (outsider.get(url).status_code, Client().get(url).status_code) == (404, 302)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "is not a picture"),
        (b"", "is not a picture"),
        (build.picture_file(format="TIFF").read(), "is not a picture"),
        (build.picture_file(size=(400, 400)).read()[:-900], "is not a picture"),
        (build.picture_file(size=(501, 500), format="PNG").read(), "is too large"),
        (build.picture_file().read() + bytes(10_000), "is too large"),
    ],
    ids=["svg", "empty", "tiff", "cut", "pixels", "bytes"],
)
def test_what_is_no_picture_or_too_large_is_refused_by_name(staff, wall, monkeypatch, content, cause):
    monkeypatch.setattr(photos, "MOST_PIXELS", 250_000)
    monkeypatch.setattr(photos, "MOST_BYTES", 10_000)
    files = [build.picture_file(), SimpleUploadedFile("bad.jpg", content)]
    typed = {"wall": wall.pk, "inspected_on": build.years_ago(1), "findings": "Typed", "new_photos": files}
    page = staff.post(ADD, typed).text
    assert f"“bad.jpg” {cause}" in page
    assert ("Typed" in page, "Choose the files again" in page, Inspection.objects.count()) == (True, True, 0)


def test_a_photo_needs_a_file_and_an_inspection_of_its_own_wall(staff, wall, urgent):
    def add(**typed):
        return staff.post("/admin/monitoring/photo/add/", {"wall": wall.pk} | typed)

    assert "Choose a photo" in add().text
    assert "of another wall" in add(file=build.picture_file(), inspection=urgent.pk).text
    assert add(file=build.picture_file()).status_code == 302
    assert photos.picture(Photo.objects.get()).startswith(b"\xff\xd8")
