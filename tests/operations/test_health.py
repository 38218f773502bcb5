from datetime import timedelta

import pytest
from django.db import connection
from django.db.utils import OperationalError
from django.test import Client
from django.utils import timezone

from apps.assessment import engine
from apps.assessment.tasks import reassess
from apps.core import jobs
from apps.core.models import JobRun
from tests import build


@pytest.fixture(autouse=True)
def _note_every_run(monkeypatch):
    monkeypatch.setattr(jobs, "NOTE_EVERY_S", -1)


def health():
    response = Client().get("/healthz", headers={"Host": "10.0.0.5"})
    return response.status_code, [name for name, state in response.json().items() if state != "ok"]


def test_health_follows_the_workers_and_the_sweep(db, monkeypatch):
    assert health() == (503, ["status", "workers", "sweep"])
    reassess.run_now()
    assert health() == (200, [])
    earlier = timezone.now() - timedelta(minutes=6)
    JobRun.objects.update(ran_at=earlier, succeeded_at=earlier)
    monkeypatch.setattr(engine, "assess_due", lambda **_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        reassess.run_now()
    assert health() == (503, ["status", "sweep"])


def test_health_reports_a_wall_that_the_sweep_keeps_passing_over(wall, monkeypatch):
    reassess.run_now()
    JobRun.objects.update(succeeded_at=timezone.now() - timedelta(seconds=70))
    assert health() == (200, [])
    build.reading(wall)
    with monkeypatch.context() as held_elsewhere:
        held_elsewhere.setattr(engine, "assess", lambda revisions: 0)
        reassess.run_now()
    assert health() == (503, ["status", "walls"])
    reassess.run_now()
    assert health() == (200, [])


def test_a_write_during_the_sweep_is_no_wall_left_waiting(wall, monkeypatch):
    assess_due = engine.assess_due
    monkeypatch.setattr(engine, "assess_due", lambda **_: (assess_due(), build.reading(wall)))
    reassess.run_now()
    assert health() == (200, [])


def test_a_database_that_does_not_answer_is_a_503(api):
    def refuse(*_):
        raise OperationalError("gone")

    with connection.execute_wrapper(refuse):
        assert "database" in health()[1]
        assert api.get("walls/").status_code == 503


def test_staff_see_a_banner_while_their_walls_are_overdue(staff, wall):
    outsider = build.signed_in(build.user(projects=["P2"]))
    assert "1 wall may be worse than shown" in staff.get("/admin/inventory/wall/").text
    assert "overdue" not in outsider.get("/admin/inventory/wall/").text
    reassess.run_now()
    build.reading(wall)
    assert "overdue" not in staff.get("/admin/inventory/wall/").text
