"""The flat table of readings, for statistics and for export."""

from collections.abc import Iterator

from django.db.models import Avg, Exists, OuterRef, QuerySet
from django.utils import timezone

from apps.assessment import inputs
from apps.assessment.engine import BATCH
from apps.assessment.facts import walls as stored_walls
from apps.assessment.models import AssessmentSettings
from apps.core import time_limit
from apps.inventory.models import BackfillSample, Reinforcement, Wall
from apps.monitoring.models import DirectObservation, Element, NdtResult
from assetdb import facts
from assetdb.survey.readings import rows_of
from assetdb.survey.rows import Row, season


def monitored(walls: QuerySet[Wall]) -> QuerySet[Wall]:
    return walls.filter(Exists(Element.objects.filter(point__wall=OuterRef("pk"))))


def in_batches(walls: QuerySet[Wall]) -> Iterator[dict[int, facts.Wall]]:
    """The facts of walls that have passed the gate, by id."""
    pks, annex = list(walls.order_by("pk").values_list("pk", flat=True)), AssessmentSettings.load().annex()
    for start in range(0, len(pks), BATCH):
        time_limit.check()
        yield stored_walls.read_walls(pks[start : start + BATCH], annex)


def read_rows(walls: QuerySet[Wall]) -> Iterator[Row]:
    """One for each NDT result and direct observation of walls that have passed the gate."""
    policy, today = inputs.read_policy(), timezone.localdate()
    for batch in in_batches(monitored(walls)):
        rows = []
        for pk, wall in batch.items():
            for row in rows_of(wall, policy, today):
                row.wall_id = pk
                rows.append(row)
        _add_places(rows, list(batch))
        _add_circumstances(rows, list(batch))
        _add_steel(rows, list(batch))
        yield from rows


# An assessment reads none of what follows. A record that was deleted meanwhile leaves its row without it.


def _add_places(rows: list[Row], pks: list[int]) -> None:
    columns = ("pk", "project__code", "code", "project__region", "map_latitude", "map_longitude")
    places = {pk: place for pk, *place in Wall.objects.filter(pk__in=pks).values_list(*columns)}
    for row in rows:
        if row.wall_id in places:
            row.project, row.wall, row.region, row.latitude, row.longitude = places[row.wall_id]
        row.season = season(row.measured_on, row.latitude)


def _add_circumstances(rows: list[Row], pks: list[int]) -> None:
    columns = ("pk", "moisture_pct", "element__point__near_drain")
    results = NdtResult.objects.filter(element__point__wall__in=pks)
    looks = DirectObservation.objects.filter(element__point__wall__in=pks)
    found: dict[tuple[str, int | None], tuple[float | None, bool | None, str]] = {}
    for pk, moisture_pct, near_drain, instrument in results.values_list(*columns, "instrument"):
        found[NdtResult.table, pk] = moisture_pct, near_drain, instrument
    for pk, moisture_pct, near_drain in looks.values_list(*columns):
        found[DirectObservation.table, pk] = moisture_pct, near_drain, ""
    for row in rows:
        row.moisture_pct, row.near_drain, row.instrument = found.get((row.table, row.id), (None, None, ""))


def _add_steel(rows: list[Row], pks: list[int]) -> None:
    """Its coating, and its fill's mean moisture for a reading that has none of its own."""
    steels = Reinforcement.objects.filter(wall__in=pks)
    samples = BackfillSample.objects.filter(backfill__in=steels.values("backfill"), excluded_reason="")
    moistures_pct = dict(samples.values_list("backfill").annotate(Avg("moisture_pct")).order_by())
    found = {}
    for wall, code, coating, backfill in steels.values_list("wall", "code", "coating", "backfill"):
        found[wall, code] = coating, moistures_pct.get(backfill)
    for row in rows:
        row.coating, moisture_pct = found.get((row.wall_id, row.reinforcement), ("", None))
        if row.moisture_pct is None:
            row.moisture_pct = moisture_pct
