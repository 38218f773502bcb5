"""What is typed in a calculator's form, and the pieces in which the form is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass
class Typed:
    """Texts by path, such as `anchors.0.spacing_m`. A bare number is in the units of `system`."""

    texts: Mapping[str, str]
    system: str
    errors: dict[str, str] = field(default_factory=dict)  # by path
    known: set[str] = field(default_factory=set)  # the paths that an entry has read

    def text(self, path: str) -> str:
        """A tab at its start stays: it stands for a blank cell."""
        return self.texts.get(path, "").lstrip(" ").rstrip()

    def has_any_under(self, path: str) -> bool:
        return any(name.startswith(f"{path}.") and self.text(name) for name in self.texts)


@dataclass(kw_only=True)
class Box:
    """One input."""

    widget: Literal["line", "select", "lines"]
    path: str
    label: str
    help: str
    is_required: bool
    text: str
    error: str
    placeholder: str = ""
    options: list[tuple[str, str]] = field(default_factory=list)


@dataclass
class Fold:
    """Inputs that belong together, folded away while they are blank."""

    title: str
    help: str
    is_open: bool
    error: str
    parts: list["Box | Fold"]
    widget: Literal["fold"] = "fold"
