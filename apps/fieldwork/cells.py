"""Reads what was typed on a field sheet. A cell is named after its row and field: `e12-rate_um_yr`."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import ValidationError

from apps.core import display
from apps.core.admin.forms import TypedField
from apps.core.schema.fields import quote
from apps.core.schema.records import Record
from apps.fieldwork.columns import checked_field

CELL = re.compile(r"(?P<row>[en][0-9]{1,18}|visit|inspection)-(?P<field>\w+)")


class Cells:
    """Rows are `visit`, `inspection`, `e` and an element's id, or `n` and a number for a new element."""

    def __init__(self, typed: Mapping[str, str], system: str) -> None:
        self.system = system
        self.rows: dict[str, dict[str, str]] = defaultdict(dict)
        self.errors: dict[str, str] = {}  # by cell, or by row
        for name, text in typed.items():
            match = CELL.fullmatch(name)
            if match and text.strip():
                self.rows[match["row"]][match["field"]] = text.strip()

    def read(self, row: str, name: str, model: type[Record], field_name: str = "") -> object:
        """The stored form of a cell. A bad one is refused, and gives `None`.

        The model's field has the cell's name, unless `field_name` gives another.
        """
        field = checked_field(model, field_name or name)
        try:
            return TypedField(field, self.system).clean(self.rows[row].get(name))
        except ValidationError as error:
            self.refuse(f"{row}-{name}", *error.messages)
            return None

    def refuse(self, where: str, *messages: str) -> None:
        self.errors.setdefault(where, " ".join(map(self._in_units, messages)))

    def refuse_unknown(self, row: str, known: Collection[str]) -> None:
        for name, text in self.rows[row].items():
            if name not in known:
                self.refuse(row, f"The sheet has no column {quote(name)} (value {quote(text)}).")

    def is_sound(self, row: str) -> bool:
        return not any(where.partition("-")[0] == row for where in self.errors)

    @contextmanager
    def catching(self, row: str, **places: str) -> Iterator[None]:
        """Shows a record's broken rules at the row's cells, or at the cells that `places` gives by field."""
        try:
            yield
        except ValidationError as error:
            for name, messages in getattr(error, "message_dict", {"": error.messages}).items():
                self.refuse(places.get(name, f"{row}-{name}"), *messages)

    def _in_units(self, message: str) -> str:
        """What is in quotes was typed by the user, and stays as it is."""
        shown = ""
        for part in re.split("(“[^”]*”)", message):
            if part.startswith("“"):
                shown += part
            else:
                shown += display.sentence(part, self.system)
        return shown
