"""Real clients read the feature service of a real `assetdb serve`."""

import os
import sys
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely
from django.contrib.staticfiles import finders
from pyogrio.raw import read

from apps.gis.esri.question import MAX_RECORD_COUNT
from tests.gis.esri.service import SERVICE
from tests.gis.service import COUNT, place

ESRI_LEAFLET = Path(sys.prefix) / "node_modules/esri-leaflet/dist/esri-leaflet.js"
MAP = """async ([url, token]) => {
    document.body.innerHTML = '<div id="map" style="width: 800px; height: 800px"></div>';
    const map = L.map("map").setView([45.23, -119.88], 10);
    const pointToLayer = (_, place) => L.circleMarker(place);
    const drawn = [];
    for (const number of [0, 1]) {
        const layer = L.esri.featureLayer({url: `${url}/${number}`, token, pointToLayer});
        await new Promise((done, fail) => {
            setTimeout(() => fail(new Error("The layer did not load.")), 60000);
            layer.once("load", done).addTo(map);
        });
        const ids = [];
        layer.eachFeature((each) => ids.push(each.feature.id));
        drawn.push(ids);
    }
    const ask = (query, how) => new Promise((done) => query[how]((error, found) => done(error || found)));
    const query = () => L.esri.query({url: `${url}/0`}).token(token).where("project = 'INVENTED'");
    const many = `OBJECTID IN (${[...Array(900).keys()]}) AND height_m > 114`;  // too long for a GET
    return {
        drawn,
        count: await ask(query(), "count"),
        bounds: (await ask(query(), "bounds")).toBBoxString(),
        posted: (await ask(query().where(many), "run")).features.map((each) => each.properties.wall),
        refused: (await ask(query().where("nothing = 1"), "count")).message,
    };
}"""


def check_gdal(service, secret, stored):
    def pull(layer, query="", count=50):
        address = (
            f"{service}/{layer}/query?outFields=*&f=json&resultRecordCount={count}&token={secret}{query}"
        )
        meta, ids, shapes, columns = read(
            f"ESRIJSON:{address}", return_fids=True, FEATURE_SERVER_PAGING="YES"
        )
        return meta, shapely.from_wkb(shapes), dict(zip(meta["fields"], columns, strict=True)) | {"id": ids}

    meta, points, walls = pull(0, "&where=1%3D1")
    assert dict(zip(walls["wall"], walls["id"], strict=True)) == {
        code: row["id"] for code, row in stored.items()
    }
    for name in ("status", "flagged"):
        assert list(walls[name]) == [stored[code][name] for code in walls["wall"]]
    days = np.array([stored[code]["last_reading_on"] for code in walls["wall"]], dtype="datetime64[ms]")
    np.testing.assert_array_equal(walls["last_reading_on"], days)
    assert (meta["geometry_type"], meta["crs"], points[-COUNT]) == ("Point", "EPSG:4326", None)
    places = [place(number) for number in range(1, COUNT)]
    np.testing.assert_allclose(shapely.get_coordinates(points[1 - COUNT :]), places, rtol=0, atol=1e-9)
    meta, lines, _ = pull(1, "&outSR=102100", count=MAX_RECORD_COUNT)
    assert (meta["crs"], len(lines)) == ("EPSG:3857", 22)
    with pytest.raises(pyogrio.errors.DataSourceError):
        pull(0, "&where=nothing%3D1")


def check_esri_leaflet(page, site, secret, stored):
    if not ESRI_LEAFLET.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("esri-leaflet is not installed: see .ci/run")
    page.goto(f"{site}/admin/login/")
    page.add_script_tag(path=finders.find("js_lib_leaflet/leaflet.js"))
    page.add_script_tag(path=ESRI_LEAFLET)
    found = page.evaluate(MAP, [site + SERVICE, secret])
    assert [sorted(ids) for ids in found["drawn"]] == [
        [stored[f"W{number}"]["id"] for number in range(step, COUNT, step)] for step in (1, 10)
    ]
    assert [float(side) for side in found["bounds"].split(",")] == [*place(1), *place(COUNT - 1)]
    assert (found["count"], found["posted"]) == (COUNT, ["W229"])
    assert "not a field" in found["refused"]


@pytest.mark.standalone
def test_gdal_and_esri_leaflet_read_every_wall_and_the_token_reaches_no_log(served, page):
    secret = served.run("token", "admin", "--read-only").stdout.strip()
    stored = served.assessments()
    check_gdal(served.url + SERVICE, secret, stored)
    check_esri_leaflet(page, served.url, secret, stored)
    assert secret not in served.log.read_text()
