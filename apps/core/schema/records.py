"""The base of the tables that hold an agency's data, and their registry."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import ClassVar, Self, TypeVar

import simple_history
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.signals import pre_delete

from apps.core import access
from apps.core.audit.deleted import keep_cascading_rows
from apps.core.audit.history import History
from apps.core.roles import Role
from apps.core.schema import define
from apps.core.schema.fields import Attributes, Checked, Link
from apps.core.schema.tracked import Tracked, checked_fields, links, writing

TABLES: dict[str, type["Record"]] = {}  # by name, parents first
TRACKED: list[type[Tracked]] = []  # all that have a history and belong to a project, parents first

T = TypeVar("T", bound=type[Tracked])
R = TypeVar("R", bound=type["Record"])
M = TypeVar("M", bound=models.Model)


class Record(Tracked):
    """A row that people name by its natural key: its parent's, then its own `key` fields."""

    table: ClassVar[str]
    noun: ClassVar[str]  # the column that holds `code`, here and in the tables below
    parent: ClassVar[str | None] = None
    key: ClassVar[tuple[str, ...]] = ("code",)
    # The key field that tells a day's repeats apart. Left blank, it takes the next number.
    numbered: ClassVar[str | None] = None
    roles: ClassVar[dict[str, Role]] = access.INVENTORY
    engineer_only: ClassVar[tuple[str, ...]] = ()
    project_path: ClassVar[str]
    wall_path: ClassVar[str | None] = None  # the lookup to the walls that a row bears on

    notes = define.long_text()
    extra = Attributes(
        "extra attributes", default=dict, blank=True, help_text="Names and values that have no field here."
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        own_key = " ".join(str(getattr(self, name)) for name in self.key)
        if self.parent:
            return f"{getattr(self, self.parent)} / {own_key}"
        return own_key

    def identity(self, without: str | None = None) -> dict[str, object]:
        """The stored values that make this row unique."""
        names = self.key
        if self.parent:
            names = (f"{self.parent}_id", *names)
        return {name: getattr(self, name) for name in names if name != without}

    def validate(self) -> None:
        super().validate()
        if self.parent:  # the parent may have been saved since it was assigned
            setattr(self, f"{self.parent}_id", getattr(self, self.parent).pk)

    def take_number(self, taken: Iterable[object]) -> None:
        """Number a repeat after the highest of `taken`. A code such as "A" is passed over."""
        assert self.numbered
        numbers = [int(text) for text in map(str, taken) if text.isdecimal()]
        field = self._meta.get_field(self.numbered)
        assert isinstance(field, Checked)
        setattr(self, self.numbered, field.clean(1 + max(numbers, default=0)))

    def full_clean(
        self,
        exclude: Iterable[str] | None = None,
        validate_unique: bool = True,
        validate_constraints: bool = True,
    ) -> None:
        lacked_number = self.lacks_number()
        super().full_clean()
        if self.numbered and lacked_number:  # the number is only settled under the lock in save()
            setattr(self, self.numbered, None)

    def lacks_number(self) -> bool:
        return bool(self.numbered and not getattr(self, self.numbered))

    @classmethod
    def _complete_new(cls, records: Sequence[Self]) -> None:
        """Number the repeats that lack a number, after both the stored ones and those given here."""
        if not cls.numbered or not any(record.lacks_number() for record in records):
            return
        groups = defaultdict(list)
        for record in records:
            groups[tuple(record.identity(without=cls.numbered).values())].append(record)
        for group in groups.values():
            group[0]._lock_linked()
            taken = group[0]._stored_numbers() + [getattr(record, cls.numbered) for record in group]
            for record in group:
                if record.lacks_number():
                    record.take_number(taken)
                    taken = [getattr(record, cls.numbered)]  # now the highest

    def _stored_numbers(self) -> list[object]:
        """Those of the other repeats of this measurement."""
        assert self.numbered
        others = type(self)._base_manager.exclude(pk=self.pk)
        repeats = others.filter(**self.identity(without=self.numbered))
        return list(repeats.values_list(self.numbered, flat=True))

    def _lock_linked(self) -> None:
        # Writers that share a linked row take turns. So two cannot both find a key free, and a wall that
        # is taking on a backfill cannot miss that backfill's new sample.
        for link in links(type(self)):
            above, pk = link.related_model, getattr(self, link.attname)
            if pk and issubclass(above, Record):
                above._base_manager.select_for_update(no_key=True).filter(pk=pk).exists()

    def _check(self, stored: Self | None) -> list[Tracked]:
        altered = super()._check(stored)
        others = type(self)._base_manager.exclude(pk=self.pk)
        if self.lacks_number():
            self.take_number(self._stored_numbers())
        elif others.filter(**self.identity()).exists():
            raise ValidationError(
                {self.key[-1]: f"The {self._meta.verbose_name} {self} is already on record."}
            )
        return altered


def track(model: T) -> T:
    """Give a model its history, and its fields' ranges as database constraints."""
    for field in checked_fields(model):
        if (condition := field.constraint()) is not None:
            name = f"{model._meta.model_name}_{field.name}_valid"
            _constrain(model, models.CheckConstraint(condition=condition, name=name))
    simple_history.register(model, app=f"apps.{model._meta.app_label}", records_class=History)
    if hasattr(model, "project_path"):
        TRACKED.append(model)
    pre_delete.connect(_announce_deletion, sender=model)
    return model


def table(model: R) -> R:
    """Register a record's table. The admin, API, import and data dictionary all derive from this."""
    fields = list(model.key)
    if model.parent:
        fields.insert(0, model.parent)
    _constrain(model, models.UniqueConstraint(fields=fields, name=f"{model._meta.model_name}_natural_key"))
    model.project_path = "__".join(ancestry(model)) or "id"
    TABLES[model.table] = model
    return track(model)


def parent_of(model: type[Record]) -> type[Record]:
    assert model.parent
    link = model._meta.get_field(model.parent)
    assert isinstance(link, models.ForeignKey)
    return linked_table(link)


def linked_table(link: Link) -> type[Record]:
    target = link.remote_field.model  # unlike related_model, this is known while models still load
    assert issubclass(target, Record)
    return target


def ancestry(model: type[Record]) -> list[str]:
    """The links that lead from a table up to its project."""
    if not model.parent:
        return []
    return [model.parent, *ancestry(parent_of(model))]


def with_parents(rows: models.QuerySet[M]) -> models.QuerySet[M]:
    """Fetch with each record all that its name and its rules read."""
    assert issubclass(rows.model, Record)
    paths = _linked_paths(rows.model)
    if not paths:
        return rows  # with no names, select_related would follow every link
    return rows.select_related(*paths)


def _linked_paths(model: type[Record]) -> list[str]:
    """The lookups of the records that a table links to, and of those that its ancestors link to."""
    paths = [link.name for link in links(model) if issubclass(link.related_model, Record)]
    if model.parent:
        paths += [f"{model.parent}__{path}" for path in _linked_paths(parent_of(model))]
    return paths


def _constrain(model: type[models.Model], constraint: models.BaseConstraint) -> None:
    model._meta.constraints = [*model._meta.constraints, constraint]
    model._meta.original_attrs["constraints"] = model._meta.constraints  # what migrations read


def _announce_deletion(sender: type[Tracked], instance: Tracked, **_: object) -> None:
    keep_cascading_rows(instance)
    writing.send(sender, pks=[instance.pk])
