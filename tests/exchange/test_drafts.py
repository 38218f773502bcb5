"""A preview and an import make the same draft, and others write meanwhile."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.db import connection

from apps.assessment.models import Assessment
from apps.core.audit.history import history_of
from apps.core.schema.records import TABLES
from apps.core.storage.waiting import waiting_at_most
from apps.exchange.importing import storing
from apps.exchange.importing.options import Options
from apps.exchange.importing.read import files_at
from apps.inventory.models import Wall
from apps.monitoring.models import Element, Inspection, NdtResult
from tests import build

DAY = build.years_ago(5)
READING = "project,wall,point,element,measured_on,method,measured_resistance_ohm,soil_resistance_ohm\n"
READING += f"P1,W1,T,E1,{DAY},lpr,60,15\n"


def task_for(path, user=None, progress=lambda done, total: None, **options):
    return storing.Task(files_at(path, []), Options(**options), user, progress, add_elements=True)


def carry_out(task):
    return storing.carry_out(task, lambda summary, store: store())


def everything():
    tables = [*TABLES.values(), *(history_of(model).model for model in TABLES.values()), Assessment]
    return {model: list(model._base_manager.order_by("pk").values_list()) for model in tables}


def elsewhere(write):
    """On another connection, which must not have to wait."""

    def run():
        try:
            with waiting_at_most(0.2):
                write()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(run).result()


def import_while(path, write, times=1):
    """`write` comes between each of the first drafts and its storing. Returns the summary of each draft."""
    summaries = []

    def commit(summary, store):
        if len(summaries) < times:
            elsewhere(write)
        summaries.append(summary)
        store()

    last = storing.carry_out(task_for(path), commit)
    return summaries + [last] * (last not in summaries)


def test_a_flat_sheets_preview_stores_nothing_and_is_what_its_import_does(save):
    task = task_for(Path(__file__).with_name("flat") / "district-sheet.csv", set={"project": "D4"})
    for action in ("created", "unchanged"):
        before = everything()
        previewed = storing.preview(task)
        assert everything() == before
        imported = carry_out(task)
        assert (imported.stored(), imported.fingerprint) == (previewed.stored(), previewed.fingerprint)
        for table in ("walls", "backfills", "reinforcements", "backfill_samples"):
            assert previewed.counts[table][action] == TABLES[table].objects.count() > 0


def test_a_preview_sees_what_its_earlier_sheets_would_do_to_stored_rows(save, tmp_path):
    stored = build.reading(
        build.wall(), measured_on=DAY, rate_um_yr=None, measured_resistance_ohm=60, soil_resistance_ohm=15
    )
    save("project,wall,point,element,area_cm2\nP1,W1,T,E1,3000\n", "elements.csv")
    save(READING, "ndt_results.csv")
    previewed = storing.preview(task_for(tmp_path))
    assert (previewed.counts["elements"]["changed"], previewed.counts["ndt_results"]["unchanged"]) == (1, 1)
    assert NdtResult.objects.get().rate_um_yr == stored.rate_um_yr
    assert carry_out(task_for(tmp_path)).stored() == previewed.stored()
    assert NdtResult.objects.get().rate_um_yr == pytest.approx(2 * stored.rate_um_yr)
    assert list(stored.history.values_list("history_type", "version")) == [("~", 2), ("+", 1)]


def test_a_draft_that_meets_a_fault_leaves_nothing_in_sight(save):
    def fail(done, total):
        assert Wall.objects.exists()
        raise MemoryError

    with pytest.raises(MemoryError):
        carry_out(task_for(save("project,wall\nP1,W9\n"), progress=fail))
    assert not Wall.objects.exists()


def test_new_readings_outdate_each_of_their_walls_and_no_other(save):
    walls = [build.wall(code) for code in ("W1", "W2", "W3")]
    build.assessed(walls[0])
    more = f"P1,W1,T,E1,{build.years_ago(4)},lpr,60,15\nP1,W2,T,E1,{DAY},lpr,60,15\n"
    carry_out(task_for(save(READING + more, "ndt_results.csv")))
    assert set(Assessment.objects.waiting().values_list("wall__code", flat=True)) == {"W1", "W2"}
    assert NdtResult.history.count() == 3


def test_an_import_cannot_withdraw_an_urgent_finding(save):
    found = build.inspection(build.wall(), urgent=True, findings="A panel has moved.")
    path = save(
        f"project,wall,inspected_on,inspection,urgent\nP1,W1,{found.inspected_on},1,no\n", "inspections.csv"
    )
    [error] = carry_out(task_for(path, build.user("inspector"))).errors
    assert "stands until an engineer resolves" in error["message"]
    assert Inspection.objects.get().urgent


@pytest.mark.django_db(transaction=True)
class TestWhileOthersWrite:
    def test_nobody_waits_for_a_draft_or_sees_it(self, save, tmp_path):
        wall = build.wall()
        save("project,wall,height_m\nP1,W1,5\nP1,W2,6\n")
        save(READING, "ndt_results.csv")
        seen = []

        def write():
            seen.append(list(Wall.objects.values_list("height_m", flat=True)))
            Element.objects.update(notes=str(len(seen)))
            build.reading(wall)

        task = task_for(tmp_path, progress=lambda done, total: elsewhere(write))
        assert storing.preview(task).error_count == carry_out(task).error_count == 0
        assert seen == [[None]] * 8  # two reports from each sheet, and neither draft was made twice
        assert NdtResult.objects.count() == 9

    def test_neither_of_two_edits_of_a_record_is_lost_however_often_they_meet(self, save):
        build.wall()
        names = iter(["First", "Second"])
        path = save("project,wall,height_m\nP1,W1,5\n")
        drafts = import_while(path, lambda: Wall.objects.update(name=next(names)), storing.UNLOCKED_TRIES)
        assert len(drafts) == 3
        versions = Wall.history.order_by("pk").values_list("name", "height_m", "version")
        assert list(versions) == [("", None, 1), ("First", None, 2), ("Second", None, 3), ("Second", 5, 4)]

    def test_a_reading_follows_what_changed_above_and_beside_it(self, save):
        wall = build.wall()
        path = save(READING, "ndt_results.csv")

        late = str(build.years_ago(2).year)
        _, last = import_while(path, lambda: Wall.objects.update(built=late))
        assert "before the wall was built" in last.errors[0]["message"]
        assert not NdtResult.objects.exists()
        Wall.objects.update(built=wall.built)

        import_while(path, lambda: Element.objects.update(area_cm2=3000))
        assert NdtResult.objects.get().rate_um_yr == pytest.approx(
            3.27e6 * 0.035 / 45 / 3000 * 65.37 / 2 / 7.14
        )
        NdtResult.objects.get().delete()

        import_while(path, lambda: build.reading(wall, measured_on=DAY))
        assert dict(NdtResult.objects.values_list("reading", "measured_resistance_ohm")) == {1: None, 2: 60}
        NdtResult.objects.all().delete()

        _, last = import_while(path, lambda: Element.objects.get().delete())
        assert [error["column"] for error in last.errors] == ["area_cm2"]  # it went with the element
        assert not NdtResult.objects.exists()

    def test_a_change_is_held_to_a_reading_that_came_meanwhile(self, save):
        wall = build.wall()
        path = save(f"project,wall,built\nP1,W1,{build.years_ago(2).year}\n")
        _, last = import_while(path, lambda: build.reading(wall, measured_on=DAY))
        assert "contradicts" in last.errors[0]["message"]
        assert (Wall.objects.get().built, Wall.history.count()) == (wall.built, 1)
