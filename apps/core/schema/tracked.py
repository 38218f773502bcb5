"""The base of every model that people edit: checked on each write, versioned and kept in the history.

Each of Django's ways to write either keeps its usual meaning or is refused. Only `_base_manager` goes round.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from functools import cache, wraps
from inspect import signature
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, connection, models, transaction
from django.dispatch import Signal

from apps.core.audit.history import add_history
from apps.core.schema import expressions
from apps.core.schema.fields import Checked, Link

Problems = Iterator[tuple[str, str]]  # field, message
T = TypeVar("T", bound="Tracked")

# Sent inside the writing transaction with `pks`, both before rows change or go and after they are
# written, so that a listener sees where a row was as well as where it is. Of an import's new measurements,
# it may name only one under each parent.
writing = Signal()

BATCH = 2000


class Conflict(ValidationError):
    def __init__(self) -> None:
        super().__init__("Someone else changed this record after you opened it. Open it again to see how.")


class TrackedQuerySet(models.QuerySet[T]):
    """Django's bulk writes skip `save()`. These keep its rules, history and reassessment."""

    @transaction.atomic
    def bulk_create(
        self,
        objs: Iterable[T],
        batch_size: int | None = None,
        ignore_conflicts: bool = False,
        update_conflicts: bool = False,
        update_fields: Collection[str] | None = None,
        unique_fields: Collection[str] | None = None,
    ) -> list[T]:
        _check_batch_size(batch_size)
        if ignore_conflicts or update_conflicts or update_fields or unique_fields:
            raise ValueError(
                "bulk_create() cannot ignore or update conflicts here, since the history must know what "
                "became of each row. Use get_or_create() or update_or_create()."
            )
        records = list(objs)
        for record in records:
            record._refuse_expressions()
            record.validate()
        self.model._complete_new(records)
        for start in range(0, len(records), BATCH):
            created = self.model._base_manager.bulk_create(records[start : start + BATCH], batch_size)
            pks = [record.pk for record in created]
            add_history(self.model, pks, "+")
            writing.send(self.model, pks=pks)
        return records

    def bulk_update(self, objs: Iterable[T], fields: Iterable[str], batch_size: int | None = None) -> int:
        """`save(update_fields=fields)` on all of the records or none. Each is a batch of its own."""
        _check_batch_size(batch_size)
        records = list(objs)
        attributes = [_attribute_of(self.model, name) for name in fields]
        if not attributes:
            raise ValueError("Field names must be given to bulk_update().")
        if any(record.pk is None for record in records):
            raise ValueError("All bulk_update() objects must have a primary key set.")
        with _all_or_nothing(records):
            matched = [record for record in records if self.filter(pk=record.pk).exists()]
            for record in matched:
                record.save(update_fields=attributes)
        return len(matched)

    @transaction.atomic
    def update(self, **values: object) -> int:
        """Saves each row in the queryset's order, all or none. Returns how many rows matched."""
        if self.query.is_sliced or self.query.combinator:
            raise TypeError("Cannot update a query once it has been sliced or combined.")
        constants, computed = self._split_values(values)
        if not values:
            return 0
        if connection.features.has_select_for_update:  # SQLite has one writer at a time
            for record in self.model._base_manager.filter(pk__in=self.values("pk")).order_by("pk"):
                record._lock_linked()
                with suppress(Conflict):  # deleted meanwhile, so it no longer matches
                    record._locked_row()
        results = expressions.evaluate(self, computed)
        records = self.model._base_manager.in_bulk(results)
        for pk, result in results.items():
            records[pk]._set_and_save(constants | result)
        self._result_cache = None
        return len(results)

    def _split_values(
        self, values: Mapping[str, object]
    ) -> tuple[dict[str, object], dict[str, expressions.Expression]]:
        """The plain values, then those that the database must work out. Both are by attribute."""
        constants: dict[str, object] = {}
        computed = {}
        for name, value in values.items():
            self.model._meta.get_field(name)  # for a misspelt name, Django raises FieldDoesNotExist
            attribute = _attribute_of(self.model, name)
            if isinstance(value, expressions.Expression):
                computed[attribute] = value
            elif isinstance(value, models.Model):
                constants[name] = value
            else:
                constants[attribute] = value
        return constants, computed


