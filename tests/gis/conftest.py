import csv

import pytest

from apps.assessment import engine
from apps.inventory.models import Project
from apps.monitoring.models import ObservationPoint
from tests import build
from tests.gis.service import COUNT, Ogc, place


@pytest.fixture
def ogc(db):
    return Ogc(build.user("viewer"))


@pytest.fixture
def district(db):
    """In P1, GOOD and the critical BAD, both with lines. In P2, FAR, and LOST with no place."""
    facts = {"name": "Invented", "district": "4", "route": "US 101", "milepost": "7", "height_m": 6}
    good = build.wall("GOOD", line="LINESTRING (-122.1 38, -121.9 38)", **facts)
    bad = build.wall("BAD", longitude=-121, latitude=37, line="LINESTRING (-121 37, -120.9 37.1)", **facts)
    far = build.wall("FAR", "P2", longitude=-80, latitude=26)
    lost = build.wall("LOST", "P2")
    build.reading(good, measured_on=build.years_ago(2), rate_um_yr=0.5)
    build.inspection(good)
    build.loss(bad)
    build.reading(bad)
    where = {"longitude": -121.001, "latitude": 37.001, "established_on": build.years_ago(3)}
    ObservationPoint.objects.filter(wall=bad).update(
        position="top", station="1", offset_m=2, depth_m=1, **where
    )
    Project.objects.filter(code="P1").update(caveat="Invented data.", name="Invented", district="4")
    engine.assess_due()
    return {wall.code: wall for wall in (good, bad, far, lost)}


@pytest.fixture
def served(installation, tmp_path):
    """After the Caltrans walls come invented ones: the first with no place, every tenth with a line."""
    (folder := tmp_path / "tables").mkdir()
    (folder / "projects.csv").write_text("project\nINVENTED\n")
    with (folder / "walls.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["project", "wall", "longitude", "latitude", "height_m", "line"])
        rows.writerow(["INVENTED", "W0", "", "", "", ""])
        for number in range(1, COUNT):
            x, y = place(number)
            line = "" if number % 10 else f"LINESTRING ({x} {y}, {x + 0.001} {y})"
            rows.writerow(["INVENTED", f"W{number}", x, y, number / 2, line])
    installation.run("import", folder)
    installation.log = installation.serve().log
    return installation
