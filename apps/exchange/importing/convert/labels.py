"""Tells a row of totals, a group's heading and a footnote from a record."""

import re
from collections import Counter
from functools import cache, cached_property

from apps.exchange.importing.read.sheet import Cell, cell_at, is_blank, text_of

_TOTAL_WORD = re.compile("total|sum|average|mean|count", re.I)
_SURE_TOTAL = re.compile(
    r"(grand )?totals?|sum|average|mean|count|.*\bsub-? ?totals?\b.*|.+\b(totals?|average)"
    r"|(grand )?totals? ?([-–:(]|for\b|of\b|all\b|walls\b|length\b).*",
    re.I,
)
_TOTAL = re.compile(r"(grand )?totals?\b.{0,30}", re.I)
_FIGURE = re.compile(r"[-+\d\s.,%/$]*(\d ?(ft|m|lf|sf|walls?|e[-+]?\d+))?", re.I)
_FOOTNOTE = re.compile(
    r"(data )?(sources?|notes?|legend|key) ?\d? ?:.*|[*†]+ ?\w+ .*|page \d+.*|end of .*"
    r"|(prepared|printed|generated|exported|compiled|checked|revised|(last )?updated)[ :].*",
    re.I,
)
_PLACES = "district|region|division|county|route|highway|corridor|area|zone|group|section|phase"
_GROUP = re.compile(rf"({_PLACES})[ :].*|.* ({_PLACES}|walls)|.*:", re.I)
_LAST_ROWS = 5

TOTALS = "Passed over a row of totals"
HEADING = "Passed over the heading of a group of rows"
FOOTNOTE = "Passed over a line of text below the table"
RULE = "Passed over a line with no letter or digit"


class Labels:
    def __init__(
        self,
        rows: list[tuple[int, list[Cell]]],
        key_positions: list[int],
        code_position: int | None,
        is_export: bool,
    ) -> None:
        """In a file of our own columns, which `is_export` marks, a record may well be named Total."""
        self.rows = rows
        self.key_positions = key_positions
        self.code_position = code_position
        self.is_export = is_export
        self._first_words = cache(self._count_first_words)

    def remark(self, position: int, first: str) -> str:
        """Why a row is no record, or "". `first` is the text of its first filled cell."""
        _, row = self.rows[position]
        if not self.is_export and _is_marks(first) and all(_is_marks(text_of(cell)) for cell in row):
            return RULE
        code = self._own_code(row)
        if " " not in first and ":" not in first and not _TOTAL_WORD.search(first + code):  # as most rows
            return ""
        lacks_key = any(cell_at(row, index) == "" for index in self.key_positions)
        if self.is_export and not lacks_key:
            return ""
        for label in (first, code):
            if self._is_total(position, label, lacks_key):
                return TOTALS
        if not (" " in first or ":" in first) or len(filled(row)) > 1:
            return ""
        column = row.index(filled(row)[0])
        if lacks_key and not column and position >= len(self.rows) - _LAST_ROWS:
            return FOOTNOTE
        words = self._first_words(column)
        if not words or first.split()[0] in words:  # such as the records have
            return ""
        if _FOOTNOTE.fullmatch(first):
            return FOOTNOTE
        if _GROUP.fullmatch(first) or first.casefold() in self._totalled:
            return HEADING
        return ""

    def is_doubtful(self, position: int, first: str) -> bool:
        """Words alone on a row, where the records are named by codes. It is kept, as it may be one."""
        _, row = self.rows[position]
        if " " not in first or self.is_export or len(filled(row)) > 1:
            return False
        words = self._first_words(row.index(filled(row)[0]))
        return bool(words) and not any(words.values())

    def may_be_total(self, position: int) -> bool:
        """A row named as a total that has words in it too. It is kept, as it may be a record."""
        code = self._own_code(self.rows[position][1])
        return not self.is_export and bool(_TOTAL_WORD.search(code) and _SURE_TOTAL.fullmatch(code[:80]))

    def _own_code(self, row: list[Cell]) -> str:
        if self.code_position is None:
            return ""
        return text_of(cell_at(row, self.code_position))

    def _is_total(self, position: int, first: str, lacks_key: bool) -> bool:
        """A word such as Total, and then only figures."""
        label = first[:80].rstrip(": ")
        is_sure = bool(_SURE_TOTAL.fullmatch(label))
        if not is_sure and not _TOTAL.fullmatch(label):
            return False
        figures = [cell for cell in filled(self.rows[position][1]) if text_of(cell).strip() != first.strip()]
        if not all(_FIGURE.fullmatch(text_of(cell)) for cell in figures):
            return False
        if is_sure:
            return lacks_key or bool(figures) or " " in label
        return lacks_key or self._adds_up(position)  # "Total Creek wall" is a name

    def _adds_up(self, position: int) -> bool:
        """Whether one of the row's figures is the sum of the rows just above it."""
        for index, cell in enumerate(self.rows[position][1]):
            total, running = _figure(cell), 0.0
            for _, row in reversed(self.rows[:position]):
                running += _figure(cell_at(row, index))
                if total and abs(running - total) < 1e-6 * abs(total):
                    return True
        return False

    def _count_first_words(self, column: int) -> Counter[str]:
        """In a column, the first word of each sure record, and how often more words follow it."""
        words: Counter[str] = Counter()
        for _, row in self.rows:
            text = text_of(cell_at(row, column))
            first = text.split()
            if first and len(filled(row)) > 1 and "total" not in text.lower():
                words[first[0]] += len(first) > 1
        return words

    @cached_property
    def _totalled(self) -> set[str]:
        """The groups that rows of totals name: "North side total" gives "north side"."""
        texts = (text_of(cell).casefold() for _, row in self.rows for cell in filled(row)[:1])
        return {
            re.sub(r"(sub-?)?totals?( for| of)?", "", text).strip(" :-") for text in texts if "total" in text
        }


def filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if not is_blank(cell)]


def _is_marks(text: str) -> bool:
    return not any(map(str.isalnum, text))


def _figure(cell: Cell) -> float:
    try:
        return float(text_of(cell).replace(",", ""))
    except ValueError:
        return 0
