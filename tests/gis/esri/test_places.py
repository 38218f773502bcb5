import math

import pyproj
import pytest

from tests.gis.service import bare_walls, configure

HALF_WORLD_M = 20_037_508.342789244


def mercator(longitude, latitude):
    y_m = math.log(math.tan(math.radians(45 + latitude / 2))) * HALF_WORLD_M / math.pi
    return longitude / 180 * HALF_WORLD_M, y_m


def box(*corners):
    return ",".join(map(str, corners))


def ring(west, south, east, north):
    return [[west, south], [west, north], [east, north], [east, south], [west, south]]


def test_an_envelope_comes_as_numbers_or_json_and_never_holds_a_wall_with_no_place(esri):
    bare_walls(IN=(-121, 37), EDGE=(-120, 38), OUT=(-119, 37), LOST=None)
    corners = {"xmin": -122, "ymin": 36, "xmax": -120, "ymax": 38}
    assert esri.codes(geometry="-122,36,-120,38") == esri.codes(geometry=corners, inSR=4326) == ["IN", "EDGE"]
    in_metres = dict(zip(corners, (*mercator(-122, 36), *mercator(-120.1, 38)), strict=True))
    assert esri.codes(geometry=in_metres | {"spatialReference": {"wkid": 102100}}) == ["IN"]
    assert esri.codes(geometry=in_metres, inSR={"wkid": 102100, "latestWkid": 3857}) == ["IN"]
    assert esri.codes(geometry="-121,37", geometryType="esriGeometryPoint") == ["IN"]
    assert esri.codes(geometry=corners, spatialRel="esriSpatialRelContains") == ["IN"]
    assert esri.query(geometry="-180,-90,180,90", returnCountOnly="true") == {"count": 3}
    assert esri.codes(geometry=corners, where="wall <> 'IN'") == ["EDGE"]


def test_an_envelope_may_cross_180_degrees_in_either_system(esri):
    bare_walls(ATTU=(173, 53), ADAK=(-176.6, 52), NOME=(-165, 64.5))
    for west, east in ((170, 190), (-190, -170), (170, -170)):
        assert esri.codes(geometry=box(west, 50, east, 70)) == ["ATTU", "ADAK"]
        assert esri.codes(geometry=box(*mercator(west, 50), *mercator(east, 70)), inSR=3857) == [
            "ATTU",
            "ADAK",
        ]
    halves = {"rings": [ring(170, 50, 180, 70), ring(-180, 50, -170, 70)]}  # as Esri's SDK sends it
    assert esri.codes(geometry=halves, geometryType="esriGeometryPolygon") == ["ATTU", "ADAK"]


def test_a_line_must_meet_the_envelope_itself_unless_its_own_envelope_is_asked_for(esri):
    lines = {"IN": "1.2 3.2, 1.4 3.4", "ACROSS": "0 3.5, 9 3.5", "PAST": "0 0, 5 5", "FAR": "20 20, 21 21"}
    bare_walls(**{code: f"LINESTRING ({line})" for code, line in lines.items()})
    relations = {
        "Intersects": ["IN", "ACROSS"],
        "EnvelopeIntersects": ["IN", "ACROSS", "PAST"],
        "Contains": ["IN"],
    }
    for relation, expected in relations.items():
        query = {"spatialRel": f"esriSpatialRel{relation}"}
        assert esri.codes(1, geometry="1,3,2,4", **query) == expected
        polygon = {"geometry": {"rings": [ring(1, 3, 2, 4)]}, "geometryType": "esriGeometryPolygon"}
        assert esri.codes(1, **polygon, **query) == expected


def test_a_polygons_hole_holds_nothing(esri):
    bare_walls(RIM=(1, 1), HOLE=(5, 5), OUT=(11, 5))
    rings = [ring(0, 0, 10, 10), ring(4, 4, 6, 6)]
    assert esri.codes(geometry={"rings": rings}, geometryType="esriGeometryPolygon") == ["RIM"]
    in_metres = [[mercator(*point) for point in each] for each in rings]
    assert esri.codes(geometry={"rings": in_metres}, geometryType="esriGeometryPolygon", inSR=102100) == [
        "RIM"
    ]


@pytest.mark.parametrize(
    ("wkid", "place"), [(3857, (-121, 37)), (2226, (-121, 39)), (4269, (-121, 39)), (2193, (174, -41))]
)
def test_x_comes_first_in_every_system_in_features_extents_and_envelopes(esri, wkid, place):
    configure(coordinate_systems=f"EPSG:{wkid}")
    longitude, latitude = place
    bare_walls(A=place, B=(longitude + 1, latitude + 1), LOST=None)
    expected = pyproj.Transformer.from_crs(4326, wkid, always_xy=True)
    a, b = expected.transform(*place), expected.transform(longitude + 1, latitude + 1)
    sent = esri.query(outSR=wkid)
    assert tuple(sent["features"][0]["geometry"].values()) == pytest.approx(a)
    assert (sent["spatialReference"]["latestWkid"], "geometry" in sent["features"][2]) == (wkid, False)
    found = esri.query(outSR=wkid, returnExtentOnly="true", returnCountOnly="true")
    assert (found["count"], list(found["extent"].values())[:4]) == (3, pytest.approx([*a, *b]))
    assert esri.codes(geometry=box(a[0] - 0.5, a[1] - 0.5, a[0] + 0.5, a[1] + 0.5), inSR=wkid) == ["A"]
    assert esri.query(outSR=wkid, f="geojson")["crs"]["properties"]["name"] == f"EPSG:{wkid}"
    assert esri.query(outSR=wkid, where="wall = 'LOST'", returnExtentOnly="true")["extent"]["xmin"] == "NaN"


def test_a_line_is_rounded_and_simplified_on_request(esri):
    bare_walls(A="LINESTRING (1.23456 2, 2 2.001, 3 2)")
    [sent] = esri.query(1, geometryPrecision=2, maxAllowableOffset=0.1)["features"]
    assert sent["geometry"] == {"paths": [[[1.23, 2], [3, 2]]]}
    [sent] = esri.query(1, outSR=102100)["features"]
    assert sent["geometry"]["paths"][0][2] == pytest.approx(mercator(3, 2))


def test_a_geometry_that_cannot_be_meant_is_refused(esri):
    polygon = {"geometryType": "esriGeometryPolygon"}
    causes = [
        ({"geometry": "1,2,3"}, "not an esriGeometryEnvelope"),
        ({"geometry": "1,2,3,nan"}, "finite number"),
        ({"geometry": "37,-121,38,-120"}, "axes may be swapped"),
        ({"geometry": box(*mercator(-122, 36), *mercator(-120, 38))}, "not in degrees"),
        ({"geometry": "{xmin: 1"}, "not valid JSON"),
        ({"geometry": {"x": 1, "y": 2}}, "lacks one of xmin"),
        ({"geometry": "1,2,3,4", "geometryType": "esriGeometryPolyline"}, "geometryType"),
        ({"geometry": {"rings": [[[0, 0], [1, 1], [0, 1], [1, 0]]]}, **polygon}, "crosses itself"),
        ({"geometry": {"rings": [[[0, 0], [1], {}]]}, **polygon}, "three or more points"),
        ({"geometry": {"rings": [ring(170, 0, 190, 1)]}, **polygon}, "cut the polygon"),
        ({"geometry": {"rings": "x"}, **polygon}, "rings"),
    ]
    for query, cause in causes:
        assert cause in esri.refusal(**query), query
