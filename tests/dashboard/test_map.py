import json
import re
from pathlib import Path

import pytest
import shapely
from django.contrib.staticfiles import finders

from apps.dashboard.models import MapSettings
from tests import build

LINES = "/admin/map/lines/"


def test_a_wall_is_drawn_as_the_worse_of_its_computed_and_judged_status(staff):
    build.judgement(build.wall("raised", latitude=1, longitude=1), status="critical")
    lowered = build.wall("lowered", age_yr=70, latitude=2, longitude=2)
    build.judgement(lowered, status="watch")
    build.assessed(lowered)
    given = staff.get("/admin/map/walls/").json()
    drawn = {
        y: given["statuses"][rank] for y, rank in zip(given["latitude"], given["drawn_status"], strict=True)
    }
    assert drawn == {1: "critical", 2: "near_end"}


def test_lines_are_those_in_the_box_that_pass_the_filters_worst_first(staff, monkeypatch):
    good = build.wall("good", line="LINESTRING (-106 39, -106.1 39.1)", route="I-70")
    old = build.wall("old", age_yr=70, line="LINESTRING (-108 39.05, -104 39.05)")
    build.assessed(build.wall("far", line="LINESTRING (-100 39, -100.1 39.1)"))
    box = "bbox=-106.5,38.5,-105.5,39.5"
    assert [line["id"] for line in staff.get(f"{LINES}?{box}").json()["lines"]] == [old.pk, good.pk]
    assert staff.get(f"{LINES}?{box}&route=i70").json() == {
        "lines": [{"id": good.pk, "status": "good", "parts": [[[39, -106], [39.1, -106.1]]]}],
        "has_more": False,
    }
    monkeypatch.setattr("apps.dashboard.maps.MOST_LINES", 1)
    capped = staff.get(f"{LINES}?{box}").json()
    assert ([line["id"] for line in capped["lines"]], capped["has_more"]) == ([old.pk], True)
    assert {staff.get(f"{LINES}?bbox={bad}").status_code for bad in ("", "1,2,3", "1,2,3,nan")} == {400}


def test_an_admin_turns_a_public_map_on_and_off_and_keeps_the_agencys_own_tiles(staff):
    own = "https://tiles.example.org/{z}/{x}/{y}.png"
    assert staff.get("/admin/map/").context["map"]["tiles"] == ""
    MapSettings(pk=1, tile_url=own).save()
    assert staff.post("/admin/map/base/?route=I70", {"public_map": "aerial"}).url == "/admin/map/?route=I70"
    viewer = build.signed_in(build.user("viewer"))
    page = viewer.get("/admin/map/")
    assert ("nationalmap.gov" in page.context["map"]["tiles"], "public_map" in page.text) == (True, False)
    assert staff.post("/admin/map/base/", {"public_map": "other"}).status_code == 400
    staff.post("/admin/map/base/", {"public_map": ""})
    assert viewer.get("/admin/map/").context["map"]["tiles"] == own


@pytest.mark.parametrize(("role", "projects"), [("engineer", None), ("admin", ["P1"])])
def test_nobody_but_an_admin_of_all_projects_turns_a_public_map_on(db, role, projects):
    client = build.signed_in(build.user(role, projects))
    assert client.post("/admin/map/base/", {"public_map": "streets"}).status_code == 403
    assert MapSettings.load().public_map == ""


def test_every_state_has_its_counties_where_the_map_looks_for_them():
    outlines = Path(finders.find("dashboard/basemap/outlines.geojson"))
    named = 0
    for state in json.loads(outlines.read_text())["features"]:
        if "label" in state["properties"]:
            stem = re.sub(r"\W+", "-", state["properties"]["name"].lower())
            _, *counties = json.loads((outlines.parent / f"counties/{stem}.geojson").read_text())["features"]
            middle = shapely.MultiPoint([county["geometry"]["coordinates"] for county in counties]).centroid
            assert shapely.geometry.shape(state["geometry"]).envelope.intersects(middle), stem
            named += len(counties)
    assert named > 3200
