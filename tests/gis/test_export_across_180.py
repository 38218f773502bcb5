import json

import pyogrio.raw
import pytest
import shapely
from django.db import transaction

from apps.inventory.models import Wall
from tests import build
from tests.exchange.files import run

LINES = {
    "CUT": "LINESTRING (179 50, -177 54)",
    "IN-PARTS": "MULTILINESTRING ((179 50, 180 51), (-180 51, -177 54))",
    "NO-LINE": "",
    "PLAIN": "LINESTRING (1 2, 3 4)",
    "TWICE": "MULTILINESTRING ((179.9 1, -179.8 1.1, 179.7 1.2), (170 0, 171 0))",
}


def exported(path):
    """Exports the walls of `LINES`, and leaves none of them stored."""
    project = build.project()
    with transaction.atomic():
        for code, line in LINES.items():
            Wall.objects.create(project=project, code=code, line=line)
        run("export", "walls", path)
        transaction.set_rollback(True)
    return path


@pytest.mark.parametrize("extension", ["geojson", "gpkg"])
def test_a_line_is_cut_for_the_map_and_imports_uncut(db, tmp_path, extension):
    path = exported(tmp_path / f"walls.{extension}")
    shapes = dict(zip(LINES, shapely.from_wkb(pyogrio.raw.read(path)[2]), strict=True))
    assert shapes["CUT"].wkt == shapes["IN-PARTS"].wkt == LINES["IN-PARTS"]
    assert shapes["TWICE"].length < 2
    run("import", path)
    assert dict(Wall.objects.values_list("code", "line")) == LINES


def test_a_cut_line_that_was_redrawn_in_a_gis_imports_as_redrawn(db, tmp_path):
    path = exported(tmp_path / "walls.geojson")
    document = json.loads(path.read_text())
    document["features"][0]["geometry"] = {"type": "LineString", "coordinates": [[178, 50], [179, 50]]}
    path.write_text(json.dumps(document))
    run("import", path)
    assert Wall.objects.get(code="CUT").line == "LINESTRING (178 50, 179 50)"
