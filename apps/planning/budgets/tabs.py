"""What each tab of a plan's page shows."""

from django.core.paginator import Paginator
from django.http import HttpRequest

from apps.core.admin import links
from apps.inventory.models.wall import wall_page_path
from apps.planning import listing
from apps.planning.addresses import chosen
from apps.planning.budgets import charts, planner, summary, tables
from apps.planning.budgets.results import Results
from apps.planning.budgets.tables import Table
from apps.planning.listing import Row
from apps.planning.models import Scenario

PAGE = 50
TABS = {"overview": "Overview", "works": "Works and map", "measure": "Measure first", "left_out": "Left out"}

Context = dict[str, object]


def context_of(request: HttpRequest, results: Results) -> Context:
    show = chosen(request, "show", TABS) or "overview"
    tab = {"overview": _overview, "works": _works, "measure": _measure, "left_out": _left_out}[show]
    return tab(request, results) | {
        "tabs": TABS,
        "show": show,
        "tab_template": f"planning/budgets/{show}.html",
        "urgent": _shown(request, tables.unfunded_urgent(results), "urgent_page", rows_a_page=5),
        "headline": summary.headline(results.plan),
        "shortcomings": summary.shortcomings(results.plan),
        "terms": summary.terms_in_words(results.plan),
        "notices": summary.notices(results.plan),
    }


def _overview(request: HttpRequest, results: Results) -> Context:
    plan = results.plan
    planner.add_steady_budgets([plan])
    return {
        "figures": summary.figures(results),
        "risk": summary.WHAT_RISK_IS,
        "charts": [charts.spending(plan, [plan]), charts.backlog([plan]), charts.statuses(plan, [plan])],
        "table": _shown(request, tables.years(results)),
        "assumptions": summary.assumptions(plan),
    }


def _works(request: HttpRequest, results: Results) -> Context:
    group = chosen(request, "by", tables.GROUPS) or "year"
    works = tables.all_works(results)
    totals = tables.totals(group, works)
    works.sort(key=lambda work: (work[group] is None, work[group]))
    only = request.GET.get("only")
    if only:
        works = [work for work in works if str(work[group] or tables.NOT_ON_RECORD) == only]
    listed = tables.works(works)
    if group != "year":
        columns = [c._replace(export_only=False) if c.title.lower() == group else c for c in listed.columns]
        listed = listed._replace(columns=columns)
    unfunded = [] if only else [row for row in results.unfunded_urgent if row["year"] is None]
    points, unplaced = _map_points(results, works, unfunded)
    return {
        "groups": tables.GROUPS,
        "group": group,
        "only": only,
        "totals": _shown(request, totals, "totals_page"),
        "table": _shown(request, listed),
        "map_templates": links.list_templates(Scenario),  # maps belong to an app above this one
        "map_points": points,
        "unplaced": unplaced,
    }


def _map_points(results: Results, works: list[Row], unfunded: list[Row]) -> tuple[list[Row], int]:
    """One for each wall, with the look of its last work. Also how many walls have no location."""
    walls = {wall.pk: wall for wall in results.plan.walls}
    points: dict[int, Row] = {}
    for row in [*works, *unfunded]:
        wall = walls[row["id"]]
        about = {
            "place": wall.place,
            "name": f"{wall.project} / {wall.code}",
            "page": wall_page_path(wall.pk),
        }
        point = points.setdefault(wall.pk, about | {"lines": []})
        if row["year"] is None:
            point["look"] = "unfunded"
            point["lines"].append(f"Urgent. {row['reason']}")
            continue
        point["look"], point["hollow"] = row["treatment"], row["provisional"]
        cost = listing.marked(f"{row['cost']:,} {results.plan.currency}".strip(), row["area_estimated"])
        mark = " reserved" if row["provisional"] else ""
        point["lines"].append(f"{row['year']}: {row['treatment_name']}, {cost}{mark}")
    placed = [point for point in points.values() if point["place"]]
    return placed, len(points) - len(placed)


def _measure(request: HttpRequest, results: Results) -> Context:
    return {"table": _shown(request, tables.measure_first(results))}


def _left_out(request: HttpRequest, results: Results) -> Context:
    lists = tables.left_out(results)
    return {key: _shown(request, table, f"{key}_page", rows_a_page=20) for key, table in lists.items()}


def _shown(request: HttpRequest, table: Table, parameter: str = "page", rows_a_page: int = PAGE) -> Context:
    """For table.html. `parameter` is the one in the address that gives the table's page."""
    page = Paginator(table.rows, rows_a_page).get_page(request.GET.get(parameter))
    columns = table.shown_columns
    rows = []
    for row in page:
        address = wall_page_path(row["id"]) if "id" in row else ""
        cells = zip(columns, listing.cells(columns, row), strict=True)
        rows.append((row, address, [(column, style, text) for column, (style, text) in cells]))
    total = table.total_texts()
    return {
        "title": table.title,
        "columns": columns,
        "rows": rows,
        "total": list(zip(columns, total, strict=False)),
        "has_rough": any(listing.ROUGH in text for text in total),
        "page": page,
        "anchor": parameter,
        "before": _address_of_page(request, parameter, page.number - 1),
        "after": _address_of_page(request, parameter, page.number + 1),
    }


def _address_of_page(request: HttpRequest, parameter: str, number: int) -> str:
    query = request.GET.copy()
    query[parameter] = str(number)
    return f"?{query.urlencode()}#{parameter}"
