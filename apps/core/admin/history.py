from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from unfold.admin import ModelAdmin

from apps.core import access, display
from apps.core.audit.changes import Change, changes
from apps.core.audit.restoring import restorable
from apps.core.requests import StaffRequest
from apps.core.schema.fields import is_id
from apps.core.schema.records import TRACKED


def history_page(
    model_admin: ModelAdmin, request: StaffRequest, object_id: str | None = None
) -> HttpResponse:
    """The changes of one record, or of its whole table, deletions included."""
    if not model_admin.has_view_permission(request):
        raise PermissionDenied
    model, system = model_admin.model, request.user.units
    versions = access.visible(request.user, model.history.order_by("-pk"))
    subject = model._meta.verbose_name_plural
    may_restore = False
    if object_id is not None:
        if not is_id(object_id):
            raise Http404
        versions = versions.filter(id=object_id)
        record = model_admin.get_queryset(request).filter(pk=object_id).first()
        if record is None and not versions.exists():
            raise Http404
        subject = record or "a record that was deleted or moved"
        may_restore = model in TRACKED and restorable(request.user, model).filter(id=object_id).exists()
    page = Paginator(versions.values_list("pk", flat=True), 50).get_page(request.GET.get("page"))
    found = changes(request.user, versions.filter(pk__in=list(page)))
    records = model_admin.get_queryset(request).in_bulk({change.record_id for change in found})
    rows = [
        {"change": change, "record": records.get(change.record_id), "fields": _as_read(change, system)}
        for change in found
    ]
    context = {"title": f"History of {subject}", "opts": model._meta, "page": page, "rows": rows}
    context["restorable_id"] = object_id if may_restore else None
    return render(request, "core/history.html", model_admin.admin_site.each_context(request) | context)


def _as_read(change: Change, system: str) -> list[tuple[str, str, str]]:
    """Each field's label, then its values before and after, in the reader's units."""
    lines = []
    for field, before, after in change.fields:
        label = display.label(field, system)
        lines.append((label, display.value(field, before, system), display.value(field, after, system)))
    return lines
