"""A layer's properties as Esri's fields. Esri has no booleans, and sends a date as milliseconds."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from apps.assessment.models import BASES, STATUSES
from apps.core.schema.fields import quote
from apps.gis import features
from apps.gis.layers import Layer
from apps.gis.links import Links
from apps.gis.properties import Property
from apps.inventory.models.wall import KINDS

OBJECT_ID = Property("OBJECTID", "id", "id", "The same as its id under /ogc/.")
EPOCH = date(1970, 1, 1)
NUMERIC = ("id", "integer", "number", "boolean")

_DAY_MS = 86_400_000
_TYPES = {
    "id": "esriFieldTypeOID",
    "string": "esriFieldTypeString",
    "page": "esriFieldTypeString",
    "integer": "esriFieldTypeInteger",
    "boolean": "esriFieldTypeSmallInteger",
    "number": "esriFieldTypeDouble",
    "date": "esriFieldTypeDate",
}
_LENGTH, _LONG_LENGTH = 255, 1_073_741_822  # the second is what Esri reports for text with no limit
_LABELS = STATUSES | BASES | KINDS
_ALIASES = {
    "OBJECTID": "OBJECTID",
    "url": "Wall's page",
    "pending": "Awaits reassessment",
    "flag": "State of the flag",
    "p_exceeded_now": "Share past allowance now",
    "p_exceeded_at_design_life": "Share past allowance at design life",
    "remaining_life_low_yr": "Remaining life, low (yr)",
    "remaining_life_high_yr": "Remaining life, high (yr)",
}


@lru_cache(maxsize=64)
def of(layer: Layer) -> dict[str, Property]:
    """By name in lower case, since a client may write one in any."""
    listed = [OBJECT_ID, *(each for each in layer.properties if not each.repeats)]
    return {each.name.lower(): each for each in listed}


def named(layer: Layer, name: str) -> Property:
    """Raises `ValueError` alike for a field that does not exist and for one that is withheld."""
    found = of(layer).get(name.strip().strip('"').lower())
    if found is None:
        raise ValueError(f"names {quote(name.strip())}, which is not a field of {layer.id}")
    return found


def queryable(layer: Layer, name: str) -> Property:
    found = named(layer, name)
    if found.type == "page":
        raise ValueError(f"names {found.name}, which can only be returned")
    return found


@lru_cache(maxsize=256)
def definition(field: Property) -> dict[str, object]:
    defined: dict[str, object] = {
        "name": field.name,
        "type": _TYPES[field.type],
        "alias": _alias(field.name),
        "nullable": field is not OBJECT_ID,
        "editable": False,
        "domain": _domain(field),
        "defaultValue": None,
    }
    if field.type in ("string", "page"):
        defined["length"] = _LONG_LENGTH if field.name in ("caveat", "url") else _LENGTH
    if field.type == "date":
        defined["length"] = 8
    return defined


def _alias(name: str) -> str:
    if name in _ALIASES:
        return _ALIASES[name]
    *words, last = name.split("_")
    if last in ("m", "yr"):
        last = f"({last})"
    return " ".join([*words, last]).capitalize()


def _domain(field: Property) -> dict[str, object] | None:
    """What clients show in place of a code, and offer in a filter."""
    labels: dict[Any, str]
    if field.type == "boolean":
        labels = {0: "No", 1: "Yes"}
    elif field.choices:
        labels = {code: _LABELS.get(code, code.replace("_", " ").capitalize()) for code in field.choices}
    else:
        return None
    coded = [{"name": label, "code": code} for code, label in labels.items()]
    return {"type": "codedValue", "name": field.name, "codedValues": coded}


def as_sent(field: Property, column: Sequence[Any], links: Links) -> Iterable[object]:
    if field.type == "boolean":
        return [None if value is None else int(value) for value in column]
    if field.type == "date":
        return [None if day is None else _milliseconds(day) for day in column]
    return features.as_sent(field, column, links)


@lru_cache(maxsize=4096)
def _milliseconds(day: date | str) -> int:
    """Of its midnight in UTC. SQLite gives a computed date as text."""
    if isinstance(day, str):
        day = date.fromisoformat(day)
    return (day - EPOCH).days * _DAY_MS
