"""The markup of an xlsx file, in one pass over its XML. docs/development.md says why no library reads it."""

import posixpath
import zipfile
from collections.abc import Callable
from functools import cache
from xml.parsers import expat

from apps.exchange import limits
from apps.exchange.importing.read.markup import FORMULA_ERROR, NO_RESULT, Markup, Place, meaning
from apps.exchange.limits import Stop

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


def of_xlsx(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """By sheet name. It also refuses a sheet too large to load, before calamine would try."""
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: link["Target"] for link in links}
    styles = _styles(archive)
    found = {}
    cell_count = 0
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        link_id = next(value for name, value in sheet.items() if name.endswith(":id"))
        entry = posixpath.normpath(posixpath.join("/xl", targets[link_id]))[1:]
        walker = _SheetWalker(sheet["name"], styles)
        _parse(archive, entry, walker.start)
        walker.end_cell()
        cell_count += walker.height * walker.width
        if cell_count > limits.CELLS:
            raise Stop(f"The workbook has more than the limit of {limits.CELLS:,} cells. Split it.")
        found[sheet["name"]] = walker.markup
    return found


class _SheetWalker:
    """Follows a worksheet's tags: `row`, `c` for a cell, `f` for its formula, `v` or `is` for its value."""

    def __init__(self, name: str, styles: list[str]) -> None:
        self.name = name
        self.styles = styles
        self.markup = Markup()
        self.row = self.column = -1
        self.height = self.width = 0
        self.cell: dict[str, str] = {}  # the attributes: r is its address, t its type and s its style
        self.awaiting_value: Place | None = None  # a formula

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.end_cell()
            self.cell = attributes
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.column = _column_index(letters)
                self.row = int(address[len(letters) :]) - 1
            else:
                self.column += 1
        elif tag in ("v", "is"):
            self._value()
        elif tag == "f":
            self.awaiting_value = self.row, self.column
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 2)) - 1
            self.column = -1
            if attributes.get("hidden") in ("1", "true"):
                self.markup.hidden_rows.append(self.row)

    def end_cell(self) -> None:
        if self.awaiting_value:
            self.markup.errors[self.awaiting_value] = NO_RESULT
            self.awaiting_value = None

    def _value(self) -> None:
        if self.awaiting_value and self.cell.get("t", "n") == "n":
            self.markup.numeric_formulas.append(self.awaiting_value)
        self.awaiting_value = None
        if self.row >= self.height or self.column >= self.width:
            self.height = max(self.height, self.row + 1)
            self.width = max(self.width, self.column + 1)
            limits.check_extent(f"The sheet {self.name}", self.height, self.width)
        if self.cell.get("t") == "e":
            self.markup.errors[self.row, self.column] = FORMULA_ERROR
        elif "s" in self.cell and (shown := self.styles[int(self.cell["s"])]):
            self.markup.formats[self.row, self.column] = shown


@cache
def _column_index(letters: str) -> int:
    """A is 0, and AA is 26."""
    number = 0
    for letter in letters.upper()[:4]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _styles(archive: zipfile.ZipFile) -> list[str]:
    """The meaning of each style's number format."""
    formats = dict(_BUILT_IN_FORMATS)
    format_ids = []
    section = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal section
        if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif section == "numFmts" and tag == "numFmt":
            formats[int(attributes["numFmtId"])] = attributes["formatCode"]
        elif section == "cellXfs" and tag == "xf":
            format_ids.append(int(attributes.get("numFmtId", 0)))

    if "xl/styles.xml" in archive.namelist():
        _parse(archive, "xl/styles.xml", start)
    return [meaning(formats.get(number, "")) for number in format_ids] or [""]


def _elements(archive: zipfile.ZipFile, entry: str, wanted: str) -> list[dict[str, str]]:
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == wanted:
            found.append(attributes)

    _parse(archive, entry, start)
    return found


def _parse(archive: zipfile.ZipFile, entry: str, start: Callable[[str, dict[str, str]], None]) -> None:
    def refuse(*_: object) -> None:
        raise Stop("The workbook declares XML entities, which no spreadsheet program does.")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    with archive.open(entry) as source:
        parser.ParseFile(source)
