"""A plan's tables: one set of columns serves the page, the command, the workbook and the PDF."""

from operator import itemgetter
from typing import NamedTuple

from apps.assessment.models import STATUSES
from apps.planning import listing
from apps.planning.budgets.results import Results, totals_by
from apps.planning.listing import Column, Row

GROUPS = ("year", "route", "district", "county")
NOT_ON_RECORD = "Not on record"


class Table(NamedTuple):
    title: str
    columns: list[Column]
    rows: list[Row]
    summed: tuple[str, ...] = ()  # the titles of the columns that have a total

    @property
    def shown_columns(self) -> list[Column]:
        return listing.shown(self.columns)

    def total(self, column: Column) -> float | None:
        """None where no row has a figure, since zero would claim too much."""
        if column.title not in self.summed:
            return None
        known: list[float] = [value for value in map(column.value, self.rows) if value is not None]
        return sum(known) if known else None

    def total_texts(self) -> list[str]:
        """The last line of the shown columns, or nothing if none has a total."""
        texts = []
        for column in self.shown_columns[1:]:
            total = self.total(column)
            is_rough = any(map(column.is_rough, self.rows))
            texts.append("" if total is None else listing.marked(f"{total:,.0f}", is_rough))
        return ["Total", *texts] if any(texts) else []

    def texts(self, most_rows: int | None = None) -> list[list[str]]:
        """For plain text, where a wall's cell cannot hold its project on a line of its own."""
        lines = []
        for row in self.rows[:most_rows]:
            cells = listing.cells(self.shown_columns, row)
            lines.append([f"{row['project']} / {text}" if style == "wall" else text for style, text in cells])
        return lines


def _amount(title: str, key: str, blank: str = "–", mark: str = "area_estimated") -> Column:
    """Money. A row that holds `mark` rests on an estimated face area."""

    def is_rough(row: Row) -> bool:
        return bool(row[key] and row.get(mark))

    return Column(title, itemgetter(key), number_format=",.0f", blank=blank, is_rough=is_rough)


def _count(title: str, key: str) -> Column:
    return Column(title, itemgetter(key), number_format=",")


def _notes(row: Row) -> str:
    marks = {"urgent": "urgent", "committed": "committed", "provisional": "if measuring confirms it"}
    marks["life_assumed"] = "life assumed"
    return ", ".join(text for key, text in marks.items() if row.get(key)).capitalize()


def _share_of(status: str) -> Column:
    def share_pct(row: Row) -> float:
        return round(100 * float(row["statuses"][status]) / max(1, int(sum(row["statuses"].values()))), 1)

    return Column(f"{STATUSES[status]} (%)", share_pct, number_format=".1f", export_only=True)


_WALL = [
    Column("Project", itemgetter("project"), export_only=True),
    Column("Wall", itemgetter("wall"), style="wall"),
    Column("Name", itemgetter("name"), export_only=True),
]
_PLACE = [Column(key.capitalize(), itemgetter(key), export_only=True) for key in GROUPS[1:]]
_ESTIMATED = Column("Rests on an estimated area", itemgetter("area_estimated"), export_only=True)
_TREATMENT = Column("Work", itemgetter("treatment_name"))
_COST_TODAY = _amount("Cost today", "cost_today", "not known")
_WHY = Column("Why", itemgetter("reason"), style="words")
_NEED = [*_WALL, _TREATMENT, _COST_TODAY, _WHY, *_PLACE, _ESTIMATED]


def unfunded_urgent(results: Results) -> Table:
    return Table("Urgent and unfunded", _NEED, results.unfunded_urgent, (_COST_TODAY.title,))


def years(results: Results) -> Table:
    columns = [
        Column("Year", itemgetter("year")),
        _amount("Budget", "budget"),
        _amount("Spent", "spent"),
        _amount("Reserved", "reserved"),
        _amount("Backlog", "backlog"),
        _count("Walls in backlog", "backlog_walls"),
        *map(_share_of, STATUSES),
    ]
    return Table("By year", columns, results.years, ("Budget", "Spent", "Reserved"))


def all_works(results: Results) -> list[Row]:
    """By year. In each, what is spent comes before what is reserved."""
    return sorted(results.works + results.provisional_works, key=itemgetter("year"))


def works(rows: list[Row]) -> Table:
    def cost_where(title: str, is_provisional: bool) -> Column:
        def cost(row: Row) -> int | None:
            return row["cost"] if row["provisional"] == is_provisional else None

        def is_rough(row: Row) -> bool:
            return bool(cost(row) and row["area_estimated"])

        return Column(title, cost, number_format=",.0f", blank="", is_rough=is_rough)

    columns = [
        *_WALL,
        Column("Year", itemgetter("year")),
        _TREATMENT,
        cost_where("Spent", is_provisional=False),
        cost_where("Reserved", is_provisional=True),
        Column("Notes", _notes, style="words", blank=""),
        *_PLACE,
        _ESTIMATED,
    ]
    return Table("Works", columns, rows, ("Spent", "Reserved"))


def totals(group: str, rows: list[Row]) -> Table:
    columns = [
        Column(group.capitalize(), lambda row: row[group] or NOT_ON_RECORD, style="group"),
        _count("Works", "works"),
        _amount("Spent", "spent", mark="spent_estimated"),
        _amount("Reserved", "reserved", mark="reserved_estimated"),
    ]
    return Table(f"Works by {group}", columns, totals_by(group, rows), ("Works", "Spent", "Reserved"))


def measure_first(results: Results) -> Table:
    columns = [
        *_WALL,
        Column("Measure in", itemgetter("measure_in"), blank="not funded"),
        _TREATMENT,
        Column("Reserved in", itemgetter("year"), blank="not funded"),
        _COST_TODAY,
        Column("Chance (%)", lambda row: round(100 * row["chance"]), number_format=","),
        _amount("Likely cost", "likely_cost", "not known"),
        *_PLACE,
        _ESTIMATED,
    ]
    return Table("Measure first", columns, results.measure_first, (_COST_TODAY.title, "Likely cost"))


def left_out(results: Results) -> dict[str, Table]:
    needs_work = Column("Needs work in this plan", lambda row: "Yes" if row["needs_work"] else "No")
    without_why = [column for column in _NEED if column is not _WHY]
    return {
        "over_budget": Table("Over a year's budget", without_why, results.over_budget, (_COST_TODAY.title,)),
        "deferred": Table("Deferred", _NEED, results.deferred, (_COST_TODAY.title,)),
        "not_costed": Table("No face area, so no cost", [*_WALL, needs_work, *_PLACE], results.not_costed),
        "not_forecast": Table("No life to plan by", [*_WALL, _WHY, *_PLACE], results.not_forecast),
        "not_rated_again": Table("Repaired, and not rated again", [*_WALL, *_PLACE], results.not_rated_again),
    }
