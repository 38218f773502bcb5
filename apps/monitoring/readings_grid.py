"""A load test's form, with its readings as one grid. Each row is a form of its own, checked as any other."""

import re
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from apps.core import display
from apps.core.admin.forms import TrackedForm, TypedField
from apps.core.schema.tracked import Conflict, checked_fields, same
from apps.monitoring.models import LoadReading, LoadTest

COLUMNS = [
    field for field in checked_fields(LoadReading) if field.name in ("load_kn", "movement_mm", "time_min")
]
BLANK_ROWS = 6
MOST_ROWS = 500  # a logger's file can hold far more, and those come by import
_ROW_IN_REQUEST = re.compile(r"((stored|new)(\d{1,18}))-load_kn")
_REPEATED = (
    "Readings like your new ones have been stored since this page was opened, perhaps by an earlier Save. "
    "They are now in the grid. Clear any of yours that repeat them, and save again."
)


class Row(TrackedForm):
    class Meta:
        model = LoadReading
        fields = [column.name for column in COLUMNS]

    def __init__(self, data: QueryDict | None, prefix: str, reading: LoadReading, system: str) -> None:
        super().__init__(data, prefix=prefix, instance=reading, use_required_attribute=False)
        for column in COLUMNS:
            attrs = {"class": "adb-input", "inputmode": "decimal", "autocomplete": "off"}
            attrs["aria-label"] = display.label(column, system)
            self.fields[column.name] = TypedField(column, system, widget=forms.TextInput(attrs), help_text="")

    def cells(self) -> list[forms.BoundField]:
        return [self[column.name] for column in COLUMNS]

    @property
    def is_cleared(self) -> bool:
        return self.is_bound and not any((cell.data or "").strip() for cell in self.cells())

    @property
    def is_edited(self) -> bool:
        return self.is_bound and any(column.name in self.changed_data for column in COLUMNS)

    def full_clean(self) -> None:
        """Only what is to be written is checked."""
        self.empty_permitted = self.is_cleared or not self.is_edited
        super().full_clean()

    def has_changed(self) -> bool:
        return not self.empty_permitted


class LoadTestForm(TrackedForm):
    may_delete: ClassVar[bool] = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored = readings_of(self.instance)
        self.rows = self._rows()

    def _sent(self, which: str) -> list[int]:
        """The ids of the "stored" rows that came with the request, or the places of the "new" ones."""
        matches = filter(None, map(_ROW_IN_REQUEST.fullmatch, self.data))
        return sorted({int(match[3]) for match in matches if match[2] == which})

    def _rows(self) -> list[Row]:
        if len(self.stored) > MOST_ROWS:
            return []
        data = self.data if isinstance(self.data, QueryDict) else None
        sent = self._sent("stored")
        rows = []
        for reading in self.stored:
            # One that someone else has added since the page was opened is left alone.
            rows.append(
                Row(data if reading.pk in sent else None, f"stored{reading.pk}", reading, self.system)
            )
        for place in self._sent("new") or range(BLANK_ROWS):
            rows.append(Row(data, f"new{place}", LoadReading(test=self.instance), self.system))
        return rows

    def _post_clean(self) -> None:
        super()._post_clean()
        for problem in self._problems():
            self.add_error(None, problem)

    def _problems(self) -> list[ValidationError]:
        problems = []
        if any(row.errors for row in self.rows):
            problems.append(ValidationError("Correct the readings that are marked below."))
        if len(self.stored) > MOST_ROWS and self._sent("new"):
            problems.append(ValidationError(f"The grid holds at most {MOST_ROWS} readings. Import the rest."))
        removed = [row for row in self.rows if row.is_cleared and row.instance.pk]
        if removed and not self.may_delete:
            problems.append(ValidationError("Only an engineer can remove a reading. Type it in again."))
        is_stale = any(str(row.instance.version) != row["opened_version"].data for row in removed)
        if is_stale or set(self._sent("stored")) - {reading.pk for reading in self.stored}:
            problems.append(Conflict())
        if self._repeats_unseen():
            problems.append(ValidationError(_REPEATED))
        return problems

    def _repeats_unseen(self) -> bool:
        """Whether a new row is a reading that was stored after the page was opened, as by a second click."""
        added = [row for row in self.rows if not row.instance.pk and row.is_edited and row.is_valid()]
        if not (added and self.instance.pk):
            return False
        unseen = self.instance.readings.exclude(pk__in=self._sent("stored"))
        return any(_is_same(row.instance, reading) for row in added for reading in unseen)

    def save_readings(self) -> list[LoadReading]:
        """Call it once the test is saved. Returns those that were added or changed."""
        if self._repeats_unseen():  # only now is the test locked against a copy of this request
            raise Conflict
        saved = []
        for row in self.rows:
            if row.is_cleared:
                if row.instance.pk:
                    row.instance.delete()
            elif row.is_edited:
                row.instance.test = self.instance
                saved.append(row.save())
        return saved


def _is_same(first: LoadReading, second: LoadReading) -> bool:
    return all(same(getattr(first, column.name), getattr(second, column.name)) for column in COLUMNS)


def readings_of(test: LoadTest | None) -> list[LoadReading]:
    """In order, and one more than the grid holds if there are more."""
    if test is None or test.pk is None:
        return []
    return list(test.readings.order_by("reading")[: MOST_ROWS + 1])


def for_page(test: LoadTest | None, system: str) -> dict[str, object]:
    """The headings, and the rows as text for someone who may not edit them."""
    stored = readings_of(test)
    texts = [[display.value(each, getattr(row, each.name), system) for each in COLUMNS] for row in stored]
    return {
        "head": [display.label(column, system) for column in COLUMNS],
        "texts": texts,
        "most": MOST_ROWS,
        "is_too_long": len(stored) > MOST_ROWS,
    }
