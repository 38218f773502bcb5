from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.core import access
from apps.core.schema.define import choice, count, day, long_text, text, yes_no
from apps.core.schema.fields import is_before
from apps.core.schema.records import table, track
from apps.core.schema.tracked import Problems, Tracked
from apps.inventory.models import Wall
from apps.inventory.models.backfill import Evidence

SCALE = {
    "good": "no defect that needs work",
    "fair": "minor defects, for routine maintenance",
    "poor": "defects that will harm the wall unless repaired",
    "severe": "the wall or the public may be at risk now",
}
RATED = ("facing", "joints", "drainage", "movement")
_RATINGS = tuple(SCALE)


@table
class Inspection(Evidence):
    """A visual inspection of a wall. A blank rating means that the part was not seen."""

    table = "inspections"
    noun = "inspection"
    parent = "wall"
    key = ("inspected_on", "inspection")
    numbered = "inspection"
    wall_path = "wall"
    inherited = ("wall",)
    engineer_only = ("excluded_reason", "resolved_on", "resolution")

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="inspections")
    inspected_on = day(required=True)
    inspection = count(1, 1000, "Tells one day's inspections apart. If blank, the next number.", null=False)
    inspector = text("Who looked.")
    facing = choice(_RATINGS, "Cracks, spalls, rust stains, and broken or missing units.")
    joints = choice(_RATINGS, "Gaps, lost fill, exposed fabric and plants.")
    drainage = choice(_RATINGS, "Blocked outlets, seepage, ponding and erosion.")
    movement = choice(_RATINGS, "Bulging, tilt, settlement, and cracks in the ground above.")
    findings = long_text("What was seen, and where.")
    urgent = yes_no("Flags the wall until an engineer resolves it. A severe rating sets it.", default=False)
    recommended_action = long_text()
    resolved_on = day("When an engineer found that the urgent finding no longer stands.")
    resolution = text("What was done, or why nothing need be.", length=500)

    def __str__(self) -> str:
        name = f"{self.wall} / {self.inspected_on}"
        if self.inspection and self.inspection > 1:
            name += f" ({self.inspection})"
        return name

    @property
    def is_open(self) -> bool:
        return bool(self.urgent and not self.resolved_on and not self.excluded_reason)

    def severe_parts(self) -> list[str]:
        return [name for name in RATED if getattr(self, name) == "severe"]

    def derive(self) -> None:
        self.urgent = bool(self.urgent or self.severe_parts())

    def rules(self) -> Problems:
        if is_before(self.inspected_on, self.wall.built):
            yield "inspected_on", f"{self.inspected_on} is before the wall was built ({self.wall.built})."
        if self.urgent and not self.findings and not self.severe_parts():
            yield "findings", "Say what is urgent."
        if self.resolved_on and not self.urgent:
            yield "resolved_on", f"Nothing urgent was found, so nothing was resolved on {self.resolved_on}."
        elif is_before(self.resolved_on, self.inspected_on):
            yield "resolved_on", f"{self.resolved_on} is before the inspection ({self.inspected_on})."
        elif self.resolved_on and not self.resolution:
            yield "resolution", "Say how the finding was resolved."

    def edit_rules(self, stored: Self) -> Problems:
        """Only an engineer closes an urgent finding, and the facts that they judged then stay fixed."""
        changed = set(self.changes_from(stored))
        withdrawn = stored.is_open and not self.urgent and not self.excluded_reason
        if stored.is_open and (self.is_open or withdrawn):
            # Each of these would take the finding off its wall, at least for now.
            guarded = ["urgent", "wall"]
            if is_before(timezone.localdate(), self.inspected_on):
                guarded.append("inspected_on")
            for name in guarded:
                if name in changed:
                    yield name, "An urgent finding stands until an engineer resolves or excludes it."
            return
        is_closed = self.urgent and not self.is_open
        being_decided = "resolved_on" in changed or "excluded_reason" in changed
        if is_closed and not being_decided:
            for name in changed & {"wall", "urgent", "findings", *RATED}:
                yield name, "An engineer has closed this inspection. Enter what is new as another one."


@track
class Photo(Tracked):
    """A picture of a wall. `apps.monitoring.photos` makes and reads its files."""

    project_path = "wall__project"
    roles = access.FIELD_DATA

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="photos")
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, blank=True, related_name="photos")
    caption = text("What it shows, and where.")
    taken_on = day("If blank, the day of its inspection.")
    filename = models.CharField(max_length=200, editable=False)
    # Among the attachments: the file as it came, and our own JPEGs of it.
    digest = models.CharField(max_length=64, editable=False)
    picture_digest = models.CharField(max_length=64, editable=False)
    thumbnail_digest = models.CharField(max_length=64, editable=False)

    def __str__(self) -> str:
        return self.caption or self.filename

    @property
    def url(self) -> str:
        return reverse("admin:monitoring_photo_file", args=[self.pk, "picture"])

    @property
    def thumbnail_url(self) -> str:
        return reverse("admin:monitoring_photo_file", args=[self.pk, "thumbnail"])

    @property
    def download_url(self) -> str:
        return reverse("admin:monitoring_photo_file", args=[self.pk, "original"])

    def derive(self) -> None:
        if self.inspection and not self.taken_on:
            self.taken_on = self.inspection.inspected_on

    def rules(self) -> Problems:
        if self.inspection and self.inspection.wall_id != self.wall_id:
            yield "inspection", f"The inspection {self.inspection} is of another wall than {self.wall}."
