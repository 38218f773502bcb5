"""The abstract tests of OGC API Features, Part 2, and the boxes that real maps send."""

import math
import random

import pytest
import shapely
from pyproj import Transformer
from shapely.geometry import shape

from tests.gis.service import COLLECTIONS, CRS84, EPSG, bare_walls, configure

SYSTEMS = "EPSG:4326 EPSG:3857 EPSG:2227 EPSG:4267 EPSG:26910 EPSG:3035"


def moved(geometry, system):
    transformer = Transformer.from_crs("OGC:CRS84", system)
    return shapely.transform(geometry, transformer.transform, interleaved=False)


def box(*numbers):
    return ",".join(map(str, numbers))


def test_each_collection_lists_the_agencys_systems_after_the_default(ogc):
    """/conf/crs/crs-uri, default-crs, storageCrs"""
    assert ogc.json("/collections/walls")["crs"] == [CRS84, f"{EPSG}4326", f"{EPSG}3857"]
    configure(coordinate_systems="2227")
    for each in ogc.json("/collections")["collections"]:
        assert (each["crs"], each["storageCrs"]) == ([CRS84, f"{EPSG}2227"], CRS84)


@pytest.mark.parametrize("collection", COLLECTIONS)
def test_features_come_in_the_system_asked_for_and_say_so(ogc, district, collection):
    """/conf/crs/crs-parameter, crs-parameter-default, crs-parameter-transform, crs-parameter-invalid,
    bbox-crs-parameter-invalid"""
    configure(coordinate_systems=SYSTEMS)
    plain = ogc.features(collection)[0]
    items = f"/collections/{collection}/items"
    for path in (items, f"{items}/{plain['id']}"):
        assert ogc.get(path)["Content-Crs"] == f"<{CRS84}>"
        assert ogc.get(path, crs=f"{EPSG}2226").status_code == 400
        for system in ogc.json(f"/collections/{collection}")["crs"]:
            response = ogc.get(path, crs=system)
            assert response["Content-Crs"] == f"<{system}>"
            feature = response.json().get("features", [response.json()])[0]
            assert shape(feature["geometry"]).equals_exact(moved(shape(plain["geometry"]), system), 1e-6)
    assert ogc.get(items, bbox="0,0,1,1", bbox_crs=f"{EPSG}2226").status_code == 400


def test_each_system_keeps_its_own_axis_order(ogc):
    """/conf/crs/bbox-crs-parameter-default"""
    bare_walls(A=(10, 50), B=(50, 10), LOST=None)
    first, _, lost = ogc.features(crs=f"{EPSG}4326")
    assert (first["geometry"]["coordinates"], lost["geometry"]) == ([50, 10], None)
    mercator = [6378137 * math.radians(10), 6378137 * math.asinh(math.tan(math.radians(50)))]
    assert ogc.features(crs=f"{EPSG}3857")[0]["geometry"]["coordinates"] == pytest.approx(mercator)
    assert ogc.codes(bbox="9,49,11,51") == ogc.codes(bbox="9,49,11,51", bbox_crs=CRS84) == ["A", "LOST"]
    assert ogc.codes(bbox="9,49,11,51", bbox_crs=f"{EPSG}4326") == ["B", "LOST"]


@pytest.mark.parametrize("system", SYSTEMS.split())
def test_a_box_in_any_system_selects_just_what_meets_it_there(ogc, system):
    """/conf/crs/bbox-crs-parameter"""
    configure(coordinate_systems=system)
    draw = random.Random(4)
    starts = [(round(draw.uniform(-124, -119), 4), round(draw.uniform(35, 40), 4)) for _ in range(60)]
    lines = [f"LINESTRING ({x} {y}, {x + draw.uniform(-1, 1)} {y + draw.uniform(-1, 1)})" for x, y in starts]
    bare_walls(**{f"W{number}": line for number, line in enumerate(lines)})
    for collection in ("walls", "wall_lines"):
        there = {f["properties"]["wall"]: shape(f["geometry"]) for f in ogc.features(collection, crs=system)}
        for _ in range(6):
            bounds = shapely.total_bounds(draw.sample(list(there.values()), 2))
            expected = [code for code, each in there.items() if each.intersects(shapely.box(*bounds))]
            assert ogc.codes(collection, bbox=box(*bounds), bbox_crs=system, limit=7) == expected
        assert ogc.codes(collection, bbox="-1e300,-1e300,1e300,1e300", bbox_crs=system) == list(there)


