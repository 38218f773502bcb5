"""The pages: the list of scenarios, one plan, and several side by side."""

import io
from collections.abc import Mapping, Sequence

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.text import slugify
from django.views.decorators.http import require_POST, require_safe

from apps.assessment.models import PlanningSettings
from apps.core import access
from apps.core.costly import BULK, CALCULATIONS, Lane, costly
from apps.core.requests import StaffRequest
from apps.core.schema.fields import is_id, quote
from apps.inventory.models import Project
from apps.planning.addresses import chosen
from apps.planning.budgets import charts, pdf, planner, summary, tabs, workbook
from apps.planning.budgets.forms import USUAL_YEARS, NameForm, TermsForm, typed_terms
from apps.planning.budgets.results import Results
from apps.planning.models import Scenario, scenarios_of
from assetdb.errors import InputError

FORMATS = ("xlsx", "pdf")


@require_safe
def list_page(request: StaffRequest) -> HttpResponse:
    return _list_page(request)


@require_safe
def plan_page(request: StaffRequest) -> HttpResponseBase:
    """The plan for the terms in the address. `scenario` there is the one that they were changed from."""
    form = TermsForm(request.GET).for_user(request.user)
    context = {"title": "Unsaved plan", "form": form, "origin": _origin(request, request.GET)}
    if not form.is_valid():
        return render_page(request, "plan", context, status=400)
    return _plan_page(request, form.scenario(), form.projects(), context)


@require_safe
def scenario_page(request: StaffRequest, pk: int) -> HttpResponseBase:
    scenario = _saved(request, str(pk))
    projects = scenario.chosen_projects()
    form = TermsForm(initial=typed_terms(scenario, projects)).for_user(request.user)
    context = {"title": scenario.name, "form": form, "origin": scenario, "is_saved": True}
    return _plan_page(request, scenario, projects, context)


@require_safe
def compare_page(request: StaffRequest) -> HttpResponseBase:
    pks = list(dict.fromkeys(request.GET.getlist("scenario")))
    if not 2 <= len(pks) <= charts.MOST_PLANS:
        return _list_page(request, f"Tick from 2 to {charts.MOST_PLANS} scenarios to compare.")
    scenarios = [_saved(request, pk) for pk in pks]
    with costly(_lane(request)):
        return _compared(request, scenarios)


def _compared(request: StaffRequest, scenarios: list[Scenario]) -> HttpResponseBase:
    plans = []
    for scenario in scenarios:
        try:
            plans.append(planner.make_plan(scenario, scenario.chosen_projects(), request.user))
        except InputError as error:
            return _list_page(request, f"{scenario}: {error}")
    all_results = [Results(plan) for plan in plans]
    if extension := chosen(request, "format", FORMATS):
        return _download(request, all_results, "scenarios compared", extension)
    planner.add_steady_budgets(plans)
    context = {
        "title": "Scenarios compared",
        "results": all_results,
        "outcomes": [
            (plan, summary.headline(plan), summary.shortcomings(plan), summary.terms_in_words(plan))
            for plan in plans
        ],
        "figures": list(zip(*map(summary.figures, all_results), strict=True)),
        "risk": summary.WHAT_RISK_IS,
        "is_like_for_like": len({_footing(plan) for plan in plans}) == 1,
        "has_urgent": any(plan.programme.today.statuses["critical"] for plan in plans),
        "backlog": charts.backlog(plans),
        "charts": [
            [(plan, charts.spending(plan, plans)) for plan in plans],
            [(plan, charts.statuses(plan, plans)) for plan in plans],
        ],
        "notices": dict.fromkeys(notice for plan in plans for notice in summary.notices(plan)),
    }
    return render_page(request, "compare", context)


