"""The one source of costs, for the work plan and the planner alike.

We found no published costs for work on walls. So the agency gives one figure, that of replacing a unit of
face, and every other is assumed from it until the agency lists its own.
"""

from collections import defaultdict
from functools import cached_property
from statistics import median
from typing import NamedTuple, cast

from django.db.models import QuerySet

from apps.assessment.models import PlanningSettings
from apps.core.audit.whereabouts import history_of
from apps.core.schema import units
from apps.inventory.models import Repair
from apps.planning.models import MeasuringSettings, Treatment
from assetdb.planning import inputs


class Assumed(NamedTuple):
    share_of_replacing: float
    lasts_yr: float


ASSUMED: dict[inputs.Kind, Assumed] = {
    "replace": Assumed(1.0, 75),
    "reinforce": Assumed(0.5, 30),
    "repair": Assumed(0.15, 20),
}
MEASURING_AS_M2 = 5  # to measure a wall is assumed to cost as much as to replace this much face


class Offer(NamedTuple):
    """A treatment with its blanks filled in."""

    name: str
    kind: inputs.Kind
    wall_kind: str  # blank for every wall
    cost_per_m2: float | None
    lasts_yr: float
    is_cost_assumed: bool
    is_life_assumed: bool
    is_offered: bool
    pk: int | None  # None for one that the agency has not listed


class Recorded(NamedTuple):
    """What a square metre of one kind of work has cost, in the money of its day."""

    works: int
    low_per_m2: float
    median_per_m2: float
    high_per_m2: float


def per_m2(unit_cost: float | None, cost_area: str) -> float | None:
    if unit_cost is None:
        return None
    return unit_cost * units.convert(1, "m2", cost_area)


class PriceList:
    def __init__(self, replacing_per_m2: float | None = None) -> None:
        """A cost that is given here stands for every replacement, in place of the agency's figures."""
        self.settings = PlanningSettings.load()
        self._override = replacing_per_m2
        self.replacing_per_m2 = replacing_per_m2 or per_m2(self.settings.unit_cost, self.settings.cost_area)
        self._own = [self._offer(row) for row in Treatment.objects.order_by("name")]
        self._assumed = {kind: self._offer(Treatment(name=kind.capitalize(), kind=kind)) for kind in ASSUMED}
        self._by_wall_kind: dict[str, tuple[inputs.Treatment, ...]] = {}

    @cached_property
    def own_measuring_cost(self) -> float | None:
        return MeasuringSettings.load().cost

    @property
    def measuring_cost(self) -> float:
        """For one wall. It is zero while the agency has given no figure at all."""
        return self.own_measuring_cost or MEASURING_AS_M2 * (self.replacing_per_m2 or 0)

    @cached_property
    def is_invented(self) -> bool:
        """Whether the one figure is still the demo's. Real walls may since have been added beside it."""
        if self._override or self.settings.unit_cost is None:
            return False
        by_demo = history_of(PlanningSettings).filter(history_change_reason="demo")
        return by_demo.filter(unit_cost=self.settings.unit_cost).exists()

    def offers(self) -> list[Offer]:
        """The agency's own, and the assumed ones that are still in use for some walls."""
        replaced = {offer.kind for offer in self._own if not offer.wall_kind}
        offers = self._own + [offer for kind, offer in self._assumed.items() if kind not in replaced]
        return sorted(offers, key=lambda offer: list(ASSUMED).index(offer.kind))

    def treatments(self, wall_kind: str) -> tuple[inputs.Treatment, ...]:
        """Those that a plan may choose from for such a wall."""
        if wall_kind not in self._by_wall_kind:
            offers = [offer for kind in ASSUMED for offer in self._suited(kind, wall_kind)]
            usable = [offer for offer in offers if offer.is_offered and offer.cost_per_m2]
            self._by_wall_kind[wall_kind] = tuple(map(_as_treatment, usable))
        return self._by_wall_kind[wall_kind]

    def cheapest(self, kind: str, wall_kind: str) -> inputs.Treatment:
        """Work that is ruled out still has a price, as an engineer can commit it. Needs the one figure."""
        offered = [each for each in self.treatments(wall_kind) if each.kind == kind]
        assumed = _as_treatment(self._assumed[cast(inputs.Kind, kind)])
        return min(offered, key=lambda each: each.cost_per_m2, default=assumed)

    def cost_of_replacing(self, wall_kind: str, area_m2: float | None) -> float | None:
        if self.replacing_per_m2 is None or area_m2 is None:
            return None
        return self.cheapest("replace", wall_kind).cost_per_m2 * area_m2

    def _suited(self, kind: inputs.Kind, wall_kind: str) -> list[Offer]:
        """The agency's for that kind of wall, or else its general ones, or else the assumed one."""
        own = [offer for offer in self._own if offer.kind == kind]
        particular = [offer for offer in own if offer.wall_kind == wall_kind]
        general = [offer for offer in own if not offer.wall_kind]
        return particular or general or [self._assumed[kind]]

    def _offer(self, row: Treatment) -> Offer:
        kind = cast(inputs.Kind, row.kind)
        cost_per_m2 = per_m2(row.unit_cost, row.cost_area)
        if kind == "replace" and self._override:
            cost_per_m2 = self._override
        elif cost_per_m2 is None and self.replacing_per_m2:
            cost_per_m2 = ASSUMED[kind].share_of_replacing * self.replacing_per_m2
        return Offer(
            name=row.name,
            kind=kind,
            wall_kind=row.wall_kind,
            cost_per_m2=cost_per_m2,
            lasts_yr=row.lasts_yr or ASSUMED[kind].lasts_yr,
            is_cost_assumed=row.unit_cost is None and kind != "replace",
            is_life_assumed=row.lasts_yr is None,
            is_offered=bool(row.offered),
            pk=row.pk,
        )


def _as_treatment(offer: Offer) -> inputs.Treatment:
    assert offer.cost_per_m2
    return inputs.Treatment(offer.name, offer.kind, offer.cost_per_m2, offer.lasts_yr)


def recorded_costs(repairs: QuerySet[Repair]) -> dict[tuple[str, str], Recorded]:
    """By treatment and kind of wall. A blank kind has them all. A repair needs a cost, extent and area."""
    rows = repairs.values_list("treatment", "wall__kind", "cost", "extent_pct", "wall__face_area_m2")
    costs = defaultdict(list)
    for treatment, wall_kind, cost, extent_pct, area_m2 in rows:
        if cost and extent_pct and area_m2:
            for kind in {wall_kind, ""}:
                costs[treatment, kind].append(cost / (area_m2 * extent_pct / 100))
    return {key: Recorded(len(each), min(each), median(each), max(each)) for key, each in costs.items()}
