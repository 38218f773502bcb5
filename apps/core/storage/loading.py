"""Matches rows to stored records by natural key, and creates or changes them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, Literal, NamedTuple, TypeVar

from django.core.exceptions import ValidationError
from django.db.models.base import ModelState
from django.db.models.expressions import RawSQL

from apps.core import access
from apps.core.access import Visitor
from apps.core.schema.columns import column_name
from apps.core.schema.fields import Attributes, LongText, Measure, Text
from apps.core.schema.records import Record, linked_table
from apps.core.schema.tracked import Tracked, links, same
from apps.core.storage import bulk
from apps.core.storage.draft import Draft, affecting_dependents
from apps.core.storage.rows import Row, RowReader

T = TypeVar("T")

_DESCRIPTIVE = (Text, LongText, Attributes)  # these do not tell one measurement from another


@dataclass(slots=True)
class Outcome:
    number: int  # the row's, in its file
    action: Literal["created", "changed", "unchanged", "refused"] = "refused"
    record: Record | None = None
    changes: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # by column: before, after
    errors: dict[str, list[str]] = field(default_factory=dict)  # by column
    warning: str = ""


class _Edit(NamedTuple):
    outcome: Outcome
    record: Record
    stored: Record
    is_inherited: bool  # whether it changes a field that the rows below depend on


class Loader:
    """Loads one table's rows into a draft, a batch at a time. Given no draft, it stores each batch."""

    def __init__(self, model: type[Record], user: Visitor | None = None, draft: Draft | None = None) -> None:
        self.model = model
        self.draft = draft
        self.reader = RowReader(model, user)
        self._measures = [
            each.path for each in self.reader.columns.values() if isinstance(each.field, Measure)
        ]
        self._allowed = [each for each in ("add", "change") if not user or access.may(user, each, model)]
        self._blank = model()
        self._made_afresh = [
            each for each in model._meta.concrete_fields if each.has_default() and callable(each.default)
        ]
        self._identity = attrgetter(*self._blank.identity())
        self._group = attrgetter(*self._blank.identity(without=model.numbered))
        self._seen: dict[object, tuple[str, int]] = {}  # the sheet and row that gave each key
        self._sheet = ""
        self._groups: dict[object, list[Record]] = {}  # stored and new records, by key less the number
        self._edits: list[_Edit] = []  # of this batch, yet to be drafted

    def load(self, rows: Sequence[tuple[int, Row]], sheet: str = "") -> list[Outcome]:
        """Takes a few thousand rows at most, each with its row number."""
        self._sheet, self._edits = sheet, []
        outcomes = []
        parsed = []
        for number, row in rows:
            outcome = Outcome(number)
            outcomes.append(outcome)
            if values := self._try(outcome, self.reader.parse, row):
                parsed.append((outcome, values))
        self.reader.fetch_related([values for _, values in parsed])

        fresh = []  # each row as a new record, which may yet turn out to be a stored one
        for outcome, values in parsed:
            if new := self._try(outcome, self._build, values):
                fresh.append((outcome, values, new))
        self._fetch_stored([new for _, _, new in fresh])
        fresh.sort(key=lambda item: self._priority(*item[1:]))
        for outcome, values, new in fresh:
            self._try(outcome, self._place, outcome, values, new)
        if self.draft:
            self._write(self.draft, outcomes)
        else:
            with Draft() as draft:
                self._write(draft, outcomes)
                draft.store()
        return outcomes

    def _write(self, draft: Draft, outcomes: list[Outcome]) -> None:
        affecting = affecting_dependents([edit.record for edit in self._edits if edit.is_inherited])
        altered: dict[type[Tracked], list[Tracked]] = defaultdict(list)
        for outcome, record, stored, _ in self._edits:
            if record.pk in affecting:
                for dependent in self._try(outcome, record.altered_dependents, stored) or ():
                    altered[type(dependent)].append(dependent)
        edits = [edit for edit in self._edits if not edit.outcome.errors]
        passing_on = [edit.record.pk for edit in edits if edit.is_inherited]
        draft.change(self.model, [edit.record for edit in edits], passing_on)
        for model, records in altered.items():
            draft.change(model, records)
        draft.add(self.model, [each.record for each in outcomes if each.record and each.action == "created"])

    def _try(self, outcome: Outcome, step: Callable[..., T], *arguments: object) -> T | None:
        """The step's result; or `None` if it refuses the row, with the reasons put on the outcome."""
        try:
            return step(*arguments)
        except ValidationError as error:
            outcome.errors = self.reader.messages(error)
            outcome.action, outcome.record, outcome.changes = "refused", None, {}
            return None

    def _build(self, values: Row) -> Record:
        record = self._new_record()
        locked = self.model.engineer_only  # checked later, against the stored record if there is one
        if not values.keys().isdisjoint(locked):
            values = {name: value for name, value in values.items() if name not in locked}
        self.reader.assign(record, values)
        return record

    def _new_record(self) -> Record:
        """What `self.model()` gives, in a tenth of the time."""
        record = object.__new__(self.model)
        record.__dict__ = vars(self._blank).copy()
        record._state = ModelState()
        for each in self._made_afresh:
            setattr(record, each.attname, each.get_default())
        return record

    def _priority(self, values: Row, new: Record) -> int:
        """The order in which rows are matched, so that no row takes a record that another names exactly."""
        if not new.lacks_number():
            return 0
        if self._same_measurement(new, values, self._groups[self._group(new)]):
            return 1
        return 2

    def _fetch_stored(self, records: list[Record]) -> None:
        self._groups = defaultdict(list)
        if not records:
            return
        wanted: dict[str, object] = {}
        for name in self._blank.identity(without=self.model.numbered):
            values = set(map(attrgetter(name), records))
            # Django takes longer to prepare a list of ids than the database takes to look them up.
            is_id = name == f"{self.model.parent}_id"
            wanted[f"{name}__in"] = RawSQL(bulk.listed_ids(values), []) if is_id else values
        found = list(self.reader.visible(self.model).filter(**wanted).order_by("pk"))
        self._fetch_links(found)
        for stored in found:
            self._groups[self._group(stored)].append(stored)

    def _fetch_links(self, records: list[Record]) -> None:
        """`prefetch_related` would chain an OR for each record, and SQLite takes a thousand at most."""
        for link in links(self.model):
            if link.name == self.model.parent:
                continue
            pks = [getattr(record, link.attname) for record in records]
            linked = linked_table(link)._base_manager.in_bulk(set(pks) - {None})
            for record, pk in zip(records, pks, strict=True):
                if pk in linked:
                    setattr(record, link.name, linked[pk])

    def _place(self, outcome: Outcome, values: Row, new: Record) -> None:
        group = self._groups[self._group(new)]
        if new.lacks_number():
            match = self._same_measurement(new, values, group) or self._completed(new, values, group)
            if self.model.numbered in values:
                values = {name: value for name, value in values.items() if name != self.model.numbered}
        else:
            match = next((record for record in group if self._identity(record) == self._identity(new)), None)
        if match is None:
            self._create(outcome, values, new, group)
        else:
            self._claim(match, outcome)
            self._change(outcome, values, match)

    def _same_measurement(self, new: Record, values: Row, group: list[Record]) -> Record | None:
        """With no number to go by, other values mean another measurement. It never replaces a stored one."""
        if not group:
            return None
        new.derive()
        names = self._compared(values)
        for stored in group:
            if _agree(stored, new, names):
                return stored
        return None

    def _completed(self, new: Record, values: Row, group: list[Record]) -> Record | None:
        """A stored measurement whose every figure the row repeats, and to which it only adds."""
        for stored in group:
            if self._is_claimed(stored):
                continue
            figures = [name for name in self._measures if getattr(stored, name) is not None]
            known = [name for name in self._compared(values) if getattr(stored, name) is not None]
            if figures and _agree(stored, new, figures + known):
                return stored
        return None

    def _is_claimed(self, record: Record) -> bool:
        return self._identity(record) in self._seen

    def _compared(self, values: Row) -> list[str]:
        given = (self.reader.columns[name] for name in values if name != self.model.numbered)
        return [each.path for each in given if each.is_own and not isinstance(each.field, _DESCRIPTIVE)]

    def _claim(self, record: Record, outcome: Outcome) -> None:
        """Remember which row gives a record, and refuse a second row that gives it too."""
        here = self._sheet, outcome.number
        sheet, number = self._seen.setdefault(self._identity(record), here)
        if (sheet, number) == here:
            return
        first_row = f"Row {number}"
        if sheet != self._sheet:
            first_row += f" of {sheet}"
        message = f"{first_row} already gives {record}."
        if self.model.numbered:
            message += f" If it is a repeat, give each its own `{self.model.numbered}`."
        raise ValidationError({self.model.key[-1]: message})

    def _create(self, outcome: Outcome, values: Row, record: Record, group: list[Record]) -> None:
        self._require("add")
        if any(values.get(name) for name in self.model.engineer_only):
            self.reader.assign(record, values)
        record.extra = {name: value for name, value in record.extra.items() if value != ""}
        record.validate()
        numbered = self.model.numbered
        if numbered and record.lacks_number():
            record.take_number([getattr(other, numbered) for other in group])
            if not all(self._is_claimed(other) for other in group):
                outcome.warning = (
                    f"Added as {numbered} {getattr(record, numbered)}, beside those stored. "
                    f"To correct a stored one instead, give its `{numbered}`."
                )
        self._claim(record, outcome)
        group.append(record)
        outcome.action, outcome.record = "created", record

    def _change(self, outcome: Outcome, values: Row, stored: Record) -> None:
        record = copy(stored)
        self.reader.assign(record, values)
        record.extra = stored.extra | record.extra  # attributes that the row lacks are absent columns
        record.extra = {name: value for name, value in record.extra.items() if value != ""}
        record.validate()
        record.validate_edit(stored)
        differing = record.changes_from(stored)
        changed = [name for name in differing if self._is_column(name)]
        if changed:
            self._require("change")
            is_inherited = not set(differing).isdisjoint(self.model.inherited)
            self._edits.append(_Edit(outcome, record, stored, is_inherited))
        outcome.changes = {name: (getattr(stored, name), getattr(record, name)) for name in changed}
        outcome.action = "changed" if changed else "unchanged"
        outcome.record = record

    def _is_column(self, field_name: str) -> bool:
        return column_name(self.model, field_name) in self.reader.columns

    def _require(self, action: str) -> None:
        if action not in self._allowed:
            raise ValidationError(f"Your role may not {action} {self.model._meta.verbose_name_plural}.")


def _agree(stored: Record, new: Record, names: list[str]) -> bool:
    return all(same(getattr(stored, name), getattr(new, name)) for name in names)
