"""The pages that list the tables and the settings, and the search that Ctrl+K opens."""

from urllib.parse import urlencode

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from apps.assessment.finding import places, search
from apps.core import access
from apps.core.access import Visitor
from apps.inventory.models import Wall
from config import navigation
from config.navigation import Entry

WALLS_SHOWN = 8
PAGES_SHOWN = 4
MOST_CHARACTERS = 200


def index(request: HttpRequest, entry: Entry) -> HttpResponse:
    context = {
        "title": entry.title,
        "groups": navigation.offered(request.user, navigation.ONE_STEP_DOWN[entry]),
    }
    return render(request, "menu/index.html", admin.site.each_context(request) | context)


def find(request: HttpRequest) -> HttpResponse:
    """The part of the search box that lies under what is typed."""
    text = request.GET.get("q", "").strip()[:MOST_CHARACTERS]
    if not text:
        return HttpResponse()
    walls = access.visible(request.user, Wall)
    # Keys first, as whole rows are slow to sort. One more than is shown tells whether there are others.
    keys = list(search.best_first(walls, text).values_list("pk", flat=True)[: WALLS_SHOWN + 1])
    by_key = walls.select_related("project", "assessment").in_bulk(keys[:WALLS_SHOWN])
    found = [by_key[key] for key in keys if key in by_key]
    context = {
        "walls": [(wall, places.place_label(wall.route, wall.milepost)) for wall in found],
        "has_more": len(keys) > WALLS_SHOWN,
        "list_url": f"{navigation.WALLS.link}?{urlencode({'q': text})}",
        "pages": _pages_like(request.user, text)[:PAGES_SHOWN],
        "text": text,
    }
    return render(request, "menu/found.html", context)


def _pages_like(user: Visitor, text: str) -> list[Entry]:
    """Those with a word that starts as each typed one does."""
    typed = places.words(text)
    found = []
    for groups in (navigation.TASKS, *navigation.ONE_STEP_DOWN.values()):
        for entry in navigation.entries_of(navigation.offered(user, groups)):
            title = " " + " ".join(places.words(entry.title))
            if typed and all(f" {word}" in title for word in typed):
                found.append(entry)
    return found


staff = admin.site.admin_view

urlpatterns = [
    path("admin/find/", staff(find), name="menu-find"),
    path("admin/tables/", staff(index), {"entry": navigation.TABLES_PAGE}, name="menu-tables"),
    path("admin/settings/", staff(index), {"entry": navigation.SETTINGS_PAGE}, name="menu-settings"),
]