@require_POST
def save(request: StaffRequest) -> HttpResponse:
    """As a new scenario, or over the one that `scenario` names."""
    origin = _origin(request, request.POST)
    if not access.may(request.user, "change" if origin else "add", Scenario):
        raise PermissionDenied
    form, naming = TermsForm(request.POST).for_user(request.user), NameForm(request.POST)
    if not (form.is_valid() and naming.is_valid()):
        refusal = " ".join(ValidationError(naming.errors.as_data()).messages)
        context = {"title": "Unsaved plan", "form": form, "origin": origin, "refusal": refusal}
        return render_page(request, "plan", context, status=400)
    scenario, projects = form.scenario(), form.projects()
    scenario.name = naming.cleaned_data["name"]
    if not projects and not request.user.all_projects:
        projects = list(access.visible(request.user, Project))  # since none would mean the whole agency
        if not projects:
            raise PermissionDenied
    if origin:
        scenario.pk = origin.pk
    with transaction.atomic():
        scenario.save()
        scenario.projects.set(projects)
    messages.success(request, f"The scenario “{scenario}” was saved.")
    return redirect(scenario)


@require_POST
def delete(request: StaffRequest, pk: int) -> HttpResponse:
    scenario = _saved(request, str(pk))
    if not access.may(request.user, "delete", Scenario):
        raise PermissionDenied
    scenario.delete()
    messages.success(request, f"The scenario “{scenario}” was deleted.")
    return redirect("budgets")


def render_page(
    request: StaffRequest, name: str, context: Mapping[str, object], status: int = 200
) -> HttpResponse:
    shared = admin.site.each_context(request) | {"prices": PlanningSettings.load()}
    return render(request, f"planning/budgets/{name}.html", {**shared, **context}, status=status)


def _list_page(request: StaffRequest, refusal: str = "") -> HttpResponse:
    cost_area = PlanningSettings.load().cost_area
    usual = {"years": USUAL_YEARS, "inflation_pct": 0, "discount_pct": 0, "cost_area": cost_area}
    context = {
        "title": "Budgets",
        "form": TermsForm(initial=usual).for_user(request.user),
        "scenarios": scenarios_of(request.user).prefetch_related("projects"),
        "refusal": refusal,
    }
    return render_page(request, "list", context, status=400 if refusal else 200)


def _plan_page(
    request: StaffRequest, scenario: Scenario, projects: list[Project], context: Mapping[str, object]
) -> HttpResponseBase:
    with costly(_lane(request)):
        try:
            results = Results(planner.make_plan(scenario, projects, request.user))
        except InputError as error:
            return render_page(request, "plan", {**context, "refusal": str(error)}, status=400)
        if extension := chosen(request, "format", FORMATS):
            return _download(request, [results], scenario.name, extension)
        return render_page(request, "plan", {**context, **tabs.context_of(request, results)})


def _lane(request: StaffRequest) -> Lane:
    """A workbook lists every wall of every plan, and can take longer than a page may."""
    return BULK if chosen(request, "format", FORMATS) else CALCULATIONS


def _download(
    request: StaffRequest, all_results: Sequence[Results], name: str, extension: str
) -> FileResponse:
    planner.add_steady_budgets([results.plan for results in all_results])
    content = (
        pdf.render(all_results, request.user.units) if extension == "pdf" else workbook.render(all_results)
    )
    stem = slugify(f"budget {name} {timezone.localdate()}")
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"{stem}.{extension}")


def _footing(plan: planner.Plan) -> tuple[object, ...]:
    """Risks can be compared only between plans that agree in this."""
    return plan.terms.years, plan.terms.discount_pct, tuple(wall.pk for wall in plan.walls)


def _origin(request: StaffRequest, given: Mapping[str, object]) -> Scenario | None:
    pk = given.get("scenario")
    return _saved(request, str(pk)) if pk else None


def _saved(request: StaffRequest, pk: str) -> Scenario:
    if not is_id(pk):
        raise Http404(f"scenario: {quote(pk)} is not an id.")
    return get_object_or_404(scenarios_of(request.user), pk=pk)
