"""Brings a deleted record back from its history, under its old id."""

from datetime import timedelta
from typing import Any

from django.core import serializers
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet
from django.dispatch import Signal

from apps.core import access
from apps.core.audit.deleted import deletions, kept_rows, name_of, record_of
from apps.core.audit.whereabouts import parent_link
from apps.core.roles import Role
from apps.core.schema.records import TRACKED, Record
from apps.core.schema.tracked import Tracked, links

# Sent with `instance`, inside the transaction that brings it back.
restored = Signal()

# A record can be deleted only after those under it, so one piece of work makes a series of deletions.
ONE_SITTING = timedelta(days=1)


def restorable(user: access.Visitor, model: type[Model]) -> QuerySet[Any]:
    """The deletions in one table that the user may undo."""
    if not access.has_role(user, Role.ADMIN) or not access.may(user, "add", model):
        return deletions(model).none()
    return access.visible(user, deletions(model))


def deleted_along(user: access.Visitor, deletion: Any) -> list[Any]:
    """Of the records under it, those that the same person deleted in the day before it. Parents are first."""
    when = deletion.history_date
    same_sitting = {"history_user": deletion.history_user, "history_date__range": (when - ONE_SITTING, when)}
    found = {deletion.instance_type: deletions(deletion.instance_type).filter(pk=deletion.pk)}
    along: list[Any] = []
    for model in TRACKED:
        step = parent_link(model)
        if step is None or step[1] not in found:
            continue
        name, parent = step
        under = restorable(user, model).filter(**{f"{name}_id__in": found[parent].values("id")})
        found[model] = under.filter(**same_sitting)
        along += found[model].order_by("id")
    return along


@transaction.atomic
def restore(user: access.Visitor, versions: list[Any]) -> Tracked:
    """All of those deletions are undone, or none. Returns the first record."""
    records = [_restore(user, version) for version in versions]
    return records[0]


def _restore(user: access.Visitor, deletion: Any) -> Tracked:
    record: Tracked = record_of(deletion)
    record.version += 1  # so that a form or an ETag from before the deletion is stale
    try:
        _check_links(user, record)
        _check_key(record)
        record.save()
    except ValidationError as error:
        subject = f"The {record._meta.verbose_name} {name_of(deletion)}"
        raise ValidationError(f"{subject} cannot be brought back. {' '.join(error.messages)}") from None
    _put_back_kept_rows(record)
    restored.send(type(record), instance=record)
    return record


def _check_links(user: access.Visitor, record: Tracked) -> None:
    for link in links(type(record)):
        model, pk = link.related_model, getattr(record, link.attname)
        if pk is None or not issubclass(model, Tracked) or access.visible(user, model).filter(pk=pk).exists():
            continue
        noun = model._meta.verbose_name
        if gone := access.visible(user, deletions(model)).filter(id=pk).first():
            raise ValidationError(f"Its {noun} {name_of(gone)} is deleted too. Bring that back first.")
        raise ValidationError(f"Its {noun} is no longer in your projects.")


def _check_key(record: Tracked) -> None:
    if type(record)._base_manager.filter(pk=record.pk).exists():
        raise ValidationError("Someone else has just brought it back.")
    if isinstance(record, Record) and type(record)._base_manager.filter(**record.identity()).exists():
        noun = record._meta.verbose_name
        raise ValidationError(f"Another {noun} has taken its name. Rename or delete that one first.")


def _put_back_kept_rows(record: Tracked) -> None:
    for kept in kept_rows(record):
        for row in serializers.deserialize("json", kept.content, ignorenonexistent=True):
            if _has_its_links(row.object):
                row.save()
        kept.delete()


def _has_its_links(row: Model) -> bool:
    """A grant of a project, say, is of no use once its user is gone."""
    for link in links(type(row)):
        pk = getattr(row, link.attname)
        if pk is not None and not link.related_model._base_manager.filter(pk=pk).exists():
            return False
    return True
