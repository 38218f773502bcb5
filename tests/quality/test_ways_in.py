"""The forms, the field sheet and the API meet the same checks, and the page settles what they find."""

import html
import re

import pytest
from django.test.utils import override_script_prefix

from apps.core import doubts
from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from apps.quality.models import Confirmation
from tests import build
from tests.fieldwork.test_field_sheet import send

PAGE = "/admin/data-quality/"
READING = {"project": "P1", "wall": "W1", "point": "T", "element": "E1", "measured_on": "2020-01-01"}
UNSIGNED = "The potential, 950 mV, is positive, and buried steel reads negative. Is the sign right?"


def keys(response):
    return [html.unescape(key) for key in re.findall(r'name="doubt" value="([^"]+)"', response.text)]


def test_a_form_keeps_the_value_and_points_to_the_page(staff, wall):
    typed = {"element": build.element_of(wall).pk, "measured_on": "2020-01-01", "method": "half_cell"}
    saved = staff.post("/admin/monitoring/ndtresult/add/", typed | {"potential_mv": "950"}, follow=True)
    reading = NdtResult.objects.get(potential_mv=950)
    link = f"{PAGE}?table=ndt_results&amp;id={reading.pk}"
    for page in (saved, staff.get(f"/admin/monitoring/ndtresult/{reading.pk}/change/")):
        assert UNSIGNED in page.text
        assert f'<a href="{link}"' in page.text


def test_the_api_answers_with_the_doubt_lists_it_and_takes_its_confirmation(api, wall):
    made = api.send("post", "ndt-results/", READING | {"method": "half_cell", "potential_mv": 950}).json()
    doubt = {"table": "ndt_results", "id": made["id"], "column": "potential_mv", "value": "950"}
    assert made["doubts"] == api.rows("doubts/", project="P1") == [doubt | {"message": UNSIGNED}]
    assert api.send("put", f"ndt-results/{made['id']}/", made).status_code == 200

    assert api.send("post", "doubts/confirm/", doubt | {"value": "960"}).status_code == 404
    assert api.send("post", "doubts/confirm/", made["doubts"][0]).status_code == 204
    assert api.rows("doubts/") == []
    assert "doubts" not in api.send("patch", f"ndt-results/{made['id']}/", {"notes": "Checked"}).json()


def test_the_list_is_paged_and_refuses_what_it_cannot_filter_by(api, wall):
    for _ in range(3):
        build.reading(wall, rate_um_yr=9999)
    first = api.get("doubts/", limit=2).json()
    last = api.client.get(first["next"]).json()
    assert (len({row["id"] for row in first["results"] + last["results"]}), last["next"]) == (3, None)
    assert [api.get("doubts/", **query).status_code for query in ({"wall": "W1"}, {"project": "X"})] == [
        400,
        400,
    ]


def test_a_new_code_is_compared_with_its_neighbours(api, wall):
    [doubt] = api.send("post", "walls/", {"project": "P1", "wall": "w-001"}).json()["doubts"]
    assert doubt["message"] == "The code “w-001” is nearly the same as “W1”. Are they one wall?"


def test_what_is_ticked_on_the_field_sheet_is_not_asked_again(staff, wall):
    new_row = {"n1-point": "T", "n1-code": "E-1", "n1-potential_mv": "950"}
    asked = send(staff, wall, new_row)["doubts"]
    assert [each["where"] for each in asked] == ["n1-code", "n1-potential_mv"]
    assert asked[1]["message"] == UNSIGNED
    assert "next" in send(staff, wall, new_row | {"confirmed": [each["key"] for each in asked]})
    assert (keys(staff.get(PAGE)), len(keys(staff.get(PAGE, {"show": "confirmed"})))) == ([], 2)


def test_the_page_confirms_only_what_was_ticked_and_is_unchanged(staff, wall):
    readings = [build.reading(wall, rate_um_yr=rate) for rate in (200, 300, 400)]
    ticked = keys(staff.get(PAGE))[:2]
    readings[1].rate_um_yr = 3000
    readings[1].save()
    page = staff.post(PAGE, {"doubt": ticked}, follow=True)
    assert "Confirmed: 1 value." in page.text
    assert "Left alone: 1 value" in page.text
    assert re.findall(r"<td>The corrosion rate, ([\d,]+)", page.text) == ["3,000", "400"]

    staff.post(PAGE, {"doubt": ticked[:1], "withdraw": ""})
    assert len(keys(staff.get(PAGE))) == 3


@pytest.mark.parametrize(("role", "confirmable"), [("viewer", 0), ("inspector", 1), ("engineer", 2)])
def test_whoever_may_correct_a_value_may_confirm_it(staff, wall, role, confirmable):
    build.reading(wall, rate_um_yr=9999)
    Wall.objects.update(length_m=9999)
    person = build.user(role, ["P1"])
    client, api = build.signed_in(person), build.Api(person)
    assert len(keys(client.get(PAGE))) == confirmable
    for key in keys(staff.get(PAGE)):
        client.post(PAGE, {"doubt": key})
    assert Confirmation.objects.count() == confirmable
    Confirmation.objects.all().delete()
    statuses = [api.send("post", "doubts/confirm/", doubt).status_code for doubt in api.rows("doubts/")]
    assert sorted(statuses) == [204] * confirmable + [403] * (2 - confirmable)


def test_an_outsider_neither_sees_nor_confirms_a_doubt(staff, api, wall):
    build.reading(wall, rate_um_yr=9999)
    person = build.user("admin", ["OTHER"])
    outsider, outside_api = build.signed_in(person), build.Api(person)
    assert (keys(outsider.get(PAGE)), outside_api.rows("doubts/")) == ([], [])
    outsider.post(PAGE, {"doubt": keys(staff.get(PAGE))})
    assert outside_api.send("post", "doubts/confirm/", api.rows("doubts/")[0]).status_code == 404
    assert not Confirmation.objects.exists()


def test_the_link_to_a_records_doubts_keeps_a_path_prefix(wall):
    with override_script_prefix("/walls/"):
        assert doubts.page_path(wall) == f"/walls{PAGE}?table=walls&id={wall.pk}"


def test_a_code_stays_text_on_the_page_and_in_a_message(staff, wall):
    build.wall("<b>10 m</b>")
    typed = {"project": wall.project_id, "code": "<B>10 m</B>", "in_service": "on"}
    saved = staff.post("/admin/inventory/wall/add/", typed, follow=True)
    for page in (saved, build.signed_in(build.user("viewer", units="us")).get(PAGE)):
        assert "is nearly the same as “&lt;b&gt;10 m&lt;/b&gt;”" in page.text
