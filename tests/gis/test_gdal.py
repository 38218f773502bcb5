"""GDAL reads a real `assetdb serve` over HTTP/1.1 (/conf/core/http)."""

import numpy as np
import pyogrio
import pytest
import shapely
from pyogrio.raw import read

from tests.gis.service import COUNT, place

TYPES = {"wall": "object", "height_m": "float64", "flagged": "bool", "last_reading_on": "datetime64[D]"}


def pull(url, layer, **options):
    meta, ids, shapes, columns = read(f"OAPIF:{url}", layer=layer, return_fids=True, PAGE_SIZE=25, **options)
    return meta, shapely.from_wkb(shapes), dict(zip(meta["fields"], columns, strict=True)) | {"id": ids}


def test_gdal_pulls_every_feature_of_many_pages_with_right_types_and_places(served):
    secret = served.run("token", "admin", "--read-only").stdout.strip()
    stored, url = served.assessments(), f"{served.url}/ogc/?access_token={secret}"
    meta, points, walls = pull(url, "walls")
    assert dict(zip(walls["wall"], walls["id"], strict=True)) == {
        code: row["id"] for code, row in stored.items()
    }
    assert list(walls["status"]) == [stored[code]["status"] for code in walls["wall"]]
    lives = np.array([stored[code]["remaining_life_yr"] for code in walls["wall"]], dtype=float)
    np.testing.assert_allclose(walls["remaining_life_yr"], lives, rtol=1e-12)
    assert TYPES.items() <= dict(zip(meta["fields"], meta["dtypes"], strict=True)).items()
    points = points[np.argsort(walls["id"])]
    assert (meta["geometry_type"], points[-COUNT]) == ("Point", None)
    places = [place(number) for number in range(1, COUNT)]
    np.testing.assert_allclose(shapely.get_coordinates(points[1 - COUNT :]), places, rtol=0, atol=1e-9)

    # The schema gives the type of a field that is null in every feature.
    meta, lines, _ = pull(url, "wall_lines")
    assert TYPES.items() <= dict(zip(meta["fields"], meta["dtypes"], strict=True)).items()
    assert (meta["geometry_type"], len(lines)) == ("MultiLineString", 22)

    by_password = {"url": f"{served.url}/ogc", "layer": "walls", "USERPWD": f"gis:{served.token}"}
    _, _, boxed = pull(**by_password, bbox=(*place(99.5), *place(160.5)))
    assert sorted(boxed["wall"]) == [f"W{number}" for number in range(100, 161)]
    _, _, flagged = pull(**by_password, where="flagged = 1")
    assert set(flagged["wall"]) == {code for code, row in stored.items() if row["flagged"]} != set()
    _, swapped, _ = pull(**by_password, where="wall = 'W50'", CRS="EPSG:4326")
    assert swapped[0].coords[0] == pytest.approx(place(50))
    assert [name for name, _ in pyogrio.list_layers(f"OAPIF:{url}")][::3] == ["sites", "observation_points"]
    with pytest.raises(pyogrio.errors.DataSourceError, match="401"):
        pull(f"{served.url}/ogc", "walls")
    assert ("Unauthorized" in served.log.read_text(), secret in served.log.read_text()) == (True, False)
