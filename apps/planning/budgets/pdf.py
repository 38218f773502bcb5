"""A short briefing for a director, on one plan or on several side by side."""

from collections.abc import Sequence
from pathlib import Path

import orjson
from django.utils import timezone

from apps.core.display import fonts
from apps.planning.budgets import charts, summary, tables
from apps.planning.budgets.results import Results
from apps.planning.budgets.tables import Table

TEMPLATE = Path(__file__).with_name("briefing.typ")
MOST_ROWS = 8
NEAR_YEARS = 5
_WIDTHS = {"wall": 2, "group": 2, "words": 3}  # shares of the spare width, by a column's style


def render(all_results: Sequence[Results], system: str) -> bytes:
    """A PDF/UA-1 file. Typst gets every word and picture as data, so none can be taken as markup."""
    import typst  # slow to load

    plans = [results.plan for results in all_results]
    content = {
        "paper": "us-letter" if system == "us" else "a4",
        "printed": str(timezone.localdate()),
        "risk": summary.WHAT_RISK_IS,
        "notices": list(dict.fromkeys(notice for plan in plans for notice in summary.notices(plan))),
        "backlog": _chart(charts.backlog(plans)),
        "plans": [_plan(results, all_results) for results in all_results],
    }
    return typst.compile(
        str(TEMPLATE),
        sys_inputs={"content": orjson.dumps(fonts.printable(content)).decode()},
        font_paths=[str(fonts.folder())],
        ignore_system_fonts=True,
        pdf_standards=["ua-1"],
    )


def _plan(results: Results, among: Sequence[Results]) -> dict[str, object]:
    plan, plans = results.plan, [each.plan for each in among]
    works = tables.all_works(results)
    soon = [work for work in works if work["year"] < plan.terms.first_year + NEAR_YEARS]
    largest = tables.works(sorted(soon, key=lambda work: -work["cost"]))
    # The first way to divide the works that says something.
    group = next((key for key in ("district", "route") if len({work[key] for work in works}) > 1), "county")
    by_place = tables.totals(group, works)
    by_place.rows.sort(key=lambda row: -row["spent"] - row["reserved"])
    return {
        "name": plan.name,
        "headline": summary.headline(plan),
        "shortcomings": summary.shortcomings(plan),
        "terms": summary.terms_in_words(plan),
        "figures": summary.figures(results),
        "assumptions": summary.assumptions(plan),
        "urgent": _table(tables.unfunded_urgent(results)),
        "spending": _chart(charts.spending(plan, plans)),
        "statuses": _chart(charts.statuses(plan, plans)),
        "tables": [
            _table(largest._replace(title=f"The largest works of the first {NEAR_YEARS} years")),
            _table(by_place),
        ],
    }


def _chart(chart: charts.Chart) -> dict[str, str]:
    return {"title": chart.title, "alt": chart.alt, "svg": chart.svg.decode()}


def _table(table: Table) -> dict[str, object]:
    return {
        "title": table.title,
        "head": [column.title for column in table.shown_columns],
        "is_number": [bool(column.number_format) for column in table.shown_columns],
        "widths": [_WIDTHS.get(column.style, 0) for column in table.shown_columns],
        "rows": table.texts(MOST_ROWS),
        "count": len(table.rows),
        "total": table.total_texts(),
    }
