from collections.abc import Mapping
from typing import TypeAlias

from django.contrib import admin
from django.core.paginator import Page, Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from apps.assessment.finding import asked
from apps.assessment.finding.pages import explains_bad_filters
from apps.assessment.finding.scope import visible_assessments
from apps.assessment.models import STATUSES, Assessment
from apps.core.requests import StaffRequest
from apps.inventory.models.wall import wall_page_path
from apps.planning import due, export, listing, plan
from apps.planning.addresses import chosen
from apps.planning.costs import PriceList
from assetdb.results import LIKELIHOODS

PAGE = 50
TABS = {"ranked": "Ranked by risk", "replacement": "Replacement by year", "measure": "Measure these first"}
_PARAMETERS = ("show", "page", "format")  # beside the shared filters

Rows: TypeAlias = "list[listing.Row] | QuerySet[Assessment]"


@explains_bad_filters
def due_page(request: HttpRequest) -> HttpResponseBase:
    assessments = visible_assessments(request, _PARAMETERS)
    show = chosen(request, "show", due.kinds()) or "now"
    kind = due.kinds()[show]
    rows = assessments.filter(kind.condition).order_by(
        kind.sorted_by, "reading_due_on", F("remaining_life_yr").asc(nulls_first=True), "pk"
    )
    tallies = due.tallies(assessments, request.GET)
    context = {
        "title": "What is due",
        "show": show,
        "tallies": tallies,
        "to_sheet": show in ("now", "soon") and request.user.has_perm("monitoring.add_ndtresult"),
    }
    columns = [*listing.WALL, *listing.DUE[show], *listing.PLACE]
    [count] = [tally.number for tally in tallies if tally.key == show]
    return _respond(request, "due", columns, rows, context, count)


@explains_bad_filters
def plan_page(request: StaffRequest) -> HttpResponseBase:
    assessments = visible_assessments(request, (*_PARAMETERS, "lacks", "year"))
    show = chosen(request, "show", TABS) or "ranked"
    prices = PriceList()
    this_year = timezone.localdate().year
    context: dict[str, object] = {
        "title": "Work plan",
        "show": show,
        "tabs": [(key, label, asked.link("", request.GET, show=key)) for key, label in TABS.items()],
        "prices": prices.settings,
    }
    rows: Rows
    count = None
    if show == "replacement":
        columns = listing.need_columns(request.user.units, prices)
        needs = plan.needs(assessments, this_year, prices)
        rows = [need._asdict() for need in needs]
        totals = plan.totals_of_needs(needs, this_year)
        context["totals"] = [listing.cells(listing.shown(columns), total._asdict()) for total in totals]
        context["has_rough"] = totals[-1].with_estimated_area
    elif show == "measure":
        columns = listing.MEASURE
        rows = plan.to_measure(assessments)
    else:
        listed, wording = _narrowed(request, assessments, this_year)
        columns = listing.ranked_columns(request.user.units, prices)
        rows = plan.ranked(listed)
        total = plan.total(listed, prices)
        count = total.walls
        context["totals"] = [_total_of_ranked(columns, total, request.user.units, prices)]
        context["has_rough"] = total.with_estimated_area
        context["narrowed"] = wording
        context["likelihoods"] = _weights(LIKELIHOODS)
        context["consequences"] = _weights(plan.CONSEQUENCES)
    if show != "measure":
        context["gaps"] = plan.gaps(assessments)
        context["is_cost_invented"] = prices.is_invented
    return _respond(request, "plan", columns, rows, context, count)


def _total_of_ranked(
    columns: list[listing.Column], total: plan.Need, system: str, prices: PriceList
) -> list[tuple[str, str]]:
    """The cells under the list. Its area and cost have the titles that they have in the list by year."""
    of_need = listing.need_columns(system, prices)
    summed = dict(
        zip([column.title for column in of_need], listing.cells(of_need, total._asdict()), strict=True)
    )
    summed["Wall"] = "", f"Total of all {total.walls:,}"
    return [summed.get(column.title, ("", "")) for column in listing.shown(columns)]


def _weights(weights: dict[str, int]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {weight}" for name, weight in weights.items() if weight)


def _narrowed(
    request: HttpRequest, assessments: QuerySet[Assessment], this_year: int
) -> tuple[QuerySet[Assessment], str]:
    """The walls that `lacks` or `year` in the address asks for, and a sentence that says so."""
    if lacks := chosen(request, "lacks", plan.GAPS):
        wording, condition = plan.GAPS[lacks]
        return assessments.filter(condition), f"Walls with {wording}."
    years = [str(year) for year in range(this_year, this_year + plan.HORIZON_YR + 2)]
    if text := chosen(request, "year", [*years, "unknown"]):
        year = None if text == "unknown" else int(text)
        rows = plan.with_need_year(assessments, this_year).filter(need_year=year)
        return rows, f"End of life: {plan.year_label(year, this_year).lower()}."
    return assessments.filter(plan.PLANNED), ""


def _respond(
    request: HttpRequest,
    name: str,
    columns: list[listing.Column],
    rows: Rows,
    context: Mapping[str, object],
    count: int | None,
) -> HttpResponseBase:
    """One page of the rows, or a file of all of them where the address gives a `format`.

    `count` is their number, where the page has already added them up.
    """
    if extension := chosen(request, "format", export.EXTENSIONS):
        values = rows if isinstance(rows, list) else listing.values(rows)
        return export.response(f"{name}-{context['show']}", extension, columns, values)
    page, rows_of_page = _page_of(rows, request.GET.get("page"), count)
    shown_columns = listing.shown(columns)
    shown_rows = []
    for rank, row in enumerate(rows_of_page, page.start_index()):
        row["rank"] = rank
        if "pk" in row:  # a row of totals is no single wall's
            row["page_path"] = wall_page_path(row["pk"])
        judged = STATUSES.get(row.get("judged_status", ""))
        shown_rows.append((row, listing.cells(shown_columns, row), judged))
    table = {
        "page": page,
        "columns": shown_columns,
        "rows": shown_rows,
    }
    return render(request, f"planning/{name}.html", {**admin.site.each_context(request), **context, **table})


def _page_of(
    rows: Rows, number: str | None, count: int | None
) -> tuple["Page[listing.Row] | Page[int]", list[listing.Row]]:
    if isinstance(rows, list):
        page = Paginator(rows, PAGE).get_page(number)
        return page, list(page)
    # Page through the keys, then fetch those rows: the database sorts keys faster than it sorts wide rows.
    paginator = Paginator(rows.values_list("pk", flat=True), PAGE)
    if count is not None:
        vars(paginator)["count"] = count  # a cached property, which would ask the database again
    keys = paginator.get_page(number)
    return keys, list(listing.values(rows.filter(pk__in=list(keys))))
