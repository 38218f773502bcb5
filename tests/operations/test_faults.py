"""After each fault no accepted write is lost, every wall is current, and each flag exists once."""

import signal
import socketserver
import sys
import threading
import urllib.error
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from celery import Celery

from apps.assessment.tasks import reassess
from tests import build
from tests.processes import CELERY, stop, until

pytestmark = pytest.mark.standalone

SOUND = "10-0277"
READING = {"project": "CA-NORTH", "wall": SOUND, "point": "T", "element": "rod-1", "method": "lpr"}
BAD_READING = READING | {"measured_on": "2020-05-01", "rate_um_yr": 60}
DUE = "SELECT count(*) FROM assessment_assessment WHERE revision <> assessed_revision"
FLAGS = """
    SELECT w.code, a.flagged, count(e.id) FROM inventory_wall w
    JOIN assessment_assessment a ON a.wall_id = w.id
    LEFT JOIN assessment_flag f ON f.wall_id = w.id
    LEFT JOIN assessment_flagevent e ON e.flag_id = f.id AND e.kind = 'opened'
    GROUP BY 1, 2"""


@pytest.fixture
def service(postgres, install):
    """Redis is up, and ten walls are due. Each test starts the other processes that it needs."""
    made = install(postgres.url, filled=True)
    made.redis = made.start_redis()
    return made


def settled(installation):
    """Returns the flagged walls."""
    until(lambda: installation.sql(DUE) == [(0,)])
    walls = installation.sql(FLAGS)
    assert all(opened == int(flagged) for _, flagged, opened in walls), walls
    flagged = {code for code, is_flagged, _ in walls if is_flagged}
    assert "28-0294" in flagged
    return flagged


def deliver(installation, times=1, job="reassess"):
    with Celery(broker=installation.env["REDIS_URL"], set_as_current=False) as sender:
        for _ in range(times):
            sender.send_task(f"assetdb.{job}", queue="assetdb")


@contextmanager
def stalled_at(installation, table):
    """Yields a function that returns once some process is held up at that table."""
    with installation.connect() as connection, connection.transaction():
        connection.execute(f"LOCK TABLE {table}")
        held_up = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
        yield lambda: until(lambda: installation.sql(held_up))


def test_a_worker_is_killed_in_mid_batch(service):
    worker = service.start_celery("worker")
    with stalled_at(service, "assessment_pastassessment") as arrival:  # its flags are written by then
        deliver(service)
        arrival()
        stop(worker)
    assert (service.sql(DUE), service.sql("SELECT * FROM assessment_flag")) == ([(10,)], [])
    service.start_celery("worker")
    service.start_celery("beat")
    settled(service)


def test_a_wall_is_edited_while_it_is_being_assessed(service):
    service.serve()
    service.start_celery("worker")
    with stalled_at(service, "monitoring_directobservation") as arrival:  # its readings are read by then
        deliver(service)
        arrival()
        service.api("ndt-results/", BAD_READING)
    assert SOUND in settled(service)
    assert len(service.api(f"past-assessments/?wall={SOUND}")["results"]) == 1  # the stale one was dropped


def test_a_task_is_delivered_twice_and_two_sweeps_run_at_once(service):
    workers = [service.start_celery("worker") for _ in range(2)]
    with stalled_at(service, "assessment_pastassessment") as arrival:
        deliver(service)
        arrival()
        deliver(service, times=3)
        until(lambda: any("succeeded" in worker.log.read_text() for worker in workers))
    until(lambda: sum(worker.log.read_text().count("succeeded") for worker in workers) == 4)
    settled(service)
    assert service.sql("SELECT count(*) FROM assessment_pastassessment") == [(10,)]


def test_redis_hangs_and_then_comes_back_empty(service):
    service.serve()
    service.start_celery("worker")
    service.start_celery("beat")
    assert SOUND not in settled(service)
    service.redis.send_signal(signal.SIGSTOP)
    service.api("ndt-results/", BAD_READING | {"rate_um_yr": 1})
    stop(service.redis)
    service.api("ndt-results/", BAD_READING)
    assert service.api(f"assessments/?wall={SOUND}")["results"][0]["pending"]
    service.start_redis()
    assert SOUND in settled(service)
    assert len(service.api(f"ndt-results/?wall={SOUND}")["results"]) == 2


def test_saving_never_waits_on_the_broker(wall, settings, monkeypatch, django_capture_on_commit_callbacks):
    settings.REDIS_URL = "redis://unused"
    asked, answered, returned = threading.Event(), threading.Event(), threading.Event()

    def hang(**_):
        asked.set()
        answered.wait(30)
        returned.set()

    monkeypatch.setattr(reassess.task, "apply_async", hang)
    with django_capture_on_commit_callbacks(execute=True):
        build.reading(wall)
    assert (asked.wait(30), returned.is_set()) == (True, False)
    answered.set()


