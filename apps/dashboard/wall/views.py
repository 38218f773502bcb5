from itertools import zip_longest

from django.contrib import admin, messages
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.gzip import gzip_page

from apps.assessment import engine
from apps.assessment.figures import Table, evidence, explanation, key_figures
from apps.assessment.models import Assessment, Flag, Judgement
from apps.core import access
from apps.core.costly import costly
from apps.core.requests import StaffRequest
from apps.core.storage.waiting import unless_busy
from apps.dashboard import maps
from apps.dashboard.wall import charts, history, links, next_step, pdf, tables
from apps.dashboard.wall.dossier import Dossier
from apps.inventory.models import Reinforcement, Repair, Wall
from apps.monitoring.models import Inspection, NdtResult
from apps.planning import due

ROWS_SHOWN = 10
# The rest are among the figures behind the verdict.
LEADING_FIGURES = ("Steel", "Condition", "Remaining life", "Age", "Basis")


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
    if wall.assessment.pending and messages.get_messages(request):
        _assess_now(wall)
    dossier = Dossier(wall, user.units, user)
    flag = wall.flags.filter(closed_at=None).select_related("acknowledged_by").first()
    figures = key_figures(wall.assessment, user.units)
    owed = due.for_wall(wall)
    has_reasons = bool(owed or wall.assessment.reinforcements or explanation(wall.assessment))
    steps = next_step.of(dossier, user, flag)
    if has_reasons and not steps:
        steps = [next_step.SEE_WHY]
    listed = {table.model: _linked(table, wall, user) for table in tables.records(dossier, ROWS_SHOWN)}
    context = {
        "title": str(wall),
        "opts": Wall._meta,
        "original": wall,
        "wall": wall,
        "result": wall.assessment,
        "flag": flag,
        "steps": steps,
        "has_reasons": has_reasons,
        "leading_figures": [each for each in figures if each.label in LEADING_FIGURES],
        "other_figures": [each for each in figures if each.label not in LEADING_FIGURES],
        "doubt_count": len(dossier.on_record.doubts),
        "doubts_url": links.doubts_url(wall),
        "last_repair": wall.repairs.order_by("completed_on", "repair").last() if Repair in listed else None,
        "description": tables.description(dossier),
        "charts": charts.of(dossier),
        "evidence": evidence(wall.assessment, user.units, dossier.effects),
        "photos": dossier.photos,
        "due": owed,
        "repairs": listed.pop(Repair, None),
        "reinforcements": listed.pop(Reinforcement, None),
        "results": list(listed.values()),
        "branches": links.branches(dossier, user),
        "checks": links.checks(dossier),
        "events": history.of(dossier),
        "map": maps.of_wall(wall, user),
        "may_edit": access.may(user, "change", Wall),
        "may_measure": access.may(user, "add", NdtResult),
        "additions": {
            "New inspection": links.add_url(user, Inspection, wall),
            "New judgement": links.add_url(user, Judgement, wall),
            "Record a repair": links.add_url(user, Repair, wall),
        },
        "may_acknowledge": access.may(user, "change", Flag),
    }
    return render(request, "dashboard/wall/page.html", admin.site.each_context(request) | context)


def _assess_now(wall: Wall) -> None:
    """A waiting message means that this user has just saved a form. They should see what it did."""
    with unless_busy():
        engine.assess({wall.pk: wall.assessment.revision})
    wall.assessment = Assessment.objects.get(pk=wall.pk)


def _linked(table: Table, wall: Wall, user: access.Visitor) -> dict[str, object]:
    """The table, with each row's address and outcome, and the addresses of the whole list and of its form."""
    assert table.model
    urls = [links.row_url(table.model, pk, wall) for pk in table.pks]
    return vars(table) | {
        "rows": list(zip_longest(urls, table.outcomes, table.rows)),
        "url": links.page_of(table.model, "changelist", of_wall=wall.pk),
        "add_url": links.add_url(user, table.model, wall),
    }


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
