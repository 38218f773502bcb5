import pytest

from apps.monitoring import readings_grid
from apps.monitoring.models import LoadReading, LoadTest
from tests import build


@pytest.fixture
def test(wall):
    return build.load_test(build.anchors(wall))


def address(test):
    return f"/admin/monitoring/loadtest/{test.pk}/change/"


def opened(client, path):
    """What a browser would send back."""
    page = client.get(path)
    typed = build.form_values(page)
    for row in page.context["adminform"].form.rows:
        typed |= {cell.html_name: cell.value() or "" for cell in (*row.cells(), row["opened_version"])}
    return typed


def cells(row, load="", movement="", time=""):
    return {f"{row}-load_kn": load, f"{row}-movement_mm": movement, f"{row}-time_min": time}


def stored():
    return list(LoadReading.objects.order_by("reading").values_list("load_kn", "movement_mm", "time_min"))


def test_a_test_and_its_readings_are_added_together_in_the_order_of_the_rows(wall):
    build.anchors(wall)
    client = build.signed_in(build.user("inspector", units="us"))
    path = f"/admin/monitoring/loadtest/add/?of_wall={wall.pk}"
    typed = opened(client, path) | {"code": "T1", "tested_on": build.years_ago(1), "kind": "proof"}
    typed |= {"proof_load_kn": "400 kN", "datum_load_kn": "40 kN"}
    typed |= (
        cells("new10", "400 kN", "2", "10") | cells("new0", "40 kN", "0") | cells("new2", "400 kN", "1", "1")
    )

    refused = client.post(path, typed | cells("new3", "90"))
    assert "A value is required" in refused.text and 'value="400 kN"' in refused.text
    assert not LoadTest.objects.exists()
    assert client.post(path, typed).url == wall.page_path
    assert stored() == [(40, 0, None), (400, 25.4, 1), (400, 50.8, 10)]


def test_only_the_cells_that_were_edited_change(test):
    LoadReading.objects.filter(reading=2).update(movement_mm=32.123456789)
    second, last = test.readings.get(reading=2), test.readings.get(reading=4)
    client = build.signed_in(build.user(units="us"))
    typed = opened(client, address(test)) | {f"stored{second.pk}-time_min": "2"} | cells(f"stored{last.pk}")
    LoadReading.objects.create(test=test, load_kn=41, movement_mm=3)  # by someone else, meanwhile
    assert client.post(address(test), typed | cells("new0", "0", "0")).status_code == 302
    assert stored() == [(40, 0, None), (400, 32.123456789, 2), (400, 32.4, 10), (41, 3, None), (0, 0, None)]
    assert test.readings.get(reading=1).history.count() == 1


@pytest.mark.parametrize("edit", [("1", "1"), ()])
@pytest.mark.parametrize("meanwhile", [lambda rows: rows.update(movement_mm=9), lambda rows: rows.delete()])
def test_a_reading_that_someone_else_changed_is_not_overwritten_or_removed(staff, test, edit, meanwhile):
    first = test.readings.get(reading=1)
    typed = opened(staff, address(test)) | cells(f"stored{first.pk}", *edit)
    meanwhile(LoadReading.objects.filter(pk=first.pk))
    before = stored()
    assert "Someone else changed" in staff.post(address(test), typed).text
    assert stored() == before


def test_a_form_that_is_sent_twice_adds_its_readings_once(staff, test):
    typed = opened(staff, address(test)) | cells("new0", "400", "33", "30") | cells("new1", "40", "3")
    assert staff.post(address(test), typed).status_code == 302
    once = stored()
    for again in (typed, typed | cells("new2", "0", "0")):
        page = staff.post(address(test), again)
        assert stored() == once
        assert "have been stored since" in page.text


def test_an_inspector_removes_no_reading_and_a_viewer_only_reads(test):
    inspector, before = build.signed_in(build.user("inspector")), stored()
    typed = opened(inspector, address(test)) | cells(f"stored{test.readings.first().pk}")
    assert "Only an engineer" in inspector.post(address(test), typed).text
    assert stored() == before
    page = build.signed_in(build.user("viewer")).get(address(test)).text
    assert "<td>32.4</td>" in page and "-load_kn" not in page


def test_a_test_with_too_many_readings_for_the_grid_links_to_their_list(staff, test, monkeypatch):
    monkeypatch.setattr(readings_grid, "MOST_ROWS", 3)
    assert "a list of their own" in staff.get(address(test)).text
    assert staff.post(address(test), opened(staff, address(test))).status_code == 302
    assert len(stored()) == 4
