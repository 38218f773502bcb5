import zipfile
from datetime import date, time
from pathlib import Path

import pytest

from apps.core.storage import attachments
from apps.exchange import limits
from apps.exchange.importing.options import Options
from apps.exchange.models import Import, ImportSettings, SavedMatch
from apps.inventory.models import Backfill, BackfillSample, Wall
from apps.monitoring.models import NdtResult
from tests import build
from tests.exchange.files import ON_ELEMENT, outside, refusal, run, workbook

CLEAN = "project,wall,name,kind,built,height_m\nP1,007,Cañada,soil_nail,1989-06-15,9.144\n"
STORED = ("007", "Cañada", "soil_nail", "1989-06-15", 9.144)


def walls(*names):
    return list(Wall.objects.order_by("pk").values_list(*names, flat=len(names) == 1))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace("\n", "\r", 1) + "\r\n,,,,,\n",
        CLEAN.replace(",", "\t").replace("9.144", "9.1440"),
        "sep=;\n" + CLEAN.replace(",", ";").replace("9.144", "9,1440"),
        "District 4, walls\n\nPROJECT,Wall ID,Name,Kind,Year built,Height (ft)\n"
        "P1,007,Cañada,Soil Nail,6/15/1989,30",
        'project,wall,name,kind,built,"Height, feet"\nP1,007,Cañada,SOIL-NAIL,32674,30\nTotal,,,,,30',
        "project,wall,name,kind,built,height\n,,,,,ft\nP1,007,Cañada,soil_nail,613872000,30",
        "project,wall,name,kind,built,height\nP1,007,Cañada,soil_nail,15 Jun 1989,30 ft\nMade by hand",
        CLEAN.replace("1989-06-15", "613872000000"),
        CLEAN.replace("1989-06-15", "19890615"),
        CLEAN.replace("built", "Built (m/d/y)").replace("1989-06-15", "6/15/1989"),
        CLEAN.replace("\n", "\n,,,,-,m\n", 1),
    ],
)
def test_a_file_as_people_save_it_gives_the_result_of_the_clean_one(save, content):
    run("import", save(content))
    assert walls("code", "name", "kind", "built", "height_m") == [STORED]
    assert "walls: 1 unchanged" in run("import", save(CLEAN))


@pytest.mark.parametrize(
    ("header", "cell", "flags", "default", "field", "value"),
    [
        ("built", "6/7/1989", ["--date-order", "dmy"], {"date_order": "dmy"}, "built", "1989-07-06"),
        ("length_m", '"1,234"', ["--decimal", "point"], {"decimal_mark": "point"}, "length_m", 1234),
        ("length_m", '"1,234"', ["--decimal", "comma"], {"decimal_mark": "comma"}, "length_m", 1.234),
        ("Height", "30", ["--column", "Height=Height (ft)"], {"units": "us"}, "height_m", 9.144),
    ],
)
def test_what_a_column_leaves_open_takes_an_option_or_a_default(
    save, header, cell, flags, default, field, value
):
    path = save(f"project,wall,{header}\nP1,A,{cell}\n")
    message = refusal("import", path)
    assert flags[0] in message and cell.strip('"') in message
    run("import", path, *flags)
    assert walls(field) == [value]
    ImportSettings(pk=1, **default).save()
    assert "1 unchanged" in run("import", path)


