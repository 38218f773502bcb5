"""Lets the admin and the API tell of a record's doubtful values, which an app above them finds."""

from collections.abc import Callable
from typing import NamedTuple

from django.urls import get_script_prefix

from apps.core import display
from apps.core.access import Visitor
from apps.core.schema.columns import column_name
from apps.core.schema.records import TABLES, Record

PAGE_PATH = "admin/data-quality/"


class Doubt(NamedTuple):
    """A stored value that is possible, but is more often a slip."""

    table: str
    pk: int
    field: str
    value: str  # a confirmation holds for this value alone
    text: str  # a sentence, with quantities in their stored units

    def in_units(self, system: str) -> str:
        if self.field == "code":  # it is the user's own text, even if it reads "10 m"
            return self.text
        return display.sentence(self.text, system)

    def as_row(self) -> dict[str, object]:
        column = column_name(TABLES[self.table], self.field)
        return {
            "table": self.table,
            "id": self.pk,
            "column": column,
            "value": self.value,
            "message": self.text,
        }


Finder = Callable[[Visitor, Record], list[Doubt]]
_FINDERS: list[Finder] = []


def add_finder(find: Finder) -> None:
    _FINDERS.append(find)


def open_doubts(user: Visitor, record: Record) -> list[Doubt]:
    """Those that nobody has confirmed."""
    return [doubt for find in _FINDERS for doubt in find(user, record)]


def page_path(record: Record) -> str:
    """Where the record's doubts can be confirmed."""
    return f"{get_script_prefix()}{PAGE_PATH}?table={record.table}&id={record.pk}"
