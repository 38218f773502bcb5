"""What a release stored opens, whole, in every later one.

Each folder of `released/` is what release.py wrote. Never change one. `0.1.0-723d91d` is from the released
commit itself. `0.1.0` is from shortly before it: the same tables, with two fewer facts in a past assessment.
"""

import json
import tarfile
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import pytest

from tests.processes import PASSWORD, Installation, stop, until

pytestmark = pytest.mark.standalone

RELEASES = sorted((Path(__file__).parent / "released").iterdir())


@pytest.fixture(scope="module")
def restored(tmp_path_factory, postgres):
    """Gives a copy of a restored backup. Each is restored once, since its migrations are slow."""
    with ExitStack() as stack:

        def new(kind, like=None):
            server_url = postgres.url if kind == "postgresql" else None
            made = Installation(tmp_path_factory.mktemp("restored"), server_url, like)
            made.forks = True
            return stack.enter_context(closing(made))

        @cache
        def original(kind, release):
            (installation := new(kind)).run("restore", release / "backup.zip")
            return installation

        yield lambda kind, release: new(kind, like=original(kind, release))


def field_names(value, path=""):
    """The path of every field in nested JSON."""
    if isinstance(value, list):
        return {name for item in value for name in field_names(item, path)}
    if isinstance(value, dict):
        return {
            name
            for key, item in value.items()
            for name in (f"{path}/{key}", *field_names(item, f"{path}/{key}"))
        }
    return set()


def assert_whole(installation, release):
    expected = json.loads((release / "expected.json").read_text())
    installation.token = expected["token"]
    server = installation.serve()
    until(lambda: not installation.api("assessments/?pending=true")["results"])
    for route, rows in expected["routes"].items():
        found = installation.api(route)["results"]
        assert len(found) >= len(rows) > 0, route
        # A later release may add fields, and past assessments.
        assert [{name: now[name] for name in then} for then, now in zip(rows, found, strict=False)] == rows
    for route, rows in expected.get("computed", {}).items():
        # The verdicts may change with the method. Their fields stay.
        assert field_names(rows) <= field_names(installation.api(route)["results"]), route
    assert installation.fetch("api/v1/imports/1/file/").decode() == expected["imported_file"]
    signs_in = f"print(User.objects.get(username='admin').check_password({PASSWORD!r}))"
    assert installation.run("shell", "-v0", "-c", signs_in).stdout == "True\n"
    stop(server)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_its_data_folder_opens(on_sqlite, release):
    with tarfile.open(release / "data.tar.xz") as archive:
        archive.extractall(on_sqlite.folder, filter="data")
    assert_whole(on_sqlite, release)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_its_backup_restores(restored, kind, release):
    assert_whole(restored(kind, release), release)


# Reassesses as of the day of the release, so that no life runs out and no judgement lapses meanwhile.
UPGRADE = """
import datetime, json
from django.utils import timezone
from apps.assessment import engine
from apps.assessment.models import Flag
timezone.now = lambda: datetime.datetime(2026, 12, 21, 12, tzinfo=datetime.UTC)
engine.assess_due()
print(json.dumps({
    flag.wall.code: [flag.state, flag.note, flag.judgement_state, [event.text for event in flag.events.all()]]
    for flag in Flag.objects.all()
}))
"""


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_an_upgrade_raises_a_flag_again_only_where_the_wall_is_judged_worse(restored, kind):
    installation = restored(kind, RELEASES[0].with_name("0.1.0-723d91d"))
    flags = json.loads(installation.run("shell", "-v0", "-c", UPGRADE).stdout)

    # A fill of 3,000 Ω·cm no longer counts as one of 5,000.
    state, note, _, history = flags.pop("BORDERLINE")
    assert (state, note, history[1], len(history)) == ("open", "", "Invented note on BORDERLINE.", 3)
    assert {wall: flag[:3] for wall, flag in flags.items()} == {
        "W1": ["acknowledged", "Invented note on W1.", "overtaken"],
        **{
            wall: ["acknowledged", f"Invented note on {wall}.", "stands"]
            for wall in ("NATIONAL", "URGENT", "ANCHORS")
        },
    }
