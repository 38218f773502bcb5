"""Where the agency's measured walls lie on the national chart, and the adoption of that."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from scipy.special import ndtr

from apps.assessment.models import AssessmentSettings
from apps.assessment.models.settings import SHIFTED_METALS
from apps.assessment.readings import in_batches, monitored
from apps.checks.calculation import Calculation, Figures
from apps.checks.rates import verdicts
from apps.core import access, time_limit
from apps.core.costly import BULK
from apps.inventory.models import Repair, Wall
from apps.monitoring.models import DirectObservation, Inspection, NdtResult
from assetdb.assess.chart import chart_for
from assetdb.assess.forecast import national_ends_yr
from assetdb.corrosion.fill import ASSUMED_OHM_CM
from assetdb.corrosion.metal_loss import steel_loss_um
from assetdb.corrosion.rates import STANDARD_ZINC_UM
from assetdb.facts import RATED_PARTS, Policy, Shift
from assetdb.survey import learning
from assetdb.survey.learning import Estimate, Measured

BIAS_WARNING = (
    "The estimate is fair only if the measured walls are a fair sample. Walls picked for their troubles make "
    "the agency look worse than it is. Walls picked for being new, dry or easy to reach make it look better."
)
# The zinc and the allowance of the steel whose life shows what a shift means.
_TYPICAL_UM = {
    "galvanized": (STANDARD_ZINC_UM, steel_loss_um("aashto", 75)),
    "plain": (0.0, steel_loss_um("elias", 50)),
}


class Learnt(NamedTuple):
    estimates: dict[str, Estimate]  # by metal
    unused: Counter[str]  # walls with readings, by why they say nothing

    def shifts(self, today: date) -> dict[str, Shift]:
        offered = {metal: each for metal, each in self.estimates.items() if each.offered}
        return {metal: Shift(each.offered, each.least_ohm_cm, today) for metal, each in offered.items()}


def learn(walls: QuerySet[Wall], policy: Policy, today: date) -> Learnt:
    measured: list[Measured] = []
    unused = Counter[str]()
    for batch in in_batches(monitored(walls)):
        for pk, wall in batch.items():
            time_limit.check()
            found, why_not = learning.measured(wall, pk, policy, today)
            measured += found
            unused += why_not
    unused["doubtful"] = len({wall.wall_id for wall in measured if wall.is_doubtful})
    estimates = {}
    for metal in SHIFTED_METALS:
        if estimate := learning.estimate([wall for wall in measured if wall.metal == metal]):
            estimates[metal] = estimate
    return Learnt(estimates, unused)


def figures(user: access.Visitor) -> Figures:
    """Where your projects' measured walls lie on the national chart, and what adopting that would do."""
    walls, today = access.visible(user, Wall), timezone.localdate()
    policy = AssessmentSettings.load().policy()
    learnt = learn(walls, policy, today)
    shifts = learnt.shifts(today)
    in_force = {metal: shift.score for metal, shift in policy.shifts.items()}
    is_new = bool(shifts) and in_force != {metal: shift.score for metal, shift in shifts.items()}
    return {
        "estimates": [_estimate(metal, each, walls, policy) for metal, each in learnt.estimates.items()],
        "walls_left_out": {why: learnt.unused[why] for why in learning.LEFT_OUT},
        "readings_excluded": _excluded_readings(walls),
        "warning": BIAS_WARNING,
        "sample": _sample(walls, learnt),
        "offered": {metal: shift.score for metal, shift in shifts.items()},
        "verdicts": verdicts.changes(walls, policy, shifts, today) if is_new else None,
        "adopted": in_force,
        "verdicts_if_undone": verdicts.changes(walls, policy, {}, today) if in_force else None,
        "adopted_on": next((shift.adopted_on for shift in policy.shifts.values()), None),
    }


def _estimate(metal: str, found: Estimate, walls: QuerySet[Wall], policy: Policy) -> Figures:
    columns = monitored(walls).values_list("pk", "project__code", "code")
    names = {pk: (project, code) for pk, project, code in columns}
    listed = []
    for wall, score, gain in sorted(found.walls, key=lambda placed: placed.score):
        project, code = names.get(wall.wall_id, ("", ""))
        place = {"elements": wall.elements, "score": round(score, 3), "gain": round(gain, 3)}
        listed.append({"wall_id": wall.wall_id, "project": project, "wall": code, **place})
    by_project = Counter(each["project"] for each in listed)
    zinc_um, allowance_um = _TYPICAL_UM[metal]
    rates = chart_for(ASSUMED_OHM_CM, policy.cautious_steel_rate).rates(zinc_um)
    designs = [(rates, allowance_um, shift) for shift in (0.0, found.shift)]
    national_yr, own_yr = national_ends_yr(designs, policy.end_of_life_pct / 100)
    return {
        "metal": metal,
        "walls": len(found.walls),
        "elements": sum(placed.wall.elements for placed in found.walls),
        "projects": len(by_project),
        "share_in_largest_project": max(by_project.values()) / len(listed),
        "shift": found.shift,
        "shift_low": found.shift_low,
        "shift_high": found.shift_high,
        "percentile": 100 * float(ndtr(found.shift)),
        "typical_life_yr": own_yr,
        "national_typical_life_yr": national_yr,
        "walls_predicted_better": found.walls_predicted_better,
        "gain": found.gain,
        "offered": found.offered,
        "least_resistivity_ohm_cm": found.least_ohm_cm,
        "why": found.why,
        "by_wall": listed,
    }


def _excluded_readings(walls: QuerySet[Wall]) -> int:
    return sum(
        model.objects.filter(element__point__wall__in=walls).exclude(excluded_reason="").count()
        for model in (NdtResult, DirectObservation)
    )


def _sample(walls: QuerySet[Wall], learnt: Learnt) -> Figures:
    """How many of the measured walls, and of the other MSE walls, have had trouble."""
    is_bad = Q(urgent=True)
    for part in RATED_PARTS:
        is_bad |= Q(**{f"{part}__in": ("poor", "severe")})
    bad_inspections = Inspection.objects.filter(is_bad, wall=OuterRef("pk"), excluded_reason="")
    has_trouble = Exists(bad_inspections) | Exists(Repair.objects.filter(wall=OuterRef("pk")))
    troubled = set(walls.filter(has_trouble).values_list("pk", flat=True))
    measured = {placed.wall.wall_id for each in learnt.estimates.values() for placed in each.walls}
    others = set(walls.filter(kind="mse").values_list("pk", flat=True)) - measured
    return {
        "measured": len(measured),
        "measured_with_trouble": len(measured & troubled),
        "others": len(others),
        "others_with_trouble": len(others & troubled),
    }


def adopt(seen: Mapping[str, float]) -> None:
    """`seen` is what the admin was offered, by metal. Only what the whole inventory offers is adopted."""
    settings, today = AssessmentSettings.load(), timezone.localdate()
    shifts = learn(Wall.objects.all(), settings.policy(), today).shifts(today)
    offered = {metal: shift.score for metal, shift in shifts.items()}
    if not offered:
        raise ValidationError("The readings show no shift that can be adopted.")
    if offered != seen:
        now = " and ".join(f"{score:+.2f} for {metal} steel" for metal, score in offered.items())
        raise ValidationError(f"That is not what the readings offer. They now give {now}.")
    settings.adopt(shifts)


def undo() -> None:
    settings = AssessmentSettings.load()
    if settings.adopted_on:
        settings.adopt({})


CALCULATION = Calculation(
    "rate-learning", "What the inventory teaches", Wall, figures, of_record=False, lane=BULK
)
