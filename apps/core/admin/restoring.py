"""The page that brings one deleted record back."""

from collections import Counter

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from unfold.admin import ModelAdmin

from apps.core import access
from apps.core.audit import restoring
from apps.core.audit.deleted import name_of
from apps.core.requests import StaffRequest
from apps.core.roles import Role
from apps.core.schema.fields import is_id
from assetdb import words


def restore_page(model_admin: ModelAdmin, request: StaffRequest, object_id: str) -> HttpResponse:
    user, opts = request.user, model_admin.model._meta
    if not access.has_role(user, Role.ADMIN):
        raise PermissionDenied
    deletion = None
    if is_id(object_id):
        deletion = restoring.restorable(user, model_admin.model).filter(id=object_id).first()
    if deletion is None:
        raise Http404(f"There is no such deleted {opts.verbose_name}.")
    along = restoring.deleted_along(user, deletion)
    errors = []
    if request.method == "POST":
        chosen = along if "along" in request.POST else []
        try:
            record = restoring.restore(user, [deletion, *chosen])
        except ValidationError as error:
            errors = error.messages
        except IntegrityError:
            errors = ["Someone else changed these records meanwhile. Try again."]
        else:
            others = f", with {words.count(len(chosen), 'record')} under it" if chosen else ""
            messages.success(request, f"The {opts.verbose_name} {record} is back{others}.")
            return redirect(f"admin:{opts.app_label}_{opts.model_name}_change", record.pk)
    tables = Counter(capfirst(each.instance_type._meta.verbose_name_plural) for each in along)
    context = {
        "title": f"Bring back the {opts.verbose_name} {name_of(deletion)}",
        "opts": opts,
        "deletion": deletion,
        "along": list(tables.items()),
        "errors": errors,
    }
    return render(request, "core/restore.html", model_admin.admin_site.each_context(request) | context)
