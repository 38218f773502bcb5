from typing import cast

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.assessment.models import Assessment
from apps.core.costly import costly
from apps.core.models import User
from apps.core.schema.fields import is_id, quote
from apps.inventory.models import Project
from apps.planning.budgets import planner, summary
from apps.planning.budgets.forms import USUAL_YEARS, TermsForm
from apps.planning.budgets.results import Results
from apps.planning.models import Scenario, scenarios_of
from assetdb.errors import InputError

_PARAMETERS = [
    OpenApiParameter("budget", float, description="For each year. Required, unless `scenario` is given."),
    OpenApiParameter("years", int, description=f"From 1 to 50; {USUAL_YEARS} by default."),
    OpenApiParameter("year_budgets", str, description="Years with another budget: `2031:250000;2032:0`."),
    OpenApiParameter("inflation_pct", float),
    OpenApiParameter("discount_pct", float),
    OpenApiParameter("unit_cost", float, description="Of replacing, in place of the agency's figure."),
    OpenApiParameter("cost_area", str, enum=["m2", "ft2"], description="What `unit_cost` is for."),
    OpenApiParameter("project", str, many=True, description="A code. With none, all that you may see."),
    OpenApiParameter("scenario", int, description="The id of a saved one, in place of all the above."),
    OpenApiParameter("steady", bool, description="Also find the least steady budget, which takes longer."),
]


class PlanView(APIView):
    model = Assessment

    @extend_schema(parameters=_PARAMETERS, responses={200: {"type": "object"}})
    def get(self, request: Request) -> Response:
        """A programme of work within a yearly budget. Nothing is stored."""
        user = cast(User, request.user)
        known = [parameter.name for parameter in _PARAMETERS]
        for name in request.query_params:
            if name not in known:
                raise exceptions.ValidationError({name: [f"This is not one of {', '.join(known)}."]})
        steady = request.query_params.get("steady", "false")
        if steady not in ("true", "false"):
            raise exceptions.ValidationError({"steady": [f"{quote(steady)} is not true or false."]})
        return Response(_document(*_asked(request, user), user, with_steady=steady == "true"))


@costly()
def _document(
    scenario: Scenario, projects: list[Project], user: User, with_steady: bool
) -> dict[str, object]:
    try:
        plan = planner.make_plan(scenario, projects, user)
    except InputError as error:
        raise exceptions.ValidationError({"detail": str(error)}) from None
    if with_steady:
        planner.add_steady_budgets([plan])
    return summary.document(Results(plan))


def _asked(request: Request, user: User) -> tuple[Scenario, list[Project]]:
    pk = request.query_params.get("scenario")
    if pk is None:
        form = TermsForm(request.query_params).for_user(user)
        if not form.is_valid():
            raise exceptions.ValidationError(
                {name: list(map(str, form.errors[name])) for name in form.errors}
            )
        return form.scenario(), form.projects()
    if set(request.query_params) & set(TermsForm.base_fields):
        raise exceptions.ValidationError({"scenario": ["Give either a scenario or its terms, and not both."]})
    scenario = scenarios_of(user).filter(pk=pk).first() if is_id(pk) else None
    if scenario is None:
        raise exceptions.NotFound(f"There is no scenario with the id {quote(pk)}.")
    return scenario, scenario.chosen_projects()
