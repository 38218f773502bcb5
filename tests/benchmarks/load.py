"""Twenty users read and save while 300,000 invented readings are previewed and imported.

`python -m tests.benchmarks.load [--users N] [--seconds N] [--readings N]`. It starts its own server on
127.0.0.1; with DATABASE_URL it makes its own database on that server. The users go on until the time is up
and the import is done. Each pauses for 1 to 7 s between pages, and one page in four is a save.

A page's idle time is its median with one user alone. That is taken before the import and again after it,
since a wall with 600 readings has a longer page, and each request is held to the one that then applied.
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
import time
import uuid
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from threading import Event
from typing import NamedTuple

from tests.benchmarks.importing import WALLS, write, write_files
from tests.processes import PASSWORD, Installation, until
from tests.visitor import Visitor, multipart

MOST_RATIO, LEAST_SHARE, MOST_WAIT_S = 5, 0.95, 5
LONGEST_IMPORT_S, MOST_TRIES, IDLE_ROUNDS = 900, 60, 7
SAVES = ("reading form", "field sheet", "API reading", "API wall")
READS = {
    "home": "/admin/",
    "wall list": "/admin/inventory/wall/",
    "wall page": "/admin/walls/{wall}/",
    "wall form": "/admin/inventory/wall/{wall}/change/",
    "reading list": "/admin/monitoring/ndtresult/",
    "API list": "/api/v1/walls/",
}


class Timed(NamedTuple):
    page: str
    started_s: float
    took_s: float
    outcome: str  # "ok", "busy", or the status of anything else


class Person:
    def __init__(self, site, number, walls):
        self.visitor = Visitor(site.url, site.token)
        self.visitor.sign_in(f"user{number}", PASSWORD)
        self.draw, self.walls = random.Random(number), walls
        self.timed = []
        self.acknowledged = []  # the note that each save carried, which no other does

    def work(self, ended):
        while not ended.wait(self.draw.uniform(1, 7)):
            is_save = self.draw.random() < 0.25
            self.visit(self.draw.choice(SAVES if is_save else list(READS)))

    def visit(self, page):
        """A save that is told that the database is busy is sent again."""
        wall, note = self.draw.choice(self.walls), uuid.uuid4().hex
        for _ in range(MOST_TRIES):
            started_s = time.monotonic()
            if page in READS:
                reply, wanted = self.visitor.get(READS[page].format(wall=wall[0])), 200
            else:
                reply, wanted = self.save(page, *wall, note)
            outcome = str(reply.status)
            if page in SAVES and "The database is busy" in reply.text:
                outcome = "busy"
            elif reply.status == wanted and (page != "field sheet" or "next" in reply.json()):
                outcome = "ok"
            self.timed.append(Timed(page, started_s, time.monotonic() - started_s, outcome))
            if outcome != "busy":
                break
            time.sleep(2)
        if outcome == "ok" and page in SAVES:
            self.acknowledged.append(note)

    def save(self, page, wall_id, wall_code, element_id, note):
        """The reply, and the status that means it was stored."""
        day = str(date.today() - timedelta(days=self.draw.randrange(300)))
        reading = {"measured_on": day, "method": "half_cell", "potential_mv": -600, "notes": note}
        if page == "reading form":
            return self.visitor.post(
                "/admin/monitoring/ndtresult/add/", reading | {"element": element_id}
            ), 302
        if page == "field sheet":
            sheet = {"units": "si", "visit-measured_on": day, f"e{element_id}-notes": note}
            sheet[f"e{element_id}-zinc_state"] = "intact"
            return self.visitor.post(f"/admin/field-sheet/?wall={wall_id}", sheet), 200
        if page == "API reading":
            key = {"project": "P", "wall": wall_code, "point": "T", "element": "E0"}
            return self.visitor.api("POST", "ndt-results/", key | reading), 201
        return self.visitor.api("PATCH", f"walls/{wall_id}/", {"notes": note}), 200


def add_users(count):
    """Runs in the product's own shell, as a command for each would take a minute."""
    from django.contrib.auth.hashers import make_password

    from apps.core.models import User
    from apps.inventory.models import Project

    password = make_password(PASSWORD)
    for number in range(count):
        user = User.objects.create(username=f"user{number}", role="engineer", password=password)
        user.projects.set(Project.objects.all())


def set_up(site, options):
    """Returns each wall's id and code, with the id of one of its elements."""
    write_files(site.folder, options.readings)
    steel = [("P", f"W{number}", "R1", "strip", "galvanized", 4) for number in range(WALLS)]
    header = "project wall reinforcement kind metal thickness_mm"
    write(site.folder / "inventory/reinforcements.csv", header, steel)
    earlier = [("P", f"W{number}", "T", "E1", "2020-05-01", "half_cell", -900) for number in range(WALLS)]
    header = "project wall point element measured_on method potential_mv"
    write(site.folder / "inventory/ndt_results.csv", header, earlier)  # or their list would start empty
    site.run("import", site.folder / "inventory")
    site.run("shell", "-c", f"from tests.benchmarks.load import add_users; add_users({options.users})")
    site.token = site.run("token", "user0").stdout.strip()
    return site.sql(
        "SELECT wall.id, wall.code, element.id FROM monitoring_element element "
        "JOIN monitoring_observationpoint point ON point.id = element.point_id "
        "JOIN inventory_wall wall ON wall.id = point.wall_id WHERE element.code = 'E0' ORDER BY wall.id"
    )


