"""Validated records that are not stored yet, though this connection's queries find them as if they were.

A preview is a draft that is dropped, and an import is one that is stored. So the two agree, and the write
lock is needed only at the end, to copy the rows and to see that nobody has changed what they rest on.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Self

from django.db import Error, IntegrityError, connection, transaction

from apps.core.schema.records import TABLES, Record, with_parents
from apps.core.schema.tracked import Tracked, dependents, links_to
from apps.core.storage import batches
from apps.core.storage.overlay import Overlay

_FIRST_PREVIEW_ID = 10**15  # above any stored one
_WITH_DEPENDENTS_AT_ONCE = 100  # each may bring thousands of readings into memory

Table = type[Tracked]


class Outdated(Exception):
    """Someone else's write bears on the draft, which must be made again."""


class Draft:
    """Use it in a `with`. Until it is stored or ends, write to its tables in no other way."""

    def __init__(self, is_preview: bool = False) -> None:
        self.is_preview = is_preview
        self._overlays: dict[Table, Overlay] = {}
        self._created: dict[Table, set[int]] = defaultdict(set)
        self._changed: dict[Table, set[int]] = defaultdict(set)
        # Of the changed rows, those whose `inherited` fields changed.
        self._passing_on: dict[Table, set[int]] = defaultdict(set)
        # The rows that ours link to, at any height, each with its `inherited` values as the rules read them.
        self._relied_on: dict[Table, dict[int, tuple[object, ...]]] = defaultdict(dict)
        self._linked: set[Table] = set()  # the tables that ours link to directly

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        is_dropped = False
        try:
            for overlay in self._overlays.values():
                overlay.drop()
            is_dropped = True
        except Error:
            pass
        finally:
            # The connection's next user must not see the draft. In a transaction, the rollback ends it.
            if not is_dropped and not connection.in_atomic_block:
                connection.close()

    def add(self, model: Table, records: Sequence[Tracked]) -> None:
        """Gives each new record its id."""
        if not records:
            return
        pks: Sequence[int]
        if self.is_preview:
            first = _FIRST_PREVIEW_ID + len(self._created[model])
            pks = range(first, first + len(records))
        else:
            pks = self._overlay(model).reserve_ids(len(records))
        alias = connection.alias
        for record, pk in zip(records, pks, strict=True):
            record.pk, record._state.adding, record._state.db = pk, False, alias
        self._overlay(model).add(records)
        self._created[model].update(pks)
        self._note_links(records)

    def change(self, model: Table, records: Sequence[Tracked], passing_on: Collection[int] = ()) -> None:
        """`passing_on` holds the ids of those whose `inherited` fields changed."""
        if not records:
            return
        self._overlay(model).replace(records)
        self._changed[model] |= {record.pk for record in records} - self._created[model]
        self._passing_on[model] |= set(passing_on) - self._created[model]
        self._note_links(records)

    def store(self) -> None:
        """Stores all of it, with its history, or raises `Outdated` and stores nothing."""
        assert not self.is_preview
        for overlay in self._overlays.values():
            overlay.lift()
        try:
            with transaction.atomic():
                self._copy_rows()
        except IntegrityError as error:  # someone has taken one of our keys
            raise Outdated from error

    def _copy_rows(self) -> None:
        # The bulk of any import is new measurements. Those go first, since on PostgreSQL nobody waits for
        # them until the rows above are locked. Links are only checked at the commit.
        unannounced = {}
        for model, overlay in self._overlays.items():
            if not links_to(model):
                unannounced[model] = batches.insert_unannounced(overlay, self._created[model])
        self._check_rows_above()
        for model in _parents_first(self._overlays):
            overlay = self._overlays[model]
            if model in unannounced:
                batches.announce(model, unannounced[model])
            else:
                batches.insert(overlay, self._created[model])
            if not batches.update(overlay, self._changed[model]):
                raise Outdated
        self._check_rows_below()

    def _overlay(self, model: Table) -> Overlay:
        if model not in self._overlays:
            self._overlays[model] = Overlay(model)
            self._overlays[model].create()
        return self._overlays[model]

    def _note_links(self, records: Sequence[Tracked]) -> None:
        above = _loaded_links(records)
        self._linked.update(map(type, above))
        while above:
            for record in above:
                known = self._relied_on[type(record)]
                if record.pk not in known:
                    known[record.pk] = tuple(getattr(record, name) for name in _inherited(type(record)))
            above = _loaded_links(above)

    def _check_rows_above(self) -> None:
        """It locks them too, as `Record._lock_linked` does."""
        for model in _parents_first(self._relied_on):
            if not model.inherited and model not in self._linked:
                continue
            known = self._relied_on[model]
            rows = model._base_manager.select_for_update(no_key=True).order_by("pk")
            for pks in batches.in_batches(known.keys() - self._created[model]):
                found = rows.filter(pk__in=pks).values_list("pk", *_inherited(model))
                current = {pk: tuple(values) for pk, *values in found}
                # A row that we change is held to its version instead.
                if any(current.get(pk) != known[pk] for pk in pks if pk not in self._changed[model]):
                    raise Outdated

    def _check_rows_below(self) -> None:
        """A row may have been added under one of ours since its change was checked."""
        for model, passing_on in self._passing_on.items():
            for pks in batches.in_batches(passing_on):
                if affecting_dependents(list(with_parents(model._base_manager.filter(pk__in=pks)))):
                    raise Outdated


def affecting_dependents(records: Sequence[Tracked]) -> set[int]:
    """The ids of those whose values alter or contradict a row that hangs on them."""
    found = set()
    for start in range(0, len(records), _WITH_DEPENDENTS_AT_ONCE):
        batch = records[start : start + _WITH_DEPENDENTS_AT_ONCE]
        for pk, dependent in dependents([(record.pk, record) for record in batch]):
            if dependent.derive_again() or any(dependent.rules()):
                found.add(pk)
    return found


def _loaded_links(records: Sequence[Tracked]) -> list[Record]:
    """Each record that these hold in memory, and that their rules can therefore have read."""
    linked = {id(other): other for record in records for other in record._state.fields_cache.values()}
    return [other for other in linked.values() if isinstance(other, Record)]


@cache
def _inherited(model: Table) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields if field.name in model.inherited]


def _parents_first(models: Collection[Table]) -> Iterator[Table]:
    in_order = dict.fromkeys([*TABLES.values(), *models])
    return (model for model in in_order if model in models)
