"""Finds deleted records in the history, and keeps the rows without a history that go with one."""

from typing import Any

from django.core import serializers
from django.db import models
from django.db.models import Model, QuerySet

from apps.core.audit.whereabouts import history_of, last_versions, parent_link


class KeptRow(models.Model):
    """A row that was deleted along with a record, such as the scan behind a reading."""

    owner_model = models.CharField(max_length=100)
    owner_id = models.BigIntegerField()
    content = models.TextField()  # in Django's JSON serialization
    digest = models.CharField(max_length=64, blank=True)  # of the attachment that it names, which must stay

    class Meta:
        indexes = [models.Index(fields=["owner_model", "owner_id"], name="kept_row_by_owner")]

    def __str__(self) -> str:
        return f"Row of {self.owner_model} {self.owner_id}"


def kept_rows(record: Model) -> QuerySet[KeptRow]:
    return KeptRow.objects.filter(owner_model=record._meta.label_lower, owner_id=record.pk)


def keep_cascading_rows(record: Model) -> None:
    """Call it before the record is deleted. A model sets `is_computed` if its rows need no keeping."""
    for relation in record._meta.get_fields(include_hidden=True):
        if not isinstance(relation, models.ManyToOneRel) or relation.on_delete is not models.CASCADE:
            continue
        model = relation.field.model
        if hasattr(model, "history") or getattr(model, "is_computed", False):
            continue
        for row in model._base_manager.filter(**{relation.field.name: record.pk}):
            KeptRow.objects.create(
                owner_model=record._meta.label_lower,
                owner_id=record.pk,
                content=serializers.serialize("json", [row]),
                digest=getattr(row, "digest", ""),
            )


def deletions(model: type[Model]) -> QuerySet[Any]:
    """The last version of each record that is deleted."""
    return last_versions(model).filter(history_type="-")


def record_of(version: Any) -> Any:
    """The record as it was in that version, unsaved."""
    model = version.instance_type
    return model(**{field.attname: getattr(version, field.attname) for field in model._meta.concrete_fields})


def name_of(version: Any) -> str:
    """A record's name holds those of the records above it, which may be deleted too."""
    record = child = record_of(version)
    while step := parent_link(type(child)):
        name, parent = step
        above = record_of(history_of(parent).filter(id=getattr(child, f"{name}_id")).latest("pk"))
        setattr(child, name, above)
        child = above
    return str(record)
