"""Assesses walls in batches and stores the results."""

import gc
import hashlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import orjson
from django.db import transaction
from django.utils import timezone

from apps.assessment import flags, inputs
from apps.assessment.models import Assessment, PastAssessment
from apps.core.storage import bulk
from apps.core.storage.database import Lock, one_at_a_time
from assetdb.assess import METHOD_VERSION, assess_walls
from assetdb.results import WORST_FIRST, WallResult

BATCH = 1000
RESULT_FIELDS = [field.name for field in fields(WallResult) if field.name != "keyed_findings"]
_STORED = [*RESULT_FIELDS, "as_of", "method_version", "assessed_at"]


@dataclass(slots=True)
class Computed:
    result: WallResult
    inputs_json: bytes


class _Stored(NamedTuple):
    """What a wall's assessment held before."""

    revision: int
    inputs_digest: str
    status: str
    flagged: bool
    method_version: str


def compute(pks: Collection[int], as_of: date) -> dict[int, Computed]:
    """Stores nothing."""
    policy, walls = inputs.read_policy(), inputs.read_walls(pks)
    results = assess_walls(list(walls.values()), policy, as_of)
    return {
        pk: Computed(result, orjson.dumps({"policy": policy, "wall": wall}))
        for (pk, wall), result in zip(walls.items(), results, strict=True)
    }


def assess_due(call_for_help: Callable[[], None] | None = None, wait: bool = False) -> int:
    """Assess what writes have outdated, then what is a day older. Returns how many were stored.

    Several workers can run this at once: each takes the batches that no other holds, unless it is to `wait`.
    """
    stored = 0
    for due in (Assessment.objects.waiting, Assessment.objects.aged):
        pks = due().order_by("pk").values_list("pk", flat=True)
        batches = [(number, list(batch)) for number, batch in groupby(pks, lambda pk: pk // BATCH)]
        for number, batch in batches:
            with one_at_a_time(Lock.ASSESSING, number, wait) as held:
                if held:
                    if call_for_help and not stored and len(batches) > 1:
                        call_for_help()
                    stored += assess(dict(due().filter(pk__in=batch).values_list("pk", "revision")))
    return stored


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A batch makes a great many small objects and no cycles. Scanning them took nearly half its time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_no_garbage_collection()
def assess(revisions: dict[int, int]) -> int:
    """Assess walls whose revisions were read beforehand, and store those that no write has touched since."""
    if not revisions:
        return 0
    as_of = timezone.localdate()
    computed = compute(revisions, as_of)
    with transaction.atomic():
        # A locked row is being written to, so it will be due again. Never waiting rules out a deadlock.
        rows = Assessment.objects.filter(pk__in=computed).select_for_update(skip_locked=True, no_key=True)
        before = {}
        for pk, *stored in rows.values_list("pk", *_Stored._fields):
            old = _Stored._make(stored)
            if old.revision == revisions[pk]:
                before[pk] = old
        upgraded = {pk for pk, old in before.items() if old.method_version != METHOD_VERSION}
        flags.follow({pk: computed[pk].result for pk in before}, upgraded)
        _store(computed, before, as_of)
    return len(before)


def _store(computed: dict[int, Computed], before: dict[int, _Stored], as_of: date) -> None:
    now = timezone.now()
    current, past = [], []
    for pk, old in before.items():
        result, inputs_json = computed[pk].result, computed[pk].inputs_json
        values = [*_values(result), as_of, METHOD_VERSION, now]
        digest = hashlib.blake2b(inputs_json, digest_size=16).hexdigest()
        current.append([*values, old.revision, digest, WORST_FIRST.index(result.status), pk])
        state = (digest, result.status, result.flagged, METHOD_VERSION)
        if state != (old.inputs_digest, old.status, old.flagged, old.method_version):
            past.append([*values, orjson.Fragment(inputs_json), pk])
    bulk.update(Assessment, [*_STORED, "assessed_revision", "inputs_digest", "severity", "wall"], current)
    bulk.insert(PastAssessment, [*_STORED, "inputs", "wall"], past)


_TEXTS = {field.name for field in Assessment._meta.fields if field.blank and not field.null}


_result_values = attrgetter(*RESULT_FIELDS)
_TEXT_PLACES = [place for place, name in enumerate(RESULT_FIELDS) if name in _TEXTS]


def _values(result: WallResult) -> list[object]:
    """Text that is not known is stored as blank."""
    values = list(_result_values(result))
    for place in _TEXT_PLACES:
        values[place] = values[place] or ""
    return values
