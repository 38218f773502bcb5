"""The explorer's page and its download, and the page of what the inventory teaches."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.assessment.models import AssessmentSettings
from apps.checks.rates import explorer, learning, scatter
from apps.checks.rates.api import OfferSerializer
from apps.checks.rates.names import group_name
from apps.checks.rates.plots import VIEWS
from apps.checks.rates.scatter import Axis, Line, Point, Scatter
from apps.checks.rates.selection import FILTERS
from apps.core import access
from apps.core.costly import BULK, costly
from apps.core.requests import StaffRequest
from apps.exchange import exporting
from apps.exchange.exporting.readings import Readings
from apps.exchange.limits import Stop
from apps.inventory.models.wall import wall_page_path
from assetdb.errors import InputError
from assetdb.survey import learning as library
from assetdb.survey.rows import LEFT_OUT

MOST_GROUPS_SHOWN = 200


def _form(request: StaffRequest) -> forms.Form:
    return explorer.CALCULATION.form(request.GET.dict(), request.user.units)


@costly(BULK)
def explore(request: StaffRequest) -> HttpResponse:
    form, system = _form(request), request.user.units
    filters = [form[name] for name in FILTERS]
    context = admin.site.each_context(request) | {
        "title": "Corrosion rates",
        "form": form,
        "choices": [form[name] for name in explorer.CHOICES],
        "filters": filters,
        "filters_set": sum(bool(field.value()) for field in filters),
        "views": VIEWS,
    }
    if form.is_valid():
        try:
            found = explorer.explore(request.user, form.cleaned_data, system)
        except InputError as error:
            name, _, cause = str(error).partition(": ")
            form.add_error(name, cause[:1].upper() + cause[1:])
        else:
            context |= _explored(found, system) | {"view": VIEWS[form.cleaned_data["view"]]}
    return render(request, "checks/rate-explorer.html", context)


def _explored(found: explorer.Exploration, system: str) -> dict[str, object]:
    counts: dict[str, Any] = found.counts
    return {
        "counts": counts,
        "left_out": [(count, LEFT_OUT[why]) for why, count in counts["left_out"].items() if count],
        "groups": [(group_name(group, system), group) for group in found.groups[:MOST_GROUPS_SHOWN]],
        "groups_in_all": len(found.groups),
        "pictures": scatter.pictures(found.plots, system),
    }


@costly(BULK)
def download(request: StaffRequest, extension: str) -> HttpResponseBase:
    """The rows behind the page, with those that its statistics leave out."""
    form = _form(request)
    if extension not in exporting.FORMATS:
        raise Http404
    if not form.is_valid():
        return redirect(f"{reverse('rates')}?{request.GET.urlencode()}")  # which says what is wrong
    try:
        table = Readings(explorer.chosen_rows(request.user, form.cleaned_data))
        return exporting.download(table.name, extension, lambda path: exporting.write([table], path))
    except (InputError, Stop) as error:
        messages.error(request, str(error))
        return redirect("rates")


@costly(BULK)
def learn(request: StaffRequest) -> HttpResponse:
    found: dict[str, Any] = learning.figures(request.user)
    left_out = found["walls_left_out"]
    changed = found["verdicts"]["listed"] if found["verdicts"] else []
    pictures = scatter.pictures(list(map(_walls_plot, found["estimates"])), request.user.units)
    # Someone who sees only some walls cannot judge what was learnt from all of them.
    sees_all = request.user.all_projects
    context = admin.site.each_context(request) | {
        "title": learning.CALCULATION.title,
        "figures": found,
        "estimates": list(zip(found["estimates"], pictures, strict=True)),
        "left_out": [(left_out[why], text) for why, text in library.LEFT_OUT.items() if left_out[why]],
        "changed_walls": [(wall_page_path(each["wall_id"]), each) for each in changed],
        "sees_all": sees_all,
        "is_outdated": sees_all and _is_outdated(found),
        "may_adopt": access.may(request.user, "change", AssessmentSettings),
    }
    return render(request, "checks/rate-learning.html", context)


def _is_outdated(found: dict[str, Any]) -> bool:
    """Whether a shift that is in force is kinder than any that the readings now allow."""
    least = {each["metal"]: each["shift_low"] for each in found["estimates"]}
    for metal, score in found["adopted"].items():
        if score < least.get(metal, 0.0) or (score < 0 <= found["offered"].get(metal, 0.0)):
            return True
    return False


def _walls_plot(estimate: dict[str, Any]) -> Scatter:
    points = []
    for place, wall in enumerate(estimate["by_wall"], 1):
        series = "Other walls predict it better" if wall["gain"] > 0 else "The nation does"
        points.append(
            Point(place, wall["score"], series, wall["wall_id"], f"{wall['project']} / {wall['wall']}")
        )
    across = [0.5, len(points) + 0.5]
    lines = [
        Line("The agency's shift", across, [estimate["shift"]] * 2),
        Line("The nation", across, [0.0, 0.0]),
    ]
    title = f"Measured walls of {estimate['metal']} steel"
    return Scatter(title, Axis("Walls, from the slowest to the fastest"), Axis("Score"), points, lines)


@require_POST
def adopt(request: StaffRequest) -> HttpResponse:
    if not access.may(request.user, "change", AssessmentSettings):
        raise PermissionDenied
    offer = OfferSerializer(data=request.POST.dict())
    try:
        if "undo" in request.POST:
            learning.undo()
            messages.success(request, "The national rates hold again. Every wall is being reassessed.")
        else:
            with costly(BULK):
                learning.adopt(offer.validated_data if offer.is_valid() else {})
            messages.success(request, "The rates are adopted. Every wall is being reassessed.")
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("rate-learning")
