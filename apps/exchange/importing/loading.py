"""Reads sheets into a draft, and tells the summary what becomes of each row."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from apps.core.models import User
from apps.core.schema.records import Record
from apps.core.schema.tracked import BATCH
from apps.core.storage.draft import Draft
from apps.core.storage.loading import Loader, Outcome
from apps.core.storage.rows import Batch, Row
from apps.exchange.importing import parents
from apps.exchange.importing.convert.rows import SheetReader
from apps.exchange.importing.flat.headings import PARTS
from apps.exchange.importing.flat.linking import Linker
from apps.exchange.importing.flat.plan import Plan
from apps.exchange.importing.options import Options
from apps.exchange.importing.steps import Step
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.importing.texts import named_rows
from apps.exchange.instruments import readings
from apps.exchange.instruments.scan_plot import ScanPoints
from apps.exchange.limits import Stop
from apps.inventory.models import Project, Reinforcement, Wall
from apps.monitoring.models import Element, ObservationPoint

_BLANK = (None, "")
Progress = Callable[[int, int], None]  # rows done, rows in all


class ScanOfReading(NamedTuple):
    step: Step
    points: ScanPoints
    result_id: int


def load(
    steps: list[Step],
    user: User | None,
    summary: ImportSummary,
    draft: Draft,
    progress: Progress,
    add_elements: bool = False,
) -> list[ScanOfReading]:
    """Returns the scans that go with the drafted readings."""
    total = sum(len(step.layout.rows) for step in steps)
    done = 0
    has_projects = any(step.model is Project for step in steps)
    has_elements = any(step.model is Element for step in steps)
    loading = _Loading(
        user, summary, draft, add_projects=not has_projects, add_elements=add_elements and not has_elements
    )
    for step in steps:
        row_count = len(step.layout.rows)  # before any is left out
        first_error = len(summary.errors)
        try:
            for done_in_step in loading.load_step(step):
                progress(done + done_in_step, total)
        except Stop as stop:
            summary.add_error(str(stop), step.name)
        # A batch's cells are all read before its rules are checked, so its errors come out of row order.
        summary.errors[first_error:] = sorted(
            summary.errors[first_error:], key=lambda error: error["row"] or 0
        )
        done += row_count
        progress(done, total)
    summary.find_doubts(user)
    return loading.scans


@dataclass
class _Loading:
    """What the steps of one import share."""

    user: User | None
    summary: ImportSummary
    draft: Draft
    add_projects: bool
    add_elements: bool
    scans: list[ScanOfReading] = field(default_factory=list)
    # One a table, so that it sees a key given on two sheets.
    _loaders: dict[type[Record], Loader] = field(default_factory=dict)

    def load_step(self, step: Step) -> Iterator[int]:
        """Yields the number of rows done, after each batch."""
        assert step.model
        if step.plan:
            yield from self._load_walls(step, step.plan)
            return
        layout, options = step.layout, step.options
        scan = None
        if step.is_instrument:
            layout, scan = readings.read_run(layout, options, self.user)
            options = Options(set=options.set, date_order=options.date_order)
        reader = SheetReader(layout, step.model, options, self.user, self.summary)
        if reader.ready:
            yield from self._load_rows(step, reader, scan=scan)

    def _load_walls(self, step: Step, plan: Plan) -> Iterator[int]:
        """Loads a sheet of walls, and then the same rows into each other table that they speak of."""
        for note in plan.notes:
            self.summary.add_note(note, step.name)
        for header, question in plan.questions().items():
            self.summary.add_error(question, step.name, column=header)
        reader = SheetReader(step.layout, Wall, plan.wall_options(), self.user, self.summary)
        if not reader.ready or plan.doubtful:
            return
        if not plan.tables():
            yield from self._load_rows(step, reader)
            return
        linker = Linker(plan, self.user, self.summary)
        yield from self._load_rows(step, reader, linker)
        for model in PARTS:
            if sheet := linker.sheet_for(model):
                layout, options = sheet
                reader = SheetReader(layout, model, options, self.user, self.summary)
                if reader.ready:
                    for _ in self._load_rows(step, reader, linker):
                        yield len(step.layout.rows)
        for batch in linker.links_to_named_fills():
            self._store_implied(step, Reinforcement, batch)

    def _load_rows(
        self, step: Step, reader: SheetReader, linker: Linker | None = None, scan: ScanPoints | None = None
    ) -> Iterator[int]:
        model, summary = reader.model, self.summary
        add_projects = self.add_projects and model is Wall and parents.may_create_projects(reader, self.user)
        rows = reader.rows()
        cells_by_number = dict(reader.layout.rows)
        rows_by_warning: dict[str, list[int]] = defaultdict(list)
        done = 0
        while batch := list(islice(rows, BATCH)):
            done += len(batch)
            if add_projects:
                self._add_parents(step, Project, parents.new_projects(batch))
            if self.add_elements and model.parent == "element":
                self._add_parents(step, ObservationPoint, parents.new_points(batch, self.user))
                self._add_parents(step, Element, parents.new_elements(batch, self.user))
            if linker:
                batch = linker.link(model, batch)
            for (number, row), outcome in zip(batch, self._store(step, model, batch), strict=True):
                for name, messages in outcome.errors.items():
                    message = " ".join(messages)
                    if message.startswith("There is no element") and not self.add_elements:
                        message += " If it is new, preview the import to have it created (--add-elements)."
                    reader.add_error(number, cells_by_number[number], name, message)
                for warning in _warnings(outcome, row):
                    rows_by_warning[warning].append(number)
                if scan and outcome.record:
                    summary.scans.append(scan)
                    self.scans.append(ScanOfReading(step, scan, outcome.record.pk))
            yield done
        for warning, numbers in rows_by_warning.items():
            summary.add_note(f"{named_rows(numbers).capitalize()}: {warning}", step.name)

    def _add_parents(self, step: Step, model: type[Record], batch: Batch) -> None:
        if created := self._store_implied(step, model, batch):
            self.summary.add_note(parents.announcement(model, created), step.name)

    def _store_implied(self, step: Step, model: type[Record], batch: Batch) -> list[Record]:
        """Stores rows that follow from the sheet's own, and returns their records."""
        if not batch:
            return []
        created = []
        for outcome in self._store(step, model, batch):
            if outcome.record:
                created.append(outcome.record)
            for name, messages in outcome.errors.items():
                self.summary.add_error(" ".join(messages), step.name, outcome.number, name)
        return created

    def _store(self, step: Step, model: type[Record], batch: Batch) -> list[Outcome]:
        if model not in self._loaders:
            self._loaders[model] = Loader(model, self.user, self.draft)
        outcomes = self._loaders[model].load(batch, step.name)
        for (_, row), outcome in zip(batch, outcomes, strict=True):
            self.summary.add_outcome(model.table, step.name, outcome, row)
        return outcomes


def _warnings(outcome: Outcome, row: Row) -> Iterator[str]:
    if outcome.warning:
        yield outcome.warning
    cleared = [name for name, (_, new) in outcome.changes.items() if name in row and new in _BLANK]
    if cleared:
        yield f"Warning: blank cells clear {', '.join(cleared)}."
    wall = outcome.record
    is_estimated = isinstance(wall, Wall) and wall.face_area_estimated and not row.get("face_area_m2")
    if is_estimated and outcome.action == "created":
        yield "The face area is estimated as height times length."
