"""Writers who meet another's lock, on a real server."""

import math
import re
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, timedelta
from html import unescape

import pytest
from django.db import OperationalError, connection, transaction
from django.http import HttpResponse

from apps.core.busy import BusyMiddleware
from apps.core.models import User
from tests import build
from tests.processes import PASSWORD, until
from tests.visitor import Visitor, multipart

BUSY = "The database is busy"
DAYS = [date(1995, 1, 1) + timedelta(days=number) for number in range(5000)]  # too many to run in a request


@contextmanager
def write_lock(site):
    """As the longest write would hold it. On PostgreSQL no write of ours locks users or imports."""
    with site.connect() as connection:
        if site.server_url:
            connection.execute("BEGIN")
            connection.execute(
                "LOCK inventory_project, inventory_wall, monitoring_ndtresult IN EXCLUSIVE MODE"
            )
        else:
            connection.execute("BEGIN IMMEDIATE")
        yield


def inputs_of(page):
    found = {}
    for tag in re.findall(r"<input[^>]*>", page):
        name, value = (re.search(rf' {attribute}="([^"]*)"', tag) for attribute in ("name", "value"))
        if name and value:
            found[name[1]] = unescape(value[1])
    return found


def test_in_a_stall_only_a_few_writers_wait_the_full_time_so_that_readers_keep_their_threads(rf):
    middleware = BusyMiddleware(None)

    def waits_s():
        with ExitStack() as crowd:
            return [crowd.enter_context(middleware._turn(rf.post("/"))) for _ in range(5)]

    assert waits_s() == [2.5] * 5
    middleware._stalled_until_s = math.inf
    assert waits_s() == [2.5, 2.5, 2.5, 0.02, 0.02]


@pytest.mark.parametrize("commits_first", [False, True])
def test_nothing_was_saved_is_said_only_where_it_is_true(transactional_db, rf, monkeypatch, commits_first):
    monkeypatch.setattr("apps.core.busy.PERSON_WAITS_S", 0.01)

    def locked(*_):
        cause = sqlite3.OperationalError("database is locked")
        cause.sqlite_errorcode = sqlite3.SQLITE_BUSY
        raise OperationalError from cause

    def view(request):
        with suppress(OperationalError), ExitStack() as whole:
            if not commits_first:
                whole.enter_context(transaction.atomic())
            build.user()
            with connection.execute_wrapper(locked):
                User.objects.count()
        return HttpResponse(status=400)  # as the session's middleware answers

    text = BusyMiddleware(view)(rf.post("/admin/")).text
    assert User.objects.exists() == commits_first
    assert ("Nothing was saved" in text, "may have been saved" in text) == (not commits_first, commits_first)


@pytest.mark.standalone
def test_writers_are_told_with_their_typing_kept_and_all_else_goes_on(filled_on_each, tmp_path):
    site = filled_on_each
    server = site.serve("--processes", 2)
    admin, newcomer = Visitor(site.url, site.token), Visitor(site.url, site.token)
    admin.sign_in("admin", PASSWORD)
    newcomer.get("/admin/login/")
    [(wall, project)] = site.sql("SELECT id, project_id FROM inventory_wall WHERE code = '10-0277'")
    form = {"project": project, "code": "NEW", "name": 'By the <b>"ramp"</b>', "height_m": "7.5"}
    sign_in = {"username": "admin", "password": PASSWORD, "next": "/admin/"}
    sheet = {"units": "si", "visit-measured_on": "2020-01-01", "n1-point": "B", "n1-code": "C1"}
    (flat := tmp_path / "flat.csv").write_text("project,wall,Type,Reinf. type\nD4,A,MSE,Galv. steel strip\n")
    rows = "".join(f"CA-NORTH,10-0277,T,rod-1,{day},lpr,1\n" for day in DAYS)
    upload = multipart(
        "ndt_results.csv", f"project,wall,point,element,measured_on,method,rate_um_yr\n{rows}".encode()
    )
    run = admin.send("POST", "/api/v1/imports/", *upload).json()
    until(lambda: site.api(f"imports/{run['id']}/")["state"] == "previewed")

    with write_lock(site), ThreadPoolExecutor(50) as pool:
        dry_run = pool.submit(site.run, "import", flat, "--dry-run")
        command = pool.submit(site.run, "import", flat, check=False)
        forms = [
            pool.submit(admin.post, "/admin/inventory/wall/add/", form),
            pool.submit(admin.post, f"/admin/field-sheet/?wall={wall}", sheet),
            pool.submit(admin.post, f"/admin/inventory/wall/{wall}/delete/", {"post": "yes"}),
            pool.submit(newcomer.post, "/admin/login/", sign_in),
        ]
        calls = [pool.submit(admin.api, "PATCH", f"walls/{wall}/", {"name": "x"}) for _ in range(40)]
        for path in ("/healthz", "/static/core/icon.svg", "/admin/", f"/admin/inventory/wall/{wall}/change/"):
            assert admin.get(path).status == 200, path
        for reply in (call.result() for call in calls):
            assert (reply.status, reply.headers["Retry-After"]) == (503, "5")
            assert reply.json()["detail"].startswith(BUSY)
        refilled, on_sheet, deleting, signing_in = (each.result() for each in forms)
        assert "reinforcements: 1 created" in dry_run.result().stdout
        assert command.result().returncode == 1 and BUSY in command.result().stderr

    assert BUSY in refilled.text and "<b>" not in refilled.text
    assert inputs_of(refilled.text).items() >= {name: form[name] for name in ("name", "height_m")}.items()
    assert admin.post("/admin/inventory/wall/add/", form).status == 302
    assert on_sheet.status == 503
    if site.server_url:
        assert signing_in.status == 302
    else:
        assert (deleting.status, inputs_of(deleting.text)["post"]) == (503, "yes")
        assert BUSY in signing_in.text and PASSWORD not in signing_in.text
        assert (
            newcomer.post("/admin/login/", inputs_of(signing_in.text) | {"password": PASSWORD}).status == 302
        )

    # A job waits longer than a person would, and then does its work.
    assert admin.api("POST", f"imports/{run['id']}/confirm/", {}).status == 202
    until(lambda: site.sql(f"SELECT attempts FROM exchange_import WHERE id = {run['id']}") == [(1,)])
    with write_lock(site):
        time.sleep(4)
        assert site.api(f"imports/{run['id']}/")["state"] == "importing"
    until(lambda: site.api(f"imports/{run['id']}/")["state"] == "done")
    assert site.sql("SELECT count(*) FROM monitoring_ndtresult WHERE rate_um_yr = 1") == [(len(DAYS),)]
    assert "Traceback" not in server.log.read_text()
