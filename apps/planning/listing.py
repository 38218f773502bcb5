"""Lists of walls: one set of columns serves the page and its export."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import QuerySet

from apps.assessment.figures import basis_label, years_left
from apps.assessment.finding.places import place_label
from apps.assessment.models import STATUSES, WAITING, Assessment
from apps.assessment.models.results import status_label
from apps.core.schema import units
from apps.planning.costs import PriceList
from apps.planning.due import why_readings

Row = dict[str, Any]  # the values of `_FIELDS` for one wall, or those of one line of a plan
ROUGH = "≈"


class Column(NamedTuple):
    title: str
    value: Callable[[Row], Any]
    style: str = ""  # how the page shows it: "wall", "status", "link" or "day"
    number_format: str = ""
    blank: str = "–"  # what the page shows where there is no value
    export_only: bool = False
    is_rough: Callable[[Row], object] = lambda row: False  # whether the value rests on an estimated face area
    text: Callable[[Row], str] | None = None  # for the page, where the value alone would say too little
    page_only: bool = False


_FIELDS = (
    "pk",
    "wall__code",
    "wall__name",
    "wall__project__code",
    "wall__route",
    "wall__milepost",
    "wall__consequence",
    "wall__kind",
    "wall__face_area_m2",
    "wall__face_area_estimated",
    "status",
    "basis",
    "assumptions",
    "flagged",
    "judged_status",
    "judgement_state",
    "judgement_expires_on",
    "judged_by",
    "remaining_life_yr",
    "remaining_life_low_yr",
    "remaining_life_high_yr",
    "likelihood",
    "last_reading_on",
    "reading_due_on",
    "reading_due_for",
    "sampling_gaps",
    "replaced_on",
    "p_status_change",
)


def _chance_of_change_pct(row: Row) -> int | None:
    share: float | None = row["p_status_change"]
    if share is None:
        return None
    return round(100 * share)


def _why_due(row: Row) -> str | None:
    if not row["reading_due_for"]:
        return None
    return why_readings(row["reading_due_for"], row["replaced_on"])


def _basis(row: Row) -> str | None:
    if row["remaining_life_yr"] is None:
        return None
    return basis_label(row["basis"], row["assumptions"])


def _life_with_range(row: Row) -> str:
    """In whole years, since a tenth would claim more than any forecast knows."""
    life = years_left(row["remaining_life_yr"])
    ends_yr = row["remaining_life_low_yr"], row["remaining_life_high_yr"]
    if None in ends_yr:
        return life
    low, high = map(years_left, ends_yr)
    if low == high:
        return life
    return f"{life} ({low} to {high})"


# The page shows all of these within two cells, the wall's and the status's. A file has a column for each.
WALL = [
    Column("Project", itemgetter("wall__project__code"), export_only=True),
    Column("Wall", itemgetter("wall__code"), style="wall"),
    Column("Name", itemgetter("wall__name"), export_only=True),
    Column(
        "Route, milepost", lambda row: place_label(row["wall__route"], row["wall__milepost"]), page_only=True
    ),
    Column("Status", lambda row: status_label(row["status"], row["remaining_life_yr"]), style="status"),
    Column("Flagged", itemgetter("flagged"), export_only=True),
    Column("Engineer's judgement", lambda row: STATUSES.get(row["judged_status"]), export_only=True),
    Column("State of the judgement", itemgetter("judgement_state"), export_only=True),
    Column("Awaits reassessment", itemgetter("is_pending"), export_only=True),
]
RANK = Column("Rank", itemgetter("rank"), number_format=",")
LIFE = Column(
    "Years left",
    itemgetter("remaining_life_yr"),
    number_format=",",
    blank="none given",
    text=_life_with_range,
)
# Last in a file, as a script may read the columns before them by position.
RANGE = [
    Column("Years left, low", itemgetter("remaining_life_low_yr"), export_only=True),
    Column("Years left, high", itemgetter("remaining_life_high_yr"), export_only=True),
]
PLACE = [
    Column("Route", itemgetter("wall__route"), export_only=True),
    Column("Milepost", itemgetter("wall__milepost"), export_only=True),
]
BASIS = Column("Rests on", _basis)
CONSEQUENCE = Column("Consequence", lambda row: row["wall__consequence"].capitalize() or "Not on record")
SCORE = Column("Score", itemgetter("score"), number_format=",")
LAST_READ = Column("Last measured", itemgetter("last_reading_on"), style="day", blank="never")
READINGS = [
    LAST_READ,
    Column("Due", itemgetter("reading_due_on"), style="day"),
    Column("Why", _why_due),
]
DUE = {
    "now": READINGS,
    "soon": READINGS,
    "judgements": [
        Column("Engineer", itemgetter("judged_by")),
        Column("Last day", itemgetter("judgement_expires_on"), style="day"),
    ],
    "sampling": [LAST_READ, Column("Falls short with", itemgetter("sampling_gaps"))],
    "unmonitored": [LIFE, CONSEQUENCE, *RANGE],
}
MEASURE = [
    RANK,
    *WALL,
    Column("Chance of a change (%)", _chance_of_change_pct, number_format=",", blank="not estimated"),
    BASIS,
    LIFE,
    CONSEQUENCE,
    SCORE,
    *RANGE,
    *PLACE,
]


def ranked_columns(system: str, prices: PriceList) -> list[Column]:
    def cost(row: Row) -> float | None:
        return prices.cost_of_replacing(row["wall__kind"], row["wall__face_area_m2"])

    def is_estimated(row: Row) -> bool:
        return bool(row["wall__face_area_estimated"])

    likelihood = Column("Likelihood", itemgetter("likelihood"), number_format=",")
    area_and_cost = _area_and_cost(itemgetter("wall__face_area_m2"), cost, is_estimated, system, prices)
    estimated = Column("Face area is estimated", is_estimated, export_only=True)
    return [RANK, *WALL, LIFE, likelihood, CONSEQUENCE, SCORE, *area_and_cost, *RANGE, estimated, *PLACE]


def need_columns(system: str, prices: PriceList) -> list[Column]:
    estimated = itemgetter("with_estimated_area")
    return [
        Column("Life ends", itemgetter("label")),
        Column("Walls", itemgetter("walls"), style="link"),
        Column("Of those, with no face area", itemgetter("without_area"), number_format=","),
        *_area_and_cost(itemgetter("area_m2"), itemgetter("cost"), estimated, system, prices),
        Column("Walls with an estimated area", estimated, export_only=True),
    ]


def _area_and_cost(
    area_m2_of: Callable[[Row], float | None],
    cost_of: Callable[[Row], float | None],
    is_rough: Callable[[Row], object],
    system: str,
    prices: PriceList,
) -> list[Column]:
    """The cost is left out until the agency has set a unit cost."""
    unit = units.shown_as("m2", system)

    def area(row: Row) -> float | None:
        area_m2 = area_m2_of(row)
        return None if area_m2 is None else round(units.convert(area_m2, "m2", unit), 1)

    def whole_cost(row: Row) -> int | None:
        cost = cost_of(row)
        return None if cost is None else round(cost)

    title = f"Face area ({units.UNITS[unit].symbol})"
    columns = [Column(title, area, number_format=",.0f", blank="not on record", is_rough=is_rough)]
    if prices.replacing_per_m2:
        currency = prices.settings.currency
        title = f"Cost ({currency})" if currency else "Cost"
        columns.append(Column(title, whole_cost, number_format=",", is_rough=is_rough))
    return columns


def values(assessments: QuerySet[Assessment], *more_fields: str) -> QuerySet[Assessment, Row]:
    rows: QuerySet[Assessment, Row] = assessments.values(
        *_FIELDS, *more_fields, *assessments.query.annotations, is_pending=WAITING
    )
    return rows


def shown(columns: list[Column]) -> list[Column]:
    return [column for column in columns if not column.export_only]


def cells(columns: list[Column], row: Row) -> list[tuple[str, str]]:
    """The style and text of each."""
    return [_cell(column, row) for column in columns]


def marked(text: str, is_rough: object) -> str:
    return f"{ROUGH} {text}" if is_rough else text


def _cell(column: Column, row: Row) -> tuple[str, str]:
    value = column.value(row)
    if value in (None, ""):
        return "blank number" if column.number_format else "blank", column.blank
    if not column.number_format:
        return column.style, str(value)
    text = column.text(row) if column.text else format(value, column.number_format)
    return "number", marked(text, column.is_rough(row))