def test_one_value_settles_its_whole_column(save):
    run("import", save("project;wall;built;length_m\nP1;A;6/7/1989;1.234\nP1;B;13/7/1989;2,5\n"))
    assert walls("built", "length_m") == [("1989-07-06", 1234), ("1989-07-13", 2.5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("project,wall,built\nP1,A,13/7/1989\nP1,B,7/13/1989", "has the month first"),
        ("project;wall;length_m\nP1;A;1.5\nP1;B;1,5", "a decimal comma"),
        ("project;wall;length_m\nP1;A;1.234", "ambiguous"),
        ("project,wall,built\nP1,A,6/15/20", "may be in 1920 or 2020"),
        ("project,wall,height_m\nP1,A,NaN", "row 2, height_m: “NaN” is not a number"),
        ("project,wall,height_m\nP1,A,1e999", "“1e999” is not a number"),
        ("project,wall,height_ft\nP1,A,9000", "“9000 ft” is outside the range"),
        ("project,wall,height_m\nP1,A,<3", "is a limit"),
        ("project,wall,hieght_m\nP1,A,3", "looks like it"),
        ("project,wall,Height (hands)\nP1,A,3", "looks like it"),
        ("project,wall,Height (yd)\nP1,A,3", "looks like it"),
        ("project,wall,Height (psi)\nP1,A,3", "psi cannot be converted to m"),
        ("project,wall,name,name\nP1,A,x,y", "both give name"),
        ("project,wall,height_m,name\nP1,A,1,5,\nP1,B,2,", "row 2: It has 5 cells"),
        ('project,wall,name\nP1,A,"open\nP1,B,x', "quotation mark"),
        ("project,wall,name\nP1,A,Elm\nP1,A,Oak", "row 3, wall: Row 2 already gives"),
        ("project,wall\nP1,A\nP2,B", "There is no project P2. Add it to projects first"),
        ("project,name\nP1,A", "--set wall=VALUE"),
        ("project,wall,lat,lon\nP1,A,-122.4,37.7", "look swapped"),
        ("project,wall,x,y\nP1,A,1266000,240000", "--crs"),
        ("project,wall,name\nP1,A,é\n".encode() + "P1,B,é".encode("cp1252"), "line 3 has a damaged or mixed"),
        ("", "is empty"),
    ],
)
def test_a_bad_file_gets_a_message_and_stores_nothing(save, content, message):
    assert message in refusal("import", save(content))
    assert not Wall.objects.exists() and not Import.objects.exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "project,wall,latitude,longitude\nP1,A,-75.2,40.1",
            "row 2, longitude: The place, -75.2, 40.1, is near a pole",
        ),
        ("project,wall,Rating,kindd\nP1,A,7,mse", "“Rating”, “kindd”"),
        ("project,wall,name,route\nP1,A,x", "fewer cells than the header"),
    ],
)
def test_what_is_doubtful_is_reported(save, content, message):
    assert message in run("import", save(content))


def test_every_error_is_listed_in_the_order_of_its_rows(save):
    lines = refusal("import", save("project,wall,kind,height_m\nP2,A,,\nP1,B,brick,tall\n")).splitlines()
    assert [line.split(":")[0] for line in lines[1:]] == [
        "walls.csv, row 2, project",
        "walls.csv, row 3, kind",
        "walls.csv, row 3, height_m",
    ]


def test_a_dry_run_stores_nothing_and_a_real_one_keeps_its_file_and_names_itself(save):
    assert "1 created" in run("import", save(CLEAN), "--dry-run")
    assert not Wall.objects.exists()
    run("import", save(CLEAN))
    kept = Import.objects.get()
    assert attachments.path_of(kept.files[0][1]).read_text() == CLEAN
    first = Wall.history.get()
    assert first.history_change_reason.startswith(f"import {kept.pk} (walls.csv)")
    assert (first.name, first.history_type) == ("Cañada", "+")


def test_an_absent_column_erases_nothing_and_a_blank_cell_says_that_it_does(save):
    run("import", save(CLEAN))
    assert "blank cells clear name" in run("import", save("project,wall,name\nP1,007,\n"))
    assert walls("name", "height_m") == [("", 9.144)]


def test_limits_unknowns_and_other_units_of_a_measurement(save):
    Backfill.objects.create(project=build.project(), code="F")
    header = 'project,backfill,sample,"Resistivity, ohm-m",Chloride (mg/kg),pH,notes'
    run("import", save(f"{header}\nP1,F,1.0,25.5,<10,N/A,N/A\n", "lab.csv"))
    names = ("code", "resistivity_ohm_cm", "chloride_qualifier", "chloride_ppm", "ph", "notes")
    assert BackfillSample.objects.values_list(*names).get() == ("1", 2550, "<", 10, None, "N/A")


def test_a_number_finds_a_code_with_zeros_only_where_that_is_certain(save):
    build.wall("007")
    readings = save("wall,Measured on,Rate (mpy)\n7.0,2020-01-02,1\n", "ndt_results.csv")
    flags = ["--set=project=P1", "--set=point=T", "--set=element=E1", "--set=method=LPR"]
    assert "taken as the stored “007”" in run("import", readings, *flags)
    assert NdtResult.objects.values_list("measured_on", "rate_um_yr").get() == (date(2020, 1, 2), 25.4)
    assert "1 created, 1 unchanged" in run("import", save("project,wall\nP1,007\nP1,07\n"))
    assert "may be 007 or 07" in refusal("import", readings, *flags)


