"""One plan, or several side by side, as a workbook."""

import io
from collections.abc import Sequence

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from apps.core import time_limit
from apps.exchange.exporting.workbook import HEADER_FORMAT, add_sheet, write_cell
from apps.planning.budgets import summary, tables
from apps.planning.budgets.results import Results
from apps.planning.budgets.tables import Table

_WIDTHS = {"Scenario": 28, "Name": 32, "Why": 70, "Notes": 32, "District": 20, "County": 18, "Work": 20}


def render(all_results: Sequence[Results]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        _add_summary(book, all_results)
        names = [results.plan.name for results in all_results]
        for same_table in zip(*map(_tables, all_results), strict=True):
            _add_table(book, names, same_table)
    return content.getvalue()


def _tables(results: Results) -> list[Table]:
    works = tables.all_works(results)
    return [
        tables.unfunded_urgent(results),
        tables.years(results),
        tables.works(works),
        *(tables.totals(group, works) for group in ("route", "district", "county")),
        tables.measure_first(results),
        *tables.left_out(results).values(),
    ]


def _add_summary(book: xlsxwriter.Workbook, all_results: Sequence[Results]) -> None:
    """A column for each plan."""
    plans = [results.plan for results in all_results]
    sheet = add_sheet(
        book, "Summary", ["Scenario", *(plan.name for plan in plans)], book.add_format(HEADER_FORMAT)
    )
    sheet.set_column(0, 0, 32, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, len(plans), 80, book.add_format({"text_wrap": True, "valign": "top"}))
    lines = [
        ["Outcome", *(f"{summary.headline(plan)} {summary.shortcomings(plan)}" for plan in plans)],
        ["Terms", *map(summary.terms_in_words, plans)],
    ]
    for figures in zip(*map(summary.figures, all_results), strict=True):
        lines.append([figures[0].label, *(f"{figure.value} ({figure.detail})" for figure in figures)])
    lines.append(["What risk is", summary.WHAT_RISK_IS])
    lines.append(["Costs and assumptions", *("\n".join(summary.assumptions(plan)) for plan in plans)])
    lines.append(["Notices", *("\n".join(summary.notices(plan)) for plan in plans)])
    _write_lines(sheet, lines, book.add_format())


def _add_table(book: xlsxwriter.Workbook, names: list[str], same_table: Sequence[Table]) -> None:
    """Each plan's rows, then its total. The first column names the plan."""
    columns = same_table[0].columns
    headers = ["Scenario", *(column.title for column in columns)]
    sheet = add_sheet(book, same_table[0].title, headers, book.add_format(HEADER_FORMAT))
    in_thousands = book.add_format({"num_format": "#,##0"})
    sheet.set_column(0, 0, _WIDTHS["Scenario"])
    for index, column in enumerate(columns, 1):
        width = _WIDTHS.get(column.title, max(14, len(column.title) + 2))
        sheet.set_column(index, index, width, in_thousands if "," in column.number_format else None)
    lines: list[Sequence[object]] = []
    for name, table in zip(names, same_table, strict=True):
        lines += [[name, *(column.value(row) for column in columns)] for row in table.rows]
        if table.summed and table.rows:
            lines.append([name, "Total", *map(table.total, columns[1:])])
    _write_lines(sheet, lines, book.add_format())


def _write_lines(sheet: Worksheet, lines: Sequence[Sequence[object]], day_format: Format) -> None:
    for number, line in enumerate(lines, 1):
        time_limit.check()
        for index, value in enumerate(line):
            if value not in (None, ""):
                write_cell(sheet, number, index, value, day_format)
