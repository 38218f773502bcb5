"""The peers of the GIS benchmark, pygeoapi and tipg, and the PostGIS tables that both read."""

import gzip
import json
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from assetdb.results import WORST_FIRST
from tests.processes import free_port, listens, until

TABLES = ("walls", "sites", "live_sites")
SQL_TYPES = {"string": "text", "date": "date", "uri": "text", "number": "float8"}
# What assetdb's `sites` is: added up from the walls at each request.
LIVE_SITES = f"""
    CREATE VIEW live_sites AS SELECT s.id,
        ST_Point(avg(ST_X(w.geom)), avg(ST_Y(w.geom)), 4326)::geometry(Point, 4326) AS geom,
        s.project, s.name, s.district,
        CASE {" ".join(f"WHEN bool_or(w.status = '{each}') THEN '{each}'" for each in WORST_FIRST)}
        END AS status,
        coalesce(bool_or(w.pending), false) AS pending,
        count(w.id) AS wall_count,
        {", ".join(f"count(*) FILTER (WHERE w.status = '{each}') AS {each}_count" for each in WORST_FIRST)},
        count(*) FILTER (WHERE w.flagged) AS flagged_count,
        min(w.remaining_life_yr) AS remaining_life_yr,
        max(w.last_reading_on) AS last_reading_on,
        s.caveat, CASE WHEN bool_or(w.pending) THEN 'yes' ELSE 'no' END AS pending_text, s.caveat_text
    FROM sites s LEFT JOIN walls w ON w.project = s.project GROUP BY s.id
"""


class Client:
    """Keeps its connection open, as a GIS does."""

    def __init__(self, url, **headers):
        self.root, self.headers = urlsplit(url).path, headers
        self.connection = HTTPConnection(urlsplit(url).netloc, timeout=120)

    def timed(self, path, encoding="identity"):
        start = time.perf_counter()
        self.connection.request("GET", self.root + path, headers=self.headers | {"Accept-Encoding": encoding})
        response = self.connection.getresponse()
        body = response.read()
        seconds = time.perf_counter() - start
        assert response.status == 200, body
        assert response.getheader("Content-Encoding", "identity") == encoding
        return seconds, body

    def json(self, path, encoding="identity"):
        body = self.timed(path, encoding)[1]
        return json.loads(gzip.decompress(body) if encoding == "gzip" else body)


def fill_postgis(url, features, schemas):
    """From what assetdb served, by collection."""
    with psycopg.connect(url, autocommit=True) as database, database.cursor() as cursor:
        cursor.execute("CREATE EXTENSION postgis")
        for table, schema in schemas.items():
            kinds = {name: each.get("format", each["type"]) for name, each in schema.items()}
            columns = ", ".join(f'"{name}" {SQL_TYPES.get(kind, kind)}' for name, kind in kinds.items())
            cursor.execute(
                f"CREATE TABLE {table} (id bigint PRIMARY KEY, geom geometry(Point, 4326), {columns})"
            )
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for each in features[table]:
                    point = "SRID=4326;POINT({} {})".format(*each["geometry"]["coordinates"])
                    copy.write_row([each["id"], point, *(each["properties"][name] for name in kinds)])
            cursor.execute(f"CREATE INDEX ON {table} USING gist (geom)")
            cursor.execute(f"CREATE INDEX ON {table} (project)")
            cursor.execute(f"VACUUM ANALYZE {table}")
        cursor.execute(LIVE_SITES)


def pygeoapi_settings(url, database):
    about = {"title": "Walls", "description": "Invented", "keywords": ["walls"], "url": url}
    data = {"host": database.hostname, "port": database.port or 5432, "dbname": database.path[1:]}
    data |= {"user": database.username, "password": database.password or ""}
    provider = {"type": "feature", "name": "PostgreSQL", "data": data, "id_field": "id"}
    collection = about | {"type": "collection", "extents": {"spatial": {"bbox": [-180, -90, 180, 90]}}}
    server = {"url": url, "encoding": "utf-8", "language": "en-US", "gzip": True, "pretty_print": False}
    return {
        "server": server | {"limits": {"default_items": 1000, "max_items": 10_000}},
        "logging": {"level": "ERROR"},
        "metadata": {"identification": about},
        "resources": {name: collection | {"providers": [provider | {"table": name}]} for name in TABLES},
    }


def start_pygeoapi(installation, venv):
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    settings = pygeoapi_settings(url, urlsplit(installation.env["DATABASE_URL"]))
    for name, content in (("PYGEOAPI_CONFIG", settings), ("PYGEOAPI_OPENAPI", {})):
        installation.env[name] = str(installation.folder / f"{name}.json")
        Path(installation.env[name]).write_text(json.dumps(content))
    options = ["--bind", f"127.0.0.1:{port}", "--workers", "1", "--threads", "8", "--keep-alive", "600"]
    _start(installation, port, venv / "bin/gunicorn", *options, "pygeoapi.flask_app:APP")
    return Client(f"{url}/collections/")


def start_tipg(installation, venv):
    port = free_port()
    installation.env["TIPG_CATALOG_TTL"] = "0"  # so that it never stops to list its tables again
    options = ["--host", "127.0.0.1", "--port", str(port), "--no-access-log", "--timeout-keep-alive", "600"]
    _start(installation, port, venv / "bin/uvicorn", *options, "tipg.main:app")
    return Client(f"http://127.0.0.1:{port}/collections/public.")


def _start(installation, port, program, *arguments):
    process = installation.start(str(program.absolute()), *arguments)
    until(lambda: listens(port) or process.poll() is not None, timeout_s=180)
    assert process.poll() is None, process.log.read_text()
