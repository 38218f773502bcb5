from datetime import date

from django.db import models

from apps.core import access
from apps.core.schema.define import choice, code, day, measure, text, year_or_day, yes_no
from apps.core.schema.fields import is_before
from apps.core.schema.records import Record, table
from apps.core.schema.tracked import Problems
from apps.inventory.models import Reinforcement, Wall
from apps.inventory.models.reinforcement import METALS
from apps.inventory.models.wall import Located


@table
class ObservationPoint(Located):
    """A place on a wall where elements can be reached."""

    table = "observation_points"
    noun = "point"
    parent = "wall"
    wall_path = "wall"
    roles = access.FIELD_DATA
    inherited = ("wall",)

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="points")
    code = code("A short name, unique in its wall.", label="point")
    position = choice(("top", "middle", "bottom"), "In the wall's height.")
    station = text("The monitoring station or chainage that it belongs to.", length=64)
    offset_m = measure(0, 50_000, "Along the wall from its start.")
    depth_m = measure(0, 500, "Below the top of the wall.")
    established_on = day()
    access = choice(("junction_box", "core_hole", "excavation", "anchor_head", "other"))
    reference_hole = yes_no("A hole lets a reference electrode touch the fill.")
    near_drain = yes_no("By a drain inlet, or elsewhere that is often wet.")


@table
class Element(Record):
    """A reinforcement, inspection rod or coupon that is monitored at a point."""

    table = "elements"
    noun = "element"
    parent = "point"
    wall_path = "point__wall"
    roles = access.FIELD_DATA
    inherited = (
        "installed",
        "point",
        "reinforcement",
        "metal",
        "area_cm2",
        "zinc_um",
        "initial_mass_g",
        "role",
    )

    point = models.ForeignKey(ObservationPoint, models.PROTECT, related_name="elements")
    code = code("A short name, unique at its point.", label="element")
    role = choice(
        ("in_service", "coupon", "inspection_rod"), "Coupons can shorten a life but never lengthen it."
    )
    reinforcement = models.ForeignKey(
        Reinforcement,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="elements",
        help_text="What it is one of, or stands for, in the same wall.",
    )
    metal = choice(METALS | {"zinc": "Pure zinc"}, "If blank, its reinforcement's.")
    installed = year_or_day("Only where it is later than its reinforcement, as a coupon often is.")
    extracted_on = day("When it was pulled out.")
    area_cm2 = measure(0.01, 1e7, "The surface in contact with fill, for LPR.")
    zinc_um = measure(0, 1000, "On each side when new. If blank, its reinforcement's.", label="zinc coating")
    length_m = measure(0.001, 300)
    distance_m = measure(0, 300, "From the face to a coupon.")
    initial_mass_g = measure(0, 1e7)
    connection = choice(("soldered", "clamped", "welded", "none"), "How its lead is attached.")
    lead = text("The colour or tag of its wire.", length=64)

    @property
    def effective_metal(self) -> str:
        """Its own metal, or else its reinforcement's."""
        if not self.metal and self.reinforcement:
            return self.reinforcement.metal
        return self.metal

    def rules(self) -> Problems:
        own = self.reinforcement
        if own and own.wall_id != self.point.wall_id:
            yield "reinforcement", f"The reinforcement {own} is in another wall than the point {self.point}."
        if self.role != "coupon" and self.metal == "zinc":
            yield "metal", "“zinc” is for coupons only."
        elif self.role == "in_service" and own and own.metal and self.metal not in ("", own.metal):
            yield "metal", f"“{self.metal}” differs from its reinforcement, which is {own.metal}."
        yield from self.too_early("installed", self.installed)
        yield from self.too_early("extracted_on", self.extracted_on)

    def too_early(self, field: str, when: date | str | None) -> Problems:
        """A problem if a date precedes the element."""
        # A coupon with its own date may well be older than a repair that it now stands for.
        repaired = ""
        if self.reinforcement and not self.installed:
            repaired = self.reinforcement.installed
        for event, start in (
            ("the wall was built", self.point.wall.built),
            ("its reinforcement was installed", repaired),
            ("the element was installed", self.installed),
        ):
            if is_before(when, start):
                yield field, f"{when} is before {event} ({start})."
                return
