"""Esri's JavaScript SDK takes an OGC layer's fields from five features, and keeps only text and numbers."""

import pytest

from apps.assessment import engine
from apps.inventory.models import Project, Wall
from tests import build
from tests.gis.service import COLLECTIONS, Ogc, bare_walls, configure


def kept(features):
    pairs = (pair for each in features for pair in each["properties"].items())
    return {name for name, value in pairs if type(value) in (str, int, float)}


def sample(ogc, collection="walls"):
    return ogc.json(f"/collections/{collection}/items", limit=5)["features"]


@pytest.mark.parametrize("collection", COLLECTIONS)
def test_each_warning_is_repeated_in_words_that_are_never_null(ogc, district, collection):
    build.loss(district["GOOD"])
    features = [each["properties"] for each in ogc.features(collection)]
    assert {each["pending"] for each in features} == {True, False}
    for each in features:
        assert each["caveat_text"] == (each["caveat"] or "none")
        for name in {"pending", "flagged"} & each.keys():
            assert each[f"{name}_text"] == {True: "yes", False: "no"}[each[name]]


def test_five_features_show_every_property_that_any_wall_has_and_paging_loses_none(ogc):
    bare_walls(**{f"W{number}": None for number in range(20)})
    for number, fact in enumerate([{"name": "Invented"}, {"route": "1"}, {"district": "4"}, {"height_m": 2}]):
        Wall.objects.filter(code=f"W{number + 6}").update(**fact)
    build.loss(
        bad := build.wall("BAD", "P2", name="N", route="1", district="4", height_m=3, longitude=1, latitude=2)
    )
    build.reading(bad)
    Project.objects.filter(code="P2").update(caveat="Invented data.")
    engine.assess_due()
    everything = ogc.features()
    assert kept(sample(ogc)) == kept(everything) >= {"caveat", "flag", "last_reading_on", "name"}
    pages = ogc.pages(limit=5)
    assert [page["numberReturned"] for page in pages] == [5, 5, 5, 5, 1]
    assert sorted(each["id"] for page in pages for each in page["features"]) == [
        each["id"] for each in everything
    ]


def test_where_five_cannot_show_everything_the_warnings_come_first(ogc):
    bare_walls(**{f"W{number}": None for number in range(20)})
    facts = {"name": "N", "route": "1", "district": "4", "milepost": "7", "height_m": 2, "built": "1990"}
    for number, (name, value) in enumerate(facts.items()):
        Wall.objects.filter(code=f"W{number + 1}").update(**{name: value})
    Wall.objects.create(project=Project.objects.create(code="P2", caveat="Invented data."), code="LAST")
    assert (len(sample(ogc)), "caveat" in kept(sample(ogc))) == (5, True)
    assert sorted(ogc.codes(limit=5)) == sorted(ogc.codes())


def test_the_public_gets_the_words_of_a_ticked_warning_and_of_no_other(district):
    configure(anonymous_reading=True, public_walls="status pending")
    assert list(Ogc().features()[0]["properties"]) == ["status", "pending", "pending_text"]
