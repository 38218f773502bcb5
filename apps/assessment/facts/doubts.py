"""The unconfirmed doubts about values that an assessment reads."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from apps.core.doubts import Doubt
from apps.core.schema.records import TABLES
from apps.quality import confirming, records
from assetdb import facts
from assetdb.anchors.facts import Anchor

# A doubt about one of these is a doubt about the value that is worked out from it.
_LEADS_TO = {
    "raw_potential_mv": "potential_mv",
    "measured_resistance_ohm": "rate_um_yr",
    "soil_resistance_ohm": "rate_um_yr",
    "area_cm2": "rate_um_yr",
}


def _names(*kinds: Any) -> set[str]:
    return {field.name for kind in kinds for field in fields(kind)}


_FIELDS_READ = {
    "walls": {"built", "design_life_yr"},
    "reinforcements": _names(facts.Anchorage, Anchor),
    "backfill_samples": _names(facts.Sample),
    "elements": _names(facts.Element),
    "ndt_results": _names(facts.Probe) | set(_LEADS_TO),
    "direct_observations": _names(facts.Observation),
}


def add_doubts(walls: dict[int, facts.Wall]) -> None:
    found: list[Doubt] = []
    for table, names in _FIELDS_READ.items():
        model = TABLES[table]
        if table == "backfill_samples":  # a wall may use those of a fill that nothing is linked to
            rows = model.objects.filter(
                pk__in={each.id for wall in walls.values() for each in _samples(wall)}
            )
        else:
            rows = model.objects.filter(**{f"{model.wall_path}__in": list(walls)})
        found += records.doubts(rows, names)
    by_record: dict[tuple[str, int | None], list[Doubt]] = defaultdict(list)
    for doubt in confirming.unconfirmed(found):
        by_record[doubt.table, doubt.pk].append(doubt)
    if not by_record:
        return
    for pk, wall in walls.items():
        for (table, record_id), name in dict(_records(pk, wall)).items():
            for doubt in by_record.get((table, record_id), []):
                field = _LEADS_TO.get(doubt.field, doubt.field)
                cause = doubt.text.rpartition(", ")[2]  # what follows the value
                wall.doubts.append(facts.Doubt(table, record_id, field, name, doubt.text, cause))


def _samples(wall: facts.Wall) -> Iterator[facts.Sample]:
    for steel in wall.reinforcements:
        yield from steel.samples
    for fill in wall.unlinked_fills:
        yield from fill.samples


def _records(pk: int, wall: facts.Wall) -> Iterator[tuple[tuple[str, int | None], str]]:
    """Each one's table and id, with its name within the wall."""
    yield ("walls", pk), "This wall"
    for steel in wall.reinforcements:
        yield ("reinforcements", steel.id), f"Reinforcement {steel.code}"
    for sample in _samples(wall):
        yield ("backfill_samples", sample.id), f"Sample {sample.code}"
    for element in wall.elements:
        name = f"Element {element.point}/{element.code}"
        yield ("elements", element.id), name
        for reading in element.readings:
            yield ("ndt_results", reading.id), f"{name} on {reading.measured_on}"
        for seen in element.observations:
            yield ("direct_observations", seen.id), f"{name} on {seen.observed_on}"
