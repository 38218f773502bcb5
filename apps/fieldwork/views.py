from collections import Counter

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import F
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone

from apps.assessment.models import Assessment
from apps.core import access
from apps.core.admin.base import SYSTEMS
from apps.core.admin.lookups import visible_or_404
from apps.core.requests import StaffRequest
from apps.fieldwork import columns, grid, search
from apps.fieldwork.visit import WRITTEN, Visit, assess_now, may_enter
from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from assetdb import words

MOST_LISTED = 30


def field_sheet(request: StaffRequest) -> HttpResponse:
    if not may_enter(request.user):
        raise PermissionDenied
    if not request.GET.get("wall"):
        return _page(request, "walls", _walls_to_choose(request))
    wall = visible_or_404(request, Wall, "wall")
    if request.method == "POST":
        return JsonResponse(_store(request, wall))
    system = request.GET.get("units", "")  # a restored draft asks for the units that it was typed in
    if system not in SYSTEMS:
        system = request.user.units
    context = {
        "wall": wall,
        "system": system,
        "today": timezone.localdate(),
        "grids": grid.grids(wall, system),
        "points": wall.points.order_by("code").values_list("code", flat=True),
        "factors": grid.lpr_factors(system),
        "degrees": columns.symbol(columns.checked_field(NdtResult, "temperature_degc"), system),
        "options": {field.name: field.flatchoices for model in WRITTEN for field in model._meta.fields},
    }
    return _page(request, "sheet", context)


def _page(request: HttpRequest, name: str, context: dict[str, object]) -> HttpResponse:
    context = admin.site.each_context(request) | {"title": "Field sheet"} | context
    return render(request, f"fieldwork/{name}.html", context)


def _walls_to_choose(request: StaffRequest) -> dict[str, object]:
    query = search.typed(request, "q")
    rows = access.visible(request.user, Assessment).filter(search.naming(query))
    rows = rows.order_by(F("reading_due_on").asc(nulls_last=True), "severity", "pk")
    shown = ("pk", "wall__project__code", "wall__code", "wall__name", "last_reading_on", "reading_due_on")
    found = list(rows.values(*shown)[: MOST_LISTED + 1])
    return {"query": query, "walls": found[:MOST_LISTED], "has_more": len(found) > MOST_LISTED}


def _store(request: StaffRequest, wall: Wall) -> dict[str, object]:
    system = request.POST.get("units", "")
    if system not in SYSTEMS:
        return {"errors": {"sheet": "The sheet does not say which units it is in."}, "doubts": []}
    visit = Visit(wall, {name: request.POST.get(name, "") for name in request.POST}, system, request.user)
    if not visit.store(request.POST.getlist("confirmed")):
        return {"errors": visit.cells.errors, "doubts": [each._asdict() for each in visit.questions]}
    assess_now(wall)
    messages.success(request, _receipt(visit))
    return {"next": wall.page_path}


def _receipt(visit: Visit) -> str:
    counts = Counter(str(record._meta.verbose_name) for record in visit.created)
    if visit.notes_added:
        counts["note"] = visit.notes_added
    sentences = []
    if counts:
        stored = ", ".join(words.count(number, noun) for noun, number in counts.items())
        sentences.append(f"Stored for {visit.wall} on {visit.day}: {stored}.")
    if visit.already_stored:
        repeats = words.count(visit.already_stored, "result")
        sentences.append(f"Already on record, and not stored again: {repeats}.")
    return " ".join(sentences)
