import base64

import pytest
from django.test import Client
from django.utils import timezone

from apps.core.models import Token
from apps.core.schema.records import TABLES
from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from tests import build

ROUTES = [name.replace("_", "-") for name in TABLES]
READING = {"project": "P1", "wall": "W1", "point": "T", "element": "E1", "method": "lpr", "rate_um_yr": 2}
READING["measured_on"] = str(build.years_ago(1))


def test_a_record_is_created_read_changed_and_deleted_by_its_codes(api, wall):
    created = api.send("post", "ndt-results/", READING | {"rate_um_yr": "1 mpy"})
    assert created.status_code == 201
    assert created.json().items() >= (READING | {"rate_um_yr": 25.4, "reading": 1, "operator": None}).items()
    path = f"ndt-results/{created.json()['id']}/"
    assert api.send("patch", path, {"operator": "crew 2"}).json()["rate_um_yr"] == 25.4
    assert api.send("delete", path).status_code == 204
    assert api.get(path).status_code == 404
    history = api.rows(f"{path}history/")
    assert [(row["action"], row["user"], row["via"]) for row in history] == [
        (action, api.user.username, "API") for action in ("created", "changed", "deleted")
    ]
    assert history[1]["fields"] == {"operator": {"before": None, "after": "crew 2"}}


def test_what_is_read_can_be_put_back_unchanged(api, wall):
    build.reading(
        wall, rate_um_yr=None, measured_resistance_ohm=60, soil_resistance_ohm=15, measured_at="9:30"
    )
    build.loss(wall)
    build.fill_other_tables(wall)
    rows = [(route, row) for route in ROUTES for row in api.rows(f"{route}/")]
    assert {route for route, _ in rows} == set(ROUTES)
    for route, row in rows:
        assert api.send("put", f"{route}/{row['id']}/", row).json() == row


@pytest.mark.parametrize(
    ("change", "field", "quoted"),
    [
        ({"rate_um_yr": -1}, "rate_um_yr", "-1"),
        ({"rate_um_yr": "NaN"}, "rate_um_yr", "NaN"),
        ({"measured_on": "1950-01-01"}, "measured_on", "1950-01-01"),
        ({"element": "E9"}, "element", "E9"),
        ({"rate": 3}, "rate", "3"),
        ({"rate_um_yr": float("inf")}, "detail", 'rate_um_yr": Infinity'),
    ],
)
def test_bad_input_names_the_field_and_the_value_and_stores_nothing(api, wall, change, field, quoted):
    response = api.send("post", "ndt-results/", READING | change)
    assert response.status_code == 400
    assert quoted in str(response.json()[field])
    assert not NdtResult.objects.exists()


def test_a_parent_with_records_under_it_is_not_deleted(api, wall):
    response = api.send("delete", f"walls/{wall.pk}/")
    assert (response.status_code, Wall.objects.count()) == (409, 1)
    assert "observation points" in response.json()["detail"]


def test_if_match_stops_a_write_over_someone_elses(api, wall):
    path = f"walls/{wall.pk}/"
    tag = api.get(path)["ETag"]
    assert api.send("patch", path, {"name": "first"}, **{"If-Match": tag}).status_code == 200
    for method in ("patch", "put", "delete"):
        assert api.send(method, path, {"name": "second"}, **{"If-Match": tag}).status_code == 412
    assert Wall.objects.get().name == "first"


def test_paging_keeps_its_filter_and_survives_writes(api):
    walls = [Wall.objects.create(project=build.project(), code=f"W{n}", kind="mse") for n in range(5)]
    page = api.get("walls/", limit=2, kind="mse").json()
    walls[0].delete()
    Wall.objects.create(project=build.project(), code="other", kind="gravity")
    seen = page["results"]
    while page["next"]:
        page = api.client.get(page["next"]).json()
        seen += page["results"]
    assert [row["wall"] for row in seen] == [f"W{n}" for n in range(5)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("project=P2", ["C"]),
        ("kind=mse&kind=gravity", ["A", "B"]),
        ("height_m__gte=5", ["B"]),
        ("marine=false", ["A"]),
        ("kind__isnull=true", ["C"]),
        ("built__lte=1989", ["A", "B"]),
        ("built__gte=1989-09-01", ["A"]),
    ],
)
def test_filters(api, query, expected):
    Wall.objects.create(project=build.project(), code="A", kind="mse", height_m=3, marine=False, built="1989")
    Wall.objects.create(project=build.project(), code="B", kind="gravity", height_m=5, built="1989-06-01")
    Wall.objects.create(project=build.project("P2"), code="C")
    assert [row["wall"] for row in api.rows(f"walls/?{query}")] == expected


