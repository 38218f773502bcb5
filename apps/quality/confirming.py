"""Keeps who confirmed which doubtful value."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.db import transaction

from apps.core.doubts import Doubt
from apps.core.models import User
from apps.core.schema.records import TABLES
from apps.core.schema.tracked import BATCH, writing
from apps.quality.models import Confirmation


def confirmations(doubts: Iterable[Doubt]) -> dict[Doubt, Confirmation]:
    """Of those among the doubts that have one."""
    by_value = {(doubt.table, doubt.pk, doubt.field, doubt.value): doubt for doubt in doubts}
    found = {}
    for table, pks in _pks_by_table(by_value.values()):
        for each in Confirmation.objects.filter(table=table, record_id__in=pks).select_related("user"):
            if doubt := by_value.get((table, each.record_id, each.field, each.value)):
                found[doubt] = each
    return found


def unconfirmed(doubts: Iterable[Doubt]) -> list[Doubt]:
    doubts = list(doubts)
    confirmed = confirmations(doubts)
    return [doubt for doubt in doubts if doubt not in confirmed]


@transaction.atomic
def confirm(doubts: Sequence[Doubt], user: User) -> None:
    Confirmation.objects.bulk_create(
        [
            Confirmation(
                table=doubt.table, record_id=doubt.pk, field=doubt.field, value=doubt.value, user=user
            )
            for doubt in doubts
        ],
        ignore_conflicts=True,
    )
    _have_reassessed(doubts)


@transaction.atomic
def withdraw(doubts: Sequence[Doubt]) -> None:
    for confirmation in confirmations(doubts).values():
        confirmation.delete()
    _have_reassessed(doubts)


def _have_reassessed(doubts: Iterable[Doubt]) -> None:
    for table, pks in _pks_by_table(doubts):
        writing.send(TABLES[table], pks=pks)


def _pks_by_table(doubts: Iterable[Doubt]) -> list[tuple[str, list[int]]]:
    """In batches that one query can name."""
    by_table = defaultdict(set)
    for doubt in doubts:
        by_table[doubt.table].add(doubt.pk)
    batches = []
    for table, unsorted in by_table.items():
        pks = sorted(unsorted)
        batches += [(table, pks[start : start + BATCH]) for start in range(0, len(pks), BATCH)]
    return batches
