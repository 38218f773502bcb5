from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from pydantic import TypeAdapter

from apps.assessment import engine
from apps.assessment.models import Assessment, AssessmentSettings, PastAssessment
from apps.core.schema.records import TABLES
from apps.core.storage.database import Lock, one_at_a_time
from apps.inventory.models import BackfillSample, Reinforcement, Wall
from apps.monitoring.models import DirectObservation, NdtResult
from assetdb import facts
from assetdb.assess import assess_walls
from tests import build


def waiting():
    return set(Assessment.objects.waiting().values_list("wall__code", flat=True))


def test_a_new_wall_is_unknown_and_says_that_it_waits(api, wall):
    [row] = api.rows("assessments/")
    assert (row["status"], row["pending"], row["remaining_life_yr"]) == ("unknown", True, None)
    build.assessed(wall)
    [row] = api.rows("assessments/", status="good", pending="false")
    assert (row["basis"], row["age_p05_yr"]) == ("population", pytest.approx(69.68, abs=0.05))
    assert row["nominal_loss_at_design_life_um"] == 708


def test_an_outdated_result_says_so_in_the_admin(staff, wall):
    build.assessed(wall)
    paths = [
        "inventory/wall/",
        f"inventory/wall/{wall.pk}/change/",
        f"walls/{wall.pk}/",
    ]
    assert not any("awaits reassessment" in staff.get(f"/admin/{path}").text for path in paths)
    build.loss(wall)
    assert all("awaits reassessment" in staff.get(f"/admin/{path}").text for path in paths)


def test_the_wall_list_sorts_by_status_and_by_remaining_life(staff):
    build.wall("A-good")
    build.wall("B-undated", built="")
    build.assessed(build.wall("C-critical", age_yr=40, resistivity_ohm_cm=500))
    columns = staff.get("/admin/inventory/wall/").context["cl"].list_display
    for name, expected in (("status", "CBA"), ("remaining_life", "CAB")):
        listed = staff.get(f"/admin/inventory/wall/?o={columns.index(name)}").context["cl"].result_list
        assert "".join(wall.code[0] for wall in listed) == expected


def test_every_table_under_a_project_outdates_its_wall_and_no_other(wall):
    build.reading(wall)
    build.loss(wall)
    build.fill_other_tables(wall)
    assert all(model.objects.exists() for model in TABLES.values())
    records = [row for model in TABLES.values() for row in model.objects.all() if model.parent]
    build.wall("W2")
    for record in records:
        engine.assess_due()
        record.notes = "edited"
        record.save()
        assert waiting() == {"W1"}, record


def test_a_shared_backfill_outdates_every_wall_that_uses_it(wall):
    fill = wall.reinforcements.get().backfill
    build.wall("W2").reinforcements.update(backfill=fill)
    build.assessed(build.wall("W3"))
    BackfillSample.objects.create(backfill=fill, code="2", resistivity_ohm_cm=300)
    assert waiting() == {"W1", "W2"}
    assert build.assessed(wall).fill_class == "aggressive"


def test_a_moved_or_deleted_reading_outdates_the_wall_that_it_left(wall):
    other, reading = build.wall("W2"), build.reading(wall)
    engine.assess_due()
    reading.element = build.element_of(other)
    reading.save()
    assert waiting() == {"W1", "W2"}
    engine.assess_due()
    NdtResult.objects.all().delete()
    assert waiting() == {"W2"}


def test_a_setting_outdates_every_wall(wall):
    assert build.assessed(wall).status == "good"
    AssessmentSettings(pk=1, near_end_yr=60, watch_yr=70).save()
    assert build.assessed(wall).status == "near_end"


def test_a_write_that_rolls_back_outdates_nothing(wall):
    build.assessed(wall)
    with transaction.atomic():
        build.loss(wall)
        transaction.set_rollback(True)
    assert waiting() == set()


def test_a_result_is_dropped_if_the_wall_changed_while_it_was_computed(wall, monkeypatch):
    def write_meanwhile(*arguments):
        build.loss(wall)
        return assess_walls(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(engine, "assess_walls", write_meanwhile)
        assert engine.assess_due() == 0
    assert build.assessed(wall).status == "critical"


def test_walls_age_each_day_and_are_flagged_when_their_time_comes(wall, monkeypatch):
    first, now = build.assessed(wall), timezone.now()
    assert engine.assess_due() == 0
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=365))
    assert build.assessed(wall).remaining_life_yr == pytest.approx(first.remaining_life_yr - 1, abs=0.02)
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=365 * 42))
    assert (build.assessed(wall).status, wall.flags.count()) == ("near_end", 1)
    assert [past.status for past in PastAssessment.objects.order_by("pk")] == ["good", "near_end"]