def test_a_box_may_pass_180_cross_it_or_have_heights(ogc):
    bare_walls(ATTU=(173, 53), ADAK=(-176, 52), OSLO=(10, 60))
    cases = {
        "-400,-200,400,200": "ATTU ADAK OSLO",
        "-180,-90,180,90": "ATTU ADAK OSLO",
        "170,50,-170,55": "ATTU ADAK",
        "170,50,190,55": "ATTU ADAK",
        "-190,50,-170,55": "ATTU ADAK",
        "-200,55,100,95": "OSLO",
        "365,55,375,65": "OSLO",
        "0,55,-100,20,65,100": "OSLO",
        "10,60,10,60": "OSLO",
        "1e+01,6e 01,11,61": "OSLO",
    }
    for given, codes in cases.items():
        assert ogc.codes(bbox=given) == codes.split(), given
    assert ogc.codes(bbox="50,170,55,-170", bbox_crs=f"{EPSG}4326") == ["ATTU", "ADAK"]
    assert ogc.codes(bbox="19e6,6e6,-19e6,8e6", bbox_crs=f"{EPSG}3857") == ["ATTU", "ADAK"]


@pytest.mark.parametrize(
    ("box", "system", "cause"),
    [
        ("0,95,1,96", CRS84, "latitude"),
        ("-180,-96,180,-95", CRS84, "latitude"),
        ("0,0,1,90.1", CRS84, "latitude"),
        ("0,95,0,1,96,10", CRS84, "latitude"),
        ("30,-100,40,-80", CRS84, "swapped"),
        ("-123,37,-122,38", f"{EPSG}4326", "swapped"),
        ("500000,4100000,510000,4200000", CRS84, "not in degrees"),
        ("500000,0,500001,1", CRS84, "longitudes"),
    ],
)
def test_a_box_that_is_off_the_globe_is_refused(ogc, box, system, cause):
    response = ogc.get("/collections/walls/items", bbox=box, bbox_crs=system)
    assert (response.status_code, cause in response.json()["description"]) == (400, True)


def test_a_line_counts_where_it_crosses_the_box_and_not_where_only_its_bounds_do(ogc, monkeypatch):
    monkeypatch.setattr("apps.gis.paging._SIFTED_AT_ONCE", 2)
    around = {f"AROUND{number}": "LINESTRING (0 0, 10 0, 10 10)" for number in range(5)}
    bare_walls(
        ACROSS="LINESTRING (0 0, 10 10)", **around, PART="MULTILINESTRING ((20 20, 21 21), (0 5, 9 5))"
    )
    pages = ogc.pages("wall_lines", bbox="4,4,6,6", limit=1)
    assert [[f["properties"]["wall"] for f in page["features"]] for page in pages] == [["ACROSS"], ["PART"]]
    assert pages[0].get("numberMatched", 2) == 2
    assert ogc.codes("wall_lines", bbox="2,2,2,2") == ogc.codes("wall_lines", bbox="2,1,2,3") == ["ACROSS"]


def test_a_line_or_site_across_180_goes_the_short_way(ogc):
    bare_walls(CUT="LINESTRING (179 50, -177 54)", WEST=(177, 52))
    [line] = ogc.features("wall_lines")
    assert line["geometry"]["coordinates"] == [[[179, 50], [180, 51]], [[-180, 51], [-177, 54]]]
    assert ogc.codes("wall_lines", bbox="-10,40,10,60") == []
    assert ogc.codes("wall_lines", bbox="-179,40,-178,60") == ["CUT"]
    assert ogc.features()[0]["geometry"]["coordinates"] == [-179, 52]
    assert ogc.features("sites")[0]["geometry"]["coordinates"] == [179, 52]


def test_a_place_that_a_system_cannot_hold_has_no_geometry_in_it(ogc):
    configure(coordinate_systems="EPSG:26910")
    bare_walls(FAR="LINESTRING (-33 0, -33.1 0)")
    for collection in COLLECTIONS[:3]:
        assert [each["geometry"] for each in ogc.features(collection, crs="EPSG:26910")] == [None]
        assert ogc.codes(collection, bbox="0,0,1e7,1e7", bbox_crs="EPSG:26910") == []
