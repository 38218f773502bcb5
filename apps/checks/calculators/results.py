"""Lays out any calculator's result: figures, tables and criteria, in the reader's units."""

from collections.abc import Collection
from dataclasses import dataclass, field

from apps.checks.calculators import Json, labels
from apps.checks.templatetags.checks import ratio
from apps.core import display
from apps.core.schema import units
from apps.core.templatetags.assetdb import share

# These have places of their own on the page.
_ELSEWHERE = ("outcome", "checks", "notes")


@dataclass
class Part:
    """Has figures, or else a table."""

    title: str
    figures: list[tuple[str, str]] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)


def parts_of(
    record: Json, hidden: Collection[str], system: str, title: str = "", unit: str | None = None
) -> list[Part]:
    """Its own figures come first. A list of bare numbers is for a plot, and is left out."""
    own = Part(title)
    others = []
    for name, value in record.items():
        if name in hidden or name in _ELSEWHERE or value in (None, "", []):
            continue
        own_unit = units.split_name(name)[1] or unit
        inner_title = f"{title}: {labels.words(name)}" if title else labels.label(name)
        if isinstance(value, dict):
            others += parts_of(value, hidden, system, inner_title, own_unit)
        elif not isinstance(value, list):
            own.figures.append((labels.label(name), _with_symbol(name, value, own_unit, system)))
        elif isinstance(value[0], dict):
            others.append(_table(inner_title, value, hidden, system))
    if own.figures:
        return [own, *others]
    return others


def _table(title: str, records: list[Json], hidden: Collection[str], system: str) -> Part:
    columns = {}  # each one's unit, by its name
    for name in records[0]:
        is_filled = any(isinstance(record[name], str | int | float) for record in records)
        if is_filled and name not in hidden:
            columns[name] = units.split_name(name)[1]
    table = Part(title, headings=[labels.label(name, unit, system) for name, unit in columns.items()])
    for record in records:
        table.rows.append([_text(name, record[name], unit, system) for name, unit in columns.items()])
    return table


def _with_symbol(name: str, value: object, unit: str | None, system: str) -> str:
    text = _text(name, value, unit, system)
    if unit is None:
        return text
    return f"{text}\N{NO-BREAK SPACE}{units.UNITS[units.shown_as(unit, system)].symbol}"


def _text(name: str, value: object, unit: str | None, system: str) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        if name in ("code", "reason"):  # a user's own text, and a sentence
            return display.sentence(value, system)
        return labels.capitalized(labels.spelled(value))
    if not isinstance(value, int | float):
        return "–"
    if name.endswith("_ratio"):
        return ratio(value)
    if name == "p_exceeded":
        return share(value)
    if unit is not None:
        value = units.convert(value, unit, units.shown_as(unit, system))
    return display.figures(value, 4)
