"""Reads the parameters of a request. Each one is used, asks for nothing, or is refused."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from apps.core.schema.fields import quote
from apps.gis.errors import Refusal
from apps.gis.parameters import boolean

T = TypeVar("T")

# Clients send these as a matter of course. With these values they change nothing.
_EITHER = ("false", "true")
_IDLE = {
    "returnZ": _EITHER,  # no layer has heights or measures
    "returnM": _EITHER,
    "returnTrueCurves": _EITHER,  # or curves
    "cacheHint": _EITHER,
    "timeReferenceUnknownClient": _EITHER,
    "returnAdvancedSymbols": _EITHER,
    "returnFieldGroups": _EITHER,
    "returnDomainNames": ("false",),
    "returnCentroid": ("false",),
    "returnEnvelope": ("false",),
    "returnQueryGeometry": ("false",),
    "returnGeodetic": ("false",),
    "returnUniqueIdsOnly": ("false",),
    "returnUpdates": ("false",),
    "applyVCSProjection": ("false",),
    "resultType": ("none", "standard", "tile"),
    "sqlFormat": ("none", "standard"),
    "featureEncoding": ("esridefault",),
    "multipatchOption": ("xyfootprint", "none"),
    "distance": ("0", "0.0"),
}
_IDLE_BY_LOWER_NAME = {name.lower(): values for name, values in _IDLE.items()}
# `units` goes only with a distance. The others are numbers that clients add to get past a cache.
_IDLE_WITH_ANY_VALUE = ("units", "_", "_ts", "dojo.preventcache")


class Options:
    """Take each parameter that is understood, and then `finish`."""

    def __init__(self, query: dict[str, str]) -> None:
        self._left = dict(query)  # by name in lower case

    def take(self, name: str, parse: Callable[[str], T], default: T) -> T:
        text = self._left.pop(name.lower(), None)
        if text is None:
            return default
        try:
            return parse(text)
        except ValueError as error:
            raise Refusal(f"{name}: {quote(text)} {error}.") from None

    def flag(self, name: str, default: bool = False) -> bool:
        return self.take(name, boolean, default)

    def choice(self, name: str, choices: Sequence[str]) -> str:
        """The first is the default."""

        def parse(text: str) -> str:
            for each in choices:
                if each.lower() == text.lower():
                    return each
            raise ValueError(f"is not supported; use one of {', '.join(choices)}")

        return self.take(name, parse, choices[0])

    def whole(self, name: str, least: int = 0) -> int | None:
        def parse(text: str) -> int:
            if not re.fullmatch(r"[0-9]{1,18}", text) or int(text) < least:
                raise ValueError(f"is not a whole number of {least} or more")
            return int(text)

        return self.take(name, parse, None)

    def finish(self) -> None:
        for name, text in self._left.items():
            if name not in _IDLE_WITH_ANY_VALUE and text.lower() not in _IDLE_BY_LOWER_NAME.get(name, ()):
                raise Refusal(f"The parameter {quote(name)} is not supported here, as {quote(text)}.")
