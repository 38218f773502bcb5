import tempfile
import zipfile
from datetime import date, time
from pathlib import Path

import pytest
from django.db import transaction
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from apps import demo
from apps.core.schema.columns import columns
from apps.core.schema.records import TABLES
from apps.exchange.exporting import FORMATS
from apps.exchange.exporting.blank import header_for
from apps.exchange.importing.convert.headers import find, unit_of
from apps.inventory.models import Wall
from tests import build
from tests.exchange.files import refusal, run
from tests.processes import CALTRANS

AWKWARD = [
    *("N/A", "007", "7", "7.0", "'7.0", "=1+1", "'=1", "'x", "--x", "@a", "1,234", "Total", "#N/A", "a;b;c"),
    *('"q"', "a\nb", "a\rb", "_x000D_", "<r>x</r>", "é\x01", "TRUE", "2020-01-02", "m", "project"),
]
TEXT = (st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8", min_codepoint=1), max_size=12)).map(
    str.strip
)
NAMES = st.sampled_from(
    ["Rating", "rating", "Height", "wall", "fid", "geom", "extra", "=x", " a", "Column A", "id"]
)
LINES = ["", "LINESTRING (-123.1 39, -123.2 39.12345678)", "MULTILINESTRING ((1 2, 3 4))"]
WALLS = st.fixed_dictionaries(
    {
        "code": TEXT.filter(bool),
        "name": TEXT,
        "notes": TEXT,
        "built": st.sampled_from(["", "1850-02-03", "1989", "1989-06-07"]),
        "length_m": st.none() | st.sampled_from([1.234, 0.1 + 0.2]) | st.floats(0, 50_000),
        "daily_traffic": st.none() | st.integers(0, 10**6),
        "marine": st.none() | st.booleans(),
        "drainage": st.sampled_from(["", "none"]),
        "line": st.sampled_from(LINES),
        "point": st.sampled_from([(None, None), (-123.125, 38.975)]),
        "extra": st.dictionaries(NAMES | TEXT, TEXT.filter(bool), max_size=3),
    }
)


def stored():
    return {
        name: sorted(
            model.objects.values_list(*(column.path for column in columns(model))), key=lambda r: str(r[:-1])
        )
        for name, model in TABLES.items()
    }


def exported_into_nothing(create, table, path):
    """What `create` stored, and what an import of its export stores in its place."""
    with transaction.atomic():
        create()
        before = stored()
        run("export", table, path)
        assert not {"created", "changed"} & set(run("import", path).replace(",", " ").split())
        transaction.set_rollback(True)
    with transaction.atomic():
        run("import", path)
        after = stored()
        transaction.set_rollback(True)
    return before, after


@pytest.mark.standalone  # the whole demo's round trip runs on both databases
@pytest.mark.parametrize("extension", FORMATS)
@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(WALLS, max_size=5, unique_by=lambda wall: wall["code"]))
@example([{"code": text, "name": text, "extra": {"Rating": text}} for text in AWKWARD])
@example(
    [
        {"code": f"{n}{bool(p[0])}", "line": line, "point": p}
        for n, line in enumerate(LINES)
        for p in [(0.5, 1), (None, None)]
    ]
)
def test_exported_walls_import_unchanged(save, extension, walls):
    def create():
        for wall in map(dict, walls):
            wall["longitude"], wall["latitude"] = wall.pop("point", (None, None))
            Wall.objects.create(project=build.project(), **wall)

    with tempfile.TemporaryDirectory() as scratch:
        before, after = exported_into_nothing(create, "walls", Path(scratch, f"walls.{extension}"))
    assert after == before


@pytest.mark.parametrize("name", ["all", "all.xlsx", "all.gpkg"])
def test_everything_exported_gives_the_same_rows_in_an_empty_installation(save, tmp_path, name):
    def create():
        run("import", CALTRANS)
        wall = build.wall(built="1890")
        build.reading(wall, rate_qualifier="<", measured_at=time(9, 5), measured_on=date(1899, 1, 2))
        (
            build.reading(wall, rate_um_yr=30),
            build.reading(wall, rate_um_yr=30),
            build.loss(wall, specimen="01"),
        )

    before, after = exported_into_nothing(create, "all", tmp_path / name)
    assert after == before and len(after["ndt_results"]) == 17


def test_a_spreadsheet_never_gets_a_formula(save, tmp_path):
    build.wall(name="=1+1", extra={"=2+2": "@x"})
    run("export", "walls", tmp_path / "w.xlsx"), run("export", "walls", tmp_path / "w.csv")
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "w.xlsx").read("xl/worksheets/sheet1.xml")
    assert all(f",'{text}" in (tmp_path / "w.csv").read_text() for text in ("=1+1", "=2+2", "@x"))


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("table", ["assessments", "flags"])
def test_results_can_be_exported_but_not_imported(save, tmp_path, wall, table, extension):
    build.loss(wall), build.assessed(wall)
    run("export", table, path := tmp_path / f"walls.{extension}")
    assert "computed" in refusal("import", path)
    assert extension == "xlsx" or b"critical" in path.read_bytes()


def test_the_blank_workbook_has_every_table_with_lists_and_headers_that_an_import_knows(save, tmp_path):
    run("export", "blank", path := tmp_path / "blank.xlsx")
    assert CalamineWorkbook.from_path(path).sheet_names == ["Help", *TABLES]
    assert b'type="list"' in zipfile.ZipFile(path).read("xl/worksheets/sheet3.xml")
    assert run("import", path).count("no rows") == len(TABLES)
    for model in TABLES.values():
        for column in columns(model):
            assert find(model, column.name)[:2] == (column, unit_of(column))
            assert find(model, header_for(model, column, "us")).column == column


def test_an_unknown_table_or_format_is_named(save, tmp_path):
    assert "no table “wals”" in refusal("export", "wals", tmp_path / "w.csv")
    assert "“.pdf”" in refusal("export", "walls", tmp_path / "w.pdf")


def test_the_whole_demo_survives_the_round_trip(save, tmp_path):
    before, after = exported_into_nothing(demo.load, "all", tmp_path / "all.xlsx")
    assert after == before and after["load_readings"]
