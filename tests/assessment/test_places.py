from importlib import import_module
from types import SimpleNamespace

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from apps.assessment.finding import places
from apps.inventory import mileposts
from apps.inventory.models import Wall
from tests import build

STORED = [
    "I-70",
    "I70 WB",
    "Interstate 70 EB",
    "IH 070",
    "US 6 / I-70",
    "70",
    "US 70",
    "SR 70",
    "I-705",
    "I-270",
]
STORED += ["CA-1", "US 101", "Blue Ridge Pkwy", "County Road 70"]
INTERSTATE = ["I-70", "I70 WB", "Interstate 70 EB", "IH 070", "US 6 / I-70", "70"]


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        *((typed, INTERSTATE) for typed in ("I-70", "i70", " I 70 ", "Interstate Highway 70", "I–070")),
        ("I-70 East", ["I-70", "Interstate 70 EB", "IH 070", "US 6 / I-70", "70"]),
        ("Hwy 70", [*INTERSTATE, "US 70", "SR 70", "County Road 70"]),
        ("U.S. Route 70", ["70", "US 70"]),
        ("CR70", ["70", "County Road 70"]),
        ("State Route 1", ["CA-1"]),
        ("us6, 101", ["US 6 / I-70", "US 101"]),
        ("blueridge pkwy.", ["Blue Ridge Pkwy"]),
        ("I-7", []),
        ("-", []),
    ],
)
def test_a_route_is_found_however_it_is_written_and_no_other_is(typed, found):
    assert places.routes_like(typed, STORED) == found


@pytest.mark.parametrize(
    ("text", "span"),
    [
        *(
            (text, (12.5, 12.5))
            for text in ("12.5", "R12.5", "MP 12.5 L", "12,5", "012+0.500", "PM R12.50", "mp-12.5")
        ),
        (".5", (0.5, 0.5)),
        ("0", (0, 0)),
        ("R12.3-R12.8", (12.3, 12.8)),
        ("MP 13 to 12", (12, 13)),
        *(
            (text, None)
            for text in ("", "near exit 119", "Sta 12+50", "-3", "nan", "inf", "1e3", "1.2.3", "1-2-3")
        ),
    ],
)
def test_a_milepost_is_read_or_else_is_not_guessed(text, span):
    assert mileposts.milepost_span(text) == span


def test_an_upgrade_reads_the_mileposts_that_are_stored(db):
    stretch, unread = build.wall("W1", milepost="R12.8 to 12.3"), build.wall("W2", milepost="by the bridge")
    Wall._base_manager.update(least_milepost=None, greatest_milepost=None)
    migration = import_module("apps.inventory.migrations.0005_mileposts_as_numbers")
    models = MigrationLoader(connection).project_state().apps
    migration.read_stored_mileposts(models, SimpleNamespace(connection=connection))
    found = Wall.objects.order_by("pk").values_list("pk", "least_milepost", "greatest_milepost")
    assert list(found) == [(stretch.pk, 12.3, 12.8), (unread.pk, None, None)]
