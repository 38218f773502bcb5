"""A stored bolt or anchor's condition, its rupture over time, and NCHRP Report 675's calibration."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from apps.checks.axes import picture
from apps.checks.calculation import Calculation, Figures, Plots
from apps.checks.stored import anchorage, assessed
from apps.core.display import plots as drawing
from apps.core.schema import define
from apps.inventory.models import Reinforcement
from assetdb.anchors import rupture
from assetdb.anchors.bolt_calibration import calibrate_bolt
from assetdb.anchors.section import section_of
from assetdb.assess.member import Member
from assetdb.errors import InputError
from assetdb.results import AnchorResult
from assetdb.stability.yielding import reliability_index

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CALIBRATED_LIVES_YR = (50, 75, 100)  # those of Table 26
_SHOWN = (
    "status",
    "reasons",
    "findings",
    "assumptions",
    "missing",
    "next_action",
    "age_yr",
    "remaining_life_yr",
    "protection",
    "ground_class",
    "sampled_count",
    "samples_needed",
    "p_limit_now",
    "reliability_index",
    "age_at_target_yr",
)


def figures(row: Reinforcement, resistance_factor: float = 1.0) -> Figures:
    """Its assessment as of now. Bare, stressed steel also has β by age, and the calibration of Table 26."""
    anchor = anchorage(row).anchor
    _, members = assessed(row.wall_id)
    member = members.get(row.code)
    if member is None or not isinstance(member.result, AnchorResult):
        raise InputError(f"The reinforcement {row} is not in service, so it is not assessed.")
    result = member.result
    found: Figures = {name: getattr(result, name) for name in _SHOWN}
    if result.p_limit_now is None:
        return found | {"by_age": [], "calibration": []}
    assert result.loss_coefficient and anchor.ultimate_mpa and anchor.lock_off_load_kn
    tendon = rupture.StressedTendon(
        section_of(anchor), anchor.ultimate_mpa, anchor.lock_off_load_kn, result.loss_coefficient
    )
    return found | {
        "by_age": _by_age(tendon, member),
        "calibration": _calibrations(tendon, resistance_factor),
    }


def _by_age(tendon: rupture.StressedTendon, member: Member) -> list[Figures]:
    """The chance of rupture at national rates, moved by the wall's own evidence where it has any."""
    placement = None
    if member.evidence:
        placement = member.placed[0].placement
    last_yr = max(100, 1.25 * (member.result.age_yr or 0))
    ages_yr = np.linspace(0, last_yr, 51)
    chances = rupture.p_rupture([replace(tendon, loss=rupture.NATIONAL_LOSS, placement=placement)], ages_yr)
    indices = reliability_index(chances)
    return [
        {"age_yr": age_yr, "p_rupture": chance, "reliability_index": index}
        for age_yr, chance, index in zip(ages_yr.tolist(), chances.tolist(), indices.tolist(), strict=True)
    ]


def _calibrations(tendon: rupture.StressedTendon, resistance_factor: float) -> list[Figures]:
    rows = []
    for life_yr in CALIBRATED_LIVES_YR:
        if calibration := calibrate_bolt(tendon, life_yr, resistance_factor):
            rows.append({"life_yr": life_yr, **asdict(calibration)})
    return rows


def plots(found: Mapping[str, Any], system: str) -> Plots:
    if not found["by_age"]:
        return {}
    ages_yr = [each["age_yr"] for each in found["by_age"]]
    indices = [each["reliability_index"] for each in found["by_age"]]
    return index_by_age(ages_yr, indices, found["age_yr"], rupture.TARGET_BETA)


def index_by_age(ages_yr: list[float], indices: list[float], now_yr: float, target: float) -> Plots:
    def draw(axes: "Axes") -> None:
        axes.plot(ages_yr, indices, color=drawing.BLUE)
        axes.axhline(target, color=drawing.RED, linestyle=":", label=f"End of life, β = {target:g}")
        axes.axvline(now_yr, color=drawing.GREY, linestyle="--", label="Now")
        axes.set(xlabel="Age (yr)", ylabel="Reliability index β")
        axes.legend()

    return {"Reliability against rupture": picture(draw)}


CALCULATION = Calculation(
    "condition",
    "Condition and rupture",
    Reinforcement,
    figures,
    plots,
    {"resistance_factor": define.measure(0.01, 2, "For the calibration only.", default=1.0)},
)
