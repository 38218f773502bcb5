from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, re_path
from django.utils import timezone
from django.utils.html import format_html

from apps.core import access
from apps.core.admin.base import Fieldset, RecordAdmin, TrackedAdmin, project_filter, rows_of
from apps.core.requests import StaffRequest
from apps.monitoring import photos
from apps.monitoring.forms import InspectionForm, PhotoForm
from apps.monitoring.models import Inspection, Photo
from apps.monitoring.models.inspection import RATED, SCALE


class UrgencyFilter(admin.SimpleListFilter):
    title = "urgent finding"
    parameter_name = "finding"

    def lookups(
        self, request: HttpRequest, model_admin: "admin.ModelAdmin[Inspection]"
    ) -> list[tuple[str, str]]:
        return [("open", "Open"), ("resolved", "Resolved")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Inspection]) -> QuerySet[Inspection]:
        if not self.value():
            return queryset
        return queryset.filter(urgent=True, excluded_reason="", resolved_on__isnull=self.value() == "open")


@admin.register(Inspection)
class InspectionAdmin(RecordAdmin):
    form = InspectionForm
    change_form_outer_before_template = "monitoring/photos.html"
    list_display = ["inspected_on", "wall", "finding", *RATED, "inspector"]
    list_filter = [project_filter(Inspection), UrgencyFilter, "inspected_on", *RATED]
    ordering = ["-inspected_on", "-pk"]
    sections = {
        "Inspection": ("wall", "inspected_on", "inspector"),
        "Condition": RATED,
        "Findings": ("findings", "urgent", "recommended_action", "new_photos"),
        "For an engineer": ("resolved_on", "resolution", "excluded_reason"),
    }

    @admin.display(description="Urgent finding", ordering="urgent")
    def finding(self, row: Inspection) -> str:
        if row.excluded_reason:
            return "Excluded"
        if row.is_open:
            return "⚑ Open"
        if row.urgent:
            return f"Resolved {row.resolved_on}"
        return "-"

    def get_fieldsets(self, request: StaffRequest, obj: Model | None = None) -> list[Fieldset]:
        scale = " ".join(f"{rating.capitalize()}: {meaning}." for rating, meaning in SCALE.items())
        fieldsets = super().get_fieldsets(request, obj)
        for title, options in fieldsets:
            if title == "Condition":
                options["description"] = f"{scale} Blank: not seen."
        return fieldsets

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, object]:
        defaults = {
            "inspected_on": timezone.localdate(),
            "inspector": request.user.full_name or str(request.user),
        }
        return defaults | dict(super().get_changeform_initial_data(request))

    def save_model(self, request: StaffRequest, obj: Inspection, form: InspectionForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        for upload in form.cleaned_data["new_photos"]:
            photo = photos.attach(Photo(wall=obj.wall, inspection=obj), upload)
            if not obj.photos.filter(digest=photo.digest).exists():
                photo.save()

    def related_pages(self, request: HttpRequest, inspection: Inspection) -> dict[str, str]:
        return {"This wall's inspections": rows_of(Inspection, "wall", inspection.wall)}


@admin.register(Photo)
class PhotoAdmin(TrackedAdmin):
    form = PhotoForm
    change_form_outer_before_template = "monitoring/photo.html"
    list_display = ["thumbnail", "caption", "wall", "taken_on"]
    list_filter = [project_filter(Photo)]
    list_select_related = ["wall__project"]
    search_fields = ["caption", "filename", "wall__code", "wall__project__code"]
    autocomplete_fields = ["wall", "inspection"]
    ordering = ["-pk"]
    sections = {"Photo": ("file", "wall", "inspection", "caption", "taken_on")}

    @admin.display(description="Photo")
    def thumbnail(self, photo: Photo) -> str:
        return format_html('<img src="{}" alt="{}" width="120" loading="lazy">', photo.thumbnail_url, photo)

    def get_urls(self) -> list[URLPattern]:
        route = r"^(?P<pk>[0-9]{1,18})/(?P<which>picture|thumbnail|original)/$"
        return [
            re_path(route, self.admin_site.admin_view(_file), name="monitoring_photo_file"),
            *super().get_urls(),
        ]


def _file(request: HttpRequest, pk: str, which: str) -> HttpResponseBase:
    return photos.response(get_object_or_404(access.visible(request.user, Photo), pk=pk), which)
