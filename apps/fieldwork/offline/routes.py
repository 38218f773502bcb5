"""What the app asks of the server. Each answer holds `"field_app": 1`, which nothing on the way would add."""

import re
from collections.abc import Mapping
from http import HTTPStatus

from django.core.exceptions import BadRequest
from django.db.models import Count
from django.http import JsonResponse
from django.middleware.csrf import get_token
from django.views.decorators.http import require_POST, require_safe

from apps.assessment.models import Assessment
from apps.core import access
from apps.core.audit.history import acting
from apps.core.costly import costly
from apps.core.requests import StaffRequest
from apps.core.schema.fields import is_id
from apps.fieldwork import search
from apps.fieldwork.offline import receiving, walls
from apps.fieldwork.visit import may_enter
from apps.inventory.models import Wall

MOST_TAKEN = 2000  # by one search
MOST_DESCRIBED = 100  # in one answer
VIA = "field app"  # in the history


@require_safe
def session(request: StaffRequest) -> JsonResponse:
    user = request.user
    about = {
        "id": user.pk,
        "name": user.full_name or user.username,
        "units": user.units,
        "may_enter": may_enter(user),
    }
    return _answer({"user": about, "csrf": get_token(request)})


@require_safe
def find(request: StaffRequest) -> JsonResponse:
    """The routes to choose from, and the ids of the walls that a route and some words name."""
    routed = access.visible(request.user, Wall).exclude(route="")
    routes = routed.values("route").annotate(walls=Count("pk")).order_by("route")
    rows = access.visible(request.user, Assessment).filter(search.naming(search.typed(request, "q")))
    if route := search.typed(request, "route"):
        rows = rows.filter(wall__route=route)
    ids = rows.order_by("pk").values_list("pk", flat=True)[:MOST_TAKEN]
    return _answer({"routes": list(routes), "count": rows.count(), "ids": list(ids)})


@require_safe
@costly()
def take_walls(request: StaffRequest) -> JsonResponse:
    """A wall that is gone, or that the user may no longer see, is left out."""
    ids = request.GET.getlist("id")
    if len(ids) > MOST_DESCRIBED or not all(map(is_id, ids)):
        raise BadRequest(f"Give at most {MOST_DESCRIBED} ids.")
    rows = access.visible(request.user, Assessment).filter(pk__in=[int(pk) for pk in ids])
    return _answer({"walls": walls.describe(rows, request.user.units)})


@require_POST
def send_visit(request: StaffRequest) -> JsonResponse:
    body = request.body  # before the turn, which a slow link would otherwise hold
    try:
        with costly(), acting(VIA, request.user):
            return _answer(receiving.receive(request.user, body))
    except receiving.Refused as refusal:
        return _answer({"errors": refusal.errors}, refusal.status)


@require_POST
def send_photo(request: StaffRequest) -> JsonResponse:
    visit_id, sha256, caption = (request.POST.get(name, "") for name in ("visit", "sha256", "caption"))
    files = request.FILES.getlist("file")
    if not (len(files) == 1 and sha256 and re.fullmatch(receiving.VISIT_ID, visit_id)):
        raise BadRequest("A photo needs its visit, its checksum and one file.")
    try:
        with costly(), acting(VIA, request.user):
            receiving.receive_photo(request.user, visit_id, files[0], sha256, caption)
    except receiving.Refused as refusal:
        return _answer({"errors": refusal.errors}, refusal.status)
    return _answer({})


def _answer(content: Mapping[str, object], status: HTTPStatus = HTTPStatus.OK) -> JsonResponse:
    return JsonResponse({"field_app": 1, **content}, status=status)
