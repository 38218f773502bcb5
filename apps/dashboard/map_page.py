"""The full-page map, and the admin's choice of its base."""

from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.assessment.admin.walls import UNLOCATED
from apps.assessment.finding import asked
from apps.assessment.finding.pages import explains_bad_filters
from apps.assessment.finding.scope import visible_assessments
from apps.assessment.models import STATUSES
from apps.core import access
from apps.core.requests import StaffRequest
from apps.dashboard import maps
from apps.dashboard.models import MapSettings
from apps.dashboard.public_maps import PUBLIC_MAPS


@explains_bad_filters
def page(request: StaffRequest) -> HttpResponse:
    counts = visible_assessments(request, ()).aggregate(
        walls=Count("pk"), unlocated=Count("pk", filter=UNLOCATED)
    )
    wall_list = reverse("admin:inventory_wall_changelist")
    context = {
        "title": "Map",
        "is_fullwidth": "1",
        "map": maps.base(request.user),
        "statuses": STATUSES,
        "list_url": asked.link(wall_list, request.GET),
        "unlocated_url": asked.link(wall_list, request.GET, gap="location"),
        "query": asked.link("", request.GET),
        **counts,
    }
    if access.may(request.user, "change", MapSettings):
        context |= {"public_maps": PUBLIC_MAPS, "chosen": MapSettings.load()}
    return render(request, "dashboard/map.html", admin.site.each_context(request) | context)


def choose_base(request: HttpRequest) -> HttpResponse:
    """Turns a public base map on or off, for every user. The agency's own tile address stays on record."""
    if not access.may(request.user, "change", MapSettings):
        raise PermissionDenied
    if request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    name = request.POST.get("public_map")
    if name is None or name not in ("", *PUBLIC_MAPS):
        raise BadRequest("There is no such base map.")
    settings = MapSettings.load()
    settings.public_map = name
    settings.save()
    if name:
        messages.success(request, f"Every user's maps now show {PUBLIC_MAPS[name].label}.")
    else:
        messages.success(request, "The public base map is off.")
    return redirect(asked.link(reverse("map"), request.GET))
