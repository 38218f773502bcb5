"""An import's stored summary, in the user's units."""

from typing import Any, NamedTuple

from apps.core import display
from apps.core.models import User
from apps.core.schema.columns import columns, key_columns
from apps.core.schema.records import TABLES
from apps.exchange.importing.convert.dates import GIVE_THE_ORDER
from apps.exchange.importing.convert.numbers import GIVE_THE_MARK
from apps.exchange.importing.summary import ACTIONS, ErrorEntry, RowEntry
from apps.exchange.models import DATE_ORDERS, DECIMAL_MARKS

_UNFOLDED_CHARACTERS = 80


class Question(NamedTuple):
    """An option that settles an ambiguous column."""

    option: str
    label: str
    choices: dict[str, str]
    asked_by: str  # the end of the error's message


QUESTIONS = (
    Question("decimal", "Decimal mark", DECIMAL_MARKS, GIVE_THE_MARK),
    Question("date_order", "Date order", DATE_ORDERS, GIVE_THE_ORDER),
)


def shown(summary: dict[str, Any], user: User) -> dict[str, object]:
    tables = []
    for counts in summary.get("tables", []):
        if any(counts[action] for action in ACTIONS):
            tables.append(counts | {"opts": TABLES[counts["table"]]._meta})
    tables.sort(key=lambda counts: list(TABLES).index(counts["table"]))
    entries = summary.get("rows", [])
    sheets = list(dict.fromkeys(row["sheet"] for row in entries))
    rows = []
    # Changes come first. The records that one row of a sheet gives stay together.
    for row in sorted(entries, key=lambda row: (row["action"], sheets.index(row["sheet"]), row["row"])):
        label = TABLES[row["table"]]._meta.verbose_name
        rows.append(row | {"label": label, "changes": _changes(row, user.units)})
    listed = sum(counts["created"] + counts["changed"] for counts in tables)
    errors = summary.get("errors", [])
    if any(error["row"] is None for error in errors):
        tables = []  # a whole sheet went unread, so its rows are in no count, not even that of errors
    return {"tables": tables, "rows": rows, "listed": listed, "questions": _questions(errors)}


def _questions(errors: list[ErrorEntry]) -> list[tuple[Question, ErrorEntry]]:
    """Each with the first error that asks it."""
    found = []
    for question in QUESTIONS:
        asking = [error for error in errors if question.asked_by in error["message"]]
        if asking:
            found.append((question, asking[0]))
    return found


def _changes(row: RowEntry, system: str) -> list[dict[str, object]]:
    model = TABLES[row["table"]]
    fields = {column.name: column.field for column in columns(model) if column not in key_columns(model)}
    changes = []
    for name, before, after in row["changes"]:
        if name not in fields:  # the key
            continue
        old, new = (display.value(fields[name], value, system) for value in (before, after))
        if name == "extra" and not old and not new:
            continue
        is_long = name in ("extra", "line") and len(old + new) > _UNFOLDED_CHARACTERS
        label = display.label(fields[name], system)
        changes.append({"label": label, "before": old, "after": new, "long": is_long})
    return changes
