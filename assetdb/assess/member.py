"""One reinforcement under assessment. Rules add limits and concerns to it, and `verdict` concludes."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from assetdb.assess.causes import in_words
from assetdb.assess.evidence.records import ElementEvidence
from assetdb.assess.evidence.statements import Evidence
from assetdb.assess.forecast import Placed
from assetdb.errors import InputError
from assetdb.facts import Policy, Reinforcement, Wall
from assetdb.results import Finding, ReinforcementResult

T = TypeVar("T")
RECENT_YR = 10  # how long a look or a reading answers a doubt
OLD_DIG_YR = 15
LONGEST_LIFE_YR = 150.0  # no remaining life is stated above this
CORRECT_THE_RECORD = "Correct the record that is named in the reasons."
ENTER_ALLOWANCE = "Enter the sacrificial steel from the plans as the allowance."
ENTER_REINFORCEMENT = "Enter the wall's reinforcement from the as-built plans, or its kind if it has none."
NONE_ON_RECORD = "No reinforcement in service is on record."
FOLLOW_UP = "Have an engineer follow up each open finding."


class Limit(NamedTuple):
    """An age at which the life ends. The shortest of a member's limits governs."""

    age_yr: float
    name: str  # shown as `governed_by`
    event: str  # what happens then, as in "5% of the elements have used their allowance"
    range_yr: tuple[float, float] | None = None  # the earliest and latest for this wall, where they differ
    is_forecast: bool = True  # false for what was seen, or follows from the design alone


class Concern(NamedTuple):
    reason: str
    action: str
    needs_reading: bool = False  # a visit to the wall would settle it


class Favour(NamedTuple):
    """A setting of the agency's that lengthens a life."""

    name: str  # completes "But for …"
    action: str  # what would put a fact in its place
    needs_reading: bool = False


NO_DATE = Concern("The date built is not on record.", "Enter the year built from the as-built plans.")


class Wording(NamedTuple):
    """The parts of a verdict that depend on the kind of steel."""

    grounds: dict[str, str]  # by basis
    measure: str
    sample: str
    watch: str
    rates: str = "national rates"  # what the life would rest on with no readings


IN_FILL = Wording(
    {
        "site": "On the wall's own readings",
        "population": "On national rates for this fill",
        "assumed": "On national rates for an assumed fill",
    },
    measure="expose and gauge three or more elements, and take readings on them",
    sample="sample the fill",
    watch="At the next inspection, take half-cell and LPR readings on three or more elements.",
)


@dataclass(slots=True)
class Member:
    wall: Wall
    reinforcement: Reinforcement
    policy: Policy
    as_of: date
    kind: str
    result: ReinforcementResult  # rules fill in its figures, and never its status
    on_record: bool = True  # false where the wall has no reinforcement on record, but must have some
    elements: list[ElementEvidence] = field(default_factory=list)
    wording: Wording = IN_FILL

    limits: list[Limit] = field(default_factory=list)
    seen_damage: list[Finding] = field(default_factory=list)  # makes it critical, and is told first
    critical_reasons: list[str] = field(default_factory=list)
    missing_facts: list[Concern] = field(default_factory=list)  # any one makes it unknown, unless it is worse
    findings: list[Finding] = field(default_factory=list)  # any one flags it
    watch_reasons: list[Concern] = field(default_factory=list)  # any one keeps it from being good

    evidence: Evidence = field(default_factory=Evidence)
    placed: list[Placed] = field(default_factory=list)  # on rows of the growth chart, as in `Forecast`
    toward_next_row: float = 0.0
    percentile_ages_yr: list[float] = field(
        default_factory=list
    )  # the result states none over 150 years ahead
    allowance_is_assumed: bool = False
    last_seen_on: date | None = None  # the wall's own steel, by a direct look
    corrosion_was_seen: bool = False
    is_overloaded: bool = False  # as built, so that no dig could clear it
    credits_old_digs: bool = True
    has_old_good_news: bool = False
    credits_settings: bool = True
    favours: list[Favour] = field(default_factory=list)

    def years_left(self, end_age_yr: float) -> float:
        left_yr = min(end_age_yr - (self.result.age_yr or 0.0), LONGEST_LIFE_YR)
        return round(left_yr, 2) + 0.0  # never -0.0

    def add_missing_fact(self, reason: str, action: str) -> None:
        self.missing_facts.append(Concern(reason, action))

    def add_gap(self, reason: str, action: str, needs_reading: bool = False) -> None:
        """Something missing that still leaves a life to be given, though not a good one."""
        self.watch_reasons.append(Concern(reason, action, needs_reading))
        self.result.missing.append(reason)


def attempt(member: Member, step: Callable[[Member], T]) -> T | None:
    """Run a step. Its failure leaves this member unknown and no other."""
    try:
        return step(member)
    except Exception as error:
        member.add_missing_fact(failure(error), CORRECT_THE_RECORD)
        return None


def failure(error: Exception) -> str:
    if isinstance(error, InputError):
        return f"The record cannot be used ({in_words(error)})."
    logging.getLogger(__name__).error("An assessment failed", exc_info=error)
    return f"The calculation failed ({type(error).__name__}: {error})."