@pytest.mark.parametrize(
    "query",
    [
        "colour=red",
        "kind=wooden",
        "kind=",
        "height_m=nan",
        "marine=maybe",
        "built=x",
        "limit=0",
        "cursor=x",
        "name=%00",
    ],
)
def test_a_filter_that_cannot_be_applied_is_a_400(api, query):
    response = api.get(f"walls/?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.partition("=")[0]])


@pytest.mark.parametrize("route", [*ROUTES, "assessments", "past-assessments", "flags"])
def test_a_list_takes_two_queries_and_refuses_an_unknown_filter(api, wall, route, django_assert_num_queries):
    build.loss(wall)
    build.assessed(wall)
    with django_assert_num_queries(2):
        api.rows(f"{route}/")
    assert api.get(f"{route}/", nonsense=1).status_code == 400


@pytest.mark.parametrize("path", ["", "walls/", "flags/", "schema/", "calc/lpr/"])
def test_a_stranger_is_challenged(db, path):
    response = Client().get(f"/api/v1/{path}")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, 'Bearer realm="assetdb"')


def test_a_token_is_stored_as_a_hash_and_also_works_as_a_basic_password(api):
    assert api.secret not in str(list(Token.objects.values()))
    basic = base64.b64encode(f"anyone:{api.secret}".encode()).decode()
    assert Client().get("/api/v1/walls/", headers={"Authorization": f"Basic {basic}"}).status_code == 200


def test_an_expired_or_revoked_token_or_one_of_an_inactive_user_is_refused(db):
    for dead in (
        build.Api(build.user(), expires_on=build.years_ago(1)),
        build.Api(build.user(), revoked_at=timezone.now()),
        build.Api(build.user(is_active=False)),
    ):
        assert dead.get("walls/").status_code == 401


def test_a_read_only_token_reads_and_calculates_but_never_writes(wall):
    reader = build.Api(build.user("admin"), read_only=True)
    assert len(reader.rows("walls/")) == 1
    assert (
        reader.send("post", "calc/metal-loss/", {"model": "aashto", "age_yr": 75}).json()["steel_loss_um"]
        == 708
    )
    assert reader.send("post", "ndt-results/", READING).status_code == 403


@pytest.mark.parametrize(
    ("role", "statuses"),
    [
        ("viewer", [403, 403, 403, 403]),
        ("inspector", [201, 400, 403, 403]),
        ("engineer", [201, 200, 200, 204]),
    ],
)
def test_each_role_writes_only_what_it_may(wall, role, statuses):
    client, path = build.Api(build.user(role)), f"ndt-results/{build.reading(wall).pk}/"
    responses = [
        client.send("post", "ndt-results/", READING),
        client.send("patch", path, {"excluded_reason": "loose lead"}),
        client.send("patch", f"walls/{wall.pk}/", {"name": "North"}),
        client.send("delete", path),
    ]
    assert [response.status_code for response in responses] == statuses


def test_an_outsider_neither_sees_a_project_nor_moves_a_record_into_it(wall):
    outsider = build.Api(build.user("admin", ["P2"]))
    own = Wall.objects.create(project=build.project("P2"), code="own")
    assert [row["wall"] for row in outsider.rows("walls/")] == ["own"]
    assert outsider.get(f"walls/{wall.pk}/").status_code == 404
    assert outsider.get(f"walls/{wall.pk}/history/").status_code == 404
    assert outsider.send("post", "ndt-results/", READING).status_code == 400
    assert outsider.send("patch", f"walls/{own.pk}/", {"project": "P1"}).status_code == 400
    assert outsider.send("post", "projects/", {"project": "P3"}).status_code == 403


def test_a_calculator_takes_a_list_and_names_a_bad_case(api):
    case = {"metal": "plain", "fill": "good", "allowance_um": 708, "age_yr": 40}
    assert api.send("post", "calc/service-life/", [case]).json()[0]["p_exceeded"] == pytest.approx(
        0.6554, abs=1e-3
    )
    refused = api.send("post", "calc/service-life/", [case, case | {"age_yr": -4}])
    assert refused.status_code == 400
    assert all(word in refused.json()["detail"] for word in ("Case 2", "age_yr", "-4"))
    assert "limit of 200" in api.send("post", "calc/service-life/", [case] * 201).json()["detail"]


@pytest.mark.standalone
def test_the_schema_is_valid_and_has_every_route(api):
    from drf_spectacular.drainage import GENERATOR_STATS
    from drf_spectacular.validation import validate_schema

    schema = api.get("schema/").json()
    validate_schema(schema)
    assert not GENERATOR_STATS  # no warnings
    assert {f"/api/v1/{route}/" for route in [*ROUTES, "flags", "calc/lpr"]} <= set(schema["paths"])
    assert schema["components"]["schemas"]["Wall"]["properties"]["height_m"]["maximum"] == 500


def test_a_time_filter_takes_any_offset(api, wall):
    build.loss(wall)
    build.assessed(wall)
    assert len(api.rows("flags/", opened_at__gte="2020-01-01T00:00:00-23:48")) == 1
