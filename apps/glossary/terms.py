"""Reads static/glossary/terms.json, the one source of the glossary. Run `make docs` after changing it.

It is a static file so that the browser can link a page's terms at no cost to the server, and a phone can
keep it. Beside its `name` and `meaning`, a term may say where pages link to it:

    phrases   anywhere in a sentence, also with a capital or as a plural
    labels    only as a whole heading or label, for everyday words such as "Level"
    badges    only as the status in a wall's verdict
"""

from functools import cache
from pathlib import Path

import msgspec

SOURCE = Path(__file__).parent / "static/glossary/terms.json"


class Term(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    meaning: str
    phrases: list[str] = []
    labels: list[str] = []
    badges: list[str] = []

    @property
    def anchor(self) -> str:
        """As GitHub makes it from a heading. terms.js does the same."""
        return self.name.lower().replace(" ", "-")


class Group(msgspec.Struct):
    title: str
    terms: list[Term]


class Glossary(msgspec.Struct):
    drawing_description: str
    groups: list[Group]

    @property
    def alphabetical(self) -> list[Term]:
        terms = [term for group in self.groups for term in group.terms]
        return sorted(terms, key=lambda term: term.anchor)


@cache
def load() -> Glossary:
    return msgspec.json.decode(SOURCE.read_bytes(), type=Glossary)
