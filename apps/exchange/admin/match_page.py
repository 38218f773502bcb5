"""What the matching page shows of each sheet."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from apps.core import access, display
from apps.core.costly import BULK, costly
from apps.core.models import User
from apps.core.schema import fields, units
from apps.core.schema.columns import Column, columns, key_columns
from apps.core.schema.records import TABLES, Record
from apps.exchange.importing import suggestions
from apps.exchange.importing.convert import coordinates, per_area
from apps.exchange.importing.convert.headers import Target, find, unit_in, unit_of
from apps.exchange.importing.convert.matching import Matching, is_located, match_columns, numbering
from apps.exchange.importing.flat.headings import PARTS, own_place
from apps.exchange.importing.flat.plan import Plan, Route
from apps.exchange.importing.options import EXTRA, GEOMETRY, IGNORE, Options
from apps.exchange.importing.read.sheet import Cell, File, text_of
from apps.exchange.importing.steps import Step, survey
from apps.exchange.importing.texts import storable
from apps.exchange.instruments import readings
from apps.exchange.models import DATE_ORDERS, DECIMAL_MARKS
from apps.inventory.models import Project, Wall
from apps.monitoring.models import NdtResult

_LISTED_VALUES = 100
_EXTRA_AS_JSON = "extra attributes"  # the field `extra` itself, since the word alone means one attribute
_AXES = {
    "": "As its header says",
    "potential_v": "Potential (V)",
    "potential_mv": "Potential (mV)",
    "current_a": "Current (A)",
    "current_ma": "Current (mA)",
    "current_µa": "Current (µA)",
    "current_na": "Current (nA)",
}


class Word(NamedTuple):
    """One of the file's words in a column of choices, and our code for it."""

    theirs: str
    ours: str | None


@dataclass
class ColumnRow:
    header: str
    samples: list[str]
    target: str
    suggested: bool = False
    question: str = ""  # why the column cannot be read as it stands
    filter: list[tuple[str, bool]] = field(default_factory=list)  # each value, and whether it is left out
    skipped: int = 0
    words: list[Word] = field(default_factory=list)
    choices: dict[str, str] = field(default_factory=dict)


class ValueBox(NamedTuple):
    """Asks for one value for all rows."""

    name: str
    label: str
    value: str
    choices: dict[str, str]
    help: str


@dataclass
class SheetCard:
    name: str
    count: int
    passed_over: str
    is_instrument: bool
    table: str = ""
    columns: list[ColumnRow] = field(default_factory=list)
    targets: dict[str, str] = field(default_factory=dict)  # what a column can be matched to, with its label
    asked: list[ValueBox] = field(default_factory=list)
    more: str = ""  # the values for all rows that have no box


def tables_for(user: User) -> dict[str, str]:
    labels = {}
    for name, model in TABLES.items():
        if access.may(user, "change", model):
            labels[name] = str(model._meta.verbose_name_plural)
    return labels


def context(user: User) -> dict[str, object]:
    projects = access.visible(user, Project).order_by("code").values_list("code", flat=True)
    return {"tables": tables_for(user), "projects": projects, "orders": DATE_ORDERS, "marks": DECIMAL_MARKS}


@costly(BULK)
def describe(files: list[File], options: Options, notes: list[str]) -> list[SheetCard]:
    cards = []
    for step in survey(files, options, notes):
        card = SheetCard(step.name, len(step.layout.rows), step.passed_over, step.is_instrument)
        cards.append(card)
        if not step.model:
            continue
        card.table = step.model.table
        if step.passed_over:
            continue
        if step.is_instrument:
            _fill_for_instrument(card, step)
        elif step.plan:
            _fill_for_walls(card, step, step.plan)
        else:
            _fill_for_table(card, step, step.model)
    return cards


def _fill_for_instrument(card: SheetCard, step: Step) -> None:
    """It asks for an NDT result's values whatever table is chosen. The preview refuses any other table."""
    card.targets = _AXES
    if not step.layout.sheet.instrument:  # a Gamry file's columns need no matching
        for index, header in enumerate(step.layout.headers):
            row = _column_row(step, index, step.options.columns.get(header, ""))
            row.filter = []
            card.columns.append(row)
    _ask_for_values(card, step, NdtResult, [*readings.needed(step.layout.sheet), "area_cm2"])


def _fill_for_walls(card: SheetCard, step: Step, plan: Plan) -> None:
    """A column of a sheet of walls can also go to the wall's reinforcement, its fill or a sample of that."""
    options = plan.wall_options()
    _fill_for_table(card, replace(step, options=options), Wall)
    for name, value in step.options.set.items():
        if name not in options.set:
            card.more = f"{card.more}\n{name}={value}".strip()
    for model in PARTS:
        for name, label in _targets(model).items():
            if name not in (EXTRA, _EXTRA_AS_JSON) and own_place(model, name):
                card.targets[f"{model.table}.{name}"] = f"{model.noun.capitalize()}: {label}"
    doubtful = {index: Route(place.model, place.stem) for index, place in plan.doubtful.items()}
    for index, (model, ours) in (doubtful | plan.routes).items():
        row = card.columns[index]
        if ours == EXTRA:  # a column of units or flags, which follows its measure
            row.target = EXTRA
        elif target := find(model, ours):
            unit = target.unit or unit_in(row.header, target.column)
            row.target = f"{model.table}.{_name(target._replace(unit=unit))}"
            if index in plan.routes:
                translated = step.options.model_copy(update={"values": {row.header: plan.values_for(index)}})
                _add_words(row, replace(step, options=translated), index, target.column)
    for index in (*plan.guessed, *plan.doubtful):
        card.columns[index].suggested = True


