import hashlib
import json
import sqlite3
import threading
import zipfile
from contextlib import closing

import pytest

from tests.processes import until

pytestmark = pytest.mark.standalone

PHOTO = b"not really a photo"
DIGEST = hashlib.sha256(PHOTO).hexdigest()
USERS = "SELECT username FROM core_user ORDER BY id"
FROM_THE_FUTURE = (
    "INSERT INTO django_migrations (app, name, applied) VALUES ('inventory', '9999_later', '2099-01-01')"
)
ADD_PLANS = """
wall = Wall.objects.earliest("pk")
Repair(wall=wall, completed_on="2020-01-01", treatment="repair", cost=1500.5).save()
Commitment(wall=wall, treatment="replace", year=2040, cost=9e6).save()
Treatment(name="Nails", kind="reinforce", unit_cost=70, cost_area="ft2").save()
ExpectedLife(wall_kind="gravity", life_yr=60).save()
Scenario.objects.create(name="Half", budget=5e6, year_budgets={"2040": 1e7}).projects.add(wall.project)
"""
TABLES_OF_PLANS = (
    "inventory_repair",
    *(f"planning_{name}" for name in ("commitment", "treatment", "expectedlife", "scenario_projects")),
)


def contents(path):
    """Every table's rows and last id, and every attachment."""
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        return {
            name: (table["last_id"], [json.loads(line) for line in archive.open(f"tables/{name}.jsonl")])
            for name, table in manifest["tables"].items()
        } | {digest: archive.read(f"attachments/{digest}") for digest in manifest["attachments"]}


def backed_up(installation, name="backup.zip"):
    installation.run("backup", path := installation.folder / name)
    return path


def rewritten(path, change):
    copy = path.with_name("changed.zip")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return copy


def test_an_installation_moves_from_sqlite_to_postgresql_and_back_whole(install, on_postgres):
    on_sqlite = install(None, filled=True)
    on_sqlite.run("assess")
    photo = on_sqlite.folder / "data/attachments" / DIGEST[:2] / DIGEST
    photo.parent.mkdir(parents=True, exist_ok=True)
    photo.write_bytes(PHOTO)
    on_sqlite.sql("UPDATE monitoring_ndtresult SET measured_at = '09:30:00' WHERE id = 1")
    on_sqlite.sql("DELETE FROM monitoring_ndtresult WHERE id = 14")
    on_sqlite.run("shell", "-c", ADD_PLANS)
    first = backed_up(on_sqlite)
    assert all(contents(first)[name][1] for name in TABLES_OF_PLANS)
    assert (first.stat().st_mode & 0o777, contents(first)[DIGEST]) == (0o600, PHOTO)

    assert "10 walls" in on_postgres.run("restore", first).stdout
    second = backed_up(on_postgres)
    assert contents(second) == contents(first)
    on_sqlite.run("restore", second, "--overwrite")
    assert contents(backed_up(on_sqlite, "third.zip")) == contents(first)

    on_postgres.token = on_sqlite.token
    on_postgres.serve()
    reading = {"project": "CA-NORTH", "wall": "10-0277", "point": "T", "element": "rod-1", "method": "lpr"}
    assert (
        on_postgres.api("ndt-results/", reading | {"measured_on": "2020-01-01", "rate_um_yr": 1})["id"] == 15
    )


def test_a_backup_made_during_writes_is_of_one_moment(filled_on_each):
    installation = filled_on_each
    installation.serve()
    done = threading.Event()

    def write():
        for number in range(5000):
            if done.is_set():
                return
            installation.api("walls/", {"project": "CA-NORTH", "wall": f"new-{number}"})

    def walls():
        return installation.sql("SELECT count(*) FROM inventory_wall")[0][0]

    (writer := threading.Thread(target=write)).start()
    try:
        until(lambda: walls() > 10)
        tables = contents(backed_up(installation))
    finally:
        done.set()
        writer.join()
    counts = {
        len(tables[name][1])
        for name in ("assessment_assessment", "inventory_historicalwall", "inventory_wall")
    }
    assert len(counts) == 1
    assert 10 < counts.pop() < walls()


def test_a_restore_that_is_refused_or_fails_changes_nothing(filled_on_each):
    installation = filled_on_each
    good = backed_up(installation)
    installation.run("adduser", "later", "--role", "viewer", "--no-password")

    def refusal(path, *flags):
        done = installation.run("restore", path, *flags, check=False)
        assert (done.returncode, installation.sql(USERS)) == (1, [("admin",), ("later",)])
        return done.stderr

    def orphan_the_walls(name, data):
        """Its checksums hold, so only loading it shows the fault."""
        if name != "manifest.json":
            return b"" if name == "tables/inventory_project.jsonl" else data
        manifest = json.loads(data)
        manifest["tables"]["inventory_project"] |= {"sha256": hashlib.sha256(b"").hexdigest(), "rows": 0}
        return json.dumps(manifest)

    assert "--overwrite" in refusal(good)
    assert "checksum" in refusal(
        rewritten(good, lambda _, data: data.replace(b"Hopland", b"Hopeland")), "--overwrite"
    )
    assert "newer assetdb" in refusal(
        rewritten(good, lambda _, data: data.replace(b"0001_initial", b"9999_x")), "--overwrite"
    )
    assert "inventory_project" in refusal(rewritten(good, orphan_the_walls), "--overwrite")
    (cut := good.with_name("cut.zip")).write_bytes(good.read_bytes()[:-100])
    assert "not a whole assetdb backup" in refusal(cut, "--overwrite")

    installation.sql(FROM_THE_FUTURE)
    for command in ("assess", "migrate"):
        assert "newer assetdb" in installation.run(command, check=False).stderr
    installation.run("restore", good, "--overwrite")  # the way back from an upgrade
    assert (len(installation.assessments()), installation.sql(USERS)) == (10, [("admin",)])


def test_an_older_embedded_database_is_copied_and_then_migrated(install):
    on_sqlite = install(None, filled=True)
    on_sqlite.run("migrate", "sessions", "zero")
    assert len(on_sqlite.assessments()) == 10
    [copy] = (on_sqlite.folder / "data").glob("assetdb.before-*.sqlite3")
    counts = (
        "SELECT count(*), (SELECT count(*) FROM django_migrations WHERE app = 'sessions') FROM inventory_wall"
    )
    with closing(sqlite3.connect(copy)) as before:
        assert (before.execute(counts).fetchall(), on_sqlite.sql(counts)) == ([(10, 0)], [(10, 1)])


def test_an_older_postgresql_waits_for_the_operator_and_its_backup_is_migrated_on_restore(
    postgres, install, on_sqlite
):
    on_postgres = install(postgres.url, filled=True)
    on_postgres.run("migrate", "admin", "0001")
    assert "assetdb migrate" in on_postgres.run("assess", check=False).stderr
    on_sqlite.run("restore", backed_up(on_postgres))
    assert on_sqlite.sql("SELECT count(*) FROM django_migrations WHERE app = 'admin'") == [(3,)]
    assert len(on_sqlite.assessments()) == 10
