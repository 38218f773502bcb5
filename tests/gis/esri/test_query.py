import statistics
from collections import defaultdict
from datetime import UTC, datetime
from urllib.parse import urlencode

import pytest

from apps.gis.esri import fields
from apps.gis.layers import LAYERS as DEFINED
from apps.gis.sql import EVERYONE, visible_rows
from assetdb.results import WORST_FIRST
from tests.gis.esri.service import LAYERS, SERVICE, statistic
from tests.gis.service import bare_walls

PYTHON_TYPES = {"OID": int, "Integer": int, "SmallInteger": int, "Date": int, "Double": float, "String": str}


@pytest.mark.parametrize("name", LAYERS)
def test_a_layer_sends_what_ogc_sends_in_the_types_that_it_declares(esri, ogc, district, name):
    described, sent = esri.json(f"/{LAYERS[name]}"), esri.query(LAYERS[name], outFields="*")
    assert (described["name"], sent["fields"]) == (name, described["fields"])
    types = {each["name"]: each["type"].removeprefix("esriFieldType") for each in described["fields"]}
    as_geojson = esri.query(LAYERS[name], outFields="*", f="geojson")["features"]
    for ours, twin, theirs in zip(sent["features"], as_geojson, ogc.features(name), strict=True):
        values = dict(ours["attributes"])
        assert (twin["id"], twin["geometry"], twin["properties"]) == (
            theirs["id"],
            theirs["geometry"],
            values,
        )
        assert esri.json(f"/{LAYERS[name]}/{theirs['id']}") == {"feature": ours}
        for field, value in values.items():
            assert value is None or type(value) is PYTHON_TYPES[types[field]], field
            if value and types[field] == "Date":
                values[field] = f"{datetime.fromtimestamp(value / 1000, UTC):%Y-%m-%d}"
        expected = {key: value for key, value in theirs["properties"].items() if not key.endswith("_text")}
        assert values == {"OBJECTID": theirs["id"], **expected}
        place = ours.get("geometry")
        assert (place and (place.get("paths") or [place["x"], place["y"]])) == (
            theirs["geometry"] and theirs["geometry"]["coordinates"]
        )


def test_the_service_lists_its_layers_and_each_has_aliases_domains_and_a_renderer(esri, district):
    assert {each["name"]: each["id"] for each in esri.json()["layers"]} == LAYERS
    assert esri.client.get("/arcgis/rest/services").json()["services"][0]["name"] == "assetdb"
    layers = esri.json("/layers", f="pjson")["layers"]
    assert layers == [esri.json(f"/{number}/") for number in range(4)]
    assert [layers[0]["extent"][side] for side in ("xmin", "ymin", "xmax", "ymax")] == [-122, 26, -80, 38]
    listed = {each["name"]: each for each in layers[0]["fields"]}
    assert (listed["height_m"]["alias"], listed["pending"]["alias"]) == ("Height (m)", "Awaits reassessment")
    assert {"code": "near_end", "name": "Near or past end"} in listed["status"]["domain"]["codedValues"]
    for layer in layers:
        renderer = layer["drawingInfo"]["renderer"]
        symbols = {each["value"]: each["symbol"] for each in renderer["uniqueValueInfos"]}
        assert (renderer["field1"], tuple(symbols)) == ("status", tuple(WORST_FIRST))
        assert len({(each["style"], each.get("width")) for each in symbols.values()}) == len(WORST_FIRST)
        assert renderer["visualVariables"][0]["field"] == "pending"


def test_no_text_can_be_longer_than_its_field_says():
    for layer in DEFINED.values():
        texts = [each for each in fields.of(layer).values() if each.type == "string" and not each.choices]
        query = visible_rows(EVERYONE, layer).query
        for each in texts:
            most = query.resolve_ref(each.source).output_field.max_length or 10**9
            assert most <= fields.definition(each)["length"], each.name


@pytest.mark.parametrize(
    "order", ["", "OBJECTID DESC", " status desc , remaining_life_yr", "name ASC,flagged"]
)
def test_pages_hold_each_feature_once_and_only_the_last_says_that_it_is_the_last(esri, varied, order):
    whole = esri.rows(orderByFields=order)
    pages = [
        esri.query(outFields="*", orderByFields=order, resultOffset=offset, resultRecordCount=10)
        for offset in range(0, 50, 10)
    ]
    assert [each["attributes"] for page in pages for each in page["features"]] == whole
    assert [page["exceededTransferLimit"] for page in pages] == [True, True, True, False, False]
    ids = esri.query(orderByFields=order, returnIdsOnly="true")["objectIds"]
    assert (ids, len(set(ids))) == ([row["OBJECTID"] for row in whole], 40)