def test_rows_are_left_out_and_values_matched(save):
    path = save("No,Type,Made of\n1,Retaining wall,Rockery\n2,Stair,Steel\n", "assets.csv")
    assert "--table" in refusal("import", path)
    flags = ["--table=walls", "--set=project=P1", "--column=No=wall", "--column=Made of=kind"]
    assert "no column “Sort”" in refusal("import", path, *flags, "--where=Sort=x")
    printed = run("import", path, *flags, "--where=Type=*wall*", "--value=Made of:Rockery=gravity")
    assert "1 created, 1 left out" in printed
    assert walls("kind", "extra") == [("gravity", {"Type": "Retaining wall", "Made of": "Rockery"})]


def test_a_constant_fills_blanks_but_never_overrides_the_file(save):
    assert "differs from" in refusal("import", save("project,wall,kind\nP1,A,other\n"), "--set=kind=mse")
    run("import", save("project,wall,kind\nP1,A,\n"), "--set=kind=mse")
    assert walls("kind") == ["mse"]


def test_readings_that_lack_a_key_are_not_taken_for_their_elements(save, wall):
    path = save("measured_on,rate_um_yr\n2020-01-02,1\n", "visit.csv")
    assert "--table" in refusal("import", path, *ON_ELEMENT)


def test_a_folder_passes_over_a_readme_but_no_data(save, tmp_path):
    save(CLEAN), save("About", "README.md")
    assert "Passed over README.md" in run("import", tmp_path)
    save("a,b\n1,2\n", "wals.csv")
    assert "wals.csv: Its name and columns" in refusal("import", tmp_path)


def test_a_key_in_two_files_is_a_duplicate(save, tmp_path):
    save(CLEAN), save(CLEAN, "wall.csv")
    assert "Row 2 of wall.csv already gives" in refusal("import", tmp_path)


def test_a_workbooks_hidden_merged_and_formatted_cells_are_read_as_shown(save, tmp_path):
    def finish(book, sheet):
        sheet.merge_range("A2:A3", "P1")
        sheet.write("B2", 7, book.add_format({"num_format": "000"}))
        sheet.write("C2", 0.12, book.add_format({"num_format": "0.0%"}))
        sheet.set_row(2, options={"hidden": True})
        book.add_worksheet("Walls").hide()

    rows = [["Project", "Backfill", "Fines (%)"], [], [None, 8, 5], ["Total", None, 17]]
    printed = run("import", workbook(tmp_path / "any.xlsx", rows, "Backfills", finish))
    assert list(Backfill.objects.order_by("pk").values_list("code", "fines_pct")) == [("007", 12), ("8", 5)]
    assert all(word in printed for word in ("Hidden rows", "A2:A3", "Walls: it is hidden", "totals: row 4"))


def test_a_formula_error_is_not_a_blank(save, tmp_path):
    rows = [["project", "wall", "height_m"], ["P1", "A"]]
    path = workbook(
        tmp_path / "a.xlsx", rows, finish=lambda _, s: s.write_formula("C2", "=1/0", None, "#DIV/0!")
    )
    assert "a formula error in C2" in refusal("import", path)


@pytest.mark.parametrize("name", ["invented.xls", "small.xls"])  # the second lies in small sectors
def test_an_xls_file_is_read_as_shown(save, name):
    path = Path(__file__).with_name(name)
    assert "Hidden rows are read like the rest: 3" in run("import", path)
    assert walls("code", "height_m", "built") == [("007", 9.144, "1989-06-15"), ("8", 3.048, "1990")]
    assert Backfill.objects.get().fines_pct == 12
    assert "a formula error in C2" in refusal("import", path, "--sheet=Broken")


def test_an_xls_file_whose_sectors_loop_is_refused(save):
    assert "is damaged or incomplete" in refusal("import", Path(__file__).with_name("looped.xls"))


@pytest.mark.parametrize(("limit", "word"), [("FILE_BYTES", "MB"), ("ROWS", "rows"), ("COLUMNS", "columns")])
def test_a_file_past_a_limit_is_refused(save, monkeypatch, limit, word):
    monkeypatch.setattr(limits, limit, 1)
    assert f" {word}. Split it" in refusal("import", save(CLEAN + "P1,B,,,,\n"))


