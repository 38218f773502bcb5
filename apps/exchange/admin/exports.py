from django.contrib import admin, messages
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from apps.core.admin.filters import BadFilter, StrictFilterAdmin, refusal
from apps.core.requests import StaffRequest
from apps.core.schema.records import TABLES
from apps.exchange import exporting
from apps.exchange.exporting import sources
from apps.exchange.limits import Stop


def index(request: HttpRequest) -> HttpResponse:
    names = [*TABLES, *sources.COMPUTED]
    tables = {name: sources.model_of(name)._meta.verbose_name_plural for name in names}
    context = {"title": "Export", "tables": tables}
    return render(request, "exchange/export.html", admin.site.each_context(request) | context)


def download(request: StaffRequest, name: str, extension: str) -> HttpResponseBase:
    """Takes the query of the table's list, so that it holds the rows on screen, from all their pages."""
    try:
        exporting.check(name, extension)
    except Stop:
        raise Http404 from None
    chosen = None
    if request.GET and name not in ("all", "blank", sources.READINGS):
        try:
            chosen = _listed(request, name)
        except BadFilter as error:
            return refusal(request, error, StrictFilterAdmin.bad_filter_template)
    try:
        return exporting.response(name, extension, request.user, chosen)
    except Stop as stop:
        messages.error(request, str(stop))
        return redirect("export")


def _listed(request: HttpRequest, name: str) -> QuerySet[Model]:
    query = request.GET.copy()
    query.pop("listed", None)  # our own mark, which is no filter
    query.pop("p", None)  # the page
    request.GET = query  # type: ignore[assignment]
    listing = admin.site.get_model_admin(sources.model_of(name)).get_changelist_instance(request)
    rows: QuerySet[Model] = listing.queryset
    return rows
