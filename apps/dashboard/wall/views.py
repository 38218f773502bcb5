from django.contrib import admin
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.gzip import gzip_page

from apps.assessment.figures import Table, evidence
from apps.assessment.models import Flag, Judgement
from apps.core import access
from apps.core.costly import costly
from apps.core.requests import StaffRequest
from apps.dashboard import maps
from apps.dashboard.wall import charts, history, links, pdf, tables
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import Repair, Wall
from apps.monitoring.models import NdtResult
from apps.planning import due

ROWS_SHOWN = 10


def find(request: StaffRequest, pk: str) -> Wall:
    walls = access.visible(request.user, Wall).select_related("project", "assessment")
    wall = None
    if pk.isdecimal() and len(pk) < 19:  # a longer number is too large for the database
        wall = walls.filter(pk=int(pk)).first()
    if wall is None:
        raise Http404("There is no such wall.")
    return wall


def page(request: StaffRequest, pk: str) -> HttpResponse:
    user = request.user
    wall = find(request, pk)
    dossier = Dossier(wall, user.units, user)
    context = {
        "title": str(wall),
        "opts": Wall._meta,
        "original": wall,
        "wall": wall,
        "result": wall.assessment,
        "flag": wall.flags.filter(closed_at=None).select_related("acknowledged_by").first(),
        "description": tables.description(dossier),
        "charts": charts.of(dossier),
        "evidence": evidence(wall.assessment, user.units, dossier.effects),
        "photos": dossier.photos,
        "due": due.for_wall(wall),
        "tables": [_linked(table, wall) for table in tables.records(dossier, ROWS_SHOWN)],
        "branches": links.branches(dossier, user),
        "checks": links.checks(dossier),
        "events": history.of(dossier),
        "map": maps.of_wall(wall, user),
        "may_edit": access.may(user, "change", Wall),
        "may_measure": access.may(user, "add", NdtResult),
        "may_judge": access.may(user, "add", Judgement),
        "may_repair": access.may(user, "add", Repair),
        "may_acknowledge": access.may(user, "change", Flag),
    }
    return render(request, "dashboard/wall/page.html", admin.site.each_context(request) | context)


def _linked(table: Table, wall: Wall) -> dict[str, object]:
    """The table, with an address for each row and one for the list of them all."""
    assert table.model
    rows = [(links.row_url(table.model, pk), row) for pk, row in zip(table.pks, table.rows, strict=True)]
    return vars(table) | {"rows": rows, "url": links.page_of(table.model, "changelist", of_wall=wall.pk)}


def summary(request: StaffRequest, pk: str) -> HttpResponse:
    """For a pop-up on the map."""
    return render(request, "dashboard/wall/summary.html", {"wall": find(request, pk)})


@gzip_page
@costly()
def plot(request: StaffRequest, pk: str, key: str) -> HttpResponse:
    for chart in charts.of(Dossier(find(request, pk), request.user.units, request.user)):
        if chart.key == key:
            return HttpResponse(chart.svg(), content_type="image/svg+xml")
    raise Http404("This wall has no such plot.")


@costly()
def report(request: StaffRequest, pk: str) -> HttpResponse:
    wall = find(request, pk)
    name = slugify(f"{wall.project.code} {wall.code} condition report") + ".pdf"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    content = pdf.render(Dossier(wall, request.user.units, request.user))
    return HttpResponse(content, "application/pdf", headers=headers)
