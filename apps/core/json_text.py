"""Reads JSON that comes from outside: a request's body, a file or a cell."""

from typing import Any

import orjson


def loads(text: str | bytes) -> Any:
    """Like `orjson.loads`, but it refuses nesting so deep that the value could not be quoted or stored."""
    value = orjson.loads(text)
    try:
        # The writer stops at 254 levels, where the reader goes on to 1,024. It is also the quickest walk.
        orjson.dumps([[[[value]]]])
    except orjson.JSONEncodeError:
        raise orjson.JSONDecodeError("it is nested more than 250 deep", "", 0) from None
    return value
