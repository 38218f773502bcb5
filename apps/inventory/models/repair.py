from django.db import models

from apps.core.schema.define import choice, count, day, measure, text, yes_no
from apps.core.schema.fields import is_before
from apps.core.schema.records import Record, table
from apps.core.schema.tracked import Problems
from apps.inventory.models.wall import Wall

TREATMENTS = ("replace", "reinforce", "repair")


@table
class Repair(Record):
    """Work that was done on a wall. Assessments follow from it, and no other record is changed."""

    table = "repairs"
    noun = "repair"
    parent = "wall"
    key = ("completed_on", "repair")
    numbered = "repair"
    wall_path = "wall"

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="repairs")
    completed_on = day("The day that the work was finished.", required=True)
    repair = count(1, 1000, "Tells one day's repairs apart. If blank, the next number.", null=False)
    treatment = choice(
        TREATMENTS,
        "Replace rebuilds the wall. Reinforce adds steel to it. Repair mends its facing, joints or drains.",
        required=True,
    )
    extent_pct = measure(
        0.01, 100, "The share of the face that the work covered. Only a replacement of 100 starts a new life."
    )
    cost = measure(0, 1e11, "In all, in the agency's currency of that day.")
    engineer = text("The name of the engineer who answers for it.")
    takes_whole_load = yes_no(
        "For reinforcing a whole wall: the new steel is designed to carry it with no help from the old.",
        label="new steel takes the whole load",
    )
    resolves_inspections = yes_no(
        "The work put right all that earlier inspections found urgent or rated severe.",
        label="resolves urgent inspections",
    )
    contractor = text()
    contract_number = text(length=64)

    def __str__(self) -> str:
        repeat = f" ({self.repair})" if (self.repair or 1) > 1 else ""
        return f"{self.wall} / {self.completed_on}{repeat}"

    def rules(self) -> Problems:
        if is_before(self.completed_on, self.wall.built):
            yield "completed_on", f"{self.completed_on} is before the wall was built ({self.wall.built})."
        if self.takes_whole_load and self.treatment == "repair":
            yield "takes_whole_load", "A repair adds no steel. Choose the treatment “reinforce”."
        elif self.takes_whole_load and self.extent_pct != 100:
            yield "takes_whole_load", "Only work with an extent of 100% can take the whole load."
