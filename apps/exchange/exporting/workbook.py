from datetime import date, datetime
from pathlib import Path

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from apps.exchange.exporting.sources import Table
from apps.exchange.exporting.text import as_string
from apps.exchange.limits import Stop

DAY_FORMAT = {"num_format": "yyyy-mm-dd"}
_FIRST_DATE = date(1900, 3, 1)  # Excel has no earlier ones right
HEADER_FORMAT = {"bold": True, "bg_color": "#dbeafe", "num_format": "@"}


class _Exact(float):
    """xlsxwriter formats 16 digits, and some numbers need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(self).removesuffix(".0").upper()


def write_workbook(tables: list[Table], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        bold = book.add_format(HEADER_FORMAT)
        day = book.add_format(DAY_FORMAT)
        for table in tables:
            sheet = add_sheet(book, table.name, table.headers, bold)
            for number, row in enumerate(table.cells(), 1):
                for index, value in enumerate(row):
                    if value is not None and not write_cell(sheet, number, index, value, day):
                        where = f"{table.name}, row {number + 1}, {table.headers[index]}"
                        raise Stop(f"{where} is more than a worksheet can hold. Export it as CSV.")


def add_sheet(book: xlsxwriter.Workbook, name: str, headers: list[str], bold: Format) -> Worksheet:
    sheet = book.add_worksheet(name[:31])
    sheet.freeze_panes(1, 0)
    for index, header in enumerate(headers):
        sheet.set_column(index, index, max(12, len(header) + 2))
        sheet.write_string(0, index, header, bold)
    return sheet


def write_cell(sheet: Worksheet, row: int, column: int, value: object, day: Format) -> bool:
    """Whether the value fits. Never use `sheet.write`, which would turn text into a formula or a link."""
    if isinstance(value, bool):
        error = sheet.write_string(row, column, "yes" if value else "no")
    elif isinstance(value, int | float):
        error = sheet.write_number(row, column, _Exact(value))
    elif isinstance(value, date) and not isinstance(value, datetime) and value >= _FIRST_DATE:
        error = sheet.write_datetime(row, column, value, day)
    else:
        text = as_string(value)
        if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for its own markup
            error = sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            error = sheet.write_string(row, column, text)
    return not error
