"""Imports 100,000 invented readings, against a bare `bulk_create` of the same rows, and PostgreSQL's COPY.

`python -m tests.benchmarks.importing [ROWS]`. With DATABASE_URL it makes its own databases on that server.
The import is the whole command, start-up included. A peer's time is that of building the rows and writing
them in one transaction, with no file, checks or history. COPY is the limit: no client can be faster.
"""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

from tests.processes import ROOT, Installation

ROUNDS, WALLS, ELEMENTS_A_WALL = 3, 500, 4
MOST_RATIO, MOST_MB = 1.2, 300


def readings(count):
    draw, elements = random.Random(3), WALLS * ELEMENTS_A_WALL
    for number in range(count):
        visit, element = divmod(number, elements)
        day = date(2000, 1, 1) + timedelta(days=90 * visit % 9000 + visit // 100)
        wall, code = divmod(element, ELEMENTS_A_WALL)
        yield (
            f"W{wall}",
            f"E{code}",
            day,
            round(draw.uniform(0.1, 30), 4),
            round(draw.uniform(-1100, -400), 1),
        )


def write(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_files(folder, count):
    (inventory := folder / "inventory").mkdir()
    walls = [("P", f"W{number}") for number in range(WALLS)]
    elements = [(*wall, "T", f"E{number}") for wall in walls for number in range(ELEMENTS_A_WALL)]
    write(inventory / "projects.csv", "project", [["P"]])
    write(inventory / "walls.csv", "project wall built", [(*wall, 1990) for wall in walls])
    write(inventory / "observation_points.csv", "project wall point", [(*wall, "T") for wall in walls])
    write(inventory / "elements.csv", "project wall point element", elements)
    rows = (("P", wall, "T", code, day, "lpr", *values) for wall, code, day, *values in readings(count))
    write(
        folder / "ndt_results.csv",
        "project wall point element measured_on method rate_um_yr potential_mv",
        rows,
    )


def time_peer(name, count):
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    django.setup()
    from apps.monitoring.models import Element

    pks = {
        (wall, code): pk for wall, code, pk in Element.objects.values_list("point__wall__code", "code", "pk")
    }
    rows = [(pks[wall, code], *rest) for wall, code, *rest in readings(count)]
    started = time.perf_counter()
    PEERS[name](rows)
    print(time.perf_counter() - started)


def bulk_create(rows):
    from apps.monitoring.models import NdtResult

    NdtResult._base_manager.bulk_create(
        [
            NdtResult(
                element_id=pk, measured_on=day, method="lpr", reading=1, rate_um_yr=rate, potential_mv=mv
            )
            for pk, day, rate, mv in rows
        ],
        batch_size=2000,
    )


def copy_in(rows):
    from django.db import connection

    from apps.monitoring.models import NdtResult

    texts = [field.column for field in NdtResult._meta.concrete_fields if field.get_default() == ""]
    constants = dict.fromkeys(texts, "") | {"method": "lpr", "reading": 1, "version": 1, "extra": "{}"}
    names = ["element_id", "measured_on", "rate_um_yr", "potential_mv", *constants]
    statement = f"COPY {NdtResult._meta.db_table} ({', '.join(names)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row((*row, *constants.values()))


PEERS = {"bulk_create": bulk_create, "COPY": copy_in}


def run(template, *arguments):
    """What it printed, its seconds, and its peak memory in MB, on a fresh copy of the inventory."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(Installation(Path(scratch), template.server_url, like=template)) as copy,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=ROOT, env=copy.env, stdout=subprocess.PIPE
        )
        printed = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, printed
        return printed, time.perf_counter() - started, usage.ru_maxrss / 1024


def main(count):
    server_url = os.environ.get("DATABASE_URL")
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(Installation(Path(scratch), server_url)) as template,
    ):
        write_files(folder := Path(scratch), count)
        template.run("import", folder / "inventory")
        template.token = None  # its copies take it, and nobody signs in
        ours, peaks = [], []
        peers = {name: [] for name in PEERS if server_url or name != "COPY"}
        for _ in range(ROUNDS):
            printed, seconds, peak_mb = run(template, "manage.py", "import", folder / "ndt_results.csv")
            assert f"ndt_results: {count} created" in printed, printed
            ours.append(seconds)
            peaks.append(peak_mb)
            for name, times in peers.items():
                times.append(float(run(template, "-m", "tests.benchmarks.importing", str(count), name)[0]))
    ours_s, peer_s = statistics.median(ours), statistics.median(peers["bulk_create"])
    print(f"{'PostgreSQL' if server_url else 'SQLite'}, {count:,} readings, median of {ROUNDS}")
    ratio = ours_s / peer_s
    print(f"import {ours_s:.1f} s, bulk_create {peer_s:.1f} s: {ratio:.2f} times (at most {MOST_RATIO})")
    if server_url:
        limit_s = statistics.median(peers["COPY"])
        print(f"COPY {limit_s:.1f} s: the import takes {ours_s / limit_s:.1f} times that")
    print(f"peak memory {max(peaks):.0f} MB (at most {MOST_MB})")
    sys.exit(ratio > MOST_RATIO or max(peaks) > MOST_MB)


if __name__ == "__main__":
    if sys.argv[2:]:
        time_peer(sys.argv[2], int(sys.argv[1]))
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
