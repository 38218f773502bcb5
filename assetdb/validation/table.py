"""What a topic hands to the page."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Verdict = Literal["met", "missed", "slip"]


class Figure(NamedTuple):
    """`None` means that there is no answer, such as where no resistance factor reaches the target."""

    published: float | None
    ours: float | None
    is_slip: bool = False  # the source contradicts this figure elsewhere


class Column(NamedTuple):
    """A figure reproduces if ours is within `tolerance` of it, plus `share` of its size."""

    title: str
    decimals: int
    tolerance: float = 0.0
    share: float = 0.0

    def reproduces(self, figure: Figure) -> bool:
        if figure.published is None or figure.ours is None:
            return figure.published is figure.ours
        return abs(figure.ours - figure.published) <= self.tolerance + self.share * abs(figure.published)

    def verdict(self, figure: Figure) -> Verdict:
        if self.reproduces(figure):
            return "met"
        if figure.is_slip:
            return "slip"
        return "missed"


class Row(NamedTuple):
    label: str
    figures: list[Figure]  # one for each column
    asides: Sequence[float | None] = ()  # one for each of the section's asides


class Aside(NamedTuple):
    """A column of our own figures. No source prints them, so they are neither met nor missed."""

    title: str
    decimals: int


class Section(NamedTuple):
    title: str
    columns: list[Column]
    rows: list[Row]
    note: str = ""
    asides: Sequence[Aside] = ()

    def verdicts(self) -> list[Verdict]:
        return [
            column.verdict(figure)
            for row in self.rows
            for column, figure in zip(self.columns, row.figures, strict=True)
        ]
