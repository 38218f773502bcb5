from django.db import models

from apps.core.schema.define import choice, code, day, measure, text, yes_no
from apps.core.schema.records import table
from apps.core.schema.tracked import Problems
from apps.inventory.models.backfill import Evidence
from apps.inventory.models.reinforcement import PROTECTION_STATES
from apps.monitoring.models.element import Element
from apps.monitoring.specimens import MOST_LOSS_UM, derive_losses


@table
class DirectObservation(Evidence):
    """What was seen or measured on an exposed or extracted element."""

    table = "direct_observations"
    noun = "specimen"
    parent = "element"
    key = ("observed_on", "specimen")
    numbered = "specimen"
    wall_path = "element__point__wall"

    element = models.ForeignKey(Element, models.PROTECT, related_name="direct_observations")
    observed_on = day("When it was exposed or pulled out.", required=True)
    specimen = code(
        "Tells one day's specimens apart. If blank, the next number.", label="specimen", required=False
    )
    method = choice(("visual", "caliper", "pit_gauge", "weighing", "coating_gauge", "tensile_test"))
    distance_m = measure(0, 300, "From the face to the section observed.")
    zinc_state = choice(("intact", "partial", "gone"), "The zinc as seen.")
    zinc_remaining_um = measure(0, 1000, "On each side.")
    zinc_cover_pct = measure(0, 100, "The share of the surface that still has zinc.")
    corrosion = choice(("none", "white_rust", "red_rust", "pitting", "section_loss"), "The worst seen.")
    protection_state = choice(PROTECTION_STATES, "Of an anchor's sheath, grease, grout and head.")
    broken = yes_no("It was found parted by corrosion, or broke there when pulled.")
    pit_depth_um = measure(0, 100_000, "Intact size less the size left at the pit. Half counts on each side.")
    steel_loss_um = measure(0, 100_000, "On each side, at the worst section.")
    initial_thickness_mm = measure(0.5, 100, "If blank, its reinforcement's.")
    remaining_thickness_mm = measure(0, 100, "At the worst section.")
    initial_diameter_mm = measure(1, 300, "If blank, its reinforcement's.")
    remaining_diameter_mm = measure(0, 300, "At the worst section.")
    strength_loss_pct = measure(0, 100, "If blank, from the breaking loads. Under 4% is taken as noise.")
    uniform_loss_um = measure(
        0, MOST_LOSS_UM, "Of steel on each side. If blank, from the masses. It counts twice, for pitting."
    )
    remaining_mass_g = measure(
        0, 1e7, "Of the whole element, cleaned. The loss needs the element's initial mass and area."
    )
    tensile_strength_kn = measure(0, 100_000, "The breaking load of the corroded section.")
    moisture_pct = measure(0, 500, "Of the fill there, as a share of dry weight.")
    observer = text()
    laboratory = text()
    intact_strength_kn = measure(
        0.001,
        100_000,
        "The breaking load of an intact length nearby. If blank, the whole section's specified strength.",
    )

    # What the masses and the breaking loads last gave, so that a value that came from them follows them.
    computed_uniform_loss_um = models.FloatField(null=True, editable=False)
    computed_zinc_remaining_um = models.FloatField(null=True, editable=False)
    computed_strength_loss_pct = models.FloatField(null=True, editable=False)

    def derive(self) -> None:
        derive_losses(self)

    def rules(self) -> Problems:
        yield from self.element.too_early("observed_on", self.observed_on)
        for size in ("thickness_mm", "diameter_mm"):
            initial, remaining = getattr(self, f"initial_{size}"), getattr(self, f"remaining_{size}")
            if initial is not None and remaining is not None and remaining > initial:
                yield f"remaining_{size}", f"{remaining:g} mm is more than the initial {initial:g} mm."
        if self.zinc_state == "gone" and self.zinc_remaining_um:
            yield "zinc_remaining_um", f"{self.zinc_remaining_um:g} µm of zinc contradicts the state “gone”."
