"""Reads routes and districts, which every agency and every typist writes differently."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_SEPARATORS = re.compile(r"[,;/&]")
_WORDS = re.compile(r"\d+|[^\W\d_]+")
_ROAD_WORDS = {"route", "rte", "rt", "highway", "hwy", "road", "rd", "no"}
# Postal codes stand for a state's own routes, as in CA-1. CO is also short for a county's.
_STATES = (
    "al ak az ar ca co ct de fl ga hi id il in ia ks ky la me md ma mi mn ms mo mt ne nv nh nj nm ny nc nd "
    "oh ok or pa pr ri sc sd tn tx ut vt va wa wv wi wy"
)
_SPELLINGS = {
    "interstate": ("i", "ih", "is", "ir", "interstate"),
    "us": ("us", "ush"),
    "state": ("sr", "sh", "sth", "th", "state", *_STATES.split()),
    "county": ("cr", "cth", "county"),
}
_SYSTEMS = {spelling: system for system, spellings in _SPELLINGS.items() for spelling in spellings}
_DIRECTIONS = {
    "nb": "n",
    "sb": "s",
    "eb": "e",
    "wb": "w",
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
}


class Route(NamedTuple):
    """I-70 EB is ("interstate", "70", "e"). A road with a name and no number has the name as `number`."""

    system: str
    number: str
    suffix: str

    def covers(self, stored: "Route") -> bool:
        """A part that either leaves out is no reason to miss a wall: 70 and I-70 cover each other."""
        if self.number != stored.number:
            return False
        if self.system and stored.system and self.system != stored.system:
            return False
        return not self.suffix or not stored.suffix or self.suffix == stored.suffix

    @property
    def may_be_a_code(self) -> bool:
        """Such as W101 or 902-20, which someone who searches does not mean as route 101 or 902."""
        return self.system not in ("", *_SPELLINGS) or any(map(str.isdigit, self.suffix))


def words(text: str) -> list[str]:
    """In lower case, with no punctuation, and no zeros before a number."""
    return [word.lstrip("0") or "0" for word in _WORDS.findall(text.casefold())]


def name_key(name: str) -> str:
    """The same for "04" and "4", or "St. Clair" and "ST CLAIR"."""
    return " ".join(words(name)) or name


@lru_cache(maxsize=8192)
def routes_in(text: str) -> tuple[Route, ...]:
    """More than one where routes share a road, as in "I-70 / US 6"."""
    parts = [words(part) for part in _SEPARATORS.split(text)]
    return tuple(_route(part) for part in parts if part)


def _route(parts: list[str]) -> Route:
    telling = [word for word in parts if word not in _ROAD_WORDS] or parts
    for index, word in enumerate(telling):
        if word.isdigit():
            system = "".join(telling[:index])
            suffix = "".join(_DIRECTIONS.get(each, each) for each in telling[index + 1 :])
            return Route(_SYSTEMS.get(system, system), word, suffix)
    return Route("", "".join(telling), "")


def routes_like(typed: str, stored: Iterable[str]) -> list[str]:
    """Those of the stored spellings that name a typed route."""
    wanted = routes_in(typed)
    found = []
    for text in stored:
        if any(route.covers(other) for route in wanted for other in routes_in(text)):
            found.append(text)
    return found


def place_label(route: str, milepost: str) -> str:
    if route[:1].isdigit():
        route = f"Route {route}"
    if route and milepost:
        return f"{route} at {milepost}"
    if milepost:
        return f"Milepost {milepost}"
    return route
