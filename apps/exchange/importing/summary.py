"""What an import did, or would do. The column and the API field `report` hold it."""

import hashlib
from collections import Counter
from typing import TypedDict

from apps.core.models import User
from apps.core.storage.loading import Outcome
from apps.core.storage.rows import Row
from apps.exchange.importing.texts import storable
from apps.exchange.instruments.scan_plot import ScanPoints
from apps.quality.incoming import Incoming, RowDoubt

KEPT_ERRORS = 10_000
KEPT_DOUBTS = 200
KEPT_ROWS = 200  # of each table: this many created, and this many changed
ACTIONS = ("created", "changed", "unchanged", "left_out", "refused")


class ErrorEntry(TypedDict):
    row: int | None
    sheet: str
    column: str
    value: str
    message: str


class RowEntry(TypedDict):
    table: str
    sheet: str
    row: int
    action: str
    record: str
    changes: list[tuple[str, object, object]]  # the column, its value before, its value after


class ImportSummary:
    def __init__(self) -> None:
        self.counts: dict[str, Counter[str]] = {}  # by table, then by action
        self.errors: list[ErrorEntry] = []
        self.error_count = 0
        self.notes: list[str] = []
        self.rows: list[RowEntry] = []
        self.scans: list[ScanPoints] = []
        self.projects: set[str] = set()
        self.doubts: list[RowDoubt] = []
        self.doubt_count = 0
        self._incoming = Incoming()
        self._hash = hashlib.sha256()

    def add_error(
        self, message: str, sheet: str = "", row: int | None = None, column: str = "", value: str = ""
    ) -> None:
        self.error_count += 1
        if self.error_count > KEPT_ERRORS:
            return
        self.errors.append(
            ErrorEntry(
                row=row,
                sheet=storable(sheet),
                column=storable(column),
                value=storable(value[:200]),
                message=storable(message),
            )
        )

    def add_note(self, text: str, sheet: str = "") -> None:
        if sheet:
            text = f"{sheet}: {text}"
        text = storable(text)
        if text not in self.notes:
            self.notes.append(text)

    def count(self, table: str, action: str, number: int = 1) -> None:
        self.counts.setdefault(table, Counter())[action] += number

    def add_outcome(self, table: str, sheet: str, outcome: Outcome, given: Row) -> None:
        self.count(table, outcome.action)
        self.projects.add(given.get("project", ""))
        if outcome.record is None:
            return
        self._incoming.add(outcome.record, outcome.action == "created", sheet, outcome.number)
        key = [getattr(outcome.record, name) for name in outcome.record.key]
        self._hash.update(repr((table, outcome.action, key, outcome.changes, given)).encode(errors="replace"))
        if outcome.action == "unchanged" or self.counts[table][outcome.action] > KEPT_ROWS:
            return
        self.rows.append(
            RowEntry(
                table=table,
                sheet=sheet,
                row=outcome.number,
                action=outcome.action,
                record=str(outcome.record),
                changes=_changes(outcome, given),
            )
        )

    def find_doubts(self, user: User | None) -> None:
        """Call it once every row has been added."""
        doubts = self._incoming.doubts(user)
        self.doubt_count = len(doubts)
        for doubt in doubts[:KEPT_DOUBTS]:
            doubt["sheet"] = storable(doubt["sheet"])
            self.doubts.append(doubt)

    @property
    def fingerprint(self) -> str:
        """Equal for two runs only if they make the same changes to the same values."""
        return self._hash.hexdigest()

    def stored(self) -> dict[str, object]:
        tables = []
        for table, counts in self.counts.items():
            tables.append({"table": table, **{action: counts[action] for action in ACTIONS}})
        return {
            "tables": tables,
            "errors": self.errors,
            "error_count": self.error_count,
            "notes": self.notes,
            "rows": self.rows,
            "scans": self.scans,
            "doubts": self.doubts,
            "doubt_count": self.doubt_count,
        }


def error_line(error: ErrorEntry | RowDoubt) -> str:
    """As in "walls.csv, row 3, height_m: …"."""
    place = []
    if error["sheet"]:
        place.append(error["sheet"])
    if error["row"]:
        place.append(f"row {error['row']}")
    if error["column"]:
        place.append(error["column"])
    if not place:
        return error["message"]
    return f"{', '.join(place)}: {error['message']}"


def _changes(outcome: Outcome, given: Row) -> list[tuple[str, object, object]]:
    """For a new record, these are all the values given."""
    if outcome.changes:
        return [(name, _as_json(old), _as_json(new)) for name, (old, new) in outcome.changes.items()]
    return [(name, None, _as_json(value)) for name, value in given.items() if value not in (None, "")]


def _as_json(value: object) -> object:
    if isinstance(value, dict):
        return {name: text[:200] for name, text in value.items() if text}
    if value is None or isinstance(value, int | float):
        return value
    return str(value)[:200]
