"""A doubtful value is kept, is shown in the preview, and is then listed until it is settled."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.inventory.models import Reinforcement, Wall
from apps.monitoring.models import NdtResult
from apps.quality import confirming, finding
from tests import build
from tests.exchange.awkward_files import AWKWARD, READINGS, REINFORCEMENTS, WALLS, stored
from tests.exchange.conftest import base, save  # noqa: F401
from tests.exchange.files import run

pytestmark = pytest.mark.usefixtures("base")

LOOKS = ["--table=direct_observations", *READINGS[1:4]]
SHORT_NAMES = ["--column=reinf=reinforcement", "--column=allow_um=allowance_um"]
FILES = {
    "sentinel-rate-9999.csv": (READINGS, ["rate, 9999 (µm/yr), looks like a placeholder"]),
    "potential-unsigned.csv": (READINGS, [f"{mv} mV, is positive" for mv in (950, 970, 960)]),
    "loss-in-mm.csv": (
        LOOKS,
        [f"{um} µm, is too little to gauge. Is it in millimetres?" for um in (0.9, 1.1)],
    ),
    "built-1900-placeholder.csv": (
        WALLS,
        ["1900-01-01, looks like a placeholder", "height, 999 (ft), looks like a placeholder"],
    ),
    "longitude-sign-stray.csv": (WALLS, ["the project's other walls. Is the longitude's sign right?"]),
    "shapefile-null-zero-zinc/r.shp": (
        [*REINFORCEMENTS, *SHORT_NAMES],
        ["zinc coating, 0 µm, may stand for a blank", "allowance, 0 µm, may stand for a blank"],
    ),
    "moved-wall.geojson": (WALLS, ["The line is 112 km from the wall's point"]),
    "case-duplicate-wall.csv": (WALLS, ["“w1” is nearly the same as “W1”"]),
    "id-turned-date-or-number.xlsx": (
        WALLS,
        ["“2024-03-01” looks like a code that a spreadsheet made a date"],
    ),
}


def open_doubts():
    return confirming.unconfirmed(finding.doubts(build.user("viewer")))


def warnings(printed):
    return [line for line in printed.splitlines() if line.startswith("Warning: ") and ", row " in line]


@pytest.mark.parametrize("name", FILES)
def test_the_preview_and_the_list_hold_the_same_doubts(name):
    flags, expected = FILES[name]
    previewed = warnings(run("import", AWKWARD / name, *flags, "--dry-run"))
    assert open_doubts() == []
    assert warnings(run("import", AWKWARD / name, *flags)) == previewed
    listed = [doubt.text for doubt in open_doubts()]
    for found in (previewed, listed):
        assert len(found) == len(expected), found
        assert [words for words in expected if not any(words in text for text in found)] == []


def test_the_values_are_kept_as_given():
    run("import", AWKWARD / "sentinel-rate-9999.csv", *READINGS)
    assert stored(NdtResult, "rate_um_yr") == [2.1, 9999, 1.8]


def test_a_code_that_a_workbook_holds_as_a_decimal_is_pointed_out():
    printed = run("import", AWKWARD / "id-turned-date-or-number.xlsx", *WALLS)
    assert "“12.1” is held as a number" in printed
    assert Wall.objects.filter(code="12.1").exists()


def test_a_second_run_does_not_ask_again_about_what_was_confirmed():
    arguments = ("import", AWKWARD / "potential-unsigned.csv", *READINGS)
    run(*arguments)
    confirming.confirm(open_doubts()[:2], build.user())
    [left] = warnings(run(*arguments))
    assert "row 4, potential_mv" in left


def test_a_flat_sheet_is_checked_in_each_table_that_it_fills(save):  # noqa: F811
    sheet = "wall,kind,built,Reinforcement type,Zinc (um),Resistivity (ohm-cm)\nN1,mse,1990,strip,610,4.5\n"
    previewed = warnings(run("import", save(sheet), "--set=project=NEW", "--dry-run"))
    assert [line.split(": ")[1] for line in previewed] == [
        "walls.csv, row 2, resistivity_ohm_cm",
        "walls.csv, row 2, zinc_um",
    ]
    assert not Reinforcement.objects.filter(wall__code="N1").exists()


def test_the_api_and_the_page_show_a_previews_doubts_but_no_code_of_a_hidden_project():
    build.wall("SECRET-1", "HIDDEN")
    engineer = build.user("engineer", ["P"], units="us")
    sheet = b"project,wall,height_m\nP,secret 1,80\nP,w-01,5\n"
    upload = {"file": SimpleUploadedFile("walls.csv", sheet)}
    made = build.Api(engineer).client.post("/api/v1/imports/", upload).json()
    assert [(each["row"], each["column"]) for each in made["report"]["doubts"]] == [
        (2, "height_m"),
        (3, "wall"),
    ]
    page = build.signed_in(engineer).get(f"/admin/exchange/import/{made['id']}/change/").text
    assert "2 doubtful values" in page
    assert "The height, 262 ft, is unusually large" in page