@contextmanager
def _all_or_nothing(records: Sequence["Tracked"]) -> Iterator[None]:
    """A transaction. If it fails the records get their versions back, so that they can be saved again."""
    versions = [record.version for record in records]
    try:
        with transaction.atomic():
            yield
    except BaseException:
        for record, version in zip(records, versions, strict=True):
            record.version = version
        raise


class TrackedManager(models.Manager[T]):
    def get_queryset(self) -> TrackedQuerySet[T]:
        return TrackedQuerySet(self.model, using=self._db)

    def __init_subclass__(cls) -> None:
        # Django derives the manager behind `project.walls` from this one. Its `add()` and `set()` write
        # through `_base_manager`, and so past every rule, unless they are given `bulk=False`.
        django_add = vars(cls).get("add")
        if django_add is None or "bulk" not in signature(django_add).parameters:
            return  # no such manager, or a many-to-many one, which writes none of our rows

        @wraps(django_add)
        def add(self: TrackedManager[T], *objs: models.Model, bulk: bool = True) -> None:
            if bulk and objs:
                raise ValueError("A bulk add() would skip the rules and the history. Pass bulk=False.")
            with transaction.atomic():
                django_add(self, *objs, bulk=False)

        setattr(cls, "add", add)  # noqa: B010


def _check_batch_size(batch_size: int | None) -> None:
    if batch_size is not None and batch_size <= 0:
        raise ValueError("Batch size must be a positive integer.")


def _attribute_of(model: type[models.Model], name: str) -> str:
    """Where an instance holds a field that a write names: `project_id` for `project`."""
    for field in model._meta.concrete_fields:
        if name in (field.name, field.attname):
            if field.primary_key or field.name == "version":
                raise ValueError(f"The {name} of a {model._meta.verbose_name} cannot be set.")
            return field.attname
    raise ValueError(f"A {model._meta.verbose_name} has no stored field {name}.")


@cache
def checked_fields(model: type[models.Model]) -> list[Checked]:
    """The fields that people fill in, less the links."""
    return [field for field in model._meta.concrete_fields if isinstance(field, Checked)]


@cache
def _blanks(model: type[models.Model]) -> list[tuple[Checked, object]]:
    """Each field with the value that needs no check. Most of a record's fields are blank."""
    blanks = []
    for field in checked_fields(model):
        if field.blank and not field.has_default():
            blanks.append((field, field.get_default()))
        else:
            blanks.append((field, object()))  # no value is this one, so all are checked
    return blanks


