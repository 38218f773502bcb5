"""The walls as arrays: what each needs and when, and what each work would cost and take away (ours)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from assetdb.errors import InputError
from assetdb.placement import Floats
from assetdb.planning.inputs import Asset, Life, Terms, Treatment
from assetdb.planning.solver.problem import NONE, Ints, Mask

MOST_CHOICES = 12_000_000  # walls × years × treatments. It keeps a plan within about 1 GB.
_RANGE_IN_DEVIATIONS = 2 * float(ndtri(0.9))
_ENDLESS = Life(np.inf, 1e6, 1e6, 0.0)
_OVER = Life(0.0, 0.0, 0.0, 1.0)
_LEAST_AGE_YR = 1e-3


def chance_ended(lives: Floats, years_ahead: Floats) -> Floats:
    """By year and wall, the chance that the life has ended. `lives` has a `Life` in each row.

    The age at the end is taken as lognormal, through the forecast's 10th and 90th percentiles.

    >>> life = Life(left_yr=-2, low_yr=-9, high_yr=31, age_yr=42)
    >>> chance_ended(np.array([life]), np.array([-9, 0, 10, 31])).round(2).ravel().tolist()
    [0.1, 0.31, 0.57, 0.9]
    """
    _, low_yr, high_yr, age_yr = lives.T
    earliest, latest = np.log(np.maximum([age_yr + low_yr, age_yr + high_yr], _LEAST_AGE_YR))
    deviation = np.maximum((latest - earliest) / _RANGE_IN_DEVIATIONS, 1e-12)  # no range gives a step
    ages = np.log(np.maximum(age_yr + years_ahead[:, None], 2 * _LEAST_AGE_YR))
    return np.asarray(ndtr((ages - (earliest + latest) / 2) / deviation))


def whole(cost: Floats) -> Floats:
    """Costs are whole units of money, and no work is free."""
    return np.maximum(cost.round(), 1)


class Stock:
    """Nothing here depends on the budgets. The last axis of every array but `inflation` is the wall.

    A wall's treatments are numbered from the cheapest. A work counts from the start of its year.
    """

    def __init__(self, assets: Sequence[Asset], terms: Terms) -> None:
        self.assets = assets
        self.years = np.arange(terms.years)
        self.inflation = _growth(terms.inflation_pct, terms.years)
        self.measuring_cost = whole(terms.measuring_cost * self.inflation)
        self._read_walls()
        self._read_treatments()

        # Work on a wall's life may start once the wall is near its end, so spare money rebuilds no good wall.
        self.due_year: Ints = np.ceil(self.left_yr - terms.near_end_yr).clip(0, terms.years).astype(int)
        self.is_due = self.due_year < terms.years
        self.is_costed = ~np.isnan(self.area_m2) & self.is_offered.any(axis=0)
        self.cost_today = np.where(self.is_offered, self.cost_per_m2 * np.nan_to_num(self.area_m2), 0)
        self.cost = whole(self.cost_today[:, None] * self.inflation[:, None])

        self.ended = chance_ended(self._lives, np.arange(0.5, terms.years, dtype=float))
        discount = 1 / _growth(terms.discount_pct, terms.years)
        # A wall that no plan can help would only dilute the gap, and the comparison with worst-first.
        self._year_weights = discount[:, None] * self.weight * self.is_costed
        self.yearly_risk: Floats = self._year_weights * np.maximum(self.ended, self.is_poor)
        self.relief = self._relief()

    def cheapest(self, renewing: Mask, mending: Mask) -> Ints:
        """For each wall, the first treatment that renews its life and mends its condition as asked."""
        enough = self.is_offered & (self.renews | ~renewing) & (self.mends | ~mending)
        return np.where(enough.any(axis=0), enough.argmax(axis=0), NONE)

    def _read_walls(self) -> None:
        assets = self.assets
        self.weight = np.array([asset.weight for asset in assets], float)
        self.area_m2 = np.array([asset.face_area_m2 for asset in assets], float)
        self.is_urgent = np.array([asset.status == "critical" for asset in assets], bool)
        self.has_forecast = np.array([asset.has_forecast for asset in assets], bool)
        self.is_poor = np.array([asset.is_poor for asset in assets], bool)
        self.is_unmeasured = np.array([asset.is_unmeasured for asset in assets], bool)
        self._lives = np.array([asset.life or _ENDLESS for asset in assets], float).reshape(-1, 4)
        self._lives[self.is_urgent] = _OVER
        self.left_yr: Floats = self._lives[:, 0]

    def _read_treatments(self) -> None:
        """Most walls share their list of treatments, so each list is read once."""
        numbers: dict[tuple[Treatment, ...], int] = {}
        list_of_wall = [numbers.setdefault(_treatments_of(asset), len(numbers)) for asset in self.assets]
        lists = [sorted(each, key=lambda treatment: treatment.cost_per_m2) for each in numbers]
        self.treatments = [lists[number] for number in list_of_wall]
        most = max([1, *map(len, lists)])
        if most * len(self.years) * len(self.assets) > MOST_CHOICES:
            raise InputError(
                f"{len(self.assets):,} walls with {most} treatments over {len(self.years)} years are too "
                "many for one plan. Choose fewer projects or fewer years."
            )
        table = np.zeros((4, most, len(lists)))
        for number, treatments in enumerate(lists):
            for place, each in enumerate(treatments):
                renews, mends = each.kind != "repair", each.kind != "reinforce"
                table[:, place, number] = each.cost_per_m2, each.lasts_yr, renews, mends
        by_wall = table.take(np.array(list_of_wall, int), axis=2)
        self.cost_per_m2: Floats = by_wall[0]
        self.lasts_yr: Floats = by_wall[1]
        self.renews: Mask = by_wall[2] > 0
        self.mends: Mask = by_wall[3] > 0
        self.is_offered: Mask = self.cost_per_m2 > 0

    def _relief(self) -> Floats:
        """By treatment, year and wall: the risk that the work takes away while it lasts."""
        relief = np.empty(self.cost.shape)
        totals = np.zeros((len(self.years) + 1, len(self.assets)))
        for treatment, lasts_yr in enumerate(self.lasts_yr):
            still_bad = np.maximum(
                self.ended * ~self.renews[treatment], self.is_poor & ~self.mends[treatment]
            )
            totals[1:] = (self.yearly_risk - self._year_weights * still_bad).cumsum(axis=0)
            ends = np.minimum(self.years[:, None] + np.ceil(lasts_yr), len(self.years)).astype(int)
            relief[treatment] = np.take_along_axis(totals, ends, axis=0) - totals[:-1]
        return relief


def _growth(rate_pct: float, years: int) -> Floats:
    return np.array([(1 + rate_pct / 100) ** year for year in range(years)])


def _treatments_of(asset: Asset) -> tuple[Treatment, ...]:
    if asset.commitment:
        return (asset.commitment.treatment,)
    return asset.treatments
