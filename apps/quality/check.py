from collections.abc import Callable
from typing import NamedTuple

from django.db.models import Q


class Suspicion(NamedTuple):
    """A `Doubt`, less the record that it is about."""

    field: str
    value: str
    text: str


class Check(NamedTuple):
    """Judges one record by its own values, and those of the records above it."""

    field: str  # the check has nothing to say while this is blank
    lookups: tuple[str, ...]  # the values that `judge` takes after the field's own
    suspects: Q  # narrows a table to the rows worth judging
    judge: Callable[..., Suspicion | None]