def test_an_order_puts_nulls_last_in_either_direction_and_needs_no_field_to_be_sent(esri, varied):
    rows = esri.rows()
    for direction, sign in (("ASC", 1), ("DESC", -1)):
        expected = sorted(rows, key=lambda row: (row["height_m"] is None, sign * (row["height_m"] or 0)))
        sent = esri.codes(orderByFields=f"height_m {direction}", outFields="wall")
        assert sent == [row["wall"] for row in expected]
    assert esri.rows(orderByFields="district")[-1]["district"] is None


def test_a_page_has_a_limit_but_ids_and_counts_have_none(esri, varied, monkeypatch):
    monkeypatch.setattr("apps.gis.esri.question.MAX_RECORD_COUNT", 7)
    assert [len(esri.rows(**query)) for query in ({}, {"resultRecordCount": 99})] == [7, 7]
    assert [len(esri.rows(maxRecordCountFactor=factor)) for factor in (2, 9)] == [14, 35]
    assert esri.query(f="geojson")["properties"]["exceededTransferLimit"] is True
    withheld = esri.query(returnExceededLimitFeatures="false")
    assert (withheld["features"], withheld["exceededTransferLimit"]) == ([], True)
    ids = esri.query(returnIdsOnly="true")["objectIds"]
    assert len(ids) == esri.query(returnCountOnly="true")["count"] == 40
    assert esri.query(returnIdsOnly="true", resultOffset=38)["objectIds"] == ids[38:]
    assert esri.codes(objectIds=f"{ids[3]}") == ["W3"]
    assert esri.codes(objectIds=f"{ids[3]}, {ids[1]},{ids[2]},-1", where="wall <> 'W2'") == ["W1", "W3"]


def test_only_the_fields_that_are_asked_for_are_sent(esri, district):
    sent = esri.query(outFields="STATUS, wall", returnGeometry="false", outSR=102100, where="wall='BAD'")
    assert sent["features"] == [{"attributes": {"status": "critical", "wall": "BAD"}}]
    assert [each["name"] for each in sent["fields"]] == ["status", "wall"]
    assert list(esri.query()["features"][0]["attributes"]) == ["OBJECTID"]
    assert len(esri.query(where="1=0", outFields="*")["fields"]) == len(esri.json("/0")["fields"])


@pytest.mark.parametrize(
    ("layer", "keys"), [(0, []), (0, ["district", "flagged"]), (0, ["wall"]), (3, ["pending"])]
)
def test_grouped_statistics_agree_with_pythons(esri, varied, layer, keys):
    oracles = {"count": len, "sum": sum, "min": min, "max": max, "avg": statistics.mean}
    oracles |= {"var": statistics.variance, "stddev": statistics.stdev}
    least = {"count": 0, "var": 2, "stddev": 2}
    groups = defaultdict(list)
    for row in esri.rows(layer, where="status <> 'watch'"):
        groups[tuple(row[key] for key in keys)].append(row)
    asked = [statistic(name, "remaining_life_yr", name) for name in oracles]
    asked += [statistic("COUNT", "*", "All rows"), statistic("sum", "pending", "waiting")]
    asked += [statistic("max", "last_reading_on", "latest")]
    sent = esri.rows(
        layer, outStatistics=asked, groupByFieldsForStatistics=",".join(keys), where="status <> 'watch'"
    )
    assert len(sent) == len(groups) > 0
    for row in sent:
        group = groups[tuple(row[key] for key in keys)]
        lives = [each["remaining_life_yr"] for each in group if each["remaining_life_yr"] is not None]
        for name, oracle in oracles.items():
            assert row[name] == (pytest.approx(oracle(lives)) if len(lives) >= least.get(name, 1) else None)
        assert (row["All rows"], row["waiting"]) == (len(group), sum(each["pending"] for each in group))
        assert row["latest"] == max(filter(None, (each["last_reading_on"] for each in group)), default=None)


