"""Finds walls by what people remember of them: a code, a name, a route, or a few of each."""

import re

from django.db.models import Case, F, Q, QuerySet, Value, When
from django.db.models.expressions import Combinable
from django.db.models.functions import Replace
from django.db.models.lookups import IContains, IExact

from apps.assessment.finding import places
from apps.assessment.finding.order import WORST_FIRST
from apps.inventory.models import Wall

MOST_WORDS = 8
_PUNCTUATION = "- ._/"
# "I 70" and "State Route 9" are one word each, since their parts would match nearly every wall.
_WORD = re.compile(
    r"(?:(?:i|ih|interstate|us|sr|sh|state|cr|county|route|rte|highway|hwy) )+\d\S*|\S+", re.IGNORECASE
)


def matching(walls: QuerySet[Wall], text: str) -> Q:
    """The condition that each typed word is in a wall's code, name, project, route or milepost."""
    routes = list(walls.exclude(route="").order_by().values_list("route", flat=True).distinct())
    text = " ".join(text.replace("\x00", "").split())
    condition = Q()
    for word in _WORD.findall(text)[:MOST_WORDS]:
        condition &= _has_word(word, routes)
    return condition


def best_first(walls: QuerySet[Wall], text: str) -> QuerySet[Wall]:
    """The walls that match: first those with the very code, then the worst."""
    has_code = IExact(_bare_column("code"), _bare(text.replace("\x00", "")))
    return walls.filter(matching(walls, text)).order_by(Case(When(has_code, then=0), default=1), *WORST_FIRST)


def _has_word(word: str, routes: list[str]) -> Q:
    condition = Q(route__in=_routes_named(word, routes))
    condition |= Q(project__code__icontains=word) | Q(milepost__iexact=word)
    if bare := _bare(word):
        condition |= Q(IContains(_bare_column("code"), bare)) | Q(IContains(_bare_column("name"), bare))
    return condition


def _routes_named(word: str, routes: list[str]) -> list[str]:
    if not any(map(str.isdigit, word)):  # part of a road's name will do, but 70 is no part of 170
        return [route for route in routes if word.casefold() in route.casefold()]
    typed = places.routes_in(word)
    if any(route.may_be_a_code for route in typed):
        return [route for route in routes if set(typed) & set(places.routes_in(route))]
    return places.routes_like(word, routes)


def _bare(text: str) -> str:
    return "".join(character for character in text if character not in _PUNCTUATION)


def _bare_column(name: str) -> Combinable:
    column: Combinable = F(name)
    for character in _PUNCTUATION:
        column = Replace(column, Value(character))
    return column
