"""Reads the history: who changed what, and when."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models

from apps.core import access
from apps.core.access import Visitor
from apps.core.audit.whereabouts import parent_link
from apps.core.schema.columns import Column
from apps.core.schema.fields import Link, ModelField
from apps.core.schema.records import Record, with_parents
from apps.core.schema.tracked import checked_fields, links

ACTIONS = {"+": "created", "~": "changed", "-": "deleted"}

LinkNames = dict[tuple[Link, int], str]  # the name of a linked row, by the link and the row's id


@dataclass
class Change:
    record_id: int
    at: datetime
    user: str | None
    via: str
    action: str
    fields: list[tuple[ModelField, object, object]]  # each with its value before and after

    def as_row(self) -> dict[str, object]:
        fields = {field.name: {"before": before, "after": after} for field, before, after in self.fields}
        return {"at": self.at, "user": self.user, "via": self.via, "action": self.action, "fields": fields}

    @staticmethod
    def columns() -> list[Column]:
        texts = [Column(name, name, models.TextField()) for name in ("user", "via", "action")]
        return [Column("at", "at", models.DateTimeField()), *texts, Column("fields", "", models.JSONField())]


def changes(user: Visitor, versions: models.QuerySet[Any]) -> list[Change]:
    """Each of a page of history rows, set against the one before it, unless that was in another project.

    In a history row, `id` is the record's and `pk` is the version's own, which rises with time.
    """
    page = list(versions.select_related("history_user"))
    model = versions.model.instance_type
    of_records = model.history.filter(id__in={row.id for row in page})
    all_versions = list(of_records.order_by("pk"))
    open_to_user = set(access.visible(user, of_records).values_list("pk", flat=True))
    names = _link_names(user, model, all_versions)
    previous = {}
    latest: dict[int, Any] = {}
    for row in all_versions:
        previous[row.pk] = latest.get(row.id)
        latest[row.id] = row

    found = []
    for row in page:
        earlier, action = previous[row.pk], ACTIONS[row.history_type]
        if earlier and earlier.history_type == "-":
            earlier, action = None, "restored"
        elif earlier and earlier.pk not in open_to_user and _has_moved(model, earlier, row):
            earlier = None
        before = _known_values(model, earlier, names)
        after = {} if row.history_type == "-" else _known_values(model, row, names)
        differing = []
        for field in before | after:
            if before.get(field) != after.get(field):
                differing.append((field, before.get(field), after.get(field)))
        username = row.history_user.username if row.history_user else None
        via = row.history_change_reason or ""
        found.append(Change(row.id, row.history_date, username, via, action, differing))
    return found


def _has_moved(model: type[models.Model], earlier: models.Model, later: models.Model) -> bool:
    """If it has not, it came along with a record above it, and its earlier values were on show since."""
    step = parent_link(model)
    return step is not None and earlier.serializable_value(step[0]) != later.serializable_value(step[0])


def _known_values(
    model: type[models.Model], version: models.Model | None, names: LinkNames
) -> dict[ModelField, object]:
    """The fields of one version that are not blank, with each link as a name."""
    if version is None:
        return {}
    values: dict[ModelField, object] = {}
    for link in links(model):
        values[link] = names.get((link, getattr(version, link.attname)))
    for field in checked_fields(model):
        values[field] = getattr(version, field.attname)
    return {field: value for field, value in values.items() if value not in (None, "", {})}


def _link_names(user: Visitor, model: type[models.Model], rows: Sequence[models.Model]) -> LinkNames:
    """Names for the rows linked to. One that is gone, or outside the user's projects, shows only its id."""
    names: LinkNames = {}
    for link in links(model):
        pks = {getattr(row, link.attname) for row in rows} - {None}
        names |= {(link, pk): f"#{pk}" for pk in pks}
        targets = access.visible(user, link.related_model).filter(pk__in=pks)
        if issubclass(targets.model, Record):
            targets = with_parents(targets)
        names |= {(link, target.pk): str(target) for target in targets}
    return names
