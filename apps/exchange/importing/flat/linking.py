"""Gives the rows of a flat sheet's other tables their keys: the wall of their row, and a name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from django.db.models import Prefetch

from apps.core.models import User
from apps.core.schema.columns import key_columns
from apps.core.schema.records import Record
from apps.core.schema.tracked import BATCH
from apps.core.storage.rows import Batch, Row
from apps.exchange.importing.convert.cells import is_unknown
from apps.exchange.importing.convert.layout import Layout
from apps.exchange.importing.flat.headings import own_place
from apps.exchange.importing.flat.naming import BLANK, Names, name_sample, name_steel
from apps.exchange.importing.flat.plan import Plan
from apps.exchange.importing.options import Options
from apps.exchange.importing.read.sheet import cell_at, text_of
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.importing.texts import abridged, named_rows
from apps.exchange.scope import visible_to
from apps.inventory.models import Backfill, BackfillSample, Reinforcement, Wall
from assetdb.assess.wall import UNREINFORCED_KINDS

_UNNAMED = "(not given)"  # stands for a key while a row's cells are read

Key = tuple[str, str]  # a project's code, and that of a wall or backfill in it


class Linker:
    """Follows one sheet through its tables: walls, backfills, reinforcements, samples."""

    def __init__(self, plan: Plan, user: User | None, summary: ImportSummary) -> None:
        self.plan = plan
        self.user = user
        self.summary = summary
        self._walls: dict[int, Key] = {}  # by row number
        self._fills: dict[int, str] = {}  # by row number
        self._rows_naming_a_fill: set[int] = set()
        self._first_rows: dict[tuple[object, ...], Row] = {}  # by table and key
        self._steel_cells: dict[Key, set[tuple[str, ...]]] = defaultdict(set)  # each wall's distinct ones
        self._steel_names: dict[Key, Names] = defaultdict(lambda: Names("R"))
        self._sample_names: dict[Key, Names] = defaultdict(lambda: Names("S"))

    def sheet_for(self, model: type[Record]) -> tuple[Layout, Options] | None:
        """The rows that say something of a table. Call it once the walls are loaded."""
        tables = {model}
        if model is Backfill:
            tables.add(BackfillSample)  # a sample needs a fill
        if not tables & self.plan.tables():
            return None
        positions = [index for table in tables for index in self.plan.telling_positions(table)]
        rows = []
        for number, cells in self.plan.layout.rows:
            own = tuple(text_of(cell_at(cells, index)).strip() for index in positions)
            if own and all(map(is_unknown, own)):  # with no column at all, its values are set for all rows
                continue
            rows.append((number, cells))
            if model is Reinforcement and number in self._walls:
                self._steel_cells[self._walls[number]].add(own)
        if not rows:
            return None
        options = self.plan.options_for(model)
        places = [own_place(model, name) for name in (*options.columns.values(), *options.set)]
        given = {place.column.name for place in places if place}
        keys = {column.name: _UNNAMED for column in key_columns(model) if column.name not in given}
        others = frozenset(range(len(self.plan.layout.headers))).difference(self.plan.positions(model))
        layout = replace(self.plan.layout, rows=rows, elsewhere=others)
        return layout, options.model_copy(update={"set": options.set | keys})

    def link(self, model: type[Record], batch: Batch) -> Batch:
        """The rows to load, with their keys."""
        if model is Wall:
            for number, row in batch:
                self._walls[number] = row["project"], row["wall"]
            return self._without_repeats(model, batch)
        if model is BackfillSample:
            return self._without_repeats(model, self._link_samples(batch))
        walls = self._stored_walls(number for number, _ in batch)
        batch = [(number, row) for number, row in batch if self._walls.get(number) in walls]
        if model is Backfill:
            return self._without_repeats(model, self._link_fills(batch, walls))
        return self._without_repeats(model, self._link_steel(batch, walls))

    def links_to_named_fills(self) -> Iterator[Batch]:
        """Rows of reinforcements for walls that are given a fill and no steel. Only steel links the two."""
        first_rows: dict[Key, int] = {}
        for number in sorted(self._rows_naming_a_fill):
            if self._walls[number] not in self._steel_cells:
                first_rows.setdefault(self._walls[number], number)
        numbers = list(first_rows.values())
        for start in range(0, len(numbers), BATCH):
            batch: Batch = []
            for (project, code), wall in self._stored_walls(numbers[start : start + BATCH]).items():
                number = first_rows[project, code]
                link = {"project": project, "wall": code, "backfill": self._fills[number]}
                for name in _steel_without_fill(wall, self._fills[number]):
                    batch.append((number, link | {"reinforcement": name}))
            yield batch

    def _without_repeats(self, model: type[Record], rows: Iterable[tuple[int, Row]]) -> Batch:
        """A wall takes several rows where it has several reinforcements or samples."""
        kept = []
        for number, row in rows:
            key = (model, *(row.get(column.name) for column in key_columns(model)))
            if self._first_rows.get(key) != row:
                self._first_rows.setdefault(key, row)
                kept.append((number, row))
        return kept

    def _stored_walls(self, numbers: Iterable[int]) -> dict[Key, Wall]:
        """Those of these rows, with their reinforcements. One whose row was refused may be missing."""
        keys = {self._walls[number] for number in numbers if number in self._walls}
        walls = visible_to(self.user, Wall).filter(code__in={code for _, code in keys}).order_by("pk")
        steels = Prefetch("reinforcements", Reinforcement.objects.select_related("backfill"))
        found = {}
        for wall in walls.select_related("project").prefetch_related(steels):
            if (wall.project.code, wall.code) in keys:
                found[wall.project.code, wall.code] = wall
        return found

    def _link_fills(self, batch: Batch, walls: dict[Key, Wall]) -> Iterator[tuple[int, Row]]:
        """An unnamed fill is the one that the wall's steel lies in, or else takes the wall's name."""
        for number, row in batch:
            project, wall = self._walls[number]
            code = row["backfill"]
            if code == _UNNAMED:
                linked = {steel.backfill.code for steel in _steel_of(walls[project, wall]) if steel.backfill}
                code = linked.pop() if len(linked) == 1 else wall
            else:
                self._rows_naming_a_fill.add(number)
            self._fills[number] = code
            yield number, {**row, "project": project, "backfill": code}

    def _link_steel(self, batch: Batch, walls: dict[Key, Wall]) -> Iterator[tuple[int, Row]]:
        unnamed_fills = {}  # by wall, as its results may stand on any of its rows
        for number, code in self._fills.items():
            if number not in self._rows_naming_a_fill:
                unnamed_fills[self._walls[number]] = code
        for number, row in batch:
            project, wall = key = self._walls[number]
            stored = _steel_of(walls[key])
            code = row["reinforcement"]
            if code == _UNNAMED:
                code = name_steel(row, self._steel_names[key], stored, len(self._steel_cells[key]) == 1)
            if not code:
                self._ask_which(number, stored)
                continue
            linked = {**row, "project": project, "wall": wall, "reinforcement": code}
            has_fill = any(steel.code == code and steel.backfill for steel in stored)
            if number in self._rows_naming_a_fill:
                linked["backfill"] = self._fills[number]
            elif key in unnamed_fills and not has_fill:
                linked["backfill"] = unnamed_fills[key]
            elif "backfill" in (first := self._first_rows.get((Reinforcement, project, wall, code), {})):
                linked["backfill"] = first["backfill"]
            yield number, linked

    def _ask_which(self, number: int, stored: list[Reinforcement]) -> None:
        codes = abridged([steel.code for steel in stored])
        message = (
            f"The wall's stored reinforcement is {codes}. Say which this is, in a column `reinforcement`."
        )
        self.summary.add_error(message, self.plan.layout.sheet.name, number)
        self.summary.count(Reinforcement.table, "refused")

    def _link_samples(self, batch: Batch) -> Iterator[tuple[int, Row]]:
        """An unnamed sample never replaces or clears a stored result."""
        batch = [(number, row) for number, row in batch if number in self._fills]
        stored = self._stored_samples({self._fills[number] for number, _ in batch})
        added_beside = []
        for number, row in batch:
            project, fill = key = self._walls[number][0], self._fills[number]
            linked = {**row, "project": project, "backfill": fill}
            if row["sample"] == _UNNAMED:
                linked = {name: value for name, value in linked.items() if value not in BLANK}
                names = self._sample_names[key]
                code = name_sample(dict(linked), names, stored[key])
                is_new = all(sample.code != code for sample in stored[key])
                if is_new and not all(map(names.is_taken, stored[key])):
                    added_beside.append(number)
                linked["sample"] = code
            yield number, linked
        if added_beside:
            self.summary.add_note(
                f"{named_rows(added_beside).capitalize()}: Warning: the fill's results are added as a new "
                "sample, beside those stored. To correct a stored one instead, name it in a column "
                "`sample`.",
                self.plan.layout.sheet.name,
            )

    def _stored_samples(self, fills: set[str]) -> dict[Key, list[BackfillSample]]:
        samples = visible_to(self.user, BackfillSample).filter(backfill__code__in=fills)
        stored = defaultdict(list)
        for sample in samples.select_related("backfill__project").order_by("pk"):
            stored[sample.backfill.project.code, sample.backfill.code].append(sample)
        return stored


def _steel_of(wall: Wall) -> list[Reinforcement]:
    return sorted(wall.reinforcements.all(), key=lambda steel: steel.pk)


def _steel_without_fill(wall: Wall, fill: str) -> list[str]:
    """Their names, or that of a new one. A fill that has the wall's own name counts with no link."""
    stored = _steel_of(wall)
    if not stored and fill != wall.code and wall.kind not in UNREINFORCED_KINDS:
        return ["R1"]
    return [steel.code for steel in stored if not steel.backfill]
