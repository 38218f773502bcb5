"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable

from django.core.exceptions import ValidationError

from apps.core.schema.fields import quote
from apps.exchange.importing.read.sheet import Cell
from apps.exchange.limits import Stop

_SPACES = " \u00a0\u202f\u2009'’"
_NUMBER = re.compile(
    rf"(?P<limit>[<>]?)=?\s*(?P<sign>[-+]?)(?P<digits>[\d.,](?:[\d.,]|[{_SPACES}](?=\d{{3}}))*)"
    r"(?P<exponent>[eE][-+]?\d+)?\s*(?P<unit>.*)",
    re.A,
)
_SIGNS = str.maketrans("−–≤≥", "--<>")
_STATION = re.compile(r"(?:sta\.? ?)?(\d+) ?\+ ?(\d{2,3}(?!\d).*)", re.I)
_FRACTION = re.compile(
    r"(?:(?P<whole>\d+)[ -]+)?(?P<over>\d{1,2})[/⁄](?P<under>2|4|8|16|32|64)(?!\d)(?P<unit>.*)"
)
_SURELY_POINT = re.compile(r"-?\d+\.(\d{1,2}|\d{4,})", re.A)
_BARE = re.compile(r"-?\d+(\.\d+)?", re.A)
# By decimal mark, the digits that can be read with it.
_VALID = {
    "point": re.compile(rf"(\d*|[1-9]\d{{0,2}}([,{_SPACES}]\d{{3}})+)(\.\d*)?", re.A),
    "comma": re.compile(rf"(\d*|[1-9]\d{{0,2}}([.{_SPACES}]\d{{3}})+)(,\d*)?", re.A),
}
GIVE_THE_MARK = "Give the decimal mark (--decimal point or --decimal comma)."


class WithPoint(str):
    """Text made from a spreadsheet's own number, so that its point is surely a decimal one."""


class Ambiguous(Stop):
    """No value tells whether a column's separator marks thousands or decimals."""


def _parts(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(text.strip().translate(_SIGNS))


def marks(cells: Iterable[Cell]) -> tuple[dict[str, str], list[str]]:
    """A value that proves each decimal mark, and the values that can be read both ways."""
    proofs: dict[str, str] = {}
    unsure = []
    for cell in cells:
        if not isinstance(cell, str) or isinstance(cell, WithPoint) or ("." not in cell and "," not in cell):
            continue
        if "point" in proofs and _SURELY_POINT.fullmatch(cell):
            continue
        parts = _parts(cell)
        if not parts:
            continue
        digits = parts["digits"]
        fitting = [mark for mark, valid in _VALID.items() if valid.fullmatch(digits)]
        if len(fitting) == 1:
            proofs.setdefault(fitting[0], cell)
        elif fitting and parts["exponent"]:  # nobody groups the digits before an exponent
            proofs.setdefault("point" if "." in digits else "comma", cell)
        elif fitting and re.search("[.,]", digits):
            unsure.append(cell)
    return proofs, unsure


def settle(cells: Iterable[Cell], points_are_decimal: bool, default: str, small: bool = False) -> str:
    """A column's decimal mark. `small` says that its values cannot reach a thousand."""
    proofs, unsure = marks(cells)
    if small:
        for cell in unsure:
            proofs.setdefault("comma" if "," in cell else "point", cell)
    if len(proofs) == 2:
        raise Stop(
            f"{quote(proofs['point'])} has a decimal point and {quote(proofs['comma'])} a decimal comma. "
            "Write them one way."
        )
    if proofs:
        return next(iter(proofs))
    if not unsure or (points_are_decimal and not any("," in cell for cell in unsure)):
        return "point"
    if default:
        return default
    raise Ambiguous(
        f"{quote(unsure[0])} is ambiguous: the separator may mark thousands or decimals, and no other value "
        f"settles it. {GIVE_THE_MARK}"
    )


def mark_of(cell: Cell, column_mark: str) -> str:
    """A spreadsheet's own numbers reach us with a point, whatever mark the text in their column has."""
    if isinstance(cell, str) and not isinstance(cell, WithPoint):
        return column_mark
    return "point"


def plain(text: str, mark: str) -> tuple[str, str, str]:
    """The limit's sign, the number as Python writes it, and the unit: "<1,5 ft" gives "<", "1.5" and "ft"."""
    if mark == "point" and _BARE.fullmatch(text):
        return "", text, ""
    parts = _parts(text)
    if not parts or not re.search(r"\d", parts["digits"]):
        raise ValidationError(f"{quote(text)} is not a number.")
    if not _VALID[mark].fullmatch(parts["digits"]):
        raise ValidationError(f"{quote(text)} is not a number with a decimal {mark}.")
    thousands = "," if mark == "point" else "."
    digits = re.sub(f"[{_SPACES}{thousands}]", "", parts["digits"]).replace(",", ".")
    return parts["limit"], parts["sign"] + digits + (parts["exponent"] or ""), parts["unit"].strip()


def without_station(cell: Cell) -> Cell:
    """A surveyor's 12+50 is 1250, and 1+250 is too."""
    if isinstance(cell, str) and (parts := _STATION.fullmatch(cell.strip())):
        return parts[1] + parts[2]
    return cell


def fraction(text: str) -> tuple[str, str] | None:
    """The number and the unit of 5/32, 1-1/2 in or 1½."""
    if text.isascii() and "/" not in text:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("(?<=[0-9])(?=[¼-¾⅛-⅞])", " ", text.replace("″", '"')))
    parts = _FRACTION.fullmatch(text.strip())
    if not parts or int(parts["over"]) >= int(parts["under"]):
        return None
    return repr(int(parts["whole"] or 0) + int(parts["over"]) / int(parts["under"])), parts["unit"].strip()
