"""Stores a visit, from the field sheet or the field app: all of it or none, and nothing twice."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple, cast

from django.db import transaction

from apps.assessment import engine
from apps.assessment.models import Assessment
from apps.core import access, doubts
from apps.core.models import User
from apps.core.schema.fields import is_before, quote
from apps.core.schema.records import Record
from apps.core.schema.tracked import checked_fields, same
from apps.core.storage.waiting import unless_busy
from apps.fieldwork import comparisons, earlier, grid, new_elements
from apps.fieldwork.cells import Cells
from apps.fieldwork.columns import COLUMNS, NOTES, SEEN, model_of
from apps.inventory.models import Wall
from apps.monitoring.models import DirectObservation, Element, Inspection, NdtResult, ObservationPoint, Photo
from apps.monitoring.models.inspection import RATED
from apps.quality import confirming, finding

WRITTEN = (NdtResult, DirectObservation, Element, ObservationPoint)
ABOUT_THE_VISIT = (
    "measured_on",
    "operator",
    "instrument",
    "reference_electrode",
    "temperature_degc",
    "weather",
)
INSPECTED = (*RATED, "findings", "urgent", "recommended_action")
NO_ELEMENT = "This element is no longer in the wall. Enter its values in a new row."


class Question(NamedTuple):
    """Something to confirm before the sheet is stored."""

    where: str
    message: str
    key: str  # the page sends it back to confirm. It holds the value, so a changed one is asked about again.


class Visit:
    def __init__(self, wall: Wall, typed: Mapping[str, str], system: str, user: User) -> None:
        self.wall, self.user = wall, user
        self.cells = Cells(typed, system)
        self.questions: list[Question] = []
        self._doubts: list[doubts.Doubt] = []  # those of the questions that the data-quality page would ask
        self.created: list[Record] = []
        self.inspection: Inspection | None = None
        self.notes_added = 0
        self.already_stored = 0
        self.about = {name: self.cells.read("visit", name, NdtResult) for name in ABOUT_THE_VISIT}
        self.day = cast(date | None, self.about["measured_on"])
        self._row_of_element: dict[int, str] = {}
        self._earlier: defaultdict[int, earlier.Earlier] = defaultdict(earlier.Earlier)

    @transaction.atomic
    def store(self, confirmed: Collection[str]) -> bool:
        """Whether it was stored. If not, `cells.errors` and `questions` say why."""
        self._write()
        if not (self.cells.errors or self.created or self.notes_added or self.already_stored):
            self.cells.refuse("sheet", "The sheet holds nothing new to store.")
        accepted = not self.cells.errors and all(question.key in confirmed for question in self.questions)
        if accepted:
            confirming.confirm(self._doubts, self.user)
        transaction.set_rollback(not accepted)
        return accepted

    @transaction.atomic
    def store_unconfirmed(self) -> bool:
        """For a visit that is over, so that nothing can be read again. Its doubtful values stay doubtful."""
        self._write()
        transaction.set_rollback(bool(self.cells.errors))
        return not self.cells.errors

    def _write(self) -> None:
        take_turn(self.wall)
        elements = {f"e{element.pk}": element for element in grid.elements_of([self.wall])}
        if self.day:
            self._earlier = earlier.by_element([self.wall], before=self.day)
        for row in list(self.cells.rows):
            if row == "visit":
                self.cells.refuse_unknown(row, ABOUT_THE_VISIT)
            elif row == "inspection":
                self._store_inspection(row)
            else:
                self._store_row(row, elements.get(row))

    def _store_inspection(self, row: str) -> None:
        self.cells.refuse_unknown(row, INSPECTED)
        values = {name: self.cells.read(row, name, Inspection) for name in INSPECTED}
        if not (self.cells.is_sound(row) and self.cells.is_sound("visit")):
            return
        assert self.day
        about = {"inspected_on": self.day, "inspector": self.about["operator"], "notes": self._weather()}
        fresh = Inspection(wall=self.wall, **about, **values)
        with self.cells.catching(row, inspected_on="visit-measured_on"):
            fresh.validate()
            for other in self.wall.inspections.filter(inspected_on=self.day):
                if _is_same(fresh, other):
                    self.inspection = other
                    self.already_stored += 1
                    return
            fresh.save()
            self.inspection = fresh
            self.created.append(fresh)

    def _weather(self) -> str:
        """For an inspection's notes. Only a reading has fields for these, and a visit may have none."""
        sentences = []
        if weather := self.about["weather"]:
            sentences.append(f"Weather: {weather}.")
        if (temperature_degc := self.about["temperature_degc"]) is not None:
            sentences.append(f"Temperature: {temperature_degc:.3g} °C.")
        return " ".join(sentences)

    def _store_row(self, row: str, element: Element | None) -> None:
        typed = self.cells.rows[row]
        is_new = row.startswith("n")
        if is_new and typed.keys() <= new_elements.PREFILLED:
            return
        known_cells = set(COLUMNS)
        if is_new:
            known_cells |= new_elements.CELLS
        self.cells.refuse_unknown(row, known_cells)
        values = self._read_values(row)
        if is_new:
            values.pop("area_cm2", None)  # it is the element's own
            known = len(self.created)
            element = new_elements.add(self.cells, row, self.wall, self.created)
            for record in self.created[known:]:
                cell = "code" if isinstance(record, Element) else "point"
                self._ask_about_doubts(row, cell, record)
        elif element is None:
            self.cells.refuse(row, NO_ELEMENT)
        if element is None:
            return
        if self._row_of_element.setdefault(element.pk, row) != row:
            self.cells.refuse(row, f"The element {quote(element.code)} has another row on this sheet.")
        if self.cells.is_sound(row) and self.cells.is_sound("visit"):
            self._store_values(row, element, values)

    def _read_values(self, row: str) -> dict[str, object]:
        typed = self.cells.rows[row]
        values: dict[str, object] = {}
        rate = typed.get("rate_um_yr", "")
        if rate.startswith(("<", ">")) and rate[1:].strip():
            values["rate_qualifier"] = rate[0]
            typed["rate_um_yr"] = rate[1:]
        for name in typed:
            if name in COLUMNS:
                values[name] = self.cells.read(row, name, model_of(name))
        return values

    def _store_values(self, row: str, element: Element, values: dict[str, object]) -> None:
        """A row makes one record for each NDT method that it has values for, and one for what was seen."""
        notes = values.pop(NOTES, "")
        if notes and not values:
            with self.cells.catching(row):
                self._add_to_element_notes(element, str(notes))
        by_kind: dict[str, dict[str, object]] = defaultdict(dict)
        for name, value in values.items():
            kind = "lpr" if name == "rate_qualifier" else COLUMNS[name].goes_in
            by_kind[kind][name] = value
        cell_of_field = {
            "raw_potential_mv": f"{row}-potential_mv",
            "measured_on": "visit-measured_on",
            "observed_on": "visit-measured_on",
        }
        for kind, own in by_kind.items():
            first_column = next(name for name in own if name in COLUMNS)
            with self.cells.catching(row, **cell_of_field):
                self._store_record(row, first_column, self._record(element, kind, own | {NOTES: notes}))

    def _add_to_element_notes(self, element: Element, text: str) -> None:
        """A row with only a note often says why the element was not read. That is kept, but as no reading."""
        line = f"{self.day}: {text}"
        if f"\n{line}\n" in f"\n{element.notes}\n":
            self.already_stored += 1
        else:
            element.notes = f"{element.notes}\n{line}".strip()
            element.save()
            self.notes_added += 1

    def _record(
        self, element: Element, kind: str, values: dict[str, object]
    ) -> NdtResult | DirectObservation:
        if kind == SEEN:
            about = {"observed_on": self.day, "observer": self.about["operator"]}
            return DirectObservation(element=element, **about, **values)
        about = dict(self.about)
        if kind != "half_cell":
            about["reference_electrode"] = ""
        elif about["reference_electrode"] not in ("", "cse"):  # the model converts it to copper sulfate
            values["raw_potential_mv"] = values.pop("potential_mv")
        return NdtResult(element=element, method=kind, **about, **values)

    def _store_record(self, row: str, first_column: str, record: NdtResult | DirectObservation) -> None:
        """A doubt about the whole record is shown at `first_column`."""
        record.validate()
        that_day = list(type(record).objects.filter(**record.identity(without=record.numbered)))
        if any(_is_same(record, other) for other in that_day):
            self.already_stored += 1
            return
        record.save()
        self.created.append(record)
        doubted = self._ask_about_doubts(row, first_column, record)
        last = self._earlier[record.element_id].values
        for name, message in comparisons.surprises(record, last, self.cells.system):
            if name not in doubted:
                self._ask(row, name, message)
        if that_day:
            message = f"Another of {self.day} is on record. This is added beside it, as a repeat."
            self._ask(row, first_column, message)
        pulled_on = record.element.extracted_on
        if isinstance(record, NdtResult) and is_before(pulled_on, record.measured_on):
            self._ask(row, first_column, f"This element was pulled out on {pulled_on}.")

    def _ask_about_doubts(self, row: str, first_column: str, record: Record) -> set[str]:
        """Returns the columns that are in doubt."""
        doubted = set()
        for doubt in finding.doubts_about(self.user, record):
            column = doubt.field if doubt.field in COLUMNS else first_column
            self._ask(row, column, doubt.in_units(self.cells.system))
            self._doubts.append(doubt)
            doubted.add(column)
        return doubted

    def _ask(self, row: str, column: str, message: str) -> None:
        where = f"{row}-{column}"
        typed = self.cells.rows[row].get(column, "")
        self.questions.append(Question(where, message, key=f"{where} {typed} {message}"))


def may_enter(user: User) -> bool:
    return all(access.may(user, "add", model) for model in (*WRITTEN, Inspection, Photo))


def assess_now(wall: Wall) -> None:
    """In the request and not in a job, so that the next page shows what the visit did."""
    with unless_busy():
        engine.assess(dict(Assessment.objects.waiting().filter(pk=wall.pk).values_list("pk", "revision")))


def take_turn(wall: Wall) -> None:
    """Until the transaction ends. So the second of a double submit finds the first one's records."""
    Wall.objects.select_for_update(no_key=True).filter(pk=wall.pk).exists()


def _is_same(record: Record, other: Record) -> bool:
    """Whatever an engineer has since made of it."""
    names = {field.name for field in checked_fields(type(record))} - {record.numbered, *record.engineer_only}
    return all(same(getattr(record, name), getattr(other, name)) for name in names)