def _fill_for_table(card: SheetCard, step: Step, model: type[Record]) -> None:
    layout = step.layout
    matching = match_columns(layout, model, step.options)
    settled = _settled_targets(step, model, matching)
    free = [index for index in matching.extras if layout.headers[index] not in step.options.columns]
    guessed = suggestions.for_columns(layout, model, free, matching.given_names())
    card.targets = _targets(model)
    questions = dict(matching.problems)
    matched = set()
    for index in range(len(layout.headers)):
        row = _column_row(step, index, guessed.get(index) or settled.get(index, IGNORE))
        row.suggested = index in guessed
        if not row.suggested:
            row.question = _without_flags(questions.get(row.header, ""))
        if row.question and index in free:  # a measurement becomes an extra attribute only by choice
            row.target = ""
        if row.target not in ("", EXTRA, IGNORE, GEOMETRY) and (target := find(model, row.target)):
            matched.add(target.column.name)
            _add_words(row, step, index, target.column)
        card.columns.append(row)
    asked = [column.name for column in key_columns(model) if column.required and column.name not in matched]
    _ask_for_values(card, step, model, asked)


def _without_flags(message: str) -> str:
    return re.sub(r' \((--column )?"[^"]*"\)', "", message)


def _settled_targets(step: Step, model: type[Record], matching: Matching) -> dict[int, str]:
    """By position, what an import would take each column for as the options stand."""
    settled = dict.fromkeys(matching.extras, EXTRA)
    for index, target in matching.targets.items():
        settled[index] = _name(target)
    if matching.geometry is not None:
        settled[matching.geometry] = GEOMETRY
    # Of two columns for one field, both stay as chosen, so that the preview can say so.
    for index, header in enumerate(step.layout.headers):
        if index not in settled and (twin := find(model, step.options.columns.get(header, header))):
            settled[index] = _name(twin)
    return settled


def _name(target: Target) -> str:
    if target.column.name == EXTRA:
        return _EXTRA_AS_JSON
    if target.packed and target.hemisphere:
        return coordinates.packed_name(target.column.name, target.packed, target.hemisphere)
    if not unit_of(target.column) or per_area.applies(target.column.name, target.unit):
        return target.column.name
    stem, _ = units.split_name(target.column.name)
    if target.unit:
        return f"{stem}_{target.unit}"
    return stem


def _targets(model: type[Record]) -> dict[str, str]:
    labels = {EXTRA: "Keep as an extra attribute", IGNORE: "Leave out"}
    if is_located(model):
        labels[GEOMETRY] = "Geometry: a point or a line"
    for column in columns(model):
        if column.name == EXTRA:
            continue
        label = display.label(column.field, "si")
        stored = unit_of(column)
        if not stored:
            labels[column.name] = label
            labels |= coordinates.packed_labels(column.name)
            continue
        label = label.removesuffix(f" ({units.UNITS[stored].symbol})")
        labels[_name(Target(column))] = f"{label}: which unit?"
        for unit in units.alike(stored):
            if unit not in units.ZINC_WEIGHTS or "zinc" in column.name:
                labels[_name(Target(column, unit))] = f"{label} ({units.UNITS[unit].symbol})"
    labels[_EXTRA_AS_JSON] = "Extra attributes, as JSON"
    return labels


def _column_row(step: Step, index: int, target: str) -> ColumnRow:
    header = step.layout.headers[index]
    texts = list(map(_sample, step.layout.cells(index)[:1000]))
    skipped = step.options.skip.get(header, [])
    row = ColumnRow(header, [text[:60] for text in texts[:3]], target, skipped=len(skipped))
    if 1 <= len(texts) <= _LISTED_VALUES and all(len(text) < 100 for text in texts):
        for text in dict.fromkeys([*sorted(texts), "", *skipped]):
            row.filter.append((text, text in skipped))
    return row


def _sample(cell: Cell) -> str:
    if isinstance(cell, bytes):
        return "(a shape)"
    return storable(text_of(cell))


def _add_words(row: ColumnRow, step: Step, index: int, column: Column) -> None:
    """In a column of choices, list the file's words that are not ours."""
    if not isinstance(column.field, fields.Choice | fields.YesNo):
        return
    chosen = step.options.values.get(row.header, {})
    texts = {storable(text_of(cell)).strip() for cell in step.layout.cells(index)}
    unknown = sorted(text for text in texts if not suggestions.is_known(column.field, text))
    for text in unknown[:_LISTED_VALUES]:
        row.words.append(Word(text, chosen.get(text, suggestions.for_value(column.field, text))))
    row.choices = dict(column.field.flatchoices) or {"yes": "Yes", "no": "No"}


def _ask_for_values(card: SheetCard, step: Step, model: type[Record], names: list[str]) -> None:
    given = dict(step.options.set)
    by_name = {column.name: column.field for column in columns(model)}
    for name in names:
        asked = by_name[name]
        hint = str(asked.help_text) if name.endswith(("_ohm", "_cm2")) else ""
        if name == model.noun and model.key == ("code",):
            hint = f"If they have no names, type {numbering(step.layout)} to number them."
        label = display.label(asked, "si")
        card.asked.append(ValueBox(name, label, given.pop(name, ""), dict(asked.flatchoices), hint))
    card.more = "\n".join(f"{name}={value}" for name, value in given.items())
