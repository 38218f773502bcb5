"""The list of deleted records, of every table."""

from typing import NamedTuple

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Model, Value
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst

from apps.core import access
from apps.core.audit.deleted import name_of
from apps.core.audit.restoring import restorable
from apps.core.audit.whereabouts import history_of
from apps.core.requests import StaffRequest
from apps.core.roles import Role
from apps.core.schema.records import TRACKED
from apps.dashboard.wall.links import page_of

ROWS_SHOWN = 50


class Row(NamedTuple):
    deletion: object  # its row of the history
    noun: str
    name: str
    history_url: str
    restore_url: str


def page(request: StaffRequest) -> HttpResponse:
    if not access.has_role(request.user, Role.ADMIN):
        raise PermissionDenied
    models = {model._meta.label_lower: model for model in TRACKED if admin.site.is_registered(model)}
    chosen = request.GET.get("table", "")
    by_table = []
    for label, model in models.items():
        if label == chosen or chosen not in models:
            deletions = restorable(request.user, model).order_by().annotate(label=Value(label))
            by_table.append(deletions.values_list("history_date", "history_id", "label"))
    latest_first = by_table[0].union(*by_table[1:], all=True).order_by("-history_date", "-history_id")
    shown = Paginator(latest_first, ROWS_SHOWN).get_page(request.GET.get("page"))
    context = {
        "title": "Deleted records",
        "tables": {label: capfirst(model._meta.verbose_name_plural) for label, model in models.items()},
        "chosen": chosen,
        "page": shown,
        "rows": [_row(models[label], pk) for _, pk, label in shown],
    }
    return render(request, "dashboard/deleted.html", admin.site.each_context(request) | context)


def _row(model: type[Model], history_id: int) -> Row:
    deletion = history_of(model).select_related("history_user").get(pk=history_id)
    return Row(
        deletion,
        noun=capfirst(str(model._meta.verbose_name)),
        name=name_of(deletion),
        history_url=page_of(model, "history", deletion.id),
        restore_url=page_of(model, "restore", deletion.id),
    )
