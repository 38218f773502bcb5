"""Esri JSON, KML, coded domains and instruments' files. All files here are invented."""

import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import date

import pytest
import shapely

from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from tests.exchange.awkward_files import AWKWARD, DATED_SCAN, SAMPLES, SCAN, WALLS, stored
from tests.exchange.files import layer, refusal, run

pytestmark = pytest.mark.standalone  # these are about reading files, not about the database


def test_esri_json_is_read(base):
    run("import", AWKWARD / "esri-json.json", *WALLS)
    assert stored(Wall, "code", "latitude", "longitude")[1] == ("A1", 40.1, -105.1)


def test_esri_json_keeps_its_system_its_domains_and_its_warning(base):
    domain = {"codedValues": [{"code": 2, "name": "County"}]}
    feature = {
        "attributes": {"wall": "W1", "owner": 2},
        "geometry": {"paths": [[[-11699678, 4880483, 0, 1]] * 2]},
    }
    feature["geometry"]["paths"][0][1] = [-11699600, 4880483, 0, 2]
    document = {
        "spatialReference": {"wkid": 102100},
        "fields": [{"name": "owner", "domain": domain}],
        "features": [feature],
        "exceededTransferLimit": True,
    }
    assert "cut this file off" in run("import", base(json.dumps(document), "a.json"), *WALLS)
    wall = Wall.objects.get()
    assert wall.owner == "County"
    assert shapely.from_wkt(wall.line).coords[0] == pytest.approx((-105.1, 40.1), abs=1e-3)


def test_kml_is_read_plain_or_zipped(base, tmp_path):
    run("import", AWKWARD / "walls-kml.kml", *WALLS)
    assert stored(Wall, "code", "line")[1] == ("K2", "LINESTRING (-105 39.7, -105.001 39.7)")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.write(AWKWARD / "walls-kml.kml", "doc.kml")
    assert "1 unchanged" in run("import", tmp_path / "a.kmz", *WALLS)


def test_a_table_in_a_placemarks_description_gives_its_attributes(base):
    table = "<table><tr><td>Height (ft)</td><td>10</td></tr></table>"
    point = "<Point><coordinates>-105.5,40.5,0</coordinates></Point>"
    description = f"<description><![CDATA[{table}]]></description>"
    text = f"<kml><Placemark><name>W1</name>{description}{point}</Placemark></kml>"
    run("import", base(text, "a.kml"), *WALLS, "--column=name=wall")
    assert stored(Wall, "height_m", "latitude") == [(3.048, 40.5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>", "not opened"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml >&a;</kml>', "entities"),
        ("<kml><Placemark>", "not valid KML"),
        (b"\x00\x01\x00\x00Standard ACE DB\x00", "Access database"),
        (b"\x00\x01\x00\x00Standard Jet DB\x00", "Access database"),
        ('"**PROJ"\n"*PROJ_ID"\n"1"', "AGS file"),
        (
            "EC-Lab ASCII FILE\nNb header lines : 5\n\nCyclic Voltammetry\nEwe/V\tI/mA\n1\t2",
            "Cyclic Voltammetry",
        ),
    ],
)
def test_what_is_not_read_is_refused_by_name(base, content, message):
    assert message in refusal("import", base(content, "a.dat"), *WALLS)


def test_an_ags_file_is_refused_with_what_to_do(base):
    assert "AGS file, which is not read. Export" in refusal("import", AWKWARD / "ags4.ags", *SAMPLES)


@pytest.mark.parametrize(
    ("flags", "kind"), [([], "mse"), (["--value=kind:1=other"], "other"), (["--where=owner=2"], "mse")]
)
def test_a_geodatabases_codes_are_read_as_their_labels(base, flags, kind):
    run("import", AWKWARD / "coded-domain.gdb", *WALLS, *flags)
    assert stored(Wall, "kind", "owner")[1] == (kind, "County")


def test_a_geopackages_codes_are_read_as_their_labels(base, tmp_path):
    path = layer(tmp_path / "a.gpkg", "GPKG", [shapely.Point(-105, 40)], "EPSG:4326", wall=["W1"], owner=[2])
    with closing(sqlite3.connect(path)) as db:
        db.executescript(
            "CREATE TABLE gpkg_data_columns (table_name, column_name, constraint_name);"
            "CREATE TABLE gpkg_data_column_constraints "
            "(constraint_name, constraint_type, value, description);"
            "INSERT INTO gpkg_data_columns VALUES ('walls', 'owner', 'owners');"
            "INSERT INTO gpkg_data_column_constraints VALUES ('owners', 'enum', '2', 'County');"
        )
    run("import", path, *WALLS)
    assert stored(Wall, "owner") == ["County"]


def test_overloaded_points_are_left_out(base):
    assert "Warning: 30 of 41 points are overloaded" in run("import", AWKWARD / "gamry-overloaded.dta", *SCAN)
    assert stored(NdtResult, "measured_resistance_ohm") == [500]


@pytest.mark.parametrize("flags", [SCAN, DATED_SCAN])
def test_biologic_text_is_read_after_the_header_that_it_states(base, flags):
    run("import", AWKWARD / "biologic-long-header.mpt", *flags)
    assert stored(NdtResult, "measured_on", "measured_resistance_ohm") == [(date(2024, 5, 14), 5)]


def test_a_scan_of_current_density_is_multiplied_by_the_area(base):
    path, flag = AWKWARD / "scan-current-density.csv", "i (A/cm2)=current_a"
    assert flag in refusal("import", path, *DATED_SCAN)
    run("import", path, *DATED_SCAN, f"--column={flag}")
    assert round(NdtResult.objects.get().rate_um_yr) == 21


def test_a_current_with_no_sign_is_named(base):
    assert "current has no sign" in refusal("import", AWKWARD / "scan-unsigned-current.csv", *DATED_SCAN)


def scan(header, sign=1):
    """250 Ω through -600 mV, in mV and µA."""
    return "\n".join([header, *(f"{sign * (mv - 600)},{4 * mv}" for mv in range(-15, 16))])


def test_a_scans_headings_hold_whatever_they_are_matched_to(base):
    flags = [flag for flag in DATED_SCAN if "electrode" not in flag]
    flags += ["--column=E (-mV vs SCE)=potential_v", "--column=I (µA)=current_a"]
    run("import", base(scan("E (-mV vs SCE),I (µA)", sign=-1), "a.csv"), *flags)
    assert stored(NdtResult, "measured_resistance_ohm", "potential_mv") == [(250, -677)]


@pytest.mark.parametrize(
    ("potential", "current", "message"),
    [
        ("E (mV vs SCE)", "I (µA)", "says sce"),
        ("E (mV)", "I (pA)", "no unit of current that is read"),
        ("E (mV)", "log I (A)", "no unit of current that is read"),
    ],
)
def test_a_scans_heading_that_cannot_be_followed_is_refused(base, potential, current, message):
    path = base(scan(f"{potential},{current}"), "a.csv")
    assert message in refusal("import", path, *DATED_SCAN, f"--column={current}=current_a")
