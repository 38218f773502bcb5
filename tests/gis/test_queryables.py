"""The abstract tests of OGC API Features, Part 3, for queryables and their use as parameters."""

import re

import jsonschema
import pytest

from tests.gis.service import COLLECTIONS, bare_walls, link

REL = "http://www.opengis.net/def/rel/ogc/1.0/queryables"


@pytest.mark.parametrize("collection", COLLECTIONS)
def test_features_link_to_a_schema_of_their_queryables(ogc, collection):
    """/conf/queryables/get-queryables-uris, get-queryables"""
    header = ogc.client.head(f"/ogc/collections/{collection}/items")["Link"]
    url = re.match(f'<(.*)>; rel="{REL}"', header)[1]
    assert url == link(ogc.json(f"/collections/{collection}"), REL)
    assert ogc.get(url)["Content-Type"] == "application/schema+json"
    schema = ogc.json(url)
    jsonschema.Draft202012Validator.check_schema(schema)
    assert (schema["$id"], schema["type"]) == (url, "object")
    assert schema["$schema"] == "https://json-schema.org/draft/2020-12/schema"
    geometry = schema["properties"].pop("geometry")
    assert "type" not in geometry
    assert geometry["format"] == ("geometry-multilinestring" if "lines" in collection else "geometry-point")
    assert {each["type"] for each in schema["properties"].values()} <= {
        "string",
        "number",
        "integer",
        "boolean",
    }


@pytest.mark.parametrize("collection", COLLECTIONS)
def test_every_queryable_selects_just_the_features_with_that_value(ogc, district, collection):
    """/conf/queryables-query-parameters/query-param"""
    everything = ogc.features(collection)
    queryables = ogc.json(f"/collections/{collection}/queryables")["properties"]
    derived = {"url", "pending_text", "flagged_text", "caveat_text"}
    assert set(queryables) - {"geometry"} == set(everything[0]["properties"]) - derived
    for name in set(queryables) - {"geometry"}:
        values = {feature["properties"][name] for feature in everything} - {None}
        assert values, name
        for value in values:
            expected = [feature for feature in everything if feature["properties"][name] == value]
            assert ogc.features(collection, **{name: value}) == expected, (name, value)
        if queryables[name]["type"] != "string" or {"enum", "format"} & set(queryables[name]):
            assert ogc.get(f"/collections/{collection}/items", **{name: "x"}).status_code == 400


def test_a_filter_takes_text_as_text(ogc):
    odd = ['O\'Neil "%s" {0}; --', "100%", "a&b=c+d", "Ñ"]
    bare_walls(**dict.fromkeys(odd))
    for code in odd:
        assert ogc.codes(wall=code) == [code]
    assert ogc.codes(wall="%") == []
