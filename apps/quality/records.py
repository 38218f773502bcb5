"""Applies the checks that need one record alone: to a record in memory, or to the rows of a query."""

from collections.abc import Collection, Iterator
from functools import cache, reduce
from operator import or_
from typing import Any

from django.db.models import QuerySet

from apps.core.doubts import Doubt
from apps.core.schema.records import Record
from apps.inventory.models.backfill import Evidence
from apps.quality import places, values
from apps.quality.check import Check, Suspicion


@cache
def checks(model: type[Record]) -> list[Check]:
    return values.checks(model) + places.checks(model)


def suspicions(record: Record) -> list[Suspicion]:
    """A measurement that an engineer has excluded counts for nothing, so it raises none."""
    stored = vars(record)
    if stored.get("excluded_reason"):
        return []
    found = []
    for field, lookups, _, judge in checks(type(record)):
        value = stored[field]
        if value is None:
            continue
        if suspicion := judge(value, *[_follow(record, lookup) for lookup in lookups]):
            found.append(suspicion)
    return found


def _follow(record: object, lookup: str) -> object:
    for name in lookup.split("__"):
        record = getattr(record, name, None)
    return record


def doubts(rows: QuerySet[Any], only_fields: Collection[str] | None = None) -> Iterator[Doubt]:
    """As `suspicions`, for each of the rows. It takes one query."""
    model: type[Record] = rows.model
    chosen = [check for check in checks(model) if only_fields is None or check.field in only_fields]
    if not chosen:
        return
    if issubclass(model, Evidence):
        rows = rows.filter(excluded_reason="")
    suspects = rows.filter(reduce(or_, [check.suspects for check in chosen]))
    lookups = {lookup for check in chosen for lookup in (check.field, *check.lookups)}
    for row in suspects.order_by("pk").values("pk", *lookups).iterator():
        for check in chosen:
            value = row[check.field]
            if value is None:
                continue
            if suspicion := check.judge(value, *[row[lookup] for lookup in check.lookups]):
                yield Doubt(model.table, row["pk"], *suspicion)
