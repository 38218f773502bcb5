"""The data-quality page: each doubtful value, until someone confirms or corrects it."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.core import access
from apps.core.admin.lookups import visible_or_404
from apps.core.doubts import Doubt
from apps.core.requests import StaffRequest
from apps.core.schema.fields import quote
from apps.core.schema.records import TABLES, with_parents
from apps.inventory.models import Project, Wall
from apps.quality import confirming, finding
from apps.quality.models import Confirmation
from assetdb import words

PAGE = 100


class Line(NamedTuple):
    key: str
    label: str
    record: str
    address: str
    text: str
    may_change: bool
    confirmation: Confirmation | None


def data_quality(request: StaffRequest) -> HttpResponse:
    doubts, scope = _in_scope(request)
    if request.method == "POST":
        _decide(request, doubts)
        return redirect(request.get_full_path())

    confirmed = confirming.confirmations(doubts)
    shows_confirmed = request.GET.get("show") == "confirmed"
    listed = [doubt for doubt in doubts if (doubt in confirmed) == shows_confirmed]
    page = Paginator(listed, PAGE).get_page(request.GET.get("page"))
    lines = _lines(request, list(page), confirmed)
    context = {
        "title": "Data quality",
        "scope": scope,
        "projects": access.visible(request.user, Project).order_by("code").values_list("pk", "code"),
        "open_count": len(doubts) - len(confirmed),
        "confirmed_count": len(confirmed),
        "shows_confirmed": shows_confirmed,
        "page": page,
        "lines": lines,
        "may_decide": any(line.may_change for line in lines),
    }
    return render(request, "quality/page.html", admin.site.each_context(request) | context)


def _in_scope(request: StaffRequest) -> tuple[list[Doubt], dict[str, object]]:
    """The doubts about the record, wall or project that the address names, and which that is."""
    if table := request.GET.get("table"):
        if table not in TABLES:
            raise Http404(f"table: {quote(table)} is not one of {', '.join(TABLES)}.")
        record = visible_or_404(request, TABLES[table], "id")
        return finding.doubts_about(request.user, record), {"record": record}
    if request.GET.get("wall"):
        wall = visible_or_404(request, Wall, "wall")
        return finding.doubts(request.user, wall_id=wall.pk), {"record": wall}
    if request.GET.get("project"):
        project = visible_or_404(request, Project, "project")
        return finding.doubts(request.user, project_id=project.pk), {"project": project}
    return finding.doubts(request.user), {}


def _key(doubt: Doubt) -> str:
    """What the page sends back. It holds the value, so that nobody confirms one that they have not seen."""
    return urlencode({"table": doubt.table, "id": doubt.pk, doubt.field: doubt.value})


def _decide(request: StaffRequest, doubts: list[Doubt]) -> None:
    keys = set(request.POST.getlist("doubt"))
    ticked = [doubt for doubt in doubts if _key(doubt) in keys]
    if not all(access.may(request.user, "change", TABLES[doubt.table]) for doubt in ticked):
        raise PermissionDenied
    if not keys:
        messages.warning(request, "Tick at least one value.")
    if changed := len(keys) - len(set(map(_key, ticked))):
        messages.warning(request, f"Left alone: {words.count(changed, 'value')} that someone has changed.")
    if not ticked:
        return
    if "withdraw" in request.POST:
        confirming.withdraw(ticked)
        messages.success(request, f"In doubt again: {words.count(len(ticked), 'value')}.")
    else:
        confirming.confirm(ticked, request.user)
        messages.success(request, f"Confirmed: {words.count(len(ticked), 'value')}.")


def _lines(
    request: StaffRequest, doubts: Sequence[Doubt], confirmed: dict[Doubt, Confirmation]
) -> list[Line]:
    lines = []
    for table, model in TABLES.items():
        own = [doubt for doubt in doubts if doubt.table == table]
        records = with_parents(model.objects.all()).in_bulk([doubt.pk for doubt in own])
        form_route = f"admin:{model._meta.app_label}_{model._meta.model_name}_change"
        for doubt in own:
            if doubt.pk not in records:  # deleted just now
                continue
            line = Line(
                key=_key(doubt),
                label=str(model._meta.verbose_name),
                record=str(records[doubt.pk]),
                address=f"{reverse(form_route, args=[doubt.pk])}#id_{doubt.field}",
                text=doubt.in_units(request.user.units),
                may_change=access.may(request.user, "change", model),
                confirmation=confirmed.get(doubt),
            )
            lines.append(line)
    return lines
