"""Walks every route as a stranger, a viewer and an admin of another project. A new route needs a rule."""

import re

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import get_resolver
from django.utils.regex_helper import normalize

from apps.backup import schema
from apps.core.schema.records import TABLES
from apps.core.schema.tracked import Settings
from apps.exchange.models import Import, SavedMatch, Scan
from apps.gis.layers import LAYERS
from tests import build

OPEN = "a stranger may open it"
ASKS = "any user may use it, and it stores no record"
GATED = "it shows or changes records, through the gate"
AGENCY = "it is for admins of all projects"
NOWHERE = "it leads to nothing"

TABLE = "|".join(name.replace("_", "-") for name in TABLES)
CHECK = "stability|result|condition|eurocode|bond-stress|anchor-checklist|echo|echo/file|sampling|trial"
PAGES = "(add/|history/|ID/(history/|delete/|change/|restore/)?)?"
RULES = {
    r"|admin/login/(sso/(done/)?)?": OPEN,
    r"admin/(login/code|login/set-up|sign-in)/": ASKS,
    r"field/worker.js": OPEN,
    r"field/(session/)?": ASKS,
    r"field/(find|walls|visits|photos)/|api/v1/photos/(ID/(file/)?)?": GATED,
    r"admin/(logout|password_change|password_change/done|jsi18n|search|preferences|APP_LABEL)/": ASKS,
    r"admin/(tables|settings|glossary)/": ASKS,
    r"api/v1/(|schema/|docs/|calc/[\w-]+/)": ASKS,
    r"admin/calculators/([\w-]+/)?": ASKS,
    r"ogc(|/conformance|/api|/api.html)": ASKS,
    r"admin/URL|admin/r/CONTENT_TYPE_ID/ID/|ogc/": NOWHERE,
    rf"admin/(core/(user|token)|\w+/\w+settings)/({PAGES}|ID/password/)": AGENCY,
    rf"admin/(inventory|monitoring|assessment|exchange)/\w+/{PAGES}": GATED,
    r"admin/(|autocomplete/|deleted/|field-sheet/|data-quality/|due/|work-plan/)": GATED,
    r"admin/export/(NAME.EXTENSION)?": GATED,
    r"admin/(find/|map/(lines/)?|lists/(walls|flags).EXTENSION)": GATED,
    r"admin/map/base/": AGENCY,
    rf"admin/planning/(treatment|expectedlife)/{PAGES}": AGENCY,
    rf"admin/planning/commitment/{PAGES}": GATED,
    r"admin/budgets/((plan|save|compare|costs|ID|ID/delete)/)?|api/v1/plan/": GATED,
    r"admin/(map/walls/|walls/ID/(summary/|location/|plots/PLOT.svg|report.pdf)?)": GATED,
    r"admin/exchange/import/ID/(match/|progress/|errors.csv|files/NUMBER/)": GATED,
    r"admin/(monitoring/photo/ID/WHICH|inventory/section/ID/levels)/": GATED,
    rf"(admin/checks|api/v1)/(rate-statistics|rate-calibration|({TABLE})/ID/({CHECK}))/": GATED,
    rf"api/v1/({TABLE}|assessments|past-assessments|flags)/(ID/(history/|acknowledge/)?)?": GATED,
    r"api/v1/doubts/(confirm/)?": GATED,
    r"(admin|api/v1)/rates/(learning/|adoption/|readings.EXTENSION)?": GATED,
    r"api/v1/(imports/(ID/(confirm/|file/|preview/)?)?|exports/TABLE.EXTENSION)": GATED,
    r"arcgis/rest/(info|services)": ASKS,
    r"arcgis/": NOWHERE,
    r"arcgis/rest/services/assetdb/FeatureServer(/layers|/NUMBER(/query|/ID)?)?": GATED,
    r"ogc/collections(/NAME(/items(/ID)?|/queryables|/feature-schema|/style.qml)?)?": GATED,
}
# Asked again with these, since a plain request does not reach the records.
QUERIES = {
    r"admin/autocomplete/": [
        f"app_label={model._meta.app_label}&model_name={model._meta.model_name}&field_name={name}"
        for model, page in admin.site._registry.items()
        for name in page.autocomplete_fields
        if model._meta.app_label != "core"
    ],
    r"arcgis/.*/query": ["outFields=*", "returnCountOnly=true&returnExtentOnly=true"],
    r"admin/budgets/plan/|api/v1/plan/": ["budget=1e6&unit_cost=1000&years=2", "scenario=ID"],
    r"admin/(field-sheet|due|work-plan)/": ["wall=ID", "project=ID"],
    r"admin/find/": ["q=wall"],
    r"admin/map/lines/": ["bbox=-180,-90,180,90"],
    r"field/walls/": ["id=ID"],
    r"admin/data-quality/": ["wall=ID", "project=ID", "table=walls&id=ID"],
    r"admin/(inventory|monitoring)/\w+/add/": ["project=ID&wall=ID&point=ID&element=ID&reinforcement=ID"],
    r"admin/(inventory|monitoring|assessment)/\w+/": ["q=HIDDEN"],
}
VARYING = re.compile(rb'\b[a-zA-Z0-9]{64}\b|"timeStamp":"[^"]+"|\d+\.\d+ seconds')  # CSRF tokens and clocks


