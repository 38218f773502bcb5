"""Pages of 100,000 walls from `assetdb serve`, against pygeoapi and tipg on PostGIS.

    python -m venv PYGEOAPI && PYGEOAPI/bin/pip install pygeoapi psycopg2-binary geoalchemy2 gunicorn
    python -m venv TIPG && TIPG/bin/pip install tipg 'uvicorn[standard]'
    DATABASE_URL=postgresql://postgres@127.0.0.1/postgres python -m tests.benchmarks.gis PYGEOAPI TIPG

The PostgreSQL server needs PostGIS, for the peers alone. They read flat, indexed tables that hold what
assetdb served, and check no sign-in; assetdb checks a token and joins its live tables. Sites are asked for
twice. At rest, assetdb has kept its totals and the peers read a table of them. After a write, assetdb adds up
the walls again and the peers read a view that does.

The targets, on each request: 5 times pygeoapi's speed, more than tipg's, and no more than 1.3 times as long
with a token for half or a tenth of the projects. Such a token's pages of walls are full too, but the same box
holds fewer of its walls, and it may have fewer sites than a page.
"""

import argparse
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks import gis_peers
from tests.benchmarks.gis_peers import Client
from tests.benchmarks.gis_walls import SHARES
from tests.processes import ROOT, Installation

SERVICE = "/arcgis/rest/services/assetdb/FeatureServer"
PAGE = 1000
TIMES_PYGEOAPI, MOST_SLOWDOWN = 5, 1.3
QUERY = SERVICE + "/{}/query?f=json&where=1%3D1&outFields=*&resultRecordCount=1000"
LAYER_NUMBERS = {"walls": 0, "sites": 3}


class Case(NamedTuple):
    """One request, as each service takes it, and the features that it should bring."""

    ogc: str
    esri: str
    peer: str
    expected: list[dict]
    is_after_write: bool


def start_assetdb(installation, wall_count):
    """A client for each user."""
    installation.run("adduser", "admin", "--role", "admin", "--no-password")
    filling = [sys.executable, "-m", "tests.benchmarks.gis_walls", str(wall_count)]
    subprocess.run(filling, env=installation.env, cwd=ROOT, check=True)
    tokens = {name: installation.run("token", name, "--read-only").stdout.strip() for name in SHARES}
    installation.serve()
    return {name: Client(installation.url, Authorization=f"Bearer {token}") for name, token in tokens.items()}


def every_feature(client, collection):
    found, items = [], f"/ogc/collections/{collection}/items?limit=10000"
    while page := client.json(f"{items}&after={found[-1]['id'] if found else 0}")["features"]:
        found += page
    return found


