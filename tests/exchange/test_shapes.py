"""Sheets laid out for people to read. All files here are invented."""

import json
import re
from datetime import date

import pytest

from apps.inventory.models import BackfillSample, Wall
from apps.monitoring.models import NdtResult
from tests.exchange.awkward_files import AWKWARD, READINGS, SAMPLES, WALLS, stored
from tests.exchange.files import refusal, run

pytestmark = pytest.mark.standalone  # these are about reading files, not about the database

HALF_CELL = [*READINGS, "--set=method=half_cell"]


def new_walls(*names):
    return stored(Wall, *names)[1:]


def test_subtotals_group_headings_and_footnotes_are_no_walls(base):
    printed = run("import", AWKWARD / "footer-and-subtotal-rows.csv", *WALLS)
    assert new_walls("code") == ["A1", "A2"]
    assert all(words in printed for words in ("group of rows: row 2", "totals: rows 5, 6", "table: row 8"))


@pytest.mark.parametrize(
    "line", ["Total D1,,300", "TOTAL:,2 walls,300", "Adams County,,", "Notes: see plans,,", "Page 1 of 2,,"]
)
def test_other_labels_are_no_walls(base, line):
    run("import", base(f"wall,name,length_m\nA1,Elm,100\nA2,Oak,200\n{line}\nA3,,"), *WALLS)
    assert new_walls("code") == ["A1", "A2", "A3"]


@pytest.mark.parametrize("line", ["```", "-----,-----,-----", "* * *,,"])
def test_a_line_of_marks_is_no_wall(base, line):
    printed = run("import", base(f"Wall ID,name,length_m\nA1,Elm,100\nA2,Oak,200\n{line}"), *WALLS)
    assert (new_walls("code"), "no letter or digit: row 4" in printed) == (["A1", "A2"], True)


def test_labels_are_found_in_any_column(base):
    run("import", base("name,wall,length_m\n,District 1,\nElm,A1,1E+02\n,District 1 Total,1E+02"), *WALLS)
    assert new_walls("code") == ["A1"]


def test_a_total_may_stand_after_its_figures(base):
    run("import", base("length_m,wall\n5,A1\n5,Subtotal"), *WALLS)
    assert new_walls("code") == ["A1"]


def test_a_wall_with_a_name_like_a_label_is_kept(base):
    content = "wall,length_m\nRoute 9 north,10\nRoute 9 south,\nTotal Creek wall,35"
    run("import", base(content), *WALLS)
    assert len(new_walls("code")) == 3
    assert "may be a heading: row 3" in run("import", base("wall,length_m\nA1,10\nOld mill,"), *WALLS)


def test_a_total_with_a_remark_is_kept_with_a_warning(base):
    printed = run(
        "import", base("wall,length_m,notes\nA1,10,\nTotal Creek wall,5,\nTotal,15,checked"), *WALLS
    )
    assert "is named like a row of totals: row 4." in printed
    assert len(new_walls("code")) == 3


def test_two_rows_of_headings_are_joined(base):
    run("import", AWKWARD / "two-row-header-phantom-wall.xlsx", *WALLS)
    assert new_walls("code", "name", "route") == [("M3", "Elm", "9"), ("M4", "Oak", "9")]


def test_a_merged_heading_stands_over_each_of_its_columns(base):
    run("import", AWKWARD / "merged-two-row-header.xlsx", *WALLS)
    assert new_walls("code", "height_m", "length_m", "extra")[0] == (
        "M1",
        6.7056,
        91.44,
        {"Height (ft) Min": "4"},
    )


@pytest.mark.parametrize(
    "header",
    [
        "Wall,Size (ft),\n,Height,Length",
        ",Size (ft),\nWall,Height,Length",
        "Wall,Height,Length\nID,(ft),feet",
        "Wall,Height (ft),Length (ft)\n-,ft,ft",
        "Wall,Height,Length\nNo.,Max,\n,ft,ft",
    ],
)
def test_a_unit_holds_in_whichever_row_it_stands(base, header):
    run("import", base(f"{header}\nA1,10,100"), *WALLS)
    assert new_walls("code", "height_m", "length_m") == [("A1", 3.048, 30.48)]


def test_a_first_record_of_words_is_no_heading(base):
    run("import", base("wall,name,side\nNorth,(old),left\nM,End,right"), *WALLS)
    assert new_walls("code") == ["North", "M"]


def test_a_ditto_mark_is_the_value_above(base):
    assert "ditto mark" in run("import", AWKWARD / "ditto-marks.csv", *WALLS, "--where=wall=A2")
    assert new_walls("code", "route", "county") == [("A2", "SR 9", "Adams")]


def test_a_ditto_mark_passes_over_a_subtotal(base):
    run("import", base("wall,length_m\nA1,5\nA2,〃\nSubtotal,10\nA3,Ditto"), *WALLS)
    assert new_walls("length_m") == [5, 5, 5]


def test_an_exact_repeat_is_read_once(base):
    assert "exact repeat" in run("import", AWKWARD / "exact-duplicate-row.csv", *WALLS)
    assert new_walls("code") == ["A1"]


