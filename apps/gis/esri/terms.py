"""The ORM's expressions for the parts of a `where`, made to mean the same on both databases."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.db import connection
from django.db.models import BooleanField, Expression, F, FloatField, Func, IntegerField, TextField, Value
from django.db.models.functions import Cast, NullIf

from apps.core.schema.fields import quote
from apps.gis.esri.fields import EPOCH
from apps.gis.properties import Property

NUMBER, TEXT, DATE = "a number", "text", "a date"
_EPOCH_JULIAN_DAY = 2440587.5
_GLOB_WILDCARDS = {"%": "*", "_": "?"}


@dataclass(frozen=True)
class Term:
    """A value. A date is held as days since 1970, so that it compares with a time and takes days added."""

    kind: str
    expression: Expression | F
    field: Property | None = None  # where the term is just that field
    literal: str | float | None = None  # where it is just that constant


def constant(kind: str, value: str | float) -> Term:
    return Term(kind, Value(value), literal=value)


def column(field: Property) -> Term:
    source = F(field.source)
    if field.type == "string":  # blank text is sent as null
        return Term(TEXT, NullIf(source, Value(""), output_field=TextField()), field)
    if field.type == "boolean":
        return Term(NUMBER, Cast(source, IntegerField()), field)
    if field.type == "date":
        days = f"(%(expressions)s - DATE '{EPOCH}')"
        if connection.vendor == "sqlite":
            days = f"(julianday(%(expressions)s) - {_EPOCH_JULIAN_DAY})"
        return Term(DATE, Func(source, template=days, output_field=FloatField()), field)
    return Term(NUMBER, source, field)


def days_since_epoch(moment: datetime) -> float:
    """A time with no zone is in UTC."""
    since = moment.replace(tzinfo=moment.tzinfo or UTC) - datetime(1970, 1, 1, tzinfo=UTC)
    return since / timedelta(days=1)


def in_case(name: str, text: Term) -> Term:
    """`name` is `upper` or `lower`."""
    function = f"gis_{name}" if connection.vendor == "sqlite" else name
    return Term(TEXT, Func(text.expression, function=function, output_field=TextField()))


def like(text: Term, pattern: str, escape: str | None) -> Expression:
    """It minds case, as `=` does. SQLite's own LIKE does not, so there it becomes a GLOB."""
    is_sqlite = connection.vendor == "sqlite"
    parts = []
    characters = iter(pattern)
    for character in characters:
        is_wildcard = character in _GLOB_WILDCARDS and character != escape
        if character == escape:
            character = next(characters, "")
            if character not in ("%", "_", escape):
                raise ValueError(f"has {quote(pattern)}, whose escape is not followed by %, _ or itself")
        if is_wildcard:
            parts.append(_GLOB_WILDCARDS[character] if is_sqlite else character)
        elif is_sqlite:
            parts.append(f"[{character}]" if character in "*?[" else character)
        else:
            parts.append(f"\\{character}" if character in "%_\\" else character)
    operator = " GLOB " if is_sqlite else " LIKE "
    matched = (text.expression, Value("".join(parts)))
    return Func(*matched, template="(%(expressions)s)", arg_joiner=operator, output_field=BooleanField())
