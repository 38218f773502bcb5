"""Statistics and distinct values: answers whose rows are groups of features."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import orjson
from django.db import connection

from apps.core import json_text
from apps.core.schema.fields import quote
from apps.gis.esri import fields
from apps.gis.layers import Layer
from apps.gis.properties import Property
from apps.gis.sql import Query, Row, as_sent

_MOST_STATISTICS = 100
_KEYS = {"statistictype", "onstatisticfield", "outstatisticfieldname"}
_OF_ANY_FIELD, _OF_NUMBERS = ("count", "min", "max"), ("sum", "avg", "var", "stddev")


@dataclass(frozen=True)
class Statistic:
    function: str
    of: Property
    name: str  # the request's own; it goes into the answer, and never into SQL

    @property
    def field(self) -> Property:
        """Its column in the answer."""
        kind = "number"
        if self.function == "count":
            kind = "integer"
        elif self.function in ("min", "max"):
            kind = "integer" if self.of is fields.OBJECT_ID else self.of.type
        return replace(self.of, name=self.name, type=kind, choices=())

    def sql(self, layer: Layer) -> str:
        column = as_sent(layer, self.of.source)
        if self.function in _OF_ANY_FIELD:
            return f"{self.function}({column})"
        number = f"CAST({column} AS double precision)"
        variance = f"gis_var_samp({number})" if connection.vendor == "sqlite" else f"var_samp({number})"
        return {"var": variance, "stddev": f"sqrt({variance})"}.get(
            self.function, f"{self.function}({number})"
        )


@dataclass(frozen=True)
class Summary:
    keys: Sequence[Property]
    statistics: Sequence[Statistic] = ()

    @property
    def fields(self) -> list[Property]:
        return [*self.keys, *(each.field for each in self.statistics)]

    def place_of(self, name: str) -> int:
        """Of a column, counted from 1, by its name or as a call such as COUNT(OBJECTID)."""
        wanted = name.strip('"').lower()
        names = [each.name.lower() for each in self.fields]
        calls = [f"{each.function}({each.of.name.lower()})" for each in self.statistics]
        if wanted in names:
            return names.index(wanted) + 1
        if wanted in calls:
            return len(self.keys) + calls.index(wanted) + 1
        raise ValueError(f"names {quote(name)}, which is not among the fields of the answer")

    def rows(self, query: Query, order: Sequence[str] = (), window: str = "") -> list[Row]:
        """`order` is SQL by the columns' places. The keys settle its ties, so that pages do not overlap."""
        keys = [as_sent(query.layer, each.source) for each in self.keys]
        totals = [each.sql(query.layer) for each in self.statistics]
        sources = [each.source for each in (*self.keys, *(statistic.of for statistic in self.statistics))]
        terms = [*order, *(f"{place} NULLS LAST" for place in range(1, len(keys) + 1))]
        ordering = f"ORDER BY {', '.join(terms)}" if terms else ""
        return query.groups(keys, totals, sources, f"{ordering} {window}")


def statistics(text: str, layer: Layer, keys: Sequence[Property]) -> Summary | None:
    """From `outStatistics`. Raises `ValueError` with the cause."""
    try:
        listed = json_text.loads(text)
    except orjson.JSONDecodeError:
        raise ValueError("is not valid JSON") from None
    if not isinstance(listed, list) or len(listed) > _MOST_STATISTICS:
        raise ValueError(f"is not a list of up to {_MOST_STATISTICS} statistics")
    if not listed:
        return None
    summary = Summary(keys, [_statistic(each, layer) for each in listed])
    names = [each.name.lower() for each in summary.fields]
    if len(set(names)) < len(names):
        raise ValueError("gives one name to two fields of the answer")
    return summary


def _statistic(given: object, layer: Layer) -> Statistic:
    if not isinstance(given, dict):
        raise ValueError("holds what is not a statistic")
    parts = {key.lower(): str(value).strip() for key, value in given.items() if value not in (None, "")}
    function = parts.get("statistictype", "").lower()
    if function not in (*_OF_ANY_FIELD, *_OF_NUMBERS):
        raise ValueError(
            f"has a statisticType that is not one of {', '.join([*_OF_ANY_FIELD, *_OF_NUMBERS])}"
        )
    if unknown := sorted(parts.keys() - _KEYS):
        raise ValueError(f"has {quote(unknown[0])}, which is not supported")
    on = parts.get("onstatisticfield", "")
    field = fields.OBJECT_ID if function == "count" and on in ("*", "1") else fields.queryable(layer, on)
    if function in _OF_NUMBERS and field.type not in fields.NUMERIC:
        raise ValueError(f"asks for the {function} of {field.name}, which is not a number")
    name = parts.get("outstatisticfieldname", f"{function}_{field.name}")
    if not re.fullmatch(r"[\w ]{1,128}", name):
        raise ValueError(
            f"has the name {quote(name)}, which is not up to 128 letters, digits and underscores"
        )
    return Statistic(function, field, name)
