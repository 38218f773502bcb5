"""What an assessment says. Numbers are finite, or `None` where they cannot be given."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from assetdb.anchors.condition import GroundClass
from assetdb.corrosion.rates import FillClass, Rates
from assetdb.lognormal import Lognormal

Status = Literal["critical", "near_end", "unknown", "watch", "good", "not_applicable"]
Basis = Literal["site", "population", "assumed"]
Rating = Literal["good", "fair", "poor", "severe"]
Protection = Literal["intact", "compromised", "none", "unknown"]

WORST_FIRST: tuple[Status, ...] = ("critical", "near_end", "unknown", "watch", "good", "not_applicable")
NEAR_THE_END: tuple[Status, ...] = ("critical", "near_end")
# The work plan's weight for each status. It is no probability.
LIKELIHOODS = {"critical": 16, "near_end": 8, "unknown": 4, "watch": 2, "good": 1, "not_applicable": 0}


class Finding(NamedTuple):
    """Something seen or tested that flags a wall.

    The key names the record and the check, as in "reading/12/grout". Flags and judgements keep
    it, so its form must never change. The text may be reworded freely.
    """

    key: str
    text: str


@dataclass(slots=True, kw_only=True)
class Verdict:
    """What a wall and each of its reinforcements report alike. The lists hold whole sentences."""

    status: Status
    basis: Basis = "assumed"
    age_yr: float | None = None
    remaining_life_yr: float | None = None
    remaining_life_low_yr: float | None = None
    remaining_life_high_yr: float | None = None
    end_of_life_year: int | None = None
    age_p01_yr: float | None = None
    age_p05_yr: float | None = None
    age_p50_yr: float | None = None
    p_exceeded_now: float | None = None
    p_exceeded_at_design_life: float | None = None
    design_life_yr: float | None = None
    allowance_um: float | None = None
    nominal_model: str | None = None
    nominal_loss_now_um: float | None = None
    nominal_loss_at_design_life_um: float | None = None
    fill_class: FillClass | None = None  # None while the fill is only assumed
    governed_by: str | None = None  # what sets the remaining life, in a few words
    trust_lapses_on: date | None = None  # when the good news that lengthens the life is too old to count
    reasons: list[str] = field(default_factory=list)  # the first is the verdict in one sentence
    assumptions: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    next_action: str = ""


@dataclass(slots=True)
class EvidenceUse:
    """What one element's records say, and how they count."""

    element: str  # "point/element"
    quantity: str  # the metal that is being lost, zinc or steel; blank where the records do not say
    measured_on: date
    rate_um_yr: float | None  # as read by LPR, or the steel lost over the element's age
    trusted: bool  # its good news can lengthen the life
    used: bool
    why: str
    # Where it lies among the nation's elements of its age and fill. 0 and 100 stand for no bound.
    percentile_low: float | None = None
    percentile_high: float | None = None


@dataclass(slots=True, kw_only=True)
class ReinforcementResult(Verdict):
    reinforcement: str  # blank for the strips that are assumed in an MSE wall with none on record
    installed_on: date | None = None
    effective_resistivity_ohm_cm: float | None = None
    class_remaining_life_yr: float | None = None  # by the report's rates for the fill's class alone
    national_rates: Rates | None = None
    site_rates: Rates | None = None  # the national ones, scaled to give the life that the readings give
    evidence: list[EvidenceUse] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class CapacityResult(ReinforcementResult):
    """For anchors, and in a wall with sections. Others do not carry these fields."""

    limit_state: Literal["yield", "rupture"] | None = None
    p_limit_now: float | None = None  # at the level where it is highest
    reliability_index: float | None = None
    age_at_target_yr: float | None = None
    governing_level: str | None = None


@dataclass(slots=True, kw_only=True)
class AnchorResult(CapacityResult):
    protection: Protection = "unknown"
    ground_class: GroundClass | None = None
    loss_coefficient: Lognormal | None = None  # A in X = A·t^0.8 µm
    sampled_count: int = 0
    samples_needed: int | None = None


@dataclass(slots=True, kw_only=True)
class WallResult(Verdict):
    """`status` is the worse of the steel and the condition. The figures are the governing reinforcement's."""

    steel_status: Status = "unknown"
    condition: Rating | None = None
    flagged: bool = False
    keyed_findings: list[Finding] = field(default_factory=list)  # those of `findings`, and any damage seen
    governing_reinforcement: str | None = None
    last_reading_on: date | None = None
    replaced_on: date | None = None  # the whole wall, so that its present life began then
    judged_status: str | None = None  # an engineer's, until it lapses; a warning outlasts that
    judged_by: str | None = None
    judged_reason: str | None = None
    judgement_state: Literal["stands", "overtaken", "lapsed"] | None = None
    judgement_expires_on: date | None = None
    reading_due_on: date | None = None
    reading_due_for: str | None = None  # a key of `schedule.CAUSES`
    sampling_gaps: str | None = None
    likelihood: int = 0
    p_status_change: float | None = None  # by a first set of readings
    reinforcements: list[ReinforcementResult] = field(default_factory=list)

    @property
    def finding_keys(self) -> list[str]:
        return [finding.key for finding in self.keyed_findings]
