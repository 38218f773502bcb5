"""Text for an import's messages."""

from collections.abc import Sequence


def abridged(items: Sequence[object], most: int = 8) -> str:
    """As in "2, 3, 5 and 40 more"."""
    listed = ", ".join(map(str, items[:most]))
    if len(items) > most:
        return f"{listed} and {len(items) - most:,} more"
    return listed


def named_rows(numbers: Sequence[int]) -> str:
    """As in "row 2", or "rows 2, 3, 5"."""
    noun = "row" if len(numbers) == 1 else "rows"
    return f"{noun} {abridged(numbers)}"


def storable(text: str) -> str:
    """Without the characters that a database refuses: NUL and lone surrogates."""
    return text.encode(errors="replace").decode().replace("\x00", "\ufffd")
