import html
import re

import pytest
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.dashboard.models import MapSettings
from apps.inventory.models import Wall
from apps.monitoring.models import Inspection
from tests import build

COUNTED = re.compile(r'<a [^>]*href="([^"]+)"[^>]*data-count>(.*?)</a>', re.S)


@pytest.fixture
def district(db):
    for number, age_yr in enumerate((5, 20, 21, 50, 65, 80)):
        build.wall(f"W{number}", age_yr=age_yr, latitude=39 + number / 10, longitude=-123)
    build.wall("CRITICAL", age_yr=40, resistivity_ohm_cm=500)
    build.wall("UNDATED", built="")
    build.wall("SECRET", "P2", age_yr=40, resistivity_ohm_cm=500, latitude=1, longitude=2)
    Wall.objects.create(project=build.project(), code="GRAVITY", kind="gravity")
    build.assessed(build.wall("YOUNG", age_yr=1, resistivity_ohm_cm=20_000))
    build.reading(Wall.objects.get(code="W1"))


def numbers(client):
    """Each number on Home, by the address that it leads to."""
    links = COUNTED.findall(client.get("/admin/").text)
    return {
        html.unescape(url): int(re.search(r"\d+", re.sub("<[^>]+>", " ", text))[0]) for url, text in links
    }


def rows_at(client, url):
    context = client.get(url).context
    return context["cl"].result_count if "cl" in context else context["page"].paginator.count


@pytest.mark.parametrize(("projects", "walls"), [(None, 11), (["P1"], 10)])
def test_every_number_on_home_leads_to_a_list_of_that_many_rows(district, projects, walls):
    client = build.signed_in(build.user("viewer", projects))
    found = numbers(client)
    assert found == {url: rows_at(client, url) for url in found}
    assert (found["/admin/inventory/wall/"], found["/admin/inventory/wall/?gap=pending"]) == (walls, 1)
    for partition in ("?ends=", "?status="):
        assert sum(number for url, number in found.items() if partition in url) == walls


def test_an_urgent_finding_comes_before_walls_that_are_only_forecast_to_be_critical(district):
    gravity = Wall.objects.get(code="GRAVITY")
    Inspection.objects.create(wall=gravity, inspected_on=build.years_ago(1), movement="severe")
    build.assessed(gravity)
    client = build.signed_in(build.user("viewer", ["P1"]))
    listed = client.get("/admin/assessment/flag/").context["cl"].result_list
    for flags in (client.get("/admin/").context["flags"], listed):
        assert [flag.wall.code for flag in flags] == ["GRAVITY", "CRITICAL", "W5", "W4", "W3"]


def test_the_map_holds_the_users_located_walls_and_marks_the_pending(district):
    given = build.signed_in(build.user("viewer", ["P1"])).get("/admin/map/walls/").json()
    columns = zip(*(given[name] for name in ("id", "status", "pending", "latitude")), strict=True)
    found = {pk: (given["statuses"][status], pending, y) for pk, status, pending, y in columns}
    assert found == {
        wall.pk: (wall.assessment.status, wall.code == "W1", wall.latitude)
        for wall in Wall.objects.filter(code__startswith="W")
    }
    assert Client().get("/admin/map/walls/").url.startswith("/admin/login/")


def test_an_empty_installation_shows_how_to_begin(staff):
    assert "Import a spreadsheet" in staff.get("/admin/").text
    assert "An engineer can add them" in build.signed_in(build.user("viewer")).get("/admin/").text
    assert staff.get("/admin/map/walls/").json()["id"] == []


@pytest.mark.parametrize(
    "address",
    ["tiles.example.org/{z}/{x}/{y}", "https://example.org/{z}/{x}", "https://a.org/{z}/{x}/{y}/{key}"],
)
def test_a_tile_address_that_cannot_work_is_refused(db, address):
    with pytest.raises(ValidationError, match="tile_url"):
        MapSettings(pk=1, tile_url=address).save()


@pytest.mark.parametrize(
    ("path", "queries"),
    [
        ("", 12),
        ("map/walls/", 3),
        ("inventory/wall/", 8),
        ("assessment/flag/", 8),
        ("monitoring/ndtresult/", 8),
    ],
)
def test_home_and_the_lists_take_a_fixed_number_of_queries(district, staff, path, queries):
    with CaptureQueriesContext(connection) as made:
        assert staff.get(f"/admin/{path}").status_code == 200
    assert len(made) == queries


@pytest.mark.parametrize("role", ["viewer", "inspector", "engineer", "admin"])
def test_the_navigation_offers_a_role_every_table_that_it_may_open_and_no_other(wall, role):
    person = build.user(role)
    client = build.signed_in(person)
    groups = client.get("/admin/").context["sidebar_navigation"]
    offered = {item["link"] for group in groups for item in group["items"]}
    assert len(offered) <= 17
    for page in ("/admin/tables/", "/admin/settings/"):
        assert page in offered
        offered |= {
            entry.link for entries in client.get(page).context["groups"].values() for entry in entries
        }
    assert [link for link in offered if client.get(link, follow=True).status_code != 200] == []
    tables = {
        f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        for model in admin.site._registry
        if person.has_perm(f"{model._meta.app_label}.view_{model._meta.model_name}")
    }
    assert tables - offered == set()


@pytest.mark.parametrize(
    ("path", "title"),
    [
        ("", "Home"),
        ("walls/{}/", "Walls"),
        ("map/", "Map"),
        ("monitoring/ndtresult/add/", "Tables"),
        ("core/user/", "Settings"),
    ],
)
def test_the_menu_marks_the_entry_that_a_page_lies_under(staff, wall, path, title):
    groups = staff.get(f"/admin/{path.format(wall.pk)}").context["sidebar_navigation"]
    assert [item["title"] for group in groups for item in group["items"] if item["active"]] == [title]


def test_a_long_list_keeps_its_order_across_pages_for_one_query_more(staff):
    project = build.project()
    Wall.objects.bulk_create(Wall(project=project, code=f"{number * 37 % 120:03}") for number in range(120))
    with CaptureQueriesContext(connection) as made:
        listed = staff.get("/admin/inventory/wall/?p=2").context["cl"].result_list
    assert ([wall.code for wall in listed], len(made)) == ([f"{n:03}" for n in range(50, 100)], 9)


def test_home_carries_the_caveats_of_the_users_projects(staff, wall):
    wall.project.caveat = "Invented data."
    wall.project.save()
    build.wall("W2", "P2")
    assert "P1:</strong> Invented data." in staff.get("/admin/").text
    assert "caveat" not in build.signed_in(build.user(projects=["P2"])).get("/admin/").text
