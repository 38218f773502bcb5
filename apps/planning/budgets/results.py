"""A plan as lists of plain rows. They are its JSON, and every table is made from them."""

from functools import cached_property

from apps.planning.budgets.planner import Plan
from apps.planning.listing import Row
from assetdb.planning.inputs import Treatment
from assetdb.planning.programme import Hindrance, Need, Work

HINDRANCES: dict[Hindrance, str] = {
    "no_area": "It has no face area on record, so it cannot be costed.",
    "no_treatment": "No treatment on the agency's list would clear it.",
    "committed": "The work committed for it does not clear it within this plan.",
    "over_budget": "It costs more than a whole year's budget.",
    "one_work": "It gets a lesser work, which does not meet all of its needs.",
    "unmeasured": "It must be measured first, and that is not done in time for work in this plan.",
    "no_money": "No year has enough money left for it.",
}


class Results:
    """Each list is made when it is first asked for."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._needs = {need.wall: need for need in plan.programme.needs}
        self._built = {work.wall: work for work in plan.programme.works if work.treatment}
        self._measured_in = {work.wall: work.year for work in plan.programme.works if not work.treatment}

    @cached_property
    def years(self) -> list[Row]:
        rows = []
        for year in self.plan.programme.years:
            budget = int(year.budget) if year.budget == int(year.budget) else year.budget
            money = {"year": year.year, "budget": budget, "spent": year.spent, "reserved": year.reserved}
            rows.append(money | year.outlook._asdict())
        return rows

    @cached_property
    def works(self) -> list[Row]:
        """What is spent. A provisional work is in `provisional_works`."""
        return [self._work(work) for work in self.plan.programme.works if not work.is_provisional]

    @cached_property
    def provisional_works(self) -> list[Row]:
        return [self._work(work) for work in self.plan.programme.works if work.is_provisional]

    @cached_property
    def unfunded_urgent(self) -> list[Row]:
        """Urgent walls that do not get their work at the first chance. Those that never get it lead."""
        rows = []
        for need in self._needs.values():
            if self.plan.walls[need.wall].asset.status != "critical":
                continue
            work = self._built.get(need.wall)
            if need.hindrance or work is None:
                rows.append(self._need(need) | {"year": None})
            # A provisional work cannot come before the second year, as measuring takes the first.
            elif work.year > self.plan.terms.first_year + work.is_provisional:
                rows.append(self._need(need) | {"year": work.year, "reason": f"It waits until {work.year}."})
        return sorted(rows, key=lambda row: row["year"] or 0)

    @cached_property
    def measure_first(self) -> list[Row]:
        """Walls that come near their end on national rates alone."""
        rows = []
        for need in self._needs.values():
            asset = self.plan.walls[need.wall].asset
            is_repair = need.treatment and need.treatment.kind == "repair"
            if not asset.is_unmeasured or asset.commitment or is_repair:
                continue
            row = self._need(need) | {"measure_in": self._measured_in.get(need.wall), "year": None}
            work = self._built.get(need.wall)
            if work and work.is_provisional and work.treatment:
                cost_today = round(work.treatment.cost_per_m2 * (asset.face_area_m2 or 0))
                row |= _treatment(work.treatment) | {"year": work.year, "cost_today": cost_today}
            row["chance"] = round(need.chance, 3)
            row["likely_cost"] = row["cost_today"] and round(need.chance * row["cost_today"])
            rows.append(row)
        return sorted(rows, key=lambda row: (row["measure_in"] is None, row["measure_in"]))

    @cached_property
    def over_budget(self) -> list[Row]:
        return [self._need(need) for need in self._needs.values() if need.hindrance == "over_budget"]

    @cached_property
    def deferred(self) -> list[Row]:
        """The other walls that need work and do not get it."""
        listed_elsewhere = (None, "over_budget", "no_area")
        return [self._need(need) for need in self._needs.values() if need.hindrance not in listed_elsewhere]

    @cached_property
    def not_costed(self) -> list[Row]:
        """Those that need work lead."""
        rows = []
        for number, wall in enumerate(self.plan.walls):
            needs_work = number in self._needs
            has_no_price = wall.asset.face_area_m2 is None and number not in self._built
            if has_no_price and (wall.in_service or needs_work):
                rows.append(self._wall(number) | {"needs_work": needs_work, "reason": HINDRANCES["no_area"]})
        return sorted(rows, key=lambda row: not row["needs_work"])

    @cached_property
    def not_forecast(self) -> list[Row]:
        """Walls with no life to plan by. They get work only for their condition."""
        rows = []
        for number, wall in enumerate(self.plan.walls):
            if wall.in_service and wall.asset.life is None and wall.asset.status != "critical":
                reason = "The date built is not on record."
                if wall.asset.has_forecast:
                    reason = "Its assessment gives no life. Its page says what is missing."
                rows.append(self._wall(number) | {"reason": reason})
        return rows

    @cached_property
    def not_rated_again(self) -> list[Row]:
        """Poor walls that get no second repair until an inspection shows that the first was not enough."""
        return [self._wall(number) for number, wall in enumerate(self.plan.walls) if wall.awaits_rating]

    def _wall(self, number: int) -> Row:
        wall = self.plan.walls[number]
        return {
            "project": wall.project,
            "wall": wall.code,
            "id": wall.pk,
            "name": wall.name or None,
            "route": wall.route or None,
            "district": wall.district or None,
            "county": wall.county or None,
            "urgent": wall.asset.status == "critical",
            "area_estimated": wall.is_area_estimated,
            "life_assumed": wall.is_life_assumed,
        }

    def _work(self, work: Work) -> Row:
        row = self._wall(work.wall) | {"year": work.year, "cost": work.cost}
        commitment = self.plan.walls[work.wall].asset.commitment
        if work.treatment is None or (commitment and commitment.cost is not None):
            row["area_estimated"] = False  # this cost does not rest on the area
        row |= {"committed": commitment is not None, "provisional": work.is_provisional}
        if work.treatment is None:
            return row | {"treatment": "measure", "treatment_name": "Measure"}
        return row | _treatment(work.treatment)

    def _need(self, need: Need) -> Row:
        reason = HINDRANCES[need.hindrance] if need.hindrance else None
        row = self._wall(need.wall) | _treatment(need.treatment)
        return row | {"cost_today": need.cost_today, "reason": reason}


def _treatment(treatment: Treatment | None) -> Row:
    if treatment is None:
        return {"treatment": None, "treatment_name": None}
    return {"treatment": treatment.kind, "treatment_name": treatment.name}


def totals_by(group: str, works: list[Row]) -> list[Row]:
    """`group` is a key of the rows, such as "route". Works that lack it come last."""
    totals: dict[object, Row] = {}
    for work in works:
        total = totals.setdefault(work[group], {group: work[group], "works": 0, "spent": 0, "reserved": 0})
        account = "reserved" if work["provisional"] else "spent"
        total["works"] += 1
        total[account] += work["cost"]
        if work["area_estimated"]:
            total[f"{account}_estimated"] = True
    return sorted(totals.values(), key=lambda total: (total[group] is None, total[group]))
