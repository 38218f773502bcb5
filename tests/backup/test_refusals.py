"""A good backup outlives a wrong data folder, lost attachments and damage."""

import io
import json
import shutil

import pytest
from django.core.management import CommandError, call_command

from apps.backup import write
from apps.core.storage import attachments
from apps.inventory.models import Wall
from tests import build
from tests.backup.test_backup import rewritten

pytestmark = pytest.mark.standalone  # test_backup.py covers both databases


def run(*arguments):
    call_command(*map(str, arguments), stdout=(stream := io.StringIO()))
    return stream.getvalue()


@pytest.fixture
def good(transactional_db, settings, tmp_path):
    """A backup of one wall, whose only photo is deleted: its history still names the files."""
    settings.MEDIA_ROOT = tmp_path / "attachments"
    build.photo(build.wall()).delete()
    run("backup", path := tmp_path / "good.zip")
    return path


def assert_left_alone(path, cause, *flags):
    before = path.read_bytes()
    with pytest.raises(CommandError, match=cause):
        run("backup", path, *flags)
    assert path.read_bytes() == before


def test_missing_attachments_are_refused_unless_they_are_given_up(good, settings):
    assert "1 walls" in run("backup", "--verify", good)
    shutil.rmtree(settings.MEDIA_ROOT)
    assert_left_alone(good, "lacks 2 of the 2 attachments.*ASSETDB_DATA_DIR")
    assert_left_alone(good, "holds 2 of the missing", "--allow-missing")

    lacking = good.with_name("lacking.zip")
    assert "2 more are missing" in run("backup", lacking, "--allow-missing")
    build.wall("later")
    for command in (["backup", "--verify", lacking], ["restore", lacking, "--overwrite"]):
        with pytest.raises(CommandError, match="lacks 2 of the 2 attachments"):
            run(*command)
    assert Wall.objects.count() == 2


def test_a_backup_replaces_only_a_backup_that_it_follows_and_only_once_verified(good, monkeypatch):
    (notes := good.with_name("notes.txt")).write_text("mine")
    assert_left_alone(notes, "is not a backup")

    with monkeypatch.context() as faulty:
        dump = write._dump
        faulty.setattr(write, "_dump", lambda *given: dump(*given).model_copy(update={"sha256": "0" * 64}))
        assert_left_alone(good, "does not match its checksum")

    call_command("flush", interactive=False)
    assert_left_alone(good, "holds no records")
    build.project("another installation")
    assert_left_alone(good, "longer history")
    assert sorted(path.name for path in good.parent.iterdir()) == ["attachments", "good.zip", "notes.txt"]


def test_verify_names_the_damage(good):
    def miscounted(name, data):
        if name != "manifest.json":
            return data
        manifest = json.loads(data)
        manifest["tables"]["inventory_wall"]["rows"] = 2
        return json.dumps(manifest)

    photo = f"attachments/{attachments.stored()[0].name}"
    changes = {
        "has 1 rows of 2": miscounted,
        f"{photo} does not match": lambda name, data: data[:-1] if name == photo else data,
        "nested": lambda name, data: "[" * 1000 + "]" * 1000 if name == "manifest.json" else data,
    }
    for cause, change in changes.items():
        with pytest.raises(CommandError, match=cause):
            run("backup", "--verify", rewritten(good, change))
    with pytest.raises(CommandError, match="Cannot read"):
        run("backup", "--verify", good.with_name("absent.zip"))


def test_no_command_makes_an_installation_in_silence(good, new_installation):
    site, before = new_installation, good.read_bytes()
    (earlier := site.folder / "walls.csv").write_text("an earlier export")
    for command in (["backup", good], ["export", "walls", earlier], ["report", "P1", "W1", "wall.pdf"]):
        refused = site.run(*command, check=False)
        assert (refused.returncode, "There is no installation" in refused.stderr) == (1, True)
    assert "1 walls" in site.run("backup", "--verify", good).stdout
    assert (good.read_bytes(), earlier.read_text()) == (before, "an earlier export")
    assert not (site.folder / "data").exists()

    made = site.run("assess", "--format", "json")
    assert json.loads(made.stdout) == []
    assert all(
        words in made.stderr for words in ("new data folder", "new secret key", "an empty one was made")
    )