def test_postgresql_crashes_and_restarts(service, postgres):
    service.serve()
    service.api("ndt-results/", BAD_READING)
    worker = service.start_celery("worker")
    postgres.crash()
    try:
        with pytest.raises(urllib.error.HTTPError, match="503"):
            service.api("ndt-results/", BAD_READING | {"rate_um_yr": 2})
        deliver(service)
        until(lambda: "OperationalError" in worker.log.read_text())
    finally:
        postgres.start()
    service.start_celery("beat")
    assert SOUND in settled(service)
    assert [row["rate_um_yr"] for row in service.api(f"ndt-results/?wall={SOUND}")["results"]] == [60]


class MailServer(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"RCPT") and self.server.refuses:
                self.server.refused += 1
                self.wfile.write(b"451 not now\r\n")
            elif line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                self.server.messages.append(b"".join(iter(self.rfile.readline, b".\r\n")))
                self.wfile.write(b"250 kept\r\n")
            else:
                self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")


def test_mail_is_refused_and_later_sent_once(service):
    service.run("adduser", "reader", "--role", "viewer", "--email", "reader@example.org", "--no-password")
    service.run("assess")
    with socketserver.TCPServer(("127.0.0.1", 0), MailServer) as mail:
        mail.refuses, mail.refused, mail.messages = True, 0, []
        threading.Thread(target=mail.serve_forever, daemon=True).start()
        service.env["EMAIL_URL"] = f"smtp://127.0.0.1:{mail.server_address[1]}"
        worker = service.start_celery("worker")
        for turn in range(1, 4):
            deliver(service, job="send_digests")
            until(lambda turn=turn: worker.log.read_text().count("succeeded") == turn)
            mail.refuses = False
        mail.shutdown()
    [message] = mail.messages
    assert (mail.refused, all(code.encode() in message for code in settled(service))) == (1, True)


def test_an_import_is_killed_halfway(service, tmp_path):
    folder = tmp_path / "tables"
    folder.mkdir()
    (folder / "walls.csv").write_text("project,wall\nCA-NORTH,new\n")
    (folder / "ndt_results.csv").write_text(
        f"{','.join(BAD_READING)}\n{','.join(map(str, BAD_READING.values()))}\n"
    )
    with stalled_at(service, "monitoring_historicalndtresult") as arrival:  # the wall is written by then
        importing = service.start(*service.command("import", folder))
        arrival()
        stop(importing)
    counts = "SELECT count(*), (SELECT count(*) FROM monitoring_ndtresult) FROM inventory_wall"
    assert service.sql(counts) == [(10, 14)]
    service.start_celery("worker")
    service.start_celery("beat")
    service.run("import", folder)
    assert (service.sql(counts), SOUND in settled(service)) == ([(11, 15)], True)


def test_two_imports_at_once_leave_one_of_two_processes_to_reassess(service):
    """With a released deployment's command, which names no queue."""
    service.serve()
    second = "jsonb_populate_record(first, jsonb_build_object('id', 2))"
    service.sql(f"INSERT INTO exchange_import SELECT ({second}).* FROM exchange_import first")
    service.sql("UPDATE exchange_import SET state = 'previewing', user_id = 1")
    with service.connect() as connection, connection.transaction():
        connection.execute("SELECT * FROM exchange_import FOR UPDATE")  # each lasts as long as we like
        service.start(sys.executable, CELERY, "-A", "config.celery", "worker", "--concurrency", "2")
        deliver(service, times=4, job="run_imports")
        until(lambda: service.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
        service.api("ndt-results/", BAD_READING)
        assert SOUND in settled(service)
    deliver(service, job="clear_old")
    until(lambda: service.sql("SELECT count(succeeded_at) FROM core_jobrun") == [(3,)])


def test_eight_clients_write_to_one_element_at_once(filled_on_each):
    installation = filled_on_each
    installation.serve("--processes", 2)
    with ThreadPoolExecutor(8) as clients:
        stored = list(
            clients.map(
                lambda n: installation.api("ndt-results/", BAD_READING | {"rate_um_yr": n}), range(80)
            )
        )
    assert sorted(row["reading"] for row in stored) == list(range(1, 81))
    listed = installation.api(f"ndt-results/?wall={SOUND}")["results"]
    assert (sorted(row["rate_um_yr"] for row in listed), SOUND in settled(installation)) == (
        list(range(80)),
        True,
    )
