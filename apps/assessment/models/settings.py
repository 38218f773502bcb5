from dataclasses import fields
from typing import Any, cast

from django.utils import timezone

from apps.core.schema.define import choice, count, day, measure, yes_no
from apps.core.schema.records import track
from apps.core.schema.tracked import Problems, Settings
from assetdb.anchors.national import RESISTANCE_FACTORS, Annex, FactorSet, NationalValues
from assetdb.corrosion.metal_loss import GALVANIZED_MODELS, PLAIN_MODELS
from assetdb.errors import InputError
from assetdb.facts import FillLimits, Policy, Shift

_PER_CYCLE = "In a log cycle of time: millimetres of creep, or % of the load under method 2."
_OF_A_MODEL = "Gives the design loss, and the allowance where none is on record. If blank, the report's."
_OF_A_SHIFT = "In national standard deviations. Above 0 is faster corrosion."
_OF_A_FLOOR = "A favourable shift is not used in worse fill."
SHIFTED_METALS = ("galvanized", "plain")


@track
class AssessmentSettings(Settings):
    """A change reassesses every wall."""

    end_of_life_pct = measure(
        0.1,
        50,
        "A life ends when this share of a wall's elements is expected to have used its sacrificial steel.",
        label="end of life",
        default=5.0,
    )
    near_end_yr = measure(0, 100, "A wall with no more life left is flagged.", default=10.0)
    watch_yr = measure(0, 200, "A wall with no more life left is watched.", default=25.0)
    cautious_steel_rate = yes_no(
        "For galvanized steel in good fill, take 27 µm/yr after the zinc in place of 12 µm/yr.", default=False
    )
    digest_interval_h = measure(0, 720, "The least time between two emails to one user.", default=24.0)

    # EN 1997-1's national values. A blank one takes the recommended value.
    test_method = count(
        1, 3, "The method that the values below are for, and that of a test with none.", default=1
    )
    factor_set = choice({name.lower(): name for name in RESISTANCE_FACTORS}, default="r1")
    gamma_serv = measure(1, 10, "On the service force, under every method.", label="factor γ Serv")
    gamma_a_uls = measure(1, 10, "On resistance, under every method.", label="factor γ a;ULS")
    xi_uls = measure(1, 10, label="correlation factor ξ ULS")
    gamma_a_sls = measure(1, 10, label="factor γ a;SLS")
    least_tests = count(1, 100, "Investigation and suitability tests in each ground.")
    gamma_acc_uls = measure(1, 10, "Formula 8.13.", label="factor γ a;acc;ULS")
    gamma_acc_sls = measure(1, 10, "Formula 8.14.", label="factor γ a;acc;SLS")
    acceptance_basis = choice({"uls": "ULS", "sls": "SLS"}, "Which of those sets the proof load.")
    check_sls = yes_no(label="check SLS")
    uls_limit = measure(0.001, 100, _PER_CYCLE, label="ULS limit")
    sls_limit = measure(0.001, 100, _PER_CYCLE, label="SLS limit")
    acceptance_uls_limit = measure(0.001, 100, _PER_CYCLE, label="ULS limit for acceptance")
    acceptance_sls_limit = measure(0.001, 100, _PER_CYCLE, label="SLS limit for acceptance")
    least_hold_min = measure(0.1, 10_000, "A shorter hold can fail but cannot pass.")

    # How the agency designs strips and grids.
    galvanized_model = choice(GALVANIZED_MODELS, _OF_A_MODEL, label="design model for galvanized steel")
    plain_model = choice(PLAIN_MODELS, _OF_A_MODEL, label="design model for plain steel")
    design_life_yr = measure(
        0.1, 300, "Where none is on record. If blank, 75; or 50 for plain steel.", label="usual design life"
    )
    least_resistivity_ohm_cm = measure(1, 1e6, "If blank, 3,000 Ω·cm. Caltrans has 2,000.")
    least_ph = measure(0, 14, "If blank, 5. Caltrans has 5.5.", label="least pH")
    most_ph = measure(0, 14, "If blank, 10.", label="most pH")
    most_chloride_ppm = measure(0, 1e6, "If blank, 100 ppm. Caltrans has 250.")
    most_sulfate_ppm = measure(0, 1e6, "If blank, 200 ppm. Caltrans has 500.")
    most_organics_pct = measure(0, 100, "If blank, 1%.")

    # What it has learnt from its measured walls. Only `adopt` sets these.
    adopted_on = day(label="rates adopted on")
    galvanized_shift = measure(-1, 4, _OF_A_SHIFT, label="shift for galvanized steel")
    galvanized_floor_ohm_cm = measure(0, 1e9, _OF_A_FLOOR, label="its least resistivity")
    plain_shift = measure(-1, 4, _OF_A_SHIFT, label="shift for plain steel")
    plain_floor_ohm_cm = measure(0, 1e9, _OF_A_FLOOR, label="its least resistivity")

    class Meta:
        verbose_name = verbose_name_plural = "assessment settings"

    def rules(self) -> Problems:
        if self.watch_yr is not None and self.watch_yr < (self.near_end_yr or 0):
            yield "watch_yr", f"{self.watch_yr:g} years is less than the {self.near_end_yr:g} of near end."
        limits = self.fill_limits()
        if limits and limits.most_ph < limits.least_ph:
            yield "most_ph", f"{limits.most_ph:g} is below the least pH, {limits.least_ph:g}."
        try:
            self.annex().values()
        except InputError as error:
            name, _, cause = str(error).partition(": ")
            yield name, cause[:1].upper() + cause[1:]

    def policy(self) -> Policy:
        names = [field.name for field in fields(Policy) if field.name not in ("fill_limits", "shifts")]
        own = {name: getattr(self, name) for name in names}
        return Policy(**own, fill_limits=self.fill_limits(), shifts=self.shifts())

    def fill_limits(self) -> FillLimits | None:
        """`None` where the agency has set none."""
        limits = {field.name: getattr(self, field.name) for field in fields(FillLimits)}
        own = {name: limit for name, limit in limits.items() if limit is not None}
        return FillLimits(**own) if own else None

    def shifts(self) -> dict[str, Shift]:
        found = {}
        for metal in SHIFTED_METALS:
            if self.adopted_on and (score := getattr(self, f"{metal}_shift")):
                found[metal] = Shift(score, getattr(self, f"{metal}_floor_ohm_cm") or 0.0, self.adopted_on)
        return found

    def adopt(self, shifts: dict[str, Shift]) -> None:
        """Puts these in place of any earlier ones, as of today. With none, the national chart holds again."""
        self.adopted_on = timezone.localdate() if shifts else None
        for metal in SHIFTED_METALS:
            shift = shifts.get(metal)
            setattr(self, f"{metal}_shift", shift and shift.score)
            setattr(self, f"{metal}_floor_ohm_cm", shift and shift.least_ohm_cm)
        self.save()

    def annex(self) -> Annex:
        own: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(NationalValues)}
        own["acceptance_basis"] = self.acceptance_basis or None
        return Annex(self.test_method or 1, cast(FactorSet, self.factor_set.upper()), NationalValues(**own))