def test_groups_and_distinct_values_can_be_ordered_paged_and_counted(esri, varied):
    by_status = {"outStatistics": [statistic("count", "OBJECTID")], "groupByFieldsForStatistics": "status"}
    rows = esri.rows(**by_status, orderByFields="value DESC")
    assert [row["value"] for row in rows] == sorted((row["value"] for row in rows), reverse=True)
    assert esri.rows(**by_status, orderByFields="COUNT(OBJECTID) DESC", resultOffset=1) == rows[1:]
    assert esri.query(**by_status, resultRecordCount=1, f="geojson")["exceededTransferLimit"] is True
    assert esri.rows(
        outStatistics=[statistic("count", "1"), statistic("avg", "height_m", "h")], where="1=0"
    ) == [{"value": 0, "h": None}]
    distinct = {"returnDistinctValues": "true", "outFields": "district"}
    assert [row["district"] for row in esri.rows(**distinct, orderByFields="district DESC")] == [
        "2",
        "1",
        None,
    ]
    assert esri.query(**distinct, returnCountOnly="true") == {"count": 3}


def test_a_post_and_a_full_form_of_blanks_and_defaults_give_what_a_get_does(esri, district):
    query = {"where": "flagged = 1", "outFields": "*", "f": "json"}
    idle = {"objectIds": "", "time": "", "geometry": "", "geometryType": "esriGeometryEnvelope", "token": ""}
    idle |= {
        "distance": "0.0",
        "units": "esriSRUnit_Meter",
        "returnZ": "False",
        "sqlFormat": "none",
        "_ts": 1,
    }
    idle |= {"returnCentroid": "false", "resultType": "tile", "cacheHint": "true", "outStatistics": "[]"}
    address, form = f"{SERVICE}/0/query", "application/x-www-form-urlencoded"
    answers = [
        esri.client.post(address, urlencode(query | idle), content_type=form),
        esri.client.post(f"{address}?F=json", {"WHERE": "flagged = 1", "outfields": "*"}),
    ]
    assert [each.json() for each in answers] == [esri.query(**query)] * 2
    assert esri.codes(**query) == ["BAD"]
    unread = [
        esri.client.post(address, query, content_type="application/json"),
        esri.client.post(f"{address}?where=1%3D1", query),
        esri.client.post(address, "a=1&" * 10_001, content_type=form),
    ]
    assert [each.json()["error"]["code"] for each in unread] == [400] * 3


def test_what_is_not_supported_is_refused_and_never_ignored(esri):
    bare_walls(A=(1, 2))
    count = [statistic("count", "OBJECTID")]
    causes = [
        ({"time": "0,1"}, "“time” is not supported"),
        ({"distance": 5}, "“distance”"),
        ({"havingClause": "COUNT(wall) > 1"}, "“havingclause”"),
        ({"quantizationParameters": {"mode": "view"}}, "not supported"),
        ({"returnCentroid": "true"}, "not supported"),
        ({"callback": "x"}, "not supported"),
        ({"status": "good"}, "“status” is not supported"),
        ({"f": "pbf"}, "use one of json, pjson, geojson"),
        ({"spatialRel": "esriSpatialRelTouches"}, "spatialRel"),
        ({"outFields": "wall,owner"}, "“owner”"),
        ({"outFields": "*,owner"}, "“owner”"),
        ({"orderByFields": "wall; DROP"}, "not a field"),
        ({"resultOffset": -1}, "whole number"),
        ({"objectIds": "1,x"}, "whole numbers"),
        ({"returnGeometry": "maybe"}, "true or false"),
        ({"outSR": 2226}, "on offer: EPSG:4326, EPSG:3857"),
        ({"outSR": {"wkt": "GEOGCS[]"}}, "well-known id"),
        ({"outStatistics": "[{"}, "not valid JSON"),
        ({"outStatistics": [1]}, "not a statistic"),
        ({"outStatistics": [statistic("percentile_cont", "height_m")]}, "statisticType"),
        ({"outStatistics": [statistic("sum", "name")]}, "not a number"),
        ({"outStatistics": [statistic("sum", "height_m * 2")]}, "not a field"),
        ({"outStatistics": [statistic("count", "wall", 'a" FROM x')]}, "letters"),
        ({"outStatistics": count * 2}, "one name to two"),
        ({"outStatistics": count, "orderByFields": "wall"}, "not among"),
        ({"outStatistics": count, "returnIdsOnly": "true"}, "no ids"),
        ({"groupByFieldsForStatistics": "status"}, "needs outStatistics"),
    ]
    for query, cause in causes:
        assert cause in esri.refusal(**query), query
    paths = {"/0/applyEdits": 400, "/query": 400, "/0/queryRelatedRecords": 400, "/4": 404, "/0/999999": 404}
    assert {path: esri.client.post(SERVICE + path).json()["error"]["code"] for path in paths} == paths
    assert esri.get("/0", layerDefs="x").json()["error"]["code"] == 400
    assert esri.client.delete(f"{SERVICE}/0/1").status_code == 405
