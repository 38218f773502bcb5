"""What the planner is given. Years count from the plan's first, which is 0."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from assetdb.errors import InputError, require_finite, require_non_negative, require_positive
from assetdb.results import Status

Kind = Literal["replace", "reinforce", "repair"]

MOST_YEARS = 50
MOST_MONEY = 1e13  # whole amounts of this size still add up exactly
MOST_RATE_PCT = 30


@dataclass(frozen=True, slots=True)
class Treatment:
    """To replace renews a wall's life and its condition, to reinforce its life, to repair its condition."""

    name: str
    kind: Kind
    cost_per_m2: float  # of face, at today's prices
    lasts_yr: float

    def __post_init__(self) -> None:
        require_positive(cost_per_m2=self.cost_per_m2, lasts_yr=self.lasts_yr)


class Life(NamedTuple):
    """A wall's years left. One such wall in ten has less than `low_yr`, and one more than `high_yr`."""

    left_yr: float
    low_yr: float
    high_yr: float
    age_yr: float


class Commitment(NamedTuple):
    """Work that is already decided."""

    treatment: Treatment
    year: int
    cost: float | None = None  # in the money of its year; if not given, it follows from the treatment


@dataclass(frozen=True, slots=True, kw_only=True)
class Asset:
    """One wall."""

    weight: float  # of its consequence
    face_area_m2: float | None
    treatments: tuple[Treatment, ...]  # those that suit it
    life: Life | None = None
    has_forecast: bool = True  # if not, its life is an assumption, and moves its status only once it is over
    status: Status = "good"  # today, apart from poor condition. A critical wall is urgent.
    is_poor: bool = False
    is_unmeasured: bool = False  # its life, and any urgency, rest on national rates alone
    commitment: Commitment | None = None

    def __post_init__(self) -> None:
        require_positive(weight=self.weight, face_area_m2=self.face_area_m2)
        if self.life:
            require_finite(**self.life._asdict())


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """Each budget is in the money of its own year, and what a year leaves is not carried over."""

    budgets: tuple[float, ...]
    first_year: int
    measuring_cost: float  # for one wall, at today's prices
    inflation_pct: float = 0.0  # of costs
    discount_pct: float = 0.0  # of later years' risk
    near_end_yr: float = 10.0
    watch_yr: float = 25.0

    def __post_init__(self) -> None:
        if not 1 <= self.years <= MOST_YEARS:
            raise InputError(f"years: must be from 1 to {MOST_YEARS}; got {self.years}.")
        for budget in self.budgets:
            if not 0 <= budget <= MOST_MONEY:
                raise InputError(f"budget: must be from 0 to {MOST_MONEY:,.0f}; got {budget}.")
        for name, rate in (("inflation_pct", self.inflation_pct), ("discount_pct", self.discount_pct)):
            if not 0 <= rate <= MOST_RATE_PCT:
                raise InputError(f"{name}: must be from 0 to {MOST_RATE_PCT}; got {rate}.")
        require_positive(measuring_cost=self.measuring_cost)
        require_non_negative(near_end_yr=self.near_end_yr, watch_yr=self.watch_yr)

    @property
    def years(self) -> int:
        return len(self.budgets)
