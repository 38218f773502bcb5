"""The pages and rows of a list in the admin."""

import html
import re

import pytest

from apps.core.admin import paging
from apps.inventory.models import Project
from tests import build


@pytest.mark.parametrize("rows", [0, 3, 4, 5, 9])
def test_a_searchs_pages_hold_each_row_once_on_either_side_of_the_first_keys(db, monkeypatch, rows):
    monkeypatch.setattr(paging, "FIRST_KEYS", 4)
    Project.objects.bulk_create(Project(code=f"P{number}") for number in range(rows))
    projects = Project.objects.order_by("-code")
    paginator = paging.SearchPaginator(projects, 3)
    assert paginator.count == rows
    assert [row for page in paginator for row in page] == list(projects)


def test_a_rows_link_keeps_the_lists_filters_and_only_a_narrowed_list_offers_to_show_all(staff, wall):
    narrowed = staff.get("/admin/inventory/reinforcement/?kind__exact=strip&q=R1").text
    [link] = re.findall(r'href="(/admin/inventory/reinforcement/\d+/change/[^"]*)"', narrowed)
    assert html.unescape(link).endswith("/?_changelist_filters=kind__exact%3Dstrip%26q%3DR1")
    assert "Show all" in narrowed
    assert "Show all" not in staff.get("/admin/inventory/reinforcement/?o=1").text


def test_the_list_of_walls_says_when_one_was_rebuilt(staff):
    wall = build.wall(built="1996")
    wall.repairs.create(treatment="replace", extent_pct=100, completed_on="2020-05-01")
    build.assessed(wall)
    assert "1996, rebuilt 2020" in staff.get("/admin/inventory/wall/").text
