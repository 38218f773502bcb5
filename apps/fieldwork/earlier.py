"""What was found at each element on earlier visits."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from apps.fieldwork.columns import COLUMNS, NOTES, model_of
from apps.inventory.models import Wall
from apps.monitoring.models import DirectObservation, NdtResult


class Last(NamedTuple):
    value: Any
    on: date


@dataclass
class Earlier:
    visited_on: date | None = None  # by any record, also one that fills no column
    values: dict[str, Last] = field(default_factory=dict)  # by column


def by_element(walls: Collection[Wall], before: date = date.max) -> defaultdict[int, Earlier]:
    """From the records that are not excluded."""
    found: defaultdict[int, Earlier] = defaultdict(Earlier)
    for model, day_field in ((NdtResult, "measured_on"), (DirectObservation, "observed_on")):
        names = [name for name in COLUMNS if name != NOTES and model_of(name) is model]
        records = model.objects.filter(element__point__wall__in=walls, excluded_reason="")
        records = records.filter(**{f"{day_field}__lt": before}).order_by(day_field, "pk")
        for element_id, day, *values in records.values_list("element", day_field, *names):
            earlier = found[element_id]
            earlier.visited_on = max(day, earlier.visited_on or day)
            for name, value in zip(names, values, strict=True):
                if value not in (None, ""):
                    earlier.values[name] = Last(value, day)
    return found
