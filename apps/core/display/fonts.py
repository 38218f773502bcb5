"""The font of every PDF, and what stands in for a character that it lacks."""

from functools import cache
from pathlib import Path


def folder() -> Path:
    """DejaVu Sans comes with matplotlib, and is the plots' font too."""
    import matplotlib  # slow to load

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf"


@cache
def _code_points() -> frozenset[int]:
    """Those that both the regular and the bold face can print."""
    from matplotlib.ft2font import FT2Font

    regular = FT2Font(str(folder() / "DejaVuSans.ttf")).get_charmap()
    bold = FT2Font(str(folder() / "DejaVuSans-Bold.ttf")).get_charmap()
    return frozenset(code for code in regular.keys() & bold.keys() if chr(code).isprintable())


def printable(value: object) -> object:
    """A JSON value in whose texts every character can be printed. PDF/UA refuses any other."""
    if isinstance(value, str):
        return "".join(_printable_character(character) for character in value)
    if isinstance(value, dict):
        return {name: printable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [printable(each) for each in value]
    return value


def _printable_character(character: str) -> str:
    if character == "\n" or ord(character) in _code_points():
        return character
    if character.isspace():
        return " "
    return f"[U+{ord(character):04X}]"
