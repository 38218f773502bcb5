import json
import shutil
import socket
import sqlite3
import stat
import zipfile
from contextlib import closing

import pyproj
import pytest
import shapely

from apps.exchange import limits
from apps.inventory.models import Wall
from tests.exchange.files import layer, refusal, run, zipped

pytestmark = pytest.mark.standalone  # these are about reading files, not about the database

PLACE = (-122.35, 47.65)
FEET = pyproj.Transformer.from_crs(4326, 2285, always_xy=True).transform(*PLACE)
LINE = shapely.LineString([FEET, (FEET[0] + 100, FEET[1])])


def make(folder, name, driver, shape=LINE):
    (folder := folder / "layer").mkdir()
    return layer(folder / name, driver, [shape], "EPSG:2285", project=["P1"], wall=[7.0], height_ft=[30.0])


@pytest.fixture
def address():
    """A listener on loopback that nothing may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/x"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("name", "driver"),
    [("walls.shp", "ESRI Shapefile"), ("a.gdb", "OpenFileGDB"), ("a.gpkg", "GPKG"), ("a.geojson", "GeoJSON")],
)
def test_a_layer_in_state_plane_feet_lands_in_wgs84(save, tmp_path, name, driver):
    path = make(tmp_path, name, driver)
    run("import", zipped(path.parent))
    wall = Wall.objects.get()
    assert (wall.code, wall.height_m) == ("7", 9.144)
    assert shapely.from_wkt(wall.line).coords[0] == pytest.approx(PLACE, abs=1e-7)
    assert "1 unchanged" in run("import", path)


def test_a_shapefile_with_no_system_asks_for_one(save, tmp_path):
    path = make(tmp_path, "walls.shp", "ESRI Shapefile", shapely.Point(FEET))
    path.with_suffix(".prj").unlink()
    assert "--crs" in refusal("import", path)
    run("import", path, "--crs=2285")
    assert Wall.objects.values_list("longitude", "latitude").get() == pytest.approx(PLACE)


def test_coordinates_in_columns_take_the_system_given(save):
    run("import", save(f"project,wall,Easting,Northing\nP1,A,{FEET[0]},{FEET[1]}\n"), "--crs=EPSG:2285")
    assert Wall.objects.values_list("longitude", "latitude").get() == pytest.approx(PLACE)
    assert "looks like degrees" in refusal("import", save("project,wall,x,y\nP1,A,-122,47\n"), "--crs=2285")


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".shp", ".gdb/a00000001.gdbtable"])
def test_a_vrt_under_any_name_opens_nothing(save, tmp_path, address, suffix):
    secret = save("project,wall\nP1,SECRET\n", "secret.csv")
    sources = (
        f'<OGRVRTLayer name="secret"><SrcDataSource>{s}</SrcDataSource></OGRVRTLayer>'
        for s in (secret, address)
    )
    (path := tmp_path / "up" / f"walls{suffix}").parent.mkdir(parents=True)
    path.write_text(f"<OGRVRTDataSource>{''.join(sources)}</OGRVRTDataSource>")
    for companion in (".shx", ".dbf") * (suffix == ".shp"):
        shutil.copy(path, path.with_suffix(companion))
    message = refusal("import", zipped(tmp_path / "up"), "--table=walls")
    assert ("VRT" in message or "not what its name says" in message) and not Wall.objects.exists()


@pytest.mark.parametrize("kind", ["link", "name"])
def test_a_geojson_crs_is_not_followed(save, address, kind):
    crs = {"type": kind, "properties": {"href": address, "name": address}}
    feature = {"type": "Feature", "properties": {"project": "P1", "wall": "A"}, "geometry": None}
    path = save(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}), "walls.geojson")
    assert "coordinate system" in refusal("import", path)


@pytest.mark.parametrize(
    "form",
    [
        "+init={file}:x",
        "+proj=longlat +init = {file}:x",
        "+proj=longlat +ellps=GRS80 +nadgrids={address}",
        "+proj=longlat +ellps=GRS80 +nadgrids=@null,{file}",
        'GEOGCS["x",DATUM["x",SPHEROID["x",6378137,298]],EXTENSION["PROJ4","+proj=longlat +init={file}:x"]]',
        'BOUNDCRS[ABRIDGEDTRANSFORMATION["x",METHOD["NTv2"],PARAMETERFILE["x","{address}"]]]',
    ],
)
def test_a_coordinate_system_can_name_no_file_or_address(save, tmp_path, address, form):
    text = form.format(file=save("<x> +proj=longlat +datum=WGS84 <>", "init"), address=address)
    assert "refers to another file" in refusal("import", save("project,wall\nP1,A\n"), f"--crs={text}")
    if form.startswith("GEOGCS"):
        path = make(tmp_path, "walls.shp", "ESRI Shapefile")
        path.with_suffix(".prj").write_text(text)
        assert "refers to another file" in refusal("import", path)


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE VIEW more AS SELECT * FROM walls",
        "CREATE TABLE more (a, b AS (a + 1))",
        "INSERT INTO sqlite_master VALUES ('table', 'more', 'more', 0, "
        "'CREATE VIRTUAL TABLE more USING VirtualOGR(''{address}'')')",
    ],
)
def test_a_geopackage_runs_none_of_its_own_sql(save, tmp_path, address, sql):
    with closing(sqlite3.connect(path := make(tmp_path, "a.gpkg", "GPKG"))) as db:
        listing = "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('more', 'attributes')"
        db.executescript(f"{listing}; PRAGMA writable_schema=ON; {sql.format(address=address)}")
    assert "“more” is a view, a virtual table or computed" in refusal("import", path)


@pytest.mark.parametrize(
    ("name", "mode"), [("../walls.csv", 0), ("/walls.csv", 0), ("walls.csv", stat.S_IFLNK)]
)
def test_a_zip_entry_cannot_lead_outside(save, tmp_path, name, mode):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = mode << 16
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr(entry, str(save("project,wall\nP1,SECRET\n")))
    assert "leads outside" in refusal("import", path)


def test_a_zip_that_unpacks_past_the_limit_is_refused(save, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("walls.csv", "," * 20_000)
    assert "unpacks to more than" in refusal("import", path)


@pytest.mark.parametrize("extension", ["xlsx", "gpkg", "geojson"])
def test_a_file_cut_short_gets_a_message(save, tmp_path, wall, extension):
    run("export", "walls", path := tmp_path / f"walls.{extension}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert any(word in refusal("import", path) for word in ("damaged", "not valid JSON"))


@pytest.mark.parametrize(
    "cut", [{"exceededTransferLimit": True}, {"properties": {"exceededTransferLimit": True}}]
)
def test_a_layer_that_arcgis_cut_short_gets_a_warning(save, cut):
    features = [{"type": "Feature", "geometry": None, "properties": {"project": "P1", "wall": "A"}}]
    path = save(json.dumps({"type": "FeatureCollection", "features": features} | cut), "walls.geojson")
    assert "Warning: ArcGIS cut this file off" in run("import", path)
