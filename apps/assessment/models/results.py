from typing import Any, Self, get_args

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from apps.assessment.models.wall_label import label_link, lasting_link
from apps.core import access
from apps.core.audit.whereabouts import ProjectIds, was_within
from apps.inventory.models import Wall
from assetdb.assess import METHOD_VERSION
from assetdb.planning.schedule import CAUSES
from assetdb.results import LIKELIHOODS, WORST_FIRST, Rating

STATUSES: dict[str, str] = {status: status.replace("_", " ").capitalize() for status in WORST_FIRST}
STATUSES["near_end"] = "Near or past end"
CONDITIONS = {rating: rating.capitalize() for rating in get_args(Rating)}
BASES = {"site": "Site readings", "population": "National rates", "assumed": "Assumed fill"}
JUDGEMENT_STATES = {"stands": "Stands", "overtaken": "Overtaken by worse evidence", "lapsed": "Lapsed"}
_JUDGEMENT_NOTICES = {
    "overtaken": "Worse evidence has overtaken it.",
    "lapsed": "It has lapsed, and counts until the wall is judged again.",
}


def status_label(status: str, remaining_life_yr: float | None) -> str:
    """For one wall. `near_end` covers all with ten years or less, however long ago the forecast ran out."""
    if status != "near_end" or remaining_life_yr is None:
        return STATUSES[status]
    return "Near end" if remaining_life_yr > 0 else "Past forecast"


def _number(help_text: str) -> "models.FloatField[Any, float | None]":
    return models.FloatField(null=True, help_text=help_text)


class Result(models.Model):
    """The figures are those of the wall's governing reinforcement."""

    project_path = "wall__project"
    roles = access.READ_ONLY

    as_of = models.DateField(null=True)
    status = models.CharField(
        max_length=16,
        choices=STATUSES,
        default="unknown",
        help_text="The worse of its steel and its condition.",
    )
    steel_status = models.CharField(
        max_length=16, choices=STATUSES, default="unknown", help_text="That of its worst reinforcement."
    )
    condition = models.CharField(
        max_length=16, choices=CONDITIONS, blank=True, help_text="The worst of its parts' latest ratings."
    )
    basis = models.CharField(max_length=16, choices=BASES, default="assumed")
    flagged = models.BooleanField(default=False)
    remaining_life_yr = _number("Negative once the forecast end has passed, and never above 150.")
    remaining_life_low_yr = _number("One such wall in ten has less than this.")
    remaining_life_high_yr = _number("One such wall in ten has more than this.")
    end_of_life_year = models.IntegerField(null=True)
    age_yr = _number("Since the reinforcement was installed.")
    age_p01_yr = _number("The age by which 1% of the elements have used their allowance.")
    age_p05_yr = _number("The age by which 5% have.")
    age_p50_yr = _number("The age by which half have.")
    p_exceeded_now = _number("The share that has used its allowance. It is not a probability of collapse.")
    p_exceeded_at_design_life = _number("The same share at the end of the design life.")
    design_life_yr = _number("As recorded or assumed.")
    allowance_um = _number("The sacrificial steel on each side.")
    nominal_model = models.CharField(max_length=32, blank=True, help_text="The design metal-loss model.")
    nominal_loss_now_um = _number("By that model, today.")
    nominal_loss_at_design_life_um = _number("By that model, at the end of the design life.")
    fill_class = models.CharField(max_length=16, blank=True)
    governing_reinforcement = models.CharField(max_length=64, blank=True)
    governed_by = models.TextField(blank=True, help_text="What sets the remaining life.")
    last_reading_on = models.DateField(null=True)
    replaced_on = models.DateField(null=True, help_text="When the whole wall was last replaced.")
    trust_lapses_on = models.DateField(
        null=True, help_text="When the readings that lengthen the life become too old."
    )
    judged_status = models.CharField(
        max_length=16, choices=STATUSES, blank=True, help_text="An engineer's, beside the computed status."
    )
    judged_by = models.TextField(blank=True)
    judged_reason = models.TextField(blank=True)
    judgement_state = models.CharField(max_length=16, choices=JUDGEMENT_STATES, blank=True)
    judgement_expires_on = models.DateField(null=True, help_text="The last day of the latest judgement.")
    reading_due_on = models.DateField(null=True, help_text="When the next readings are due.")
    reading_due_for = models.CharField(max_length=16, choices=CAUSES, blank=True)
    sampling_gaps = models.TextField(blank=True, help_text="Against Appendix B of NCHRP Report 675.")
    likelihood = models.SmallIntegerField(
        default=LIKELIHOODS["unknown"], help_text="The work plan's weight, 0 to 16. It is no probability."
    )
    p_status_change = _number("The chance that a first dig changes the status.")
    reasons = models.JSONField(default=list, help_text="The first is the verdict.")
    assumptions = models.JSONField(default=list)
    missing = models.JSONField(default=list)
    findings = models.JSONField(default=list)
    next_action = models.TextField(blank=True)
    reinforcements = models.JSONField(default=list, help_text="The same for each, with its evidence.")
    method_version = models.CharField(max_length=16, blank=True)
    assessed_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def status_label(self) -> str:
        return status_label(self.status, self.remaining_life_yr)

    @property
    def judgement_notice(self) -> str:
        """Blank while the judgement stands."""
        return _JUDGEMENT_NOTICES.get(self.judgement_state, "")


WAITING = ~Q(revision=F("assessed_revision")) | ~Q(method_version=METHOD_VERSION)


# A row is mostly sentences. Counts, ranks and the sweep read a far smaller index of these in its place.
_COUNTED_BY = [
    *("wall", "revision", "assessed_revision", "method_version", "as_of"),
    *("status", "steel_status", "condition", "severity", "flagged", "basis", "likelihood"),
    *("remaining_life_yr", "end_of_life_year", "p_status_change"),
    *("judged_status", "judgement_state", "judgement_expires_on"),
    *("last_reading_on", "reading_due_on", "reading_due_for"),
]


class AssessmentQuerySet(models.QuerySet["Assessment"]):
    def waiting(self) -> Self:
        """Those that a write or a new method has outdated."""
        return self.filter(WAITING)

    def aged(self) -> Self:
        return self.filter(as_of__lt=timezone.localdate())


class Assessment(Result):
    """A wall's current result. The row exists from the moment the wall does."""

    is_computed = True

    wall = models.OneToOneField(Wall, models.CASCADE, primary_key=True, related_name="assessment")
    # Every write that bears on the wall raises `revision`. The result is current while the two are equal.
    revision = models.BigIntegerField(default=1)
    assessed_revision = models.BigIntegerField(default=0)
    inputs_digest = models.CharField(max_length=32, blank=True)
    severity = models.SmallIntegerField(default=WORST_FIRST.index("unknown"))  # sorts the worst first

    objects = AssessmentQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=_COUNTED_BY, name="assessment_figures")]

    def __str__(self) -> str:
        return f"Assessment of {self.wall}"

    @property
    def pending(self) -> bool:
        return self.revision != self.assessed_revision or self.method_version != METHOD_VERSION


class PastAssessment(Result):
    """Kept whenever a wall's inputs, its status or the method change. It outlives its wall."""

    project_path = "wall_label__project"

    wall = lasting_link("past_assessments")
    wall_label = label_link()
    inputs = models.JSONField(help_text="Every fact and setting that the result rests on.")

    def __str__(self) -> str:
        return f"Assessment of {self.wall_label} on {self.as_of}"

    @staticmethod
    def made_within(projects: ProjectIds) -> Q:
        return was_within(Wall, "wall", "assessed_at", projects)
