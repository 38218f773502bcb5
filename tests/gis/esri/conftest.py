import random
from datetime import date

import pytest

from apps.assessment.models import Assessment
from apps.inventory.models import Wall
from assetdb.assess import METHOD_VERSION
from tests import build
from tests.gis.esri.service import Esri

NAMES = ["", "North", "north", "O'Neil", "50%", "a_b", "a*b", "[x]", "a\\b", "Cañón"]


@pytest.fixture
def esri(db):
    return Esri(build.user("viewer"))


@pytest.fixture
def varied(db):
    """Forty invented walls in five projects, with made-up results and many nulls."""
    draw = random.Random(18)
    projects = [build.project(f"P{number}") for number in range(6)]
    walls = Wall.objects.bulk_create(
        Wall(
            project=projects[number % 5],
            code=f"W{number}",
            name=NAMES[number % len(NAMES)],
            district=draw.choice(["", "1", "2"]),
            height_m=draw.choice([None, 2, 3.5, 5, 8]),
            built=draw.choice(["", "1980", "2001"]),
        )
        for number in range(40)
    )
    for wall in walls:
        Assessment.objects.filter(wall=wall).update(
            status=draw.choice(["good", "good", "watch", "unknown", "critical"]),
            flagged=draw.random() < 0.3,
            remaining_life_yr=draw.choice([None, -4, 2, 5, 60.5]),
            last_reading_on=draw.choice([None, date(1969, 7, 1), date(2020, 5, 1), date(2020, 5, 2)]),
            revision=draw.choice([1, 1, 1, 1, 1, 2]),
            assessed_revision=1,
            method_version=METHOD_VERSION,
        )