def routes(patterns=None, above=""):
    """Each as a path, with its parameters in capitals."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        template, names = normalize(each.pattern.regex.pattern)[0]
        words = {name: "ID" if name in ("id", "pk", "object_id", "key") else name.upper() for name in names}
        words |= {"key": "PLOT"} if "plots" in template else {}
        path = above + template % words
        yield from routes(each.url_patterns, path) if hasattr(each, "url_patterns") else [path]


def rule_of(route):
    return next((rule for pattern, rule in RULES.items() if re.fullmatch(pattern, route)), None)


def addresses(route, pk):
    paths = [route]
    for pattern, queries in QUERIES.items():
        paths += [f"{route}?{query}" for query in queries if re.fullmatch(pattern, route)]
    tables = [*TABLES, "assessments", "flags"]
    choices = {"NAME": LAYERS if route.startswith("ogc") else tables, "TABLE": tables, "ID": [pk]}
    choices |= {"EXTENSION": ["csv"], "NUMBER": [0], "APP_LABEL": ["inventory"], "CONTENT_TYPE_ID": [1]}
    choices |= {"PLOT": [f"share-{pk}"], "WHICH": ["picture", "thumbnail", "original"]}
    for word, values in choices.items():
        found = re.compile(rf"\b{word}\b")
        paths = dict.fromkeys(found.sub(str(value), path) for path in paths for value in values)
    return [f"/{path}" for path in paths]


def ask(client, method, address):
    if address == "/admin/logout/":
        method = "get"
    response = getattr(client, method)(address)
    assert response.status_code < 500, address
    return response.status_code, VARYING.sub(b"", response.getvalue())


def fill_project(code, owner):
    line = f"LINESTRING (-12{len(code)} 39, -12{len(code)}.1 39.1)"
    wall = build.wall(f"{code}-wall", code, name=code, district=code, line=line, face_area_m2=9999)
    build.fill_other_tables(wall)
    wall.points.update(latitude=39, longitude=-120 - len(code))
    Scan.objects.create(
        result=build.reading(wall), name=code, potentials_v=[-0.01, 0, 0.01], currents_a=[-1, 0, 1]
    )
    build.loss(wall)
    file = SimpleUploadedFile("walls.csv", f"project,wall\n{code},{code}-imported\n".encode())
    build.Api(owner).client.post("/api/v1/imports/", {"file": file, "confirm": "true"})
    SavedMatch.objects.create(user=owner, name=code, options={})
    assert Import.objects.filter(user=owner, state="done").exists()
    build.assessed(wall)


def next_id_everywhere():
    """So that one id names the next record of every table."""
    models = [m for m in apps.get_models() if m._meta.auto_field and not issubclass(m, Settings)]
    last = max(map(schema.last_id, models)) + 1000
    for model in models:
        schema.set_last_id(model, last)
    return last + 1


def everything_stored():
    models = [m for m in apps.get_models() if not m._meta.db_table.startswith(schema.NOT_BACKED_UP)]
    return {model: list(model._base_manager.order_by("pk").values_list()) for model in models}


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert [route for route in routes() if not rule_of(route)] == []
    assert [pattern for pattern in RULES if not any(re.fullmatch(pattern, route) for route in routes())] == []


@pytest.fixture
def hidden_id(db):
    pk = next_id_everywhere()
    fill_project("HIDDEN", build.user("engineer", ["HIDDEN"]))
    return pk


def test_a_stranger_gets_nothing(hidden_id):
    stranger = Client()
    for route in (route for route in routes() if rule_of(route) != OPEN):
        for address in addresses(route, hidden_id):
            for response in (stranger.get(address), stranger.post(address)):
                to_sign_in = response.headers.get("Location", "").startswith("/admin/login/")
                refused = response.status_code in (401, 405) or (address, response.status_code) == (
                    "/admin/logout/",
                    302,
                )
                assert to_sign_in or refused, address


@pytest.mark.standalone  # a role is checked before any query
def test_a_viewer_changes_nothing_and_sees_nothing_of_the_agencys_own(hidden_id):
    viewer = build.signed_in(build.user("viewer"))
    before = everything_stored()
    for route in routes():
        for address in addresses(route, hidden_id)[:1]:
            if rule_of(route) == AGENCY:
                page = viewer.get(address, follow=True)
                assert page.status_code in (403, 404) or page.request["PATH_INFO"] == "/admin/", address
            for method in ("post", "put", "patch", "delete") if route.startswith("api") else ("post",):
                status, _ = ask(viewer, method, address)
                if rule_of(route) == GATED and route.startswith("api"):
                    assert status in (403, 405), (method, address)
    assert everything_stored() == before


def test_nothing_that_an_outsider_is_told_depends_on_another_project(db):
    """Every answer is the same before and after it exists: counts, extents, choices and errors too."""
    person = build.user("admin", ["OWN"])
    fill_project("OWN", person)
    owner, pk = build.user("engineer"), next_id_everywhere()
    outsider = build.signed_in(person)
    gated = [route for route in routes() if rule_of(route) in (GATED, AGENCY)]
    asked = [("get", address) for route in gated for address in addresses(route, pk)]
    asked += [
        (method, address)
        for route in gated
        if "ID" in route
        for method in (("post", "patch", "delete") if route.startswith("api") else ("post",))
        for address in addresses(route, pk)
    ]

    def answers():
        found = {}
        for question in asked:
            outsider.cookies.pop("messages", None)
            found[question] = ask(outsider, *question)
        return found

    before = answers()
    fill_project("HIDDEN", owner)
    stored = everything_stored()
    after = answers()
    assert [question for question in asked if before[question] != after[question]] == []
    assert everything_stored() == stored

    # The same questions do reach that project for someone who may see it.
    insider = build.signed_in(build.user("admin"))
    expected = [
        "/admin/due/",
        "/admin/export/walls.csv",
        "/api/v1/flags/",
        "/ogc/collections/wall_lines/items",
    ]
    expected += [f"/api/v1/imports/{pk}/file/", f"/admin/monitoring/photo/{pk}/change/"]
    expected += [f"/api/v1/{table.replace('_', '-')}/{pk}/" for table in TABLES]
    for address in expected:
        assert ("get", address) in asked and b"HIDDEN" in ask(insider, "get", address)[1], address
    assert insider.get(f"/admin/walls/{pk}/plots/share-{pk}.svg").status_code == 200
