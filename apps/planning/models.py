"""What an agency tells the planner. None of it bears on a status."""

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from apps.core import access
from apps.core.models import User
from apps.core.schema.define import choice, count, day, measure, text, yes_no
from apps.core.schema.records import track
from apps.core.schema.tracked import Problems, Settings, Tracked
from apps.inventory.models import Project, Repair, Wall
from apps.inventory.models.repair import TREATMENTS
from apps.inventory.models.wall import KINDS

COST_AREAS = {"m2": "Square metre of face", "ft2": "Square foot of face"}


@track
class Treatment(Tracked):
    """One of the agency's own. For the walls that it suits, it takes the place of the assumed one."""

    name = text(length=80, required=True)
    kind = choice(
        TREATMENTS,
        "Replace renews a wall's life and its condition, reinforce its life, and repair its condition.",
        required=True,
    )
    wall_kind = choice(KINDS, "If blank, it suits every wall.", label="suits")
    unit_cost = measure(0.01, 1e9, "At today's prices. If blank, it is derived from the cost of replacing.")
    cost_area = choice(COST_AREAS, label="for each", default="m2")
    lasts_yr = measure(1, 300, "What it buys. If blank, a figure is assumed.")
    offered = yes_no("Switch off to rule this kind of work out for these walls.", default=True)

    def __str__(self) -> str:
        return self.name

    def rules(self) -> Problems:
        if Treatment.objects.filter(name=self.name).exclude(pk=self.pk).exists():
            yield "name", f"There is already a treatment named “{self.name}”."


@track
class MeasuringSettings(Settings):
    cost = measure(
        1, 1e9, "Of a first set of readings on one wall, at today's prices. If blank, a figure is assumed."
    )

    class Meta:
        verbose_name = verbose_name_plural = "cost of measuring"


@track
class ExpectedLife(Tracked):
    """For walls with no buried metal, which have no forecast."""

    wall_kind = choice(KINDS, "It counts only for those with no buried metal.", label="walls", required=True)
    life_yr = measure(1, 500, "From when the wall was built.", label="expected life", required=True)

    class Meta:
        verbose_name_plural = "expected lives"
        constraints = [models.UniqueConstraint(fields=["wall_kind"], name="one_expected_life_a_kind")]

    def __str__(self) -> str:
        return f"Expected life of {KINDS.get(self.wall_kind)} walls"

    def rules(self) -> Problems:
        if ExpectedLife.objects.filter(wall_kind=self.wall_kind).exclude(pk=self.pk).exists():
            yield "wall_kind", f"{KINDS[self.wall_kind]} walls already have an expected life."


@track
class Commitment(Tracked):
    """Work that is already decided. Every plan pays for it, until it is recorded as a repair."""

    project_path = "wall__project"
    roles = access.INVENTORY

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="commitments")
    treatment = choice(TREATMENTS, "Plans take it to cover the whole wall.", required=True)
    year = count(2000, 2200, "If that has passed, plans pay for it in their first year.", required=True)
    cost = measure(0, 1e11, "In the money of that year. If blank, it follows from the face area.")
    decided_on = day("This work, or a new wall, fulfils it if completed from this day on. If blank, today.")

    class Meta:
        verbose_name = verbose_name_plural = "committed work"

    def __str__(self) -> str:
        return f"{self.wall}: {self.treatment} in {self.year}"

    def derive(self) -> None:
        self.decided_on = self.decided_on or timezone.localdate()

    def rules(self) -> Problems:
        if Commitment.objects.filter(is_owed(), wall=self.wall).exclude(pk=self.pk).exists():
            yield "wall", f"{self.wall} already has committed work. Change that one."
        if self.cost is None and not self.wall.face_area_m2:
            yield "cost", f"{self.wall} has no face area on record, so the work needs a cost."


def is_owed() -> Q:
    """A condition on commitments: that no repair has fulfilled them."""
    fulfilling = Repair.objects.filter(
        Q(treatment=OuterRef("treatment")) | Q(treatment="replace", extent_pct=100),
        wall=OuterRef("wall"),
        completed_on__gte=OuterRef("decided_on"),
    )
    return ~Q(Exists(fulfilling))


class Scenario(models.Model):
    """The terms of a plan. The plan itself is made afresh from the records each time that it is opened."""

    project_path = "projects"  # but read them through `scenarios_of`
    roles = access.INVENTORY

    name = models.CharField(max_length=80)
    projects = models.ManyToManyField(Project, blank=True, related_name="+")  # none means all
    budget = models.FloatField()
    year_budgets = models.JSONField(default=dict)  # by calendar year, where it differs from `budget`
    years = models.PositiveSmallIntegerField(default=20)
    inflation_pct = models.FloatField(default=0)
    discount_pct = models.FloatField(default=0)
    unit_cost = models.FloatField(null=True)  # of replacing, in place of the agency's
    cost_area = models.CharField(max_length=8, default="m2")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("budget-scenario", args=[self.pk])

    def chosen_projects(self) -> list[Project]:
        return list(self.projects.order_by("code"))

    def budgets(self, first_year: int) -> tuple[float, ...]:
        years = range(first_year, first_year + self.years)
        return tuple(self.year_budgets.get(str(year), self.budget) for year in years)


@receiver(pre_delete, sender=Project)
def _delete_its_own_scenarios(instance: Project, **_: object) -> None:
    """Left with no project, a scenario would pass for one of all projects."""
    for scenario in Scenario.objects.filter(projects=instance):
        if scenario.chosen_projects() == [instance]:
            scenario.delete()


def scenarios_of(user: User) -> QuerySet[Scenario]:
    """The gate lets through a scenario that has any of the user's projects. It must also have no other."""
    scenarios = access.visible(user, Scenario)
    if not user.all_projects:
        others = Project.objects.exclude(pk__in=access.visible(user, Project))
        scenarios = scenarios.exclude(projects__in=others).distinct()
    return scenarios.order_by("name", "pk")