def same(first: object, second: object) -> bool:
    """Equal but for the last digits, which a spreadsheet or a unit conversion may not keep."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-11)
    return bool(first == second)


class Tracked(models.Model):
    # Fields that the rules or derived values of other rows depend on.
    inherited: ClassVar[tuple[str, ...]] = ()
    history: ClassVar[Any]

    version = models.PositiveIntegerField(default=1, editable=False)

    objects: ClassVar[models.Manager[Self]] = TrackedManager()

    class Meta:
        abstract = True

    def save(
        self,
        *,
        force_insert: bool | tuple[type, ...] = False,
        force_update: bool = False,
        using: str | None = None,
        update_fields: Iterable[str] | None = None,
    ) -> None:
        """Raises `ValidationError` for a broken rule, and `Conflict` if the row changed since it was read.

        With `update_fields`, only those fields are stored, with whatever `derive` makes of them. A field that
        holds an expression such as `F("height_m") + 1` holds its value afterwards.
        """
        if using not in (None, DEFAULT_DB_ALIAS):
            raise ValueError(f"Rules and history are kept in the default database only, not in {using}.")
        if "version" not in vars(self):
            raise ValueError("A record that was read without its version cannot be saved. Add it to only().")
        attributes = None
        if update_fields is not None:
            attributes = {_attribute_of(type(self), name) for name in update_fields}
            if not attributes:
                return
        is_new = self._state.adding or self.pk is None
        if is_new and (force_update or attributes):
            raise ValueError("force_update and update_fields need a record that was read from the database.")
        if force_insert and not is_new:
            raise ValueError("force_insert needs a new record. To copy this one, set its pk to None.")

        with _all_or_nothing([self]):
            if is_new:
                self._insert()
            elif attributes:
                self._update_only(attributes)
            else:
                self._update()

    def delete(self, using: str | None = None, keep_parents: bool = False) -> tuple[int, dict[str, int]]:
        """The history gets the row as it was stored, whatever this instance holds."""
        if self.pk is None:
            return super().delete(using, keep_parents)  # Django says why it cannot
        with transaction.atomic():
            stored = type(self)._base_manager.filter(pk=self.pk).first()
            if stored is None:
                return 0, {}
            deleted = models.Model.delete(stored, using, keep_parents)
        self.pk = None
        return deleted

    def _insert(self) -> None:
        self._refuse_expressions()
        self._lock_linked()
        self._check(None)
        if not self._state.adding:  # a copy of a stored record starts a history of its own
            self.version = 1
        super().save(force_insert=True)
        writing.send(type(self), pks=[self.pk])

    def _update(self) -> None:
        model = type(self)
        self._evaluate_expressions()
        self._lock_linked()
        stored = self._locked_row()
        altered = self._check(stored)
        if not self.changes_from(stored):
            return
        writing.send(model, pks=[self.pk])
        self.version += 1
        super().save()
        writing.send(model, pks=[self.pk])
        for dependent in altered:
            type(dependent)._base_manager.get(pk=dependent.pk).save()

    def _update_only(self, attributes: set[str]) -> None:
        """Saves the stored row with these of our values, so that the rules judge what will be stored."""
        self._prepare_related_fields_for_save(operation_name="save")  # type: ignore[attr-defined]
        stored = type(self)._base_manager.filter(pk=self.pk).first()
        if stored is None:
            raise Conflict
        merged = copy(stored)
        merged.version = self.version
        for name in attributes:
            setattr(merged, name, getattr(self, name))
        merged._update()
        # Take on what was cleaned or derived, but keep any edit that is still unsaved.
        for field in self._meta.concrete_fields:
            name = field.attname
            if name in attributes or same(vars(self).get(name), getattr(stored, name)):
                setattr(self, name, getattr(merged, name))

    def _set_and_save(self, values: Mapping[str, object]) -> None:
        for name, value in values.items():
            setattr(self, name, value)
        self.save()
        for field in self._meta.concrete_fields:
            is_computed = not field.editable and not field.is_relation and field.name in values
            if is_computed and not same(getattr(self, field.name), values[field.name]):
                raise ValueError(f"{field.name} follows from other fields, and cannot be set.")

    def _evaluate_expressions(self) -> None:
        """No lock is needed yet: if the row changes after this, its version shows it."""
        held = expressions.held_by(self)
        if not held:
            return
        row = type(self)._base_manager.filter(pk=self.pk, version=self.version)
        results = expressions.evaluate(row, held)
        if not results:
            raise Conflict
        for name, value in results[self.pk].items():
            setattr(self, name, value)

    def _refuse_expressions(self) -> None:
        if held := expressions.held_by(self):
            raise ValueError(f"A new record needs a value for {', '.join(held)}, not an expression.")

    @classmethod
    def _complete_new(cls, records: Sequence[Self]) -> None:
        """Fill in what depends on the stored rows, on valid records about to be created together."""

    def derive(self) -> None:
        """Fill in the fields that follow from others."""

    def derive_again(self) -> bool:
        """Run `derive`, and return whether it changed any field."""
        before = dict(vars(self))
        self.derive()
        return before != vars(self)

    def rules(self) -> Problems:
        """What is wrong across fields and tables. Called once each field is valid by itself."""
        return iter(())

    def edit_rules(self, stored: Self) -> Problems:
        """What is wrong with going from the stored values to these, which are valid in themselves."""
        return iter(())

    def validate_edit(self, stored: Self) -> None:
        if errors := dict(self.edit_rules(stored)):
            raise ValidationError(errors)

    def validate(self) -> None:
        """Check the fields, then the rules. Needs no query where the related rows are at hand."""
        errors: dict[str, ValidationError | str] = {}
        for field, blank in _blanks(type(self)):
            value = getattr(self, field.attname)
            if value is blank:
                continue
            try:
                setattr(self, field.attname, field.clean(value))
            except ValidationError as error:
                errors[field.name] = error
        for link in links(type(self)):
            if not link.null and getattr(self, link.name, None) is None:
                errors[link.name] = "A value is required."
        if not errors:
            self.derive()
            errors = dict(self.rules())
        if errors:
            raise ValidationError(errors)

    def full_clean(
        self,
        exclude: Iterable[str] | None = None,
        validate_unique: bool = True,
        validate_constraints: bool = True,
    ) -> None:
        """Makes every check that `save` will, whatever is excluded: a rule may read any field."""
        stored = None
        if not self._state.adding:
            stored = type(self)._base_manager.filter(pk=self.pk).first()
        self._check(stored)

    def changes_from(self, stored: Self) -> list[str]:
        return [
            field.name
            for field in self._meta.concrete_fields
            if not same(getattr(self, field.attname), getattr(stored, field.attname))
        ]

    def _lock_linked(self) -> None:
        """Lock the rows that this one links to. Writers do so before they lock the row itself."""

    def _locked_row(self) -> Self:
        stored = type(self)._base_manager.select_for_update(no_key=True).filter(pk=self.pk).first()
        if stored is None:
            raise Conflict
        return stored

    def _check(self, stored: Self | None) -> list["Tracked"]:
        """Raises if this cannot replace `stored`. Returns the other rows whose derived values it alters."""
        if stored is not None and stored.version != self.version:
            raise Conflict
        self.validate()
        if stored is None:
            return []
        self.validate_edit(stored)
        return self.altered_dependents(stored)

    def altered_dependents(self, stored: Self) -> list["Tracked"]:
        """The rows below whose derived values change with this one. Raises if it contradicts any."""
        if not self.inherited:
            return []
        differing = self.changes_from(stored)
        changed = [name for name in self.inherited if name in differing]
        if not changed:
            return []
        altered = []
        for _, dependent in dependents([(self.pk, self)]):
            if dependent.derive_again():
                altered.append(dependent)
            for _, message in dependent.rules():
                noun = dependent._meta.verbose_name
                raise ValidationError({changed[0]: f"This contradicts the {noun} {dependent}: {message}"})
        return altered


@cache
def links(model: type[models.Model]) -> list[Link]:
    return [field for field in model._meta.concrete_fields if isinstance(field, models.ForeignKey)]


def links_to(model: type[Tracked]) -> list[tuple[type[Tracked], Link]]:
    """The tables directly below one, each with its link to it."""
    found = []
    for relation in model._meta.related_objects:
        below, link = relation.related_model, relation.field
        if isinstance(below, type) and issubclass(below, Tracked) and isinstance(link, models.ForeignKey):
            found.append((below, link))
    return found


def dependents(tagged: Sequence[tuple[int, Tracked]]) -> Iterator[tuple[int, Tracked]]:
    """Every row below some records of one table, at any depth, parents first.

    The caller tags each record with a number, and each row comes with the tag of the record above it. A row
    links to the record as it is in memory, so that its rules see changes that are not yet saved.
    """
    if not tagged:
        return
    by_pk = {record.pk: (tag, record) for tag, record in tagged}
    _, first = tagged[0]
    for model, link in links_to(type(first)):
        children = []
        for row in model._base_manager.filter(**{f"{link.attname}__in": by_pk}):
            tag, record = by_pk[getattr(row, link.attname)]
            setattr(row, link.name, record)
            children.append((tag, row))
        yield from children
        for start in range(0, len(children), BATCH):
            yield from dependents(children[start : start + BATCH])


class Settings(Tracked):
    """A one-row table of choices that an agency makes."""

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self._meta.verbose_name).capitalize()

    @classmethod
    def load(cls) -> Self:
        """The stored row, or an unsaved one with the defaults."""
        return cls.objects.first() or cls(pk=1)
