"""The statistics of groups of readings. Repeats are averaged, so that an element counts once in a group."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median, stdev
from typing import NamedTuple, TypeVar

from assetdb.corrosion.rate_statistics import Fit, fit_lognormal, national_rate
from assetdb.lognormal import Lognormal
from assetdb.survey.rows import AGE_BANDS, SEASONS, Row

K = TypeVar("K", bound=Hashable)
Measure = Callable[[Row], float | None]

_NATURAL_ORDER = ["high", "good", "marginal", "aggressive", *AGE_BANDS, *SEASONS, "top", "middle", "bottom"]


class Mean(NamedTuple):
    """The average of some readings."""

    row: Row  # the first of them, for what they share
    value: float
    readings: int


@dataclass(slots=True, kw_only=True)
class Group:
    metal: str
    quantity: str
    key: dict[str, object]  # the value of each grouping; None or "" where unknown
    fill_class: str  # where all its rows have the same
    rows: list[Row]
    walls: int
    rates_um_yr: list[float]  # one an element, ascending
    mean_um_yr: float
    median_um_yr: float
    sd_um_yr: float | None
    fit: Fit | None
    national: Lognormal | None


def split(rows: Iterable[Row], key: Callable[[Row], K]) -> dict[K, list[Row]]:
    parts = defaultdict(list)
    for row in rows:
        parts[key(row)].append(row)
    return parts


def counted_rate(row: Row) -> float | None:
    return row.counted_rate_um_yr


def by_visit(rows: Iterable[Row], measure: Measure) -> list[Mean]:
    """One mean for each element, day and method. Rows for which `measure` gives `None` are left out."""
    visits = defaultdict(list)
    for row in rows:
        if (value := measure(row)) is not None:
            visits[row.element_key, row.measured_on, row.method].append(Mean(row, value, 1))
    return [_mean_of(own) for own in visits.values()]


def by_element(visits: Iterable[Mean]) -> list[Mean]:
    """One mean for each element. Each visit weighs the same, however many readings it had.

    LPR misses pits, so it does not water down what was gauged on the same element.
    """
    elements = defaultdict(list)
    for visit in visits:
        elements[visit.row.element_key].append(visit)
    means = []
    for own in elements.values():
        gauged = [visit for visit in own if visit.row.table == "direct_observations"]
        means.append(_mean_of(gauged or own))
    return means


def _mean_of(parts: list[Mean]) -> Mean:
    if len(parts) == 1:
        return parts[0]
    return Mean(parts[0].row, fmean(part.value for part in parts), sum(part.readings for part in parts))


def groups_of(rows: Iterable[Row], by: Sequence[str]) -> list[Group]:
    """By metal, the metal that was corroding, and any fields of `Row`. Rows with no rate are left out."""
    rated = [row for row in rows if row.counted_rate_um_yr is not None]
    parts = split(rated, lambda row: (row.metal, row.quantity, *(getattr(row, name) for name in by)))
    return [_summarize(parts[key], by) for key in sorted(parts, key=natural_order)]


def _summarize(rows: list[Row], by: Sequence[str]) -> Group:
    first = rows[0]
    rates = sorted(mean.value for mean in by_element(by_visit(rows, counted_rate)))
    fill_classes = {row.fill_class for row in rows}
    fill_class = first.fill_class if len(fill_classes) == 1 else ""
    return Group(
        metal=first.metal,
        quantity=first.quantity,
        key={name: getattr(first, name) for name in by},
        fill_class=fill_class,
        rows=rows,
        walls=len({row.wall_id for row in rows}),
        rates_um_yr=rates,
        mean_um_yr=fmean(rates),
        median_um_yr=median(rates),
        sd_um_yr=stdev(rates) if len(rates) > 1 else None,
        fit=fit_lognormal(rates),
        national=national_rate(first.metal, first.quantity, fill_class),
    )


def natural_order(key: tuple[object, ...]) -> list[tuple[bool, int, float, str]]:
    """Unknown values go last, classes and bands in their own order, numbers by size, and the rest by name."""
    order = []
    for part in key:
        rank = _NATURAL_ORDER.index(part) if isinstance(part, str) and part in _NATURAL_ORDER else -1
        size = part if isinstance(part, float) else 0.0
        order.append((part in (None, ""), rank, size, str(part)))
    return order
