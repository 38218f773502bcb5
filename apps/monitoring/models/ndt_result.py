from django.db import models

from apps.core.schema.define import choice, clock, count, day, measure, qualifier, text
from apps.core.schema.records import table
from apps.core.schema.tracked import Problems, same
from apps.inventory.models.backfill import Evidence
from apps.inventory.models.reinforcement import MOST_LOAD_KN
from apps.monitoring.models.element import Element
from assetdb.assess import ndt
from assetdb.corrosion import half_cell, lpr
from assetdb.errors import InputError

METHODS = {name: method.label for name, method in ndt.METHODS.items()}
OWN_FIELDS = {name: method.fields for name, method in ndt.METHODS.items() if method.fields}
ELECTRODES = {
    "cse": "Copper sulfate",
    "sce": "Saturated calomel",
    "ag_agcl": "Silver chloride, saturated KCl",
    "she": "Standard hydrogen",
}
MAX_RATE_UM_YR = 10_000
POTENTIAL_RANGE_MV = (-2000, 1000)


@table
class NdtResult(Evidence):
    """One nondestructive reading of an element."""

    table = "ndt_results"
    noun = "reading"
    parent = "element"
    key = ("measured_on", "method", "reading")
    numbered = "reading"
    wall_path = "element__point__wall"

    element = models.ForeignKey(Element, models.PROTECT, related_name="ndt_results")
    measured_on = day(required=True)
    method = choice(METHODS, required=True)
    reading = count(1, 1_000_000, "Tells one day's repeats apart. If blank, the next number.", null=False)
    measured_at = clock(label="time")

    rate_um_yr = measure(
        0, MAX_RATE_UM_YR, "By LPR. If blank, it follows from the resistances.", label="corrosion rate"
    )
    rate_qualifier = qualifier("rate")
    measured_resistance_ohm = measure(1e-6, 1e10, "The polarization resistance with the soil's included.")
    soil_resistance_ohm = measure(0, 1e10, "Give 0 where the instrument has already taken it off.")
    area_cm2 = measure(0.01, 1e7, "Only where it differs from the element's.")
    stern_geary_v = measure(
        0.001,
        0.2,
        "If blank, from the Tafel slopes, or else the usual value for the metal.",
        label="constant B",
    )
    fit_r2 = measure(0, 1, "Of the line through the scan. Below 0.9 is suspect.", label="fit r²")
    anodic_tafel_v = measure(
        0, 10, "Each decade of current. The two slopes give B.", label="anodic Tafel slope"
    )
    cathodic_tafel_v = measure(0, 10, "Each decade of current.", label="cathodic Tafel slope")
    counter_electrode = text("The element that carried the current.", length=64)

    potential_mv = measure(*POTENTIAL_RANGE_MV, "Against copper sulfate. Steel in soil reads negative.")
    reference_electrode = choice(ELECTRODES, "If blank, copper sulfate.")
    raw_potential_mv = measure(
        *POTENTIAL_RANGE_MV, "As read against another electrode. It is converted.", label="potential as read"
    )

    signal_at_1ms_pct = measure(
        0, 1000, "By sonic echo, as a share of the impact. Under 20% shows prestress.", label="signal at 1 ms"
    )
    reflection_pct = measure(0, 1000, "From the far end, as a share of the impact. Over 20% is poor grout.")
    echo_time_ms = measure(0.001, 1000, "From the impact to the far end's echo.")
    flaw = choice(
        ("none", "grout_gap", "section_loss", "crack", "fracture"), "What the ultrasonic test found."
    )
    flaw_distance_m = measure(0, 300, "From the head.")
    lift_off_load_kn = measure(0, MOST_LOAD_KN, label="lift-off load")

    instrument = text("Make, model and serial number.")
    operator = text()
    temperature_degc = measure(-60, 70)
    moisture_pct = measure(0, 500, "Of the fill, as a share of dry weight.")
    weather = text("That day and the days before.")

    # What the resistances and the raw potential last gave, so that a value that came from them follows them.
    computed_rate_um_yr = models.FloatField(null=True, editable=False)
    computed_potential_mv = models.FloatField(null=True, editable=False)
    # The sonic echo's time history, among the attachments.
    echo_digest = models.CharField(max_length=64, blank=True, editable=False)
    echo_filename = models.CharField(max_length=200, blank=True, editable=False)

    class Meta:
        verbose_name = "NDT result"
        indexes = [models.Index(fields=["measured_on", "id"], name="ndt_result_by_day")]  # the list's order

    def derive(self) -> None:
        """A rate or potential that was typed in stays. One that was computed is computed again."""
        try:
            rate = self._rate_from_resistances()
        except InputError:
            rate = None  # rules() says why
        if self.rate_um_yr is None or same(self.rate_um_yr, self.computed_rate_um_yr):
            self.rate_um_yr = rate
        self.computed_rate_um_yr = rate

        potential = None
        if self.raw_potential_mv is not None:
            electrode = self.reference_electrode or "cse"
            potential = half_cell.to_copper_sulfate_mv(self.raw_potential_mv, electrode)
        if self.potential_mv is None or same(self.potential_mv, self.computed_potential_mv):
            self.potential_mv = potential
        self.computed_potential_mv = potential

    def rules(self) -> Problems:
        yield from self.element.too_early("measured_on", self.measured_on)
        yield from self._rate_problems()
        yield from self._potential_problems()
        yield from self._method_problems()

    def _method_problems(self) -> Problems:
        for method, names in OWN_FIELDS.items():
            if method == self.method:
                continue
            for name in names:
                value = getattr(self, name)
                if value not in (None, ""):
                    yield name, f"“{value}” needs the method {method}, not “{self.method}”."
        if self.method == "lift_off" and self.lift_off_load_kn is None:
            yield "lift_off_load_kn", "A lift-off test needs its load."
        if self.flaw_distance_m is not None and self.flaw in ("", "none"):
            yield "flaw", f"Say what was found at {self.flaw_distance_m:g} m."
        if self.echo_digest and self.method != "sonic_echo":
            yield "method", f"A time history needs the method sonic_echo, not “{self.method}”."

    def _rate_from_resistances(self) -> float | None:
        if self.measured_resistance_ohm is None:
            return None
        area_cm2, metal = self.area_cm2 or self.element.area_cm2, self.element.effective_metal
        if self.soil_resistance_ohm is None or not area_cm2 or not metal:
            return None
        b_v = lpr.constant_b_v(self.stern_geary_v, self.anodic_tafel_v, self.cathodic_tafel_v)
        return lpr.corrosion_rate_um_yr(
            metal, self.measured_resistance_ohm, self.soil_resistance_ohm, area_cm2, b_v
        )

    def _rate_problems(self) -> Problems:
        measured, soil = self.measured_resistance_ohm, self.soil_resistance_ohm
        rate = self.computed_rate_um_yr
        if measured is not None and soil is not None and measured <= soil:
            yield "measured_resistance_ohm", f"{measured:g} Ω must be more than the soil's {soil:g} Ω."
        elif rate is not None and rate > MAX_RATE_UM_YR:
            yield "measured_resistance_ohm", f"{measured:g} Ω gives {rate:,.0f} µm/yr. Check it and the area."
        elif self.method != "lpr":
            if self.rate_um_yr is not None or measured is not None:
                yield "method", f"A corrosion rate or resistance needs the method lpr, not “{self.method}”."
        elif self.rate_um_yr is not None:
            return
        elif measured is None:
            yield "rate_um_yr", "An LPR reading needs a rate, or the resistances that it comes from."
        elif soil is None:
            yield "soil_resistance_ohm", "Needed for the rate. Give 0 if the instrument has taken it off."
        elif not self.element.effective_metal:
            yield "element", f"The rate needs the metal of {self.element}. Give it one, or a reinforcement."
        else:
            yield "area_cm2", "The rate needs an area, here or on the element."

    def _potential_problems(self) -> Problems:
        potential, computed = self.potential_mv, self.computed_potential_mv
        low, high = POTENTIAL_RANGE_MV
        if potential is None:
            if self.method == "half_cell":
                yield "potential_mv", "A half-cell reading needs a potential."
        elif not low <= potential <= high:
            yield "raw_potential_mv", f"This gives {potential:g} mV, outside the range {low} to {high} mV."
        elif computed is not None and abs(potential - computed) > 1:
            yield (
                "potential_mv",
                f"{potential:g} mV contradicts the potential as read, which gives {computed:g}.",
            )
        elif computed is None and self.reference_electrode not in ("", "cse"):
            yield "potential_mv", f"This is against copper sulfate. Give {potential:g} as raw_potential_mv."
