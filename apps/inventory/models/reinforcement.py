from dataclasses import fields
from typing import Any

from django.db import models

from apps.core.schema.define import choice, code, count, day, measure, text, year_or_day, yes_no
from apps.core.schema.fields import is_before
from apps.core.schema.records import Record, table
from apps.core.schema.tracked import Problems
from apps.inventory.models.backfill import Backfill
from apps.inventory.models.wall import Wall
from assetdb.anchors.facts import Anchor
from assetdb.anchors.section import area_of, section_of
from assetdb.errors import InputError

METALS = {"galvanized": "Galvanized", "plain": "Plain steel"}
MOST_LOAD_KN = 100_000
# The library's names for columns that strips and grids have too.
ANCHOR_COLUMNS = {"spacing_m": "horizontal_spacing_m"}
PROTECTION_STATES = ("intact", "compromised")


@table
class Reinforcement(Record):
    """One type of reinforcement in a wall: all its strips of one size and date, or one row of anchors."""

    table = "reinforcements"
    noun = "reinforcement"
    parent = "wall"
    wall_path = "wall"
    inherited = (
        *("installed", "wall", "metal", "thickness_mm", "diameter_mm", "kind"),
        # A specimen's loss follows from these too.
        *("zinc_um", "width_mm", "yield_mpa", "ultimate_mpa", "tendon", "tendon_count", "tendon_area_mm2"),
    )

    wall = models.ForeignKey(Wall, models.PROTECT, related_name="reinforcements")
    code = code("A short name, unique in its wall.", label="reinforcement")
    kind = choice(("strip", "grid", "soil_nail", "rock_bolt", "ground_anchor", "geosynthetic"))
    metal = choice(METALS)
    backfill = models.ForeignKey(
        Backfill,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="reinforcements",
        help_text="The fill or ground around it, from the same project.",
    )
    installed = year_or_day("Only where it is later than the first wall, as in a repair or replacement.")
    retired_on = day("When it was replaced or abandoned. It counts until as much new steel is on record.")
    design_life_yr = measure(0.1, 300, "Only where it differs from the wall's.")
    zinc_um = measure(0, 1000, "On each side. If blank, 86 µm; or 17 µm before 1978.", label="zinc coating")
    allowance_um = measure(
        0, 25_000, "Sacrificial steel on each side. If blank, a strip's or grid's follows from its life."
    )
    width_mm = measure(1, 2000, "Of a strip.")
    thickness_mm = measure(0.5, 100, "Of a strip, without its zinc.")
    diameter_mm = measure(1, 300, "Of one bar, strand or longitudinal wire, without its zinc.")
    surface = choice(("smooth", "ribbed", "threaded"))
    wire_spacing_m = measure(0.01, 5, "Between a grid's longitudinal wires.")
    transverse_diameter_mm = measure(1, 100, "Of a grid's cross wires.")
    transverse_spacing_m = measure(0.01, 5, "Between a grid's cross wires.")
    length_m = measure(0.1, 300)
    horizontal_spacing_m = measure(0.01, 100)
    vertical_spacing_m = measure(0.01, 100)
    quantity = count(1, 10_000_000, "How many the wall holds.")
    steel_grade = text("Such as ASTM A572 Grade 65.", length=100)
    yield_mpa = measure(100, 2500, label="yield strength")
    ultimate_mpa = measure(100, 3000, label="ultimate strength")
    coating = text("The galvanizing standard, or another coating. Only zinc is credited.")
    connection = text("How it joins the facing.")
    isolated = yes_no(
        "It has no metallic path to its neighbours or the facing.", label="electrically isolated"
    )
    manufacturer = text()

    # Soil nails, rock bolts and ground anchors.
    tendon = choice(("bar", "strand", "wire"), "Strand is seven-wire strand. If blank, a bar.")
    tendon_count = count(1, 1000, "The bars, strands or wires in one anchor.")
    tendon_area_mm2 = measure(1, 100_000, "Of all the steel in one anchor.")
    modulus_gpa = measure(50, 300, "About 200 GPa for bar and 195 GPa for strand.", label="elastic modulus")
    couplers = count(0, 100, "How many join one tendon.")
    free_length_m = measure(0, 300, "The unbonded length.")
    bond_length_m = measure(0.1, 300)
    external_length_m = measure(0, 10, "From the head to the jack's grip.")
    hole_diameter_mm = measure(10, 2000)
    inclination_deg = measure(-90, 90, "Below horizontal.")
    depth_m = measure(0, 500, "Of this row's heads, below the top of the wall.")
    cover_m = measure(0, 500, "The least ground over the bond length.")
    active_zone_m = measure(0, 300, "Along the anchor, from the head to the back of the active zone.")
    grout = choice({"cement": "Cement", "resin": "Resin", "none": "None"}, "Only cement passivates steel.")
    protection_class = choice(
        {"class_1": "Class I", "class_2": "Class II", "none": "None"},
        "Class I is encapsulated, Class II is sheathed and grouted, and none is grout at most.",
    )
    protection_state = choice(
        PROTECTION_STATES, "Compromised protection ends the service of steel above 1,035 MPa."
    )
    head = choice(
        ("trumpet", "sealed", "open"),
        "Open leaves bare steel behind the plate. A trumpet is filled.",
        label="head",
    )
    temporary = yes_no("Its design life is then 2 years, unless it has its own.")
    design_load_kn = measure(0.1, MOST_LOAD_KN, "Factored, on one anchor.")
    service_load_kn = measure(0.1, MOST_LOAD_KN, "Unfactored, with the effect of lock-off.")
    seismic_load_kn = measure(0.1, MOST_LOAD_KN)
    test_load_kn = measure(0.1, MOST_LOAD_KN, "As specified.")
    lock_off_load_kn = measure(
        0, MOST_LOAD_KN, "0 for a nail or dowel that was never stressed.", label="lock-off load"
    )
    structural_resistance_kn = measure(0.1, MOST_LOAD_KN, "The tendon's factored resistance.")
    grouting = choice(
        {
            "gravity": "Gravity or low pressure",
            "pressure": "Pressure",
            "under_reamed": "Under-reamed",
            "post_grouted": "Post-grouted",
        },
        "How the bond was formed. Post-grouted, whatever came first.",
    )
    grout_pressure_mpa = measure(0, 50, "The highest reached in grouting or post-grouting.")
    bond_spacing_m = measure(
        0, 100, "The least between bond lengths, centre to centre. If blank, that between the heads."
    )
    group_effects = choice(
        {"tested": "Tested in groups", "experience": "Allowed for from experience", "ignored": "Neither"},
        "For bond lengths under 1.5 m apart.",
    )

    def rules(self) -> Problems:
        wall = self.wall
        if self.backfill and self.backfill.project_id != wall.project_id:
            yield "backfill", f"The backfill {self.backfill} is from another project than the wall {wall}."
        if is_before(self.installed, wall.built):
            yield "installed", f"{self.installed} is before the wall was built ({wall.built})."
        installed = self.installed or wall.built
        if is_before(self.retired_on, installed):
            yield "retired_on", f"{self.retired_on} is before it was installed ({installed})."
        if self.metal == "plain" and self.zinc_um:
            yield "zinc_um", f"Plain steel cannot have {self.zinc_um:g} µm of zinc."
        if self.yield_mpa and self.ultimate_mpa and self.yield_mpa > self.ultimate_mpa:
            yield "yield_mpa", f"{self.yield_mpa:g} MPa is above the ultimate {self.ultimate_mpa:g} MPa."
        size_mm = self.thickness_mm or self.diameter_mm
        if size_mm and self.allowance_um and 2 * self.allowance_um >= 1000 * size_mm:
            yield "allowance_um", f"{self.allowance_um:g} µm on each side is all of a {size_mm:g} mm section."
        yield from self._tendon_problems()

    def as_anchor(self) -> Anchor:
        names = [field.name for field in fields(Anchor)]
        values: dict[str, Any] = {name: getattr(self, ANCHOR_COLUMNS.get(name, name)) for name in names}
        return Anchor(**values)

    def _tendon_problems(self) -> Problems:
        if not (self.tendon_area_mm2 or self.lock_off_load_kn):
            return
        anchor = self.as_anchor()
        try:
            if anchor.diameter_mm and anchor.tendon_area_mm2:
                section_of(anchor)
        except InputError as error:
            yield "tendon_area_mm2", str(error).partition(": ")[2]
            return
        strength_kn = (area_of(anchor) or 0) * (anchor.ultimate_mpa or 0) / 1000
        load_kn = self.lock_off_load_kn or 0
        if 0 < strength_kn <= load_kn:
            yield "lock_off_load_kn", f"{load_kn:g} kN would break a tendon that holds {strength_kn:.0f} kN."
