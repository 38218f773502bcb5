import io
import logging

import pytest
from django.test import Client

from apps.core import costly
from apps.gis import logs
from tests import build
from tests.gis.esri.service import SERVICE, Esri, statistic
from tests.gis.service import configure, secret_of

pytestmark = pytest.mark.django_db
QUERY = f"{SERVICE}/0/query"


def test_a_user_of_some_projects_sees_only_those_in_every_kind_of_answer(esri, district):
    limited = Esri(build.user("viewer", ["P2"]))
    for layer, expected in enumerate((["FAR", "LOST"], [], ["FAR", "LOST"], ["P2"])):
        hidden = esri.rows(layer, where="project = 'P1'")[0]["OBJECTID"]
        for query in ({}, {"where": "1=0 OR project = 'P1' OR 2=2"}, {"orderByFields": "project"}):
            assert limited.codes(layer, **query) == expected
            assert len(limited.query(layer, returnIdsOnly="true", **query)["objectIds"]) == len(expected)
        assert limited.query(layer, returnCountOnly="true")["count"] == len(expected)
        assert limited.rows(layer, outStatistics=[statistic("count", "*")]) == [{"value": len(expected)}]
        assert {"project": "P1"} not in limited.rows(layer, outFields="project", returnDistinctValues="true")
        assert (
            limited.codes(layer, objectIds=hidden) == limited.codes(layer, geometry="-123,30,-100,40") == []
        )
        assert limited.get(f"/{layer}/{hidden}").json()["error"]["code"] == 404
    assert limited.json()["fullExtent"]["xmin"] == limited.json("/3")["extent"]["xmin"] == -80


def test_a_token_comes_in_the_address_the_form_or_either_header(district):
    secret = secret_of(build.user("viewer", ["P2"]), read_only=True)
    answers = [
        Client().get(QUERY, {"token": secret}),
        Client().get(QUERY, {"TOKEN": secret}),
        Client(enforce_csrf_checks=True).post(QUERY, {"token": secret}),
        Client().get(QUERY, headers={"X-Esri-Authorization": f"Bearer {secret}"}),
    ]
    assert [len(each.json()["features"]) for each in answers] == [2] * 4
    assert not any(secret.encode() in each.content for each in answers)


def test_a_missing_token_is_esris_499_and_a_bad_one_its_498_whatever_else_would_admit():
    missing = Esri().get("/0/query")
    assert (missing.status_code, missing.json()["error"]["code"]) == (401, 499)
    assert missing["WWW-Authenticate"].startswith("Basic")
    configure(anonymous_reading=True, public_walls="wall")
    assert Esri().get("/3").json()["error"]["code"] == 499
    for secret in ("wrong", secret_of(build.user())):  # the second may write
        for answer in (Esri().get("/0/query", token=secret), Client().post(QUERY, {"token": secret})):
            assert (answer.status_code, answer.json()["error"]["code"]) == (401, 498)


def test_a_token_reaches_no_log_even_in_a_traceback(monkeypatch):
    secret = secret_of(build.user(), read_only=True)
    handler = logging.StreamHandler(written := io.StringIO())
    monkeypatch.setattr(logging.getLogger(), "handlers", [handler])
    logs.hide_tokens()

    def fail(reader, *_):
        raise RuntimeError(f"{reader.request.get_full_path()} {reader.parameters()}")

    monkeypatch.setattr("apps.gis.esri.question.read", fail)
    client = Client(raise_request_exception=False)
    answers = [client.get(f"{QUERY}?f=json&Token={secret}"), client.post(QUERY, {"token": secret})]
    answers += [client.get(f"{QUERY}&token={secret[4:]}"), client.get(f"/elsewhere/token={secret[4:]}")]
    assert [each.status_code for each in answers] == [500, 500, 401, 404]
    assert f"RuntimeError: {QUERY}?f=json " in written.getvalue()
    assert (written.getvalue().count("[hidden]"), secret[4:] in written.getvalue()) == (4, False)


def test_the_public_cannot_reach_an_unticked_field_by_any_parameter(district):
    configure(anonymous_reading=True, public_walls="wall route", public_sites="geometry")
    public = Esri()
    assert {tuple(each) for each in public.query(outFields="*")["features"]} == {("attributes",)}
    assert list(public.rows()[0]) == ["OBJECTID", "wall", "route"]
    queries = [
        {"where": "status = 'critical'"},
        {"where": "EXTRACT(YEAR FROM last_reading_on) = 2020"},
        {"outFields": "status"},
        {"orderByFields": "status"},
        {"outStatistics": [statistic("max", "height_m")]},
        {"outStatistics": [statistic("count", "*")], "groupByFieldsForStatistics": "status"},
    ]
    assert all("not a field" in public.refusal(**query) for query in queries)
    for query in ({"geometry": "-123,30,-100,40"}, {"returnExtentOnly": "true"}):
        assert "no geometry" in public.refusal(**query)
    listed = public.json("/layers")
    assert [[each["name"] for each in listed[kind]] for kind in ("layers", "tables")] == [
        ["sites"],
        ["walls"],
    ]
    assert listed["layers"][0]["drawingInfo"]["renderer"]["type"] == "simple"
    assert "extent" not in listed["tables"][0]
    assert public.codes(orderByFields="wall") == ["BAD", "FAR", "GOOD", "LOST"]


def test_a_chosen_origin_may_post_from_a_browser():
    configure(cors_origins="https://maps.example.org")
    allowed = Client().options(QUERY, headers={"Origin": "https://maps.example.org"})
    assert "POST" in allowed["Access-Control-Allow-Methods"]
    assert "Access-Control-Allow-Origin" not in Client().post(
        QUERY, headers={"Origin": "https://example.org"}
    )


def test_statistics_and_changes_of_case_wait_their_turn_but_a_maps_tiles_do_not(esri, monkeypatch):
    monkeypatch.setattr(costly.CALCULATIONS, "most_held", 0)
    refused = esri.get("/0/query", outStatistics=[statistic("count", "*")]).json()["error"]
    assert (refused["code"], "busy" in refused["message"]) == (503, True)
    assert esri.get("/0/query", where="Upper(name) = 'A'").json()["error"]["code"] == 503
    assert esri.codes(geometry="0,0,1,1", where="flagged = 1") == []
