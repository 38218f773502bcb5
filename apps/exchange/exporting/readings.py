"""The flat table of readings, in the shape that the writers take."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import date
from operator import attrgetter
from typing import get_args

from django.db import models

from apps.assessment.readings import read_rows
from apps.core.models import User
from apps.core.schema.columns import Column
from apps.core.schema.fields import ModelField
from apps.exchange.exporting import sources
from apps.exchange.scope import visible_to
from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from assetdb.survey.rows import Row

_CODES = ("project", "wall", "point", "element", "reinforcement")
_FIELD_CLASSES: dict[object, type[ModelField]] = {
    bool: models.BooleanField,
    int: models.IntegerField,
    float: models.FloatField,
    date: models.DateField,
}


class Readings(sources.Table):
    def __init__(self, readings: Iterable[Row]) -> None:
        self.name, self.rows, self._readings = sources.READINGS, NdtResult.objects.none(), readings
        self.columns = [_column(field.name, field.type) for field in fields(Row)]
        self.headers = [column.name for column in self.columns]

    def cells(self, with_place: bool = False) -> Iterator[list[object]]:
        values_of = attrgetter(*self.headers)
        for row in self._readings:
            cells = [None if value == "" else value for value in values_of(row)]
            if with_place:
                cells += [None, row.longitude, row.latitude]
            yield cells


def all_readings(user: User | None) -> Readings:
    return Readings(read_rows(visible_to(user, Wall)))


def _column(name: str, annotation: object) -> Column:
    kind = (get_args(annotation) or [annotation])[0]  # `float | None` is a float
    return Column(name, name, _FIELD_CLASSES.get(kind, models.TextField)(), required=name in _CODES)
