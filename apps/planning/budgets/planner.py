"""Makes a scenario's plan from the records. Nothing is stored."""

import hashlib
import pickle
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.core.cache import cache
from django.db.models import Q
from django.utils import timezone

from apps.assessment.models import WAITING, Assessment, AssessmentSettings
from apps.core import time_limit
from apps.core.models import User
from apps.exchange.scope import visible_to
from apps.inventory.models import Project
from apps.planning.budgets import walls
from apps.planning.budgets.walls import PlannedWall
from apps.planning.costs import PriceList, per_m2
from apps.planning.models import Scenario
from assetdb.errors import InputError
from assetdb.planning.inputs import Terms
from assetdb.planning.programme import Programme, make_programme
from assetdb.planning.steady import Steady, least_steady_budget

# What one web request may take on. The command has no such limits.
MOST_REASSESSED = 1000
MOST_FOR_STEADY = 1_000_000  # walls × years, over all its plans: the search makes each about ten times


@dataclass(slots=True)
class Plan:
    scenario: Scenario
    terms: Terms
    prices: PriceList
    walls: list[PlannedWall]  # the programme names each by its place here
    programme: Programme
    caveats: list[tuple[str, str]]  # a project's code, and its warning
    awaiting: int  # walls whose outdated assessment had to serve
    steady: Steady | None = None

    @property
    def name(self) -> str:
        return self.scenario.name or "Unsaved plan"

    @property
    def currency(self) -> str:
        return self.prices.settings.currency


def make_plan(scenario: Scenario, projects: Sequence[Project], user: User | None) -> Plan:
    """No `projects` means all that the user may see, and no user means the command line.

    Raises `InputError` where no plan can be made.
    """
    prices = PriceList(per_m2(scenario.unit_cost, scenario.cost_area))
    if prices.replacing_per_m2 is None:
        raise InputError(
            "No cost of replacing a wall is known. Give a unit cost, or set one in the planning settings."
        )
    policy = AssessmentSettings.load().policy()
    today = timezone.localdate()
    terms = Terms(
        budgets=scenario.budgets(today.year),
        first_year=today.year,
        measuring_cost=prices.measuring_cost,
        inflation_pct=scenario.inflation_pct,
        discount_pct=scenario.discount_pct,
        near_end_yr=policy.near_end_yr,
        watch_yr=policy.watch_yr,
    )
    assessments = visible_to(user, Assessment)
    if projects:
        assessments = assessments.filter(wall__project__in=projects)
    # A running service brings yesterday's results up to date itself. The command may have none behind it.
    is_outdated = WAITING if user else WAITING | Q(as_of__lt=today)
    outdated = list(assessments.filter(is_outdated).order_by("pk").values_list("pk", flat=True))
    reassessed = outdated[:MOST_REASSESSED] if user else outdated
    planned = walls.read(assessments, reassessed, prices, policy.near_end_yr)
    time_limit.check()
    warned = Project.objects.filter(pk__in=assessments.values("wall__project")).exclude(caveat="")
    return Plan(
        scenario=scenario,
        terms=terms,
        prices=prices,
        walls=planned,
        programme=make_programme([wall.asset for wall in planned], terms),
        caveats=sorted(warned.values_list("code", "caveat")),
        awaiting=len(outdated) - len(reassessed),
    )


def add_steady_budgets(plans: Sequence[Plan]) -> None:
    """Leaves them out where the search would hold a web request up for too long."""
    if sum(len(plan.walls) * plan.terms.years for plan in plans) <= MOST_FOR_STEADY:
        for plan in plans:
            plan.steady = steady_budget(plan)


def steady_budget(plan: Plan) -> Steady:
    """Kept under a digest of all that it depends on, so scenarios that differ only in money share it."""
    question = [wall.asset for wall in plan.walls], replace(plan.terms, budgets=(0,) * plan.terms.years)
    key = f"steady-budget-{hashlib.sha256(pickle.dumps(question)).hexdigest()}"
    steady: Steady | None = cache.get(key)
    if steady is None:
        steady = least_steady_budget(*question, before_each_plan=time_limit.check)
        cache.set(key, steady, timeout=3600)
    return steady