def test_a_lone_far_cell_is_refused_before_the_sheet_is_loaded(save, tmp_path):
    path = workbook(tmp_path / "a.xlsx", [["project"]], finish=lambda _, sheet: sheet.write(900_000, 900, 1))
    assert "cells. Split it" in refusal("import", path)


def test_the_walls_of_two_cities_import(save):
    common = ["--table=walls", "--set=project=P1"]
    named = ["--column=UNITID=wall", "--column=INSTALL_DATE=built", "--column=RETAINWALLMAXHT=height_ft"]
    run("import", outside("seattle-walls.csv"), *common, *named)
    wall = Wall.objects.get(code="RTW-003")
    assert (wall.built, wall.height_m, round(wall.map_latitude, 3)) == ("1947-12-31", 3.3528, 47.575)
    path = outside("san-francisco-structures.csv")
    run("import", path, *common, "--column=AssetID=wall", "--where=AssetType=*wall*")
    assert walls("code")[10:] == ["136", "98", "91A-7"]


def test_flags_given_with_a_saved_match_take_its_place(save):
    saved = {"sheets": {"old.csv": {"table": "walls", "set": {"project": "P2"}, "columns": {"No": "wall"}}}}
    SavedMatch.objects.create(user=build.user(), name="Mine", options=saved)
    run("import", save("No\n1\n", "new.csv"), "--match=Mine", "--set=project=P1")
    assert walls("project__code", "code") == [("P1", "1")]


@pytest.mark.parametrize(
    ("ours", "height_m", "said"),
    [("height_m", 9.144, "converted from ft"), ("height", 9.144, ""), ("Height (m)", 30, "another unit")],
)
def test_a_matched_column_keeps_the_unit_of_its_header(save, ours, height_m, said):
    assert said in run("import", save("project,wall,Max (ft)\nP1,A,30"), f"--column=Max (ft)={ours}")
    assert walls("height_m") == [height_m]


def test_feet_and_inches_are_one_length(save):
    run("import", save("project,wall,groundwater_depth\nP1,A,12'-6\"\nP1,B,-0' 6\"\nP1,C,1 ft 3 in"))
    assert walls("groundwater_depth_m") == [3.81, -0.1524, 0.381]


def test_a_year_in_a_cell_formatted_as_a_date_is_not_read_as_1905(save, tmp_path):
    def finish(book, sheet):
        sheet.write(1, 2, 1989, book.add_format({"num_format": "m/d/yy"}))

    path = workbook(tmp_path / "walls.xlsx", [["project", "wall", "built"], ["P1", "A"]], finish=finish)
    assert "“1905-06-11” may be the year 1989" in refusal("import", path)


def test_a_formula_that_a_script_left_with_an_empty_value_is_not_a_blank(save, tmp_path):
    computed = workbook(tmp_path / "a.xlsx", [["project", "wall", "height_m"], ["P1", "A", "=1-1"]])
    with zipfile.ZipFile(computed) as source, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"</f><v>0</v>", b"</f><v></v>"))
    assert "a formula with no result in C2" in refusal("import", tmp_path / "b.xlsx")
    run("import", computed)
    assert walls("height_m") == [0]


def test_times_beside_the_dates_tell_readings_apart_as_a_log_grows(save):
    build.wall()
    log = "measured_on,method,rate_um_yr\n1/13/2020 9:00 AM,lpr,5\n"
    run("import", save(log, "ndt_results.csv"), *ON_ELEMENT)
    run("import", path := save(log + "2020-01-13T15:30:00-08:00,lpr,5", "ndt_results.csv"), *ON_ELEMENT)
    assert "2 unchanged" in run("import", path, *ON_ELEMENT)
    assert dict(NdtResult.objects.values_list("reading", "measured_at")) == {1: time(9), 2: time(15, 30)}


def test_chloride_and_sulfate_are_known_by_their_symbols(save):
    build.wall()
    run("import", save("project,backfill,sample,Cl (ppm),SO4 (%)\nP1,F-W1,X,500,0.1", "backfill_samples.csv"))
    assert BackfillSample.objects.values_list("chloride_ppm", "sulfate_ppm").get(code="X") == (500, 1000)


def test_options_that_are_no_object_get_an_example():
    with pytest.raises(limits.Stop, match="must be a JSON object, such as"):
        Options.parse([1])
