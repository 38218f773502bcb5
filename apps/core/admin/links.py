"""Lets an app put its links on the admin pages of the tables below it, which cannot name its routes.

Register from the app's `admin` module, which Django imports at start-up.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from django.db.models import Model
from django.urls import reverse

M = TypeVar("M", bound=Model)
Pages = dict[str, str]  # addresses by title


class Outcome(NamedTuple):
    """How a test or a sample stands against its limits."""

    label: str
    status: str = ""  # the status whose look it borrows; blank for plain text
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.label}: {self.detail}" if self.detail else self.label


OutcomeFinder = Callable[[Sequence[Any]], dict[int, Outcome]]

_OUTCOME_FINDERS: list[OutcomeFinder] = []
_LIST_TEMPLATES: dict[type[Model], list[str]] = defaultdict(list)
_RECORD_LINKS: dict[type[Model], list[Callable[[Any], Pages]]] = defaultdict(list)
_RESULT_ROUTES: dict[type[Model], str] = {}


def add_to_list(model: type[Model], template: str) -> None:
    """Show a template above the model's list. It is rendered with the list's context."""
    _LIST_TEMPLATES[model].append(template)


def list_templates(model: type[Model]) -> list[str]:
    return _LIST_TEMPLATES.get(model, [])


def add_to_record(model: type[M], find_pages: Callable[[M], Pages]) -> None:
    """Show above each record's form the links that a function gives for it."""
    _RECORD_LINKS[model].append(find_pages)


def record_links(record: Model) -> Pages:
    pages: Pages = {}
    for find_pages in _RECORD_LINKS.get(type(record), []):
        pages |= find_pages(record)
    return pages


def set_result_route(model: type[Model], route: str) -> None:
    """Name the route that takes a record's id and shows what is computed from that record."""
    _RESULT_ROUTES[model] = route


def result_page(record: Model) -> str:
    """The address of what is computed from a record, or of its own form if no app computes anything."""
    own_form = f"admin:{record._meta.app_label}_{record._meta.model_name}_change"
    return reverse(_RESULT_ROUTES.get(type(record), own_form), args=[record.pk])


def set_outcome_finder(find: OutcomeFinder) -> None:
    """Name the function that says which of some results passed and which failed."""
    _OUTCOME_FINDERS[:] = [find]


def outcomes(records: Sequence[Any]) -> dict[int, Outcome]:
    """By id, for records of one table. Those that nothing judges are left out."""
    if not records or not _OUTCOME_FINDERS:
        return {}
    return _OUTCOME_FINDERS[0](records)
