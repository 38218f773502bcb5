"""The limits on a request, a user and a job."""

import threading
from contextlib import ExitStack, suppress

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from apps.core import costly, jobs
from apps.core.api import calculators
from apps.core.costly import Busy, Lane
from apps.core.models import JobRun
from apps.core.time_limit import OutOfTime
from apps.exchange.models import Scan
from apps.inventory.models import Project
from tests import build
from tests.processes import until

CASE = {"shape": "strip", "thickness_mm": 4, "life_yr": 75, "nominal_loss_um": 708}
CASE |= {"metal": "galvanized", "fill": "good"}
ENDLESS_QUERY = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(costly, "LONGEST_WAIT_S", 0)


def refusal(lane, user_id):
    """The status that the user would get now, or `None`."""
    try:
        with lane.turn(user_id):
            return None
    except Busy as busy:
        return busy.status


def test_a_user_runs_one_request_at_a_time_and_the_service_two(impatient):
    lane = Lane(time_limit_s=1, burst_s=60, most_held=4, most_held_by_one=2)
    with lane.turn(1):
        assert (refusal(lane, 1), refusal(lane, 2)) == (429, None)
        with lane.turn(2):
            assert refusal(lane, 3) == 503
    assert refusal(lane, 1) is None


def test_a_newcomer_has_a_place_and_goes_before_the_rest_of_a_crowd():
    lane = Lane(time_limit_s=1, burst_s=60, most_held=4, most_held_by_one=3, most_running=1)
    served = []

    def ask(user_id):
        with lane.turn(user_id):
            served.append(user_id)

    askers = [threading.Thread(target=ask, args=[user_id]) for user_id in (1, 1, 2)]
    with lane.turn(1):
        for count, asker in enumerate(askers, 1):
            asker.start()
            until(lambda count=count: len(lane._waiting) == count)
        assert (refusal(lane, 1), refusal(lane, 3)) == (429, 503)
    for asker in askers:
        asker.join()
    assert served == [2, 1, 1]


def test_a_user_who_never_pauses_gets_half_the_time(monkeypatch):
    clock = [0]
    monkeypatch.setattr(costly, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    monkeypatch.setattr(costly, "LONGEST_WAIT_S", -1)
    lane = Lane(time_limit_s=30, burst_s=60, most_held=4, most_held_by_one=2)
    worked_s = 0
    while clock[0] < 1060:
        with suppress(Busy), lane.turn(1):
            worked_s += 1
            clock[0] += 1
            continue
        clock[0] += 1
    assert (worked_s, refusal(lane, 2)) == (pytest.approx(60 + 500, abs=1), None)


def test_every_costly_route_takes_a_turn_and_no_other_waits_for_one(wall, impatient):
    person = build.user()
    staff, api = build.signed_in(person), build.Api(person)
    section = build.section(wall)
    scan = Scan.objects.create(
        result=build.reading(wall), potentials_v=[-0.01, 0, 0.01], currents_a=[-1, 0, 1]
    )
    upload = {"file": SimpleUploadedFile("walls.csv", b"project,wall\nP1,W2\n")}
    match = staff.post("/admin/exchange/import/add/", upload).url
    pages = [
        *(f"/admin/walls/{wall.pk}/{rest}" for rest in ("report.pdf", "plots/any.svg")),
        *(f"/admin/checks/{rest}/" for rest in ("rate-statistics", f"sections/{section.pk}/stability")),
        *("/admin/export/all.xlsx", "/admin/work-plan/?format=csv", match),
        f"/admin/exchange/scan/{scan.pk}/change/",
    ]
    with ExitStack() as running:
        for lane in (costly.CALCULATIONS, costly.BULK):
            running.enter_context(lane.turn(person.pk))
        answers = {page: staff.get(page) for page in pages}
        answers |= {path: api.get(path) for path in ("rate-statistics/", "exports/walls.csv", "schema/")}
        answers["calc"] = api.send("post", "calc/calibrate/", CASE)
        assert (staff.get(f"/admin/walls/{wall.pk}/").status_code, api.get("walls/").status_code) == (
            200,
            200,
        )
    for name, answer in answers.items():
        assert (answer.status_code, answer["Retry-After"]) == (429, "5"), name
        assert "Your earlier requests" in answer.text
        assert answer["Content-Type"].startswith("text/html" if name in pages else "application/json")


def test_a_request_is_refused_for_its_size_or_stopped_at_its_time(api, wall, monkeypatch):
    too_many = api.send("post", "calc/calibrate/", [CASE | {"samples": 1_000_000}] * 21)
    assert (too_many.status_code, "21,000,000 samples" in too_many.text) == (400, True)
    calculators.CalculatorView(calculator="calibrate")._check_size([CASE] * calculators.MAX_CASES)

    for lane in (costly.CALCULATIONS, costly.BULK):
        monkeypatch.setattr(lane, "time_limit_s", 0)
    for stopped in (api.send("post", "calc/calibrate/", [CASE]), api.get("exports/walls.csv")):
        assert (stopped.status_code, "stopped at its limit" in stopped.json()["detail"]) == (422, True)


def carries_on_after_faults():
    while True:
        with suppress(Exception):
            Project.objects.count()


def in_one_long_query():
    with connection.cursor() as cursor:
        cursor.execute(ENDLESS_QUERY)


@pytest.mark.parametrize("endless", [carries_on_after_faults, in_one_long_query])
def test_a_job_is_rolled_back_at_its_time_limit_and_can_run_again(transactional_db, endless):
    @transaction.atomic
    def work():
        build.project()
        endless()

    job = jobs.Job(f"test.{endless.__name__}", work, every_s=1, time_limit_s=0.2, parallel=False)
    with pytest.raises(OutOfTime):
        job.run_now()
    assert (Project.objects.count(), JobRun.objects.get().succeeded_at) == (0, None)
    job.run = build.project
    job.run_now()
    assert Project.objects.count() == 1


def test_a_job_that_cannot_be_stopped_has_its_process_ended(transactional_db, monkeypatch):
    ended = threading.Event()
    monkeypatch.setattr(jobs, "GRACE_S", 0.1)
    monkeypatch.setattr(jobs.os, "_exit", lambda _: ended.set())
    jobs.Job("test.stuck", lambda: ended.wait(30), every_s=1, time_limit_s=0.1, parallel=True)._run_here()
    assert ended.is_set()
    for job in jobs.JOBS.values():
        assert job.time_limit_s < job.task.time_limit <= 3660