def test_a_past_assessment_is_kept_for_each_change_of_inputs_and_can_be_recomputed(api, wall):
    build.assessed(wall)
    Wall.objects.update(name="bears on nothing")
    build.assessed(wall)
    build.loss(wall, steel_loss_um=200)
    build.assessed(wall)
    DirectObservation.objects.all().delete()
    build.assessed(wall)
    _, past, _ = api.rows("past-assessments/")
    inputs = past["inputs"]
    stored = TypeAdapter(facts.AnyWall).validate_python(inputs["wall"])
    [again] = assess_walls([stored], facts.Policy(**inputs["policy"]), timezone.localdate())
    assert (again.remaining_life_yr, again.basis) == (past["remaining_life_yr"], "site")
    assert past["method_version"]


def test_an_entered_rate_does_not_hide_a_higher_one_from_its_resistances(wall):
    build.reading(wall, rate_um_yr=0.5, measured_resistance_ohm=17, soil_resistance_ohm=15)
    assert build.assessed(wall).flagged


def test_an_excluded_loss_is_not_used(wall):
    build.loss(wall, excluded_reason="wrong wall")
    assert build.assessed(wall).status == "good"


def test_a_wall_that_cannot_be_computed_is_unknown_and_holds_up_no_other(wall):
    broken = build.wall("W2")
    Reinforcement._base_manager.filter(wall=broken).update(installed="junk")
    result = build.assessed(broken)
    assert (result.status, result.pending, "junk" in str(result.reasons)) == ("unknown", False, True)
    assert build.assessed(wall).status == "good"


def test_a_sweep_leaves_a_batch_that_another_holds(transactional_db):
    wall = build.wall()

    def sweep_on_another_connection():
        with closing(connection):
            return engine.assess_due()

    with one_at_a_time(Lock.ASSESSING, wall.pk // engine.BATCH), ThreadPoolExecutor() as other:
        assert other.submit(sweep_on_another_connection).result() == 0
    assert engine.assess_due() == 1


def test_a_batch_takes_as_many_queries_for_many_walls_as_for_one(db):
    counts = []
    for codes in ("A", "BCDE"):
        for code in codes:
            build.loss(wall := build.wall(code))
            build.fill_other_tables(wall)
        waiting = dict(Assessment.objects.waiting().values_list("pk", "revision"))
        with CaptureQueriesContext(connection) as queries:
            assert engine.assess(waiting) == len(waiting) >= len(codes)
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize(
    "seen", [{"corrosion": "pitting"}, {"corrosion": "section_loss"}, {"remaining_mass_g": 90}]
)
def test_damage_that_was_seen_but_not_gauged_keeps_a_wall_from_being_good(db, seen):
    wall = build.wall(age_yr=12, design_life_yr=100)
    build.loss(wall, steel_loss_um=None, **seen)
    result = build.assessed(wall)
    assert (result.status, "but no loss is on record" in str(result.missing)) == ("watch", True)
    build.loss(wall, steel_loss_um=5)
    result = build.assessed(wall)
    assert (result.status, "but no loss is on record" in str(result.missing)) == ("watch", False)


@pytest.mark.parametrize("seen", [{"corrosion": "red_rust"}, {"zinc_cover_pct": 60}, {"zinc_cover_pct": 0}])
def test_rust_or_thin_cover_stops_a_reading_from_vouching_for_the_zinc(wall, seen):
    build.reading(wall, potential_mv=-900)
    build.loss(wall, steel_loss_um=None, **seen)
    [use] = build.assessed(wall).reinforcements[0]["evidence"]
    assert (use["trusted"], use["quantity"], use["percentile_high"]) == (False, "steel", 100)


def test_a_past_assessment_with_sections_and_anchors_can_be_recomputed(api, wall):
    build.section(wall, counts=(1,) * 8)
    row = build.anchors(wall)
    build.load_test(row, creep_mm=3)
    bolt = wall.points.get().elements.create(code="B", role="in_service", reinforcement=row)
    bolt.ndt_results.create(measured_on=build.years_ago(1), method="lift_off", lift_off_load_kn=100)
    bolt.direct_observations.create(observed_on=build.years_ago(1), protection_state="compromised")
    build.assessed(wall)
    [past] = api.rows("past-assessments/")
    stored = TypeAdapter(facts.AnyWall).validate_python(past["inputs"]["wall"])
    [again] = assess_walls([stored], facts.Policy(**past["inputs"]["policy"]), timezone.localdate())
    assert (again.reasons, len(again.findings)) == (past["reasons"], 4)


def test_a_wall_of_strips_stores_nothing_that_only_sections_or_anchors_need(api, wall):
    build.reading(wall)
    build.loss(wall)
    build.fill_other_tables(build.wall("W2"))
    build.assessed(wall)
    stored = str(api.rows("past-assessments/", wall="W1"))
    assert "steel_loss_um" in stored
    assert [
        word for word in ("section", "protection", "gamma", "lift_off", "limit_state") if word in stored
    ] == []


def test_a_stored_qualifier_and_breaking_load_reach_the_assessment(wall):
    build.reading(wall, rate_qualifier=">")
    build.loss(wall, None, tensile_strength_kn=2)
    result = build.assessed(wall)
    assert result.status == "watch"
    assert "above a limit" in result.reinforcements[0]["evidence"][0]["why"]