def test_segments_of_one_wall_make_one_line(base):
    run("import", AWKWARD / "wall-in-two-segments.geojson", *WALLS)
    assert new_walls("line") == ["LINESTRING (-105 39.7, -105.001 39.7, -105.002 39.7)"]


def test_segments_that_disagree_are_refused(base):
    layer = json.loads((AWKWARD / "wall-in-two-segments.geojson").read_text())
    layer["features"][0]["properties"]["built"] = 1970
    assert "already gives" in refusal("import", base(json.dumps(layer), "a.geojson"), *WALLS)


def test_walls_with_no_names_are_numbered_as_offered(base):
    path = AWKWARD / "no-usable-id.geojson"
    assert "names nothing" in refusal("import", path, *WALLS, "--column=Id=wall")
    [offer] = re.findall(r'--set "([^"]+)"', refusal("import", path, *WALLS))
    run("import", path, *WALLS, f"--set={offer}")
    assert new_walls("code") == ["no-usable-id-1", "no-usable-id-2"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Lon/Lat", "-104.99 39.74"),
        ("GPS", "39.74 N 104.99 W"),
        ("Coordinates", "104°59'24″W, 39°44'24″N"),
        ("Position", "39,74; -104,99"),
    ],
)
def test_one_cell_may_hold_both_coordinates(base, heading, cell):
    run("import", AWKWARD / "latlon-one-cell.csv", *WALLS)
    run("import", base(f'wall,{heading}\nA2,"{cell}"'), *WALLS)
    assert new_walls("latitude", "longitude") == [(39.74, -104.99)] * 2


def test_a_row_for_each_analyte_makes_one_sample(base):
    run("import", AWKWARD / "lab-long-format.csv", *SAMPLES)
    assert stored(BackfillSample, "code", "chloride_ppm", "sulfate_ppm", "ph") == [("1", 30, 120, 7.1)]


def test_each_analyte_keeps_its_unit_flag_and_limit(base):
    content = (
        "Sample,Method,Parameter,Result,Qualifier,MDL,RL,Units\n"
        "1,T 291,Chloride,0.09,,,,%\n1,T 290,Sulfate as SO4,ND,U,2,10,mg/kg dry\n"
        "2,T 291,CHLORIDE,25,J,,,mg/kg\n2,T 288,Minimum Resistivity,30,,,,ohm-m\n2,X,Sodium,4,,,,mg/kg"
    )
    run("import", base(content, "a.csv"), *SAMPLES)
    names = ("chloride_ppm", "sulfate_qualifier", "sulfate_ppm", "resistivity_ohm_cm")
    assert stored(BackfillSample, *names) == [(900, "<", 10, None), (25, "", None, 3000)]
    assert stored(BackfillSample, "extra")[1]["Sodium"] == "4 mg/kg"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,Chloride,900,ppm\n1,Chloride,30,ppm", "already gives"),
        ("1,Chloride,30,mg/L", "mg/L"),
        ("1,pH,7,SU\n1,Chloride by titration,900,ppm", "looks like it"),
    ],
)
def test_no_analyte_is_lost(base, rows, message):
    assert message in refusal("import", base(f"Sample,Analyte,Result,Units\n{rows}", "a.csv"), *SAMPLES)


def test_a_column_for_each_sample_gives_a_sample_for_each(base):
    content = "Parameter,Method,Unit,Spec limit,S-1,S-2\nChloride,T 291,%,0.01,0.09,<0.001\npH,T 289,SU,5,7,8"
    run("import", base(content, "a.csv"), *SAMPLES)
    assert stored(BackfillSample, "code", "chloride_ppm", "ph") == [("S-1", 900, 7), ("S-2", 10, 8)]


def test_a_column_for_each_date_gives_a_reading_for_each(base):
    run("import", AWKWARD / "wide-dates.csv", *HALF_CELL)
    readings = stored(NdtResult, "element__code", "measured_on", "potential_mv")
    assert readings[:2] == [("E1", date(2022, 5, 1), -900), ("E1", date(2023, 5, 1), -850)]
    assert "4 unchanged" in run("import", AWKWARD / "wide-dates.csv", *HALF_CELL)


@pytest.mark.parametrize(
    "header",
    [
        "Half-cell potentials (-mV vs SCE)\nelement,5/13/2022,5/13/2023",
        "element,Potential (-mV vs SCE),\n,5/13/2022,5/13/2023",
        "element,Potential (-mV vs SCE) 2022-05-13,Potential (-mV vs SCE) 2023-05-13",
    ],
)
def test_what_stands_over_the_dates_holds_for_their_readings(base, header):
    run("import", base(f"{header}\nE1,600,\nE2,-,500", "a.csv"), *HALF_CELL)
    assert stored(NdtResult, "measured_on", "potential_mv") == [
        (date(2022, 5, 13), -677),
        (date(2023, 5, 13), -577),
    ]


def test_values_under_dates_that_may_be_volts_need_their_unit(base):
    path = base("element,2022-05-01\nE1,-0.9", "a.csv")
    assert "no unit" in refusal("import", path, *HALF_CELL)
    run("import", path, *HALF_CELL, "--column=Value=potential_v")
    assert stored(NdtResult, "potential_mv") == [-900]
