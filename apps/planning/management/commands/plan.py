import csv
from argparse import ArgumentParser
from typing import Any

import orjson
from django.core.management import CommandError

from apps.core.display.spreadsheet import as_text
from apps.core.management.base import DatabaseCommand
from apps.planning.budgets import planner, summary, tables
from apps.planning.budgets.forms import USUAL_YEARS, TermsForm
from apps.planning.budgets.results import Results
from apps.planning.budgets.tables import Table
from apps.planning.listing import ROUGH
from assetdb import words
from assetdb.errors import InputError

# The option behind each of the form's fields.
OPTIONS = {
    "budget": "--budget",
    "years": "--years",
    "unit_cost": "--unit-cost",
    "project": "--project",
    "year_budgets": "--year-budget",
    "inflation_pct": "--inflation",
    "discount_pct": "--discount",
}
CSV_COLUMNS = ("project", "wall", "year", "treatment", "cost", "route", "district", "county")
CSV_MARKS = ("urgent", "committed", "area_estimated", "life_assumed")


class Command(DatabaseCommand):
    help = "Print a programme of work for a yearly budget. Nothing is stored."

    def add_arguments(self, parser: ArgumentParser) -> None:
        def add(field: str, metavar: str, help: str, **others: Any) -> None:
            parser.add_argument(OPTIONS[field], dest=field, metavar=metavar, help=help, **others)

        add("budget", "N", "for each year, in that year's money", required=True)
        add("years", "N", f"from this one; {USUAL_YEARS} by default, and 50 at most")
        add("unit_cost", "N", "of replacing a square metre of face; by default the agency's own")
        add("project", "CODE", "plan only this one; may be repeated", action="append", default=[])
        add(
            "year_budgets",
            "YEAR=N",
            "another budget for one year; may be repeated",
            action="append",
            default=[],
        )
        add("inflation_pct", "PCT", "by which costs rise each year")
        add("discount_pct", "PCT", "by which each later year's risk counts less")
        parser.add_argument(
            "--steady", action="store_true", help="find the least budget that holds the backlog"
        )
        parser.add_argument("--format", choices=["table", "json", "csv"], default="table")

    def handle(self, format: str, steady: bool, year_budgets: list[str], **options: object) -> None:
        form = TermsForm(options | {"year_budgets": ";".join(year_budgets)}).for_user(None)
        if not form.is_valid():
            causes = [f"{OPTIONS[field]}: {cause}" for field in form.errors for cause in form.errors[field]]
            raise CommandError(" ".join(causes))
        try:
            plan = planner.make_plan(form.scenario(), form.projects(), user=None)
        except InputError as error:
            raise CommandError(str(error)) from None
        if steady:
            plan.steady = planner.steady_budget(plan)
        results = Results(plan)
        if format == "json":
            self.stdout.write(orjson.dumps(summary.document(results), option=orjson.OPT_INDENT_2).decode())
        elif format == "csv":
            self._print_csv(results)
        else:
            self._print_report(results)

    def _print_csv(self, results: Results) -> None:
        """The works alone. What the plan leaves out goes to standard error, so that it is not missed."""
        writer = csv.writer(self.stdout, lineterminator="\n")
        writer.writerow([*CSV_COLUMNS, *CSV_MARKS])
        for work in results.works:
            cells = [work[name] for name in CSV_COLUMNS]
            marks = [str(work[name]).lower() for name in CSV_MARKS]
            writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in cells] + marks)
        for table in [tables.unfunded_urgent(results), *_apart(results)]:
            if table.rows:
                walls = [f"{row['project']} / {row['wall']}" for row in table.rows]
                self.stderr.write(f"{table.title}, {words.count(len(walls), 'wall')}: {', '.join(walls)}")

    def _print_report(self, results: Results) -> None:
        plan = results.plan
        self._print_table(tables.unfunded_urgent(results))
        self.stdout.write(f"{summary.headline(plan)} {summary.shortcomings(plan)}".strip())
        self.stdout.write(f"{summary.terms_in_words(plan)}\n\n")
        for figure in summary.figures(results):
            if plan.steady or figure.label != summary.STEADY:
                self.stdout.write(f"{figure.label}: {figure.value} ({figure.detail})")
        self.stdout.write(f"{summary.WHAT_RISK_IS}\n\n")
        for table in [tables.years(results), tables.works(tables.all_works(results)), *_apart(results)]:
            self._print_table(table)
        for sentence in [*summary.assumptions(plan), *summary.notices(plan)]:
            self.stdout.write(sentence)
        if any(wall.is_area_estimated for wall in plan.walls):
            self.stdout.write(f"A cost marked {ROUGH} rests on an estimated face area.")

    def _print_table(self, table: Table) -> None:
        if not table.rows:
            return
        columns = table.shown_columns
        lines = [[column.title for column in columns], *table.texts()]
        if total := table.total_texts():
            lines.append(total)
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        self.stdout.write(f"{table.title} ({len(table.rows):,})")
        for line in lines:
            cells = []
            for column, text, width in zip(columns, line, widths, strict=True):
                cells.append(text.rjust(width) if column.number_format else text.ljust(width))
            self.stdout.write("  ".join(cells).rstrip())
        self.stdout.write("\n")


def _apart(results: Results) -> list[Table]:
    return [tables.measure_first(results), *tables.left_out(results).values()]