def box_of(count, walls):
    """The square about the middle wall that holds so many."""
    x, y = walls[len(walls) // 2]["geometry"]["coordinates"]
    reaches = sorted(max(abs(a - x), abs(b - y)) for a, b in (w["geometry"]["coordinates"] for w in walls))
    reach = (reaches[count - 1] + reaches[count]) / 2
    return x - reach, y - reach, x + reach, y + reach


def cases(walls, sites, box):
    """For a user who may see these."""

    def case(collection, expected, ogc="", esri="", peer="", is_after_write=False):
        items = f"{collection}/items?limit={PAGE}"
        query = QUERY.format(LAYER_NUMBERS[collection]) + esri
        theirs = f"live_{items}" if is_after_write else items + peer
        return Case(f"/ogc/collections/{items}{ogc}", query, theirs, expected, is_after_write)

    def is_in_box(wall):
        x, y = wall["geometry"]["coordinates"]
        return box[0] <= x <= box[2] and box[1] <= y <= box[3]

    skipped, corners = len(walls) - PAGE, ",".join(map(str, box))
    last = (f"&after={walls[skipped - 1]['id']}", f"&resultOffset={skipped}", f"&offset={skipped}")
    boxed = (f"&bbox={corners}", f"&geometry={corners}", f"&bbox={corners}")
    return {
        "First page": case("walls", walls[:PAGE]),
        "Last page": case("walls", walls[skipped:], *last),
        "Box of 100": case("walls", list(filter(is_in_box, walls)), *boxed),
        "Sites at rest": case("sites", sites[:PAGE]),
        "Sites after a write": case("sites", sites[:PAGE], is_after_write=True),
    }


def assert_same(found, expected):
    """No service may win by sending less. The feature service has its own types for dates and booleans."""
    assert len(found) == len(expected) > 0, (len(found), len(expected))
    for sent, wanted in zip(found, expected, strict=True):
        if "attributes" in sent:
            pk, values, place = sent["attributes"]["OBJECTID"], sent["attributes"], sent["geometry"].values()
            names = [name for name in wanted["properties"] if not name.endswith(("_text", "_on"))]
        else:
            pk, values, place = sent["id"], sent["properties"], sent["geometry"]["coordinates"]
            names = wanted["properties"]
        assert pk == wanted["id"], (sent, wanted)
        assert all(values[name] == wanted["properties"][name] for name in names), (sent, wanted)
        assert math.dist(place, wanted["geometry"]["coordinates"]) < 1e-8


def medians_ms(requests, encoding, rounds, write):
    """Each request is a client, a path and the features expected. They take turns, so noise falls on all."""
    for client, path, expected in requests.values():
        client.connection.close()  # it has stood idle
        assert_same(client.json(path, encoding)["features"], expected)
    times, draw = {name: [] for name in requests}, random.Random(675)
    for _ in range(rounds):
        for name in draw.sample(list(requests), len(requests)):  # whichever follows a peer finds caches cold
            client, path, _ = requests[name]
            if write:
                write()
            times[name].append(client.timed(path, encoding)[0])
    return {name: statistics.median(seconds) * 1000 for name, seconds in times.items()}


def race(title, by_user, ours, peers, encoding, rounds, write):
    """Prints a line for each of our services, and yields whether it met the targets."""
    whole = by_user["all"]
    requests = {name: (client, whole.peer, whole.expected) for name, client in peers.items()}
    for user, case in by_user.items():
        requests["OGC", user] = (ours[user], case.ogc, case.expected)
        requests["Esri", user] = (ours[user], case.esri, case.expected)
    ms = medians_ms(requests, encoding, rounds, write if whole.is_after_write else None)
    for service in ("OGC", "Esri"):
        our_ms, pygeoapi_ms, tipg_ms = ms[service, "all"], ms["pygeoapi"], ms["tipg"]
        half, tenth = ms[service, "half"] / our_ms, ms[service, "tenth"] / our_ms
        is_ahead = pygeoapi_ms >= TIMES_PYGEOAPI * our_ms and tipg_ms > our_ms
        met = is_ahead and max(half, tenth) <= MOST_SLOWDOWN
        cells = [title, service, encoding, *(f"{each:.1f}" for each in (our_ms, pygeoapi_ms, tipg_ms))]
        cells += [f"{each:.2f}" for each in (pygeoapi_ms / our_ms, tipg_ms / our_ms, half, tenth)]
        print(f"| {' | '.join(cells)} | {'met' if met else 'missed'} |", flush=True)
        yield met


def arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pygeoapi", type=Path, help="a virtual environment that holds pygeoapi and gunicorn")
    parser.add_argument("tipg", type=Path, help="one that holds tipg and uvicorn")
    parser.add_argument("--sqlite", action="store_true", help="run assetdb on its embedded database")
    parser.add_argument("--walls", type=int, default=100_000, help="a multiple of 1,000 from 11,000 up")
    parser.add_argument("--rounds", type=int, default=21)
    return parser.parse_args()


def main():
    options, server_url = arguments(), os.environ["DATABASE_URL"]
    with ExitStack() as stack:

        def installation(url):
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            return stack.enter_context(closing(Installation(folder, url)))

        site = installation(None if options.sqlite else server_url)
        ours = start_assetdb(site, options.walls)
        write = partial(site.sql, "UPDATE core_user SET role = role")
        features = {name: every_feature(ours["all"], name) for name in LAYER_NUMBERS}
        assert len(features["walls"]) == options.walls
        schemas = {name: ours["all"].json(f"/ogc/collections/{name}/feature-schema") for name in features}
        schemas = {name: each["properties"]["properties"]["properties"] for name, each in schemas.items()}
        box, asked = box_of(100, features["walls"]), {}
        for user, client in ours.items():
            sites = every_feature(client, "sites")
            codes = {each["properties"]["project"] for each in sites}
            walls = [each for each in features["walls"] if each["properties"]["project"] in codes]
            asked[user] = cases(walls, sites, box)

        theirs = installation(server_url)
        gis_peers.fill_postgis(theirs.env["DATABASE_URL"], features, schemas)
        peers = {"pygeoapi": gis_peers.start_pygeoapi(theirs, options.pygeoapi)}
        peers["tipg"] = gis_peers.start_tipg(theirs, options.tipg)
        print(f"Medians of {options.rounds}; {options.walls:,} walls of {len(schemas['walls'])} properties")
        heads = ["Request", "Service", "Encoding", "assetdb ms", "pygeoapi ms", "tipg ms", "Times pygeoapi"]
        heads += ["Times tipg", "Half's time", "Tenth's time", "Targets"]
        print(f"| {' | '.join(heads)} |\n{'|---' * len(heads)}|")
        met = []
        for title in asked["all"]:
            by_user = {user: each[title] for user, each in asked.items()}
            for encoding in ("identity", "gzip"):
                met += race(title, by_user, ours, peers, encoding, options.rounds, write)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
