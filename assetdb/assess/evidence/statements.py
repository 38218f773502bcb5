"""Evidence in the form that the growth chart can score. A loss is of zinc first and then steel, on each side.

`element` is the element's place among its reinforcement's. `is_own` is false for a coupon, or anything else
that may not be the wall's own steel: it can worsen a forecast, and can never make up for a bad element.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

# How far one element's good news may pull its wall, as a slope of log likelihood. Bad news has no limit.
SIGHTING_WORTH, HALF_CELL_WORTH, LPR_WORTH = 1.5, 0.4, 0.25
LEAST_AGE_YR = 0.5  # a reading can precede the 1 July that a bare year stands for


class Sighting(NamedTuple):
    """A direct look puts the loss between two bounds: 0 and the zinc's thickness, if the zinc is intact."""

    element: int
    is_own: bool
    zinc_um: float
    age_yr: float
    least_um: float
    most_um: float


class HalfCell(NamedTuple):
    is_own: bool
    zinc_um: float
    age_yr: float
    reads_as_steel: bool


class LprLoss(NamedTuple):
    """What an element would have lost, had it always corroded at its LPR rate."""

    element: int
    is_own: bool
    zinc_um: float
    age_yr: float
    lost_um: float


@dataclass(slots=True)
class Evidence:
    """All that is known of one reinforcement's elements. The lists are in the order of the elements."""

    sightings: list[Sighting] = field(default_factory=list)
    half_cells: Counter[HalfCell] = field(default_factory=Counter)  # one visit's elements mostly read alike
    lpr_losses: list[LprLoss] = field(default_factory=list)
    younger_elements: set[int] = field(default_factory=set)  # they move the wall, and do not end its life
    sighting_worth: float = 0.0
    half_cell_worth: float = 0.0
    lpr_worth: float = 0.0
    shift: float = 0.0  # the score expected of the wall before any of this; 0 is the nation's

    def __len__(self) -> int:
        return len(self.sightings) + len(self.half_cells) + len(self.lpr_losses)