def idle_times_s(site, person):
    def settle():
        waiting = "SELECT count(*) FROM assessment_assessment WHERE revision <> assessed_revision"
        until(lambda: site.sql(waiting) == [(0,)], timeout_s=300)

    times_s = defaultdict(list)
    for page in (*READS, *SAVES):
        for _ in range(IDLE_ROUNDS):
            settle()
            person.visit(page)
            timed = person.timed.pop()
            assert timed.outcome == "ok", timed
            times_s[page].append(timed.took_s)
    return {page: statistics.median(each) for page, each in times_s.items()}


def run_import(site):
    """Previews the file and confirms it. Returns when each step ended."""
    visitor = Visitor(site.url, site.token)

    def finished(reply):
        assert reply.status in (200, 201, 202), reply.text
        run = reply.json()
        deadline_s = time.monotonic() + LONGEST_IMPORT_S
        while run["state"] in ("previewing", "importing") and time.monotonic() < deadline_s:
            time.sleep(1)
            run = visitor.api("GET", f"imports/{run['id']}/").json()
        return run

    body, headers = multipart("ndt_results.csv", (site.folder / "ndt_results.csv").read_bytes())
    run = finished(visitor.send("POST", "/api/v1/imports/", body, headers))
    previewed_s = time.monotonic()
    run = finished(visitor.api("POST", f"imports/{run['id']}/confirm/", {}))
    assert run["state"] == "done", run
    return previewed_s, time.monotonic()


def stored_notes(site):
    tables = ("monitoring_ndtresult", "monitoring_directobservation", "inventory_historicalwall")
    return Counter(
        note for name in tables for (note,) in site.sql(f"SELECT notes FROM {name} WHERE notes <> ''")
    )


def measure(site, options):
    walls = set_up(site, options)
    server = site.serve()
    people = [Person(site, number, walls) for number in range(options.users)]
    before_s = idle_times_s(site, people[0])
    ended = Event()
    with ThreadPoolExecutor(options.users) as pool:
        started_s = time.monotonic()
        working = [pool.submit(person.work, ended) for person in people]
        try:
            previewed_s, stored_s = run_import(site)
            ended.wait(started_s + options.seconds - time.monotonic())
        finally:
            ended.set()
        for each in working:
            each.result()
    print(f"{options.users} users for {time.monotonic() - started_s:.0f} s; ", end="")
    print(f"preview {previewed_s - started_s:.0f} s, import {stored_s - previewed_s:.0f} s")
    after_s = idle_times_s(site, people[0])

    timed = [each for person in people for each in person.timed]
    ratios = defaultdict(list)
    for each in timed:
        if each.outcome == "ok":
            idle_s = before_s if each.started_s < stored_s else after_s
            ratios[each.page].append(each.took_s / idle_s[each.page])
    print(f"{'':14}{'count':>6}{'idle before':>13}{'after':>9}{'median':>9}{'worst':>9}")
    for page, own in sorted(ratios.items()):
        idle = f"{before_s[page] * 1000:10.0f} ms{after_s[page] * 1000:6.0f} ms"
        print(f"{page:14}{len(own):6}{idle}{statistics.median(own):7.1f} ×{max(own):7.1f} ×")

    notes = stored_notes(site)
    acknowledged = [note for person in people for note in person.acknowledged]
    lost = sum(notes[note] == 0 for note in acknowledged)
    surplus = notes.total() - (len(acknowledged) - lost)
    [(imported,)] = site.sql("SELECT count(*) FROM monitoring_ndtresult WHERE method = 'lpr'")
    busy_s = [each.took_s for each in timed if each.outcome == "busy"]
    faults = Counter((each.page, each.outcome) for each in timed if each.outcome not in ("ok", "busy"))
    every_ratio = [ratio for own in ratios.values() for ratio in own]
    share = sum(ratio <= MOST_RATIO for ratio in every_ratio) / len(every_ratio)
    longest_s = max(each.took_s for each in timed)
    print(f"readings imported: {imported:,}")
    print(f"saves acknowledged: {len(acknowledged)}; lost: {lost}; stored twice or unasked: {surplus}")
    print(f"told that the database is busy, and sent again: {len(busy_s)}")
    print(f"longest answer: {longest_s:.1f} s (at most {MOST_WAIT_S})")
    print(f"errors: {dict(faults) or 0}")
    print(f"pages within {MOST_RATIO} times their idle time: {share:.1%} (at least {LEAST_SHARE:.0%})")
    if faults:
        print(server.log.read_text()[-3000:])
    is_whole = imported == options.readings and not (lost or surplus or faults)
    return is_whole and share >= LEAST_SHARE and longest_s <= MOST_WAIT_S


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--seconds", type=int, default=120)
    parser.add_argument("--readings", type=int, default=300_000)
    options = parser.parse_args()
    server_url = os.environ.get("DATABASE_URL")
    print("PostgreSQL" if server_url else "SQLite")
    with tempfile.TemporaryDirectory() as scratch, closing(Installation(Path(scratch), server_url)) as site:
        sys.exit(not measure(site, options))


if __name__ == "__main__":
    main()
