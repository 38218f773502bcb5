import csv
import io
import json

import pytest
from django.core.management import CommandError, call_command

from apps.assessment.models import Assessment, Flag
from apps.core.models import Token, User
from config import dictionary
from tests import build
from tests.processes import CALTRANS, ROOT


def output(*arguments):
    call_command(*arguments, stdout=(stream := io.StringIO()))
    return stream.getvalue()


def test_the_caltrans_walls_each_get_a_life_on_first_use(new_installation):
    new_installation.run("import", CALTRANS)
    walls = new_installation.assessments()
    assert len(walls) == 10
    assert all(isinstance(wall["remaining_life_yr"], float) for wall in walls.values())
    assert [(walls[code]["flagged"], walls[code]["basis"]) for code in ("28-0294", "10-0278")] == [
        (True, "site")
    ] * 2


def test_calc_needs_no_database_and_a_refusal_has_no_traceback(new_installation):
    case = {"model": "aashto", "age_yr": 75}
    assert (
        json.loads(new_installation.run("calc", "metal-loss", stdin=json.dumps(case)).stdout)["steel_loss_um"]
        == 708
    )
    refused = new_installation.run(
        "calc", "metal-loss", stdin='{"model": "aashto", "age_yr": NaN}', check=False
    )
    assert (refused.returncode, refused.stdout, "age_yr" in refused.stderr) == (1, "", True)
    assert not (new_installation.folder / "data").exists()


def test_a_what_if_stores_nothing(wall):
    [row] = json.loads(output("assess", "--as-of", str(build.years_ago(-45)), "--format", "json"))
    assert (row["status"], row["flagged"], row["as_of"]) == ("near_end", True, str(build.years_ago(-45)))
    assert (Assessment.objects.get().pending, Flag.objects.count()) == (True, 0)


def test_assess_prints_a_table_or_csv_in_which_text_stays_text(db):
    build.wall("=1+1")
    assert output("assess").splitlines()[1].split()[:4] == ["P1", "=1+1", "good", "population"]
    [row] = csv.DictReader(io.StringIO(output("assess", "--all", "--format", "csv")))
    assert (row["wall"], row["status"], row["pending"]) == ("'=1+1", "good", "false")


def test_adduser_and_token(wall):
    output("adduser", "gis", "--role", "viewer", "--project", "P1", "--no-password")
    [secret] = output("token", "gis", "--read-only").splitlines()
    token = Token.find(secret)
    assert (token.read_only, token.user.all_projects, token.user.has_usable_password()) == (
        True,
        False,
        False,
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["adduser", "x", "--role", "viewer", "--project", "P9", "--no-password"], "no project P9"),
        (["adduser", "a b", "--role", "viewer", "--no-password"], "username"),
        (["token", "nobody"], "no active user nobody"),
        (["assess", "--as-of", "tomorrow"], "“tomorrow” is not a date"),
    ],
)
def test_a_refusal_names_its_cause(db, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        output(*arguments)
    assert not User.objects.exists()


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/data-dictionary.md").read_text() == dictionary.page(), "run `make docs`"


@pytest.mark.standalone
def test_a_character_that_the_terminal_lacks_is_printed_as_its_code(on_sqlite, tmp_path):
    (path := tmp_path / "walls.csv").write_text("project,wall,Type\nD4,A,MSE\n")
    on_sqlite.env["PYTHONIOENCODING"] = "ascii"
    assert "\\u201cType\\u201d" in on_sqlite.run("import", path).stdout
