"""Turns flat rows, from a file or the API, into records."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import QuerySet

from apps.core import access
from apps.core.access import Visitor
from apps.core.schema.columns import Column, column_name, columns, key_columns, qualifiers
from apps.core.schema.fields import quote
from apps.core.schema.records import Record, linked_table, parent_of, with_parents

Row = Mapping[str, Any]  # by column name
Batch = list[tuple[int, Row]]  # each row with its number in its file
Key = tuple[object, ...]
_REMEMBERED = 5000  # related records, and parsed cells, kept from one batch to the next


class RowReader:
    """Reads rows of one table on behalf of a user; `None` stands for the operator, who may do anything."""

    def __init__(self, model: type[Record], user: Visitor | None = None) -> None:
        self.model = model
        self.user = user
        self.columns = {column.name: column for column in columns(model)}
        self._required = [column.name for column in key_columns(model) if column.required]
        self._locked = access.locked_fields(user, model) if user else ()
        self._parent = parent_of(model) if model.parent else None
        self._own = {column.name: column.path for column in columns(model) if column.is_own}
        self._links = {column.name: linked_table(column.link) for column in columns(model) if column.link}
        # A file names the same codes, days and choices in row after row.
        self._parse_plain_cell = lru_cache(_REMEMBERED, typed=True)(self._parse_cell)
        self._found: dict[type[Record], dict[Key, Record]] = {}

    def visible(self, model: type[Record]) -> QuerySet[Record]:
        if self.user is None:
            return model.objects.all()
        return access.visible(self.user, model)

    def parse(self, row: Row) -> dict[str, object]:
        """Each cell in its stored form. Raises `ValidationError` with every bad cell, by column."""
        values: dict[str, object] = {}
        errors: dict[str, ValidationError | str] = {}
        for name, cell in self._split_qualifiers(row).items():
            try:
                if type(cell) in (str, date):
                    values[name] = self._parse_plain_cell(name, cell)
                else:
                    values[name] = self._parse_cell(name, cell)
            except ValidationError as error:
                errors[name] = error
        for name in self._required:
            if name not in row:
                errors[name] = "A value is required."
        if errors:
            raise ValidationError(errors)
        return values

    def fetch_related(self, rows: Sequence[Row]) -> None:
        """Look up every record that these parsed rows name, with one query for each table."""
        for model in self._links.values():
            self._fetch(model, rows)
        if self._parent:
            self._fetch(self._parent, rows)

    def _fetch(self, model: type[Record], rows: Sequence[Row]) -> None:
        key_parts = key_columns(model)
        known = self._found.setdefault(model, {})
        if len(known) > _REMEMBERED:
            known.clear()
        named = {tuple(map(row.get, _key_names(model))) for row in rows}
        new_keys = named - known.keys()
        # Each part of the key is matched by itself. That may fetch a few records too many, but is one query.
        conditions = {}
        for place, column in enumerate(key_parts):
            conditions[f"{column.path}__in"] = {key[place] for key in new_keys} - {None}
        for record in with_parents(self.visible(model).filter(**conditions)):
            known[tuple(_follow(record, column.path) for column in key_parts)] = record

    def parent(self, values: Row) -> Record | None:
        return self._find(self._parent, values) if self._parent else None

    def assign(self, record: Record, values: Row) -> None:
        """Put parsed values on a record. A column that is absent changes nothing."""
        if self.model.parent:
            setattr(record, self.model.parent, self.parent(values))
        for name, value in values.items():
            if name in self._locked and value != getattr(record, name):
                raise ValidationError({name: f"Only an engineer may change this to {quote(value)}."})
            if name in self._own:
                setattr(record, self._own[name], value)
            elif name in self._links:
                linked = self._find(self._links[name], values) if value else None
                setattr(record, name, linked)

    def messages(self, error: ValidationError) -> dict[str, list[str]]:
        """A record's errors by column name; "" holds those of the whole row."""
        if not hasattr(error, "error_dict"):
            return {"": error.messages}
        by_column = {}
        for name, texts in error.message_dict.items():
            column = "" if name == NON_FIELD_ERRORS else column_name(self.model, name)
            by_column[column] = texts
        return by_column

    def _parse_cell(self, name: str, cell: object) -> object:
        column = self.columns.get(name)
        if column is None:
            raise ValidationError(f"The table {self.model.table} has no such column (value {quote(cell)}).")
        if column.link and not str(cell or "").strip():
            return None
        return column.field.clean(cell, None)

    def _split_qualifiers(self, row: Row) -> Row:
        """Moves the sign of a cell such as "<10" into the column that keeps it."""
        cells = dict(row)
        for name, sign in qualifiers(self.model).items():
            cell = cells.get(name)
            if isinstance(cell, str) and cell.lstrip().startswith(("<", ">")):
                cells[sign], cells[name] = cell.lstrip()[0], cell.lstrip()[1:]
            elif name in cells:
                cells.setdefault(sign, "")  # a plain number replaces a limit
        return cells

    def _find(self, model: type[Record], values: Row) -> Record:
        key = tuple(map(values.get, _key_names(model)))
        if record := self._found[model].get(key):
            return record
        path = " / ".join(map(str, key))
        fix = f"Add it to {model.table} first, or correct the name."
        raise ValidationError(
            {key_columns(model)[-1].name: f"There is no {model._meta.verbose_name} {path}. {fix}"}
        )


@cache
def _key_names(model: type[Record]) -> list[str]:
    return [column.name for column in key_columns(model)]


def as_row(record: Record, wanted: Iterable[Column]) -> dict[str, object]:
    return {column.name: _follow(record, column.path) for column in wanted}


def _follow(record: Record, path: str) -> object:
    """The value at the end of a lookup, or `None` if a link on the way is blank."""
    value: object = record
    for step in path.split("__"):
        if value is None:
            return None
        value = getattr(value, step)
    return value
