"""However deep its input is nested, each reader of JSON says what is wrong."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.exchange.tasks import run_imports
from assetdb.calculators import calculate, names
from assetdb.errors import InputError
from tests import build

DEPTHS = [240, 260, 1000, 100_000]


def nested(depth):
    return '{"a":' * depth + "1" + "}" * depth


@pytest.mark.parametrize("depth", DEPTHS)
def test_in_a_body(api, wall, depth):
    deep = nested(depth)
    reading = build.reading(wall)
    bodies = {
        ("patch", f"walls/{wall.pk}/"): [f'{{"{name}": {deep}}}' for name in ("extra", "notes", "height_m")],
        ("post", "walls/"): [deep, f'{{"project": {deep}}}'],
        ("post", "calc/lpr/"): [deep, "[" * depth + "]" * depth],
        ("put", f"ndt-results/{reading.pk}/echo/"): [f'{{"time_ms": {deep}, "signal": []}}'],
    }
    for (method, path), texts in bodies.items():
        for text in texts:
            response = api.send(method, path, text)
            assert (response.status_code, response["Content-Type"]) == (400, "application/json"), text[:20]
    file = SimpleUploadedFile("walls.csv", b"project,wall\nP1,W2\n")
    options = f'{{"set": {deep}}}'
    assert api.client.post("/api/v1/imports/", {"file": file, "options": options}).status_code == 400


@pytest.mark.parametrize("depth", DEPTHS[1:])
def test_in_a_file(api, wall, depth):
    deep = nested(depth)
    in_cell = deep.replace('"', '""')
    collections = "GEOMETRYCOLLECTION(" * depth + "POINT(1 1)" + ")" * depth
    files = {
        "walls.geojson": f'{{"type": "Feature", "properties": {{"project": "P1", "wall": {deep}}}}}',
        "esri.json": f'{{"features": [{{"attributes": {{"project": "P1", "wall": "W2", "x": {deep}}}}}]}}',
        "geometry.csv": f'project,wall,geometry\nP1,W3,POINT (1 1)\nP1,W2,"{in_cell}"\n',
        "extra.csv": f'project,wall,extra,height_m\nP1,W2,"{in_cell}",tall\n',
        "wkt.csv": f"project,wall,geometry\nP1,W3,POINT (1 1)\nP1,W2,{collections}\n",
        "line.csv": f"project,wall,line\nP1,W2,{collections}\n",
    }
    for name, text in files.items():
        sent = {"file": SimpleUploadedFile(name, text.encode()), "options": '{"table": "walls"}'}
        pk = api.client.post("/api/v1/imports/", sent).json()["id"]
        run_imports.run_now()
        run = api.get(f"imports/{pk}/").json()
        assert (run["state"], "fault" in json.dumps(run)) == ("failed", False), name
    assert api.send("patch", f"walls/{wall.pk}/", {"line": collections}).status_code == 400


def test_in_the_library():
    deep = {}
    for _ in range(5000):
        deep = {"seed": deep, "age_yr": 1}
    for name in names():
        for case in (deep, [[deep]]):
            with pytest.raises(InputError):
                calculate(name, case)
