from typing import ClassVar

from django.conf import settings
from django.db import models
from django.db.models import Case, F, OrderBy, Q, When

from apps.assessment.models.results import BASES, STATUSES
from apps.assessment.models.wall_label import label_link, lasting_link
from apps.core import access
from apps.core.audit.whereabouts import ProjectIds, was_within
from apps.core.roles import Role
from apps.inventory.models import Wall

_CRITICAL = Q(wall__assessment__status="critical") | Q(wall__assessment__judged_status="critical")


class Flag(models.Model):
    """A wall that needs attention. It closes by itself when the cause is gone, and outlives its wall."""

    project_path = "wall_label__project"
    roles = {"view": Role.VIEWER, "change": Role.ENGINEER}

    # What was seen comes before what is only forecast: within the critical walls, and again within the rest.
    WORST_FIRST: ClassVar[tuple[OrderBy | str, ...]] = (
        Case(When(_CRITICAL, then=0), default=1).asc(),
        Case(When(findings=[], then=1), default=0).asc(),
        "wall__assessment__severity",
        F("wall__assessment__remaining_life_yr").asc(nulls_last=True),
        "-pk",
    )

    class State(models.TextChoices):
        OPEN = "open"
        ACKNOWLEDGED = "acknowledged"
        CLOSED = "closed"

    wall = lasting_link("flags")
    wall_label = label_link()
    state = models.CharField(max_length=16, choices=State.choices, default=State.OPEN)
    status = models.CharField(max_length=16, choices=STATUSES)
    steel_status = models.CharField(max_length=16, choices=STATUSES, default="unknown")
    basis = models.CharField(max_length=16, choices=BASES)
    reason = models.TextField()
    findings = models.JSONField(default=list)
    # What is already known, so that rewording a finding or renaming its record is no news.
    finding_keys = models.JSONField(default=list)
    end_of_life_year = models.IntegerField(
        null=True, help_text="What a later result must undercut to be worse."
    )
    replaced_on = models.DateField(null=True)  # as in the result that it describes
    judged_status = models.CharField(max_length=16, blank=True)
    judgement_state = models.CharField(max_length=16, blank=True)
    opened_at = models.DateTimeField()
    raised_at = models.DateTimeField(help_text="When it opened or last got worse.")
    times_raised = models.IntegerField(default=1)
    acknowledged_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    acknowledged_at = models.DateTimeField(null=True)
    note = models.TextField(blank=True, help_text="Given with the acknowledgement.")
    closed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint("wall", condition=Q(closed_at=None), name="one_live_flag_a_wall")
        ]

    def __str__(self) -> str:
        return f"Flag on {self.wall_label}"

    @staticmethod
    def made_within(projects: ProjectIds) -> Q:
        """A flag that stands is the business of whoever has the wall now."""
        return Q(closed_at=None) | was_within(Wall, "wall", "closed_at", projects)


class FlagEvent(models.Model):
    """A flag's history."""

    project_path = "flag__wall_label__project"
    roles = access.READ_ONLY

    flag = models.ForeignKey(Flag, models.CASCADE, related_name="events")
    at = models.DateTimeField()
    kind = models.CharField(max_length=16)  # opened, raised again, acknowledged, closed, set aside or resumed
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    text = models.TextField()

    def __str__(self) -> str:
        return f"{self.flag} {self.kind}"

    @staticmethod
    def made_within(projects: ProjectIds) -> Q:
        return was_within(Wall, "flag__wall", "at", projects)


class Notice(models.Model):
    """That a user has been mailed one raising of a flag. It is written after the mail has gone."""

    flag = models.ForeignKey(Flag, models.CASCADE, related_name="notices")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    times_raised = models.IntegerField()
    sent_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.flag} mailed to {self.user}"
