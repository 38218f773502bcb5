from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from apps.assessment import engine, flags
from apps.inventory.models import Reinforcement, Repair
from apps.monitoring.models import DirectObservation
from tests import build

WORK = {"treatment": "replace", "extent_pct": 100, "cost": 1_200_000, "engineer": "The district engineer"}


@pytest.fixture
def failed(wall):
    build.loss(wall)
    assert build.assessed(wall).status == "critical"
    flags.acknowledge(wall.flags.get().pk, build.user(), "A contract is let.")
    return wall


def by_the_button(wall, api, staff):
    pages = {"of_wall": wall.page_path, "wall": f"/admin/assessment/flag/{wall.flags.get().pk}/change/"}
    for parameter, page in pages.items():
        form = f"/admin/inventory/repair/add/?{parameter}={wall.pk}"
        assert f'href="{form}">Record a repair' in staff.get(page).text
        assert "Record a repair" not in build.signed_in(build.user("inspector")).get(page).text
    assert staff.post(form, build.form_values(staff.get(form)) | WORK).url == wall.page_path


def by_the_api(wall, api, staff):
    row = {"project": "P1", "wall": "W1", "completed_on": str(timezone.localdate())} | WORK
    assert api.send("post", "repairs/", row).status_code == 201


def by_an_import(wall, api, staff):
    row = {"project": "P1", "wall": "W1", "completed_on": timezone.localdate()} | WORK
    content = f"{','.join(row)}\n{','.join(map(str, row.values()))}\n".encode()
    for _ in range(2):
        file = SimpleUploadedFile("repairs.csv", content)
        api.client.post("/api/v1/imports/", {"file": file, "confirm": "true"})


@pytest.mark.parametrize("record", [by_the_button, by_the_api, by_an_import])
def test_a_replacement_closes_the_flag_by_any_way_in_and_its_history_says_why(failed, api, staff, record):
    record(failed, api, staff)
    result, today = build.assessed(failed), timezone.localdate()
    assert (result.status, result.basis, result.age_yr, result.replaced_on) == ("watch", "assumed", 0, today)
    for path in (failed.page_path, reverse("due")):
        assert f"rebuilt on {today}, and its new steel has not been measured" in staff.get(path).text
    flag = failed.flags.get()
    assert (flag.state, flag.note) == ("closed", "A contract is let.")
    why = flag.events.latest("pk").text
    assert f"the replacement of the whole wall, completed on {today}. Engineer: The district engineer." in why
    assert Repair.objects.get().cost == 1_200_000
    assert DirectObservation.objects.get().version == Reinforcement.objects.get().version == 1
    assert engine.compute([failed.pk], today - timedelta(days=1))[failed.pk].result.status == "critical"


@pytest.mark.parametrize("change", [{"extent_pct": 60}, {"treatment": "repair"}, None])
def test_correcting_or_deleting_a_repair_undoes_it(failed, api, change):
    repair = build.repair(failed)
    assert not build.assessed(failed).flagged
    assert api.send("patch" if change else "delete", f"repairs/{repair.pk}/", change).status_code < 300
    assert build.assessed(failed).status == "critical"
    assert [flag.state for flag in failed.flags.order_by("pk")] == ["closed", "open"]


def test_a_repair_cannot_be_dated_ahead_or_contradict_itself(failed, api):
    row = {"project": "P1", "wall": "W1", "completed_on": str(timezone.localdate())} | WORK
    for fault, field in [
        ({"completed_on": str(build.years_ago(-2))}, "completed_on"),
        ({"completed_on": "1950-01-01"}, "completed_on"),
        ({"extent_pct": 101}, "extent_pct"),
        ({"cost": -1}, "cost"),
        ({"treatment": "reinforce", "extent_pct": 50, "takes_whole_load": True}, "takes_whole_load"),
    ]:
        response = api.send("post", "repairs/", row | fault)
        assert (response.status_code, list(response.json())) == (400, [field])
    build.repair(failed, completed_on=timezone.now().date() + timedelta(days=1))
    assert build.assessed(failed).status == "critical"
    assert failed.flags.get().state == "acknowledged"


def test_a_flag_closes_on_a_new_wall_that_cannot_be_assessed_yet(failed):
    build.repair(failed)
    failed.kind = "other"
    failed.save()
    assert build.assessed(failed).status == "unknown"
    assert failed.flags.get().state == "closed"


@pytest.mark.parametrize(("quantity", "status"), [(2000, "critical"), (None, "unknown")])
def test_retiring_the_strips_for_four_new_ones_leaves_the_flag_standing(failed, quantity, status):
    old, today = Reinforcement.objects.get(), timezone.localdate()
    Reinforcement.objects.update(retired_on=today, quantity=quantity)
    new = {
        "kind": "strip",
        "metal": "galvanized",
        "backfill": old.backfill,
        "installed": today,
        "quantity": 4,
    }
    Reinforcement.objects.create(wall=failed, code="R2", **new)
    assert build.assessed(failed).status == status
    assert failed.flags.get().state == "acknowledged"


def test_the_new_walls_facts_are_entered_with_its_date_and_its_page_draws_only_those(failed, staff):
    build.repair(failed, cost=1_200_000)
    build.assessed(failed)
    page = staff.get(failed.page_path)
    assert [chart.key for chart in page.context["charts"]] == ["growth-0", "share-0"]
    assert "Direct observations" in [table["title"] for table in page.context["results"]]
    assert "1,200,000" in page.text.partition('id="repairs"')[2]
    form = page.context["steps"][0].url
    new = {
        "code": "R2",
        "kind": "strip",
        "metal": "galvanized",
        "backfill": failed.project.backfills.get().pk,
    }
    assert staff.post(form, build.form_values(staff.get(form)) | new).status_code == 302
    result = build.assessed(failed)
    assert (result.status, result.basis, result.governing_reinforcement) == ("good", "population", "R2")
