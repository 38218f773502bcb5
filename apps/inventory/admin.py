from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils import timezone

from apps.core import access
from apps.core.admin import from_wall
from apps.core.admin.base import Fieldset, RecordAdmin, project_filter, rows_of, warn_of_doubts
from apps.core.admin.forms import TrackedForm
from apps.core.admin.links import result_page
from apps.core.admin.outcomes import JudgedAdmin
from apps.core.requests import StaffRequest
from apps.core.schema.fields import is_id
from apps.inventory import fill_forms, new_wall
from apps.inventory.forms import EvenLevelsForm
from apps.inventory.models import (
    Backfill,
    BackfillSample,
    Level,
    Project,
    Reinforcement,
    Repair,
    Section,
    Wall,
)
from assetdb.facts import ANCHOR_KINDS

_TENDON = ("tendon", "tendon_count", "tendon_area_mm2", "modulus_gpa", "couplers")
_HOLE = (
    "free_length_m",
    "bond_length_m",
    "external_length_m",
    "hole_diameter_mm",
    "inclination_deg",
    "depth_m",
    "grouting",
    "grout_pressure_mpa",
    "bond_spacing_m",
    "group_effects",
)
_PROTECTION = ("protection_class", "protection_state", "grout", "head", "temporary")
_DESIGN = ("seismic_load_kn", "structural_resistance_kn", "cover_m", "active_zone_m")


@admin.register(Project)
class ProjectAdmin(RecordAdmin):
    list_display = ["code", "name", "agency", "state", "district"]
    list_filter = ["state", "region"]
    ordering = ["code"]


class WallAdmin(RecordAdmin):
    """The assessment app adds the status to this, and registers it."""

    list_display = ["code", "project", "name", "kind", "built", "height_m"]
    list_filter = [project_filter(Wall), "kind", "subtype", "district", "in_service", "marine", "deicing"]
    ordering = ["project__code", "code"]
    sections = {
        "Wall": (
            "project",
            "code",
            "name",
            "kind",
            "subtype",
            "built",
            "design_life_yr",
            "in_service",
            "function",
            "consequence",
        ),
        "Location": (
            "latitude",
            "longitude",
            "line",
            "route",
            "milepost",
            "side",
            "district",
            "county",
            "elevation_m",
        ),
        "Size and facing": (
            "height_m",
            "length_m",
            "face_area_m2",
            "face_area_estimated",
            "batter_deg",
            "backslope_deg",
            "facing",
            "system",
        ),
        "Exposure": (
            "marine",
            "deicing",
            "stray_current",
            "inundation",
            "drainage",
            "membrane",
            "groundwater_depth_m",
            "annual_precipitation_mm",
        ),
    }
    add_form_template = "inventory/new_wall.html"

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: object) -> type[TrackedForm]:
        if obj is None:
            kwargs["form"] = new_wall.form_class(self.admin_site, request)
        return super().get_form(request, obj, **kwargs)

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, object]:
        initial = super().get_changeform_initial_data(request)
        pks = list(access.visible(request.user, Project).values_list("pk", flat=True)[:2])
        if len(pks) == 1:
            initial.setdefault("project", pks[0])
        return initial

    def save_model(self, request: StaffRequest, obj: Wall, form: Any, change: bool) -> None:
        if change:
            super().save_model(request, obj, form, change)
            return
        for record in form.records:
            record.save()
        for record in form.records:
            warn_of_doubts(request, record)

    def related_pages(self, request: HttpRequest, wall: Wall) -> dict[str, str]:
        pages = {"Reinforcements": rows_of(Reinforcement, "wall", wall)}
        if wall.kind == "mse" and access.may(request.user, "add", Section):
            pages["Add a section"] = rows_of(Section, "wall", wall, "add")
        return pages


@admin.register(Reinforcement)
class ReinforcementAdmin(RecordAdmin):
    list_display = ["code", "wall", "kind", "metal", "backfill__code", "installed", "zinc_um", "allowance_um"]
    list_filter = [project_filter(Reinforcement), "kind", "metal"]
    ordering = ["wall", "code"]
    sections = {
        "Reinforcement": (
            "wall",
            "code",
            "kind",
            "metal",
            "backfill",
            "installed",
            "retired_on",
            "design_life_yr",
        ),
        "Corrosion allowance": ("zinc_um", "allowance_um", "coating"),
        "Size": (
            "width_mm",
            "thickness_mm",
            "diameter_mm",
            "length_m",
            "surface",
            "wire_spacing_m",
            "transverse_diameter_mm",
            "transverse_spacing_m",
            "horizontal_spacing_m",
            "vertical_spacing_m",
            "quantity",
        ),
        "Steel": ("steel_grade", "yield_mpa", "ultimate_mpa"),
        "Tendon": _TENDON,
        "Drill hole": _HOLE,
        "Protection": _PROTECTION,
        "Loads and design": (
            "lock_off_load_kn",
            "design_load_kn",
            "service_load_kn",
            "test_load_kn",
            *_DESIGN,
        ),
    }
    switch = "kind"
    fitting = {
        ("strip", "grid", "soil_nail", "rock_bolt", "ground_anchor"): (
            "metal",
            "zinc_um",
            "allowance_um",
            "coating",
            "steel_grade",
            "yield_mpa",
            "ultimate_mpa",
            "isolated",
        ),
        ("strip", "geosynthetic"): ("width_mm", "thickness_mm"),
        ("strip", "soil_nail", "rock_bolt", "ground_anchor"): ("surface",),
        ("grid",): ("diameter_mm", "wire_spacing_m", "transverse_diameter_mm", "transverse_spacing_m"),
        ("soil_nail", "rock_bolt", "ground_anchor"): (
            "diameter_mm",
            *_TENDON,
            *_HOLE,
            *_PROTECTION,
            "lock_off_load_kn",
            "design_load_kn",
            "service_load_kn",
            "test_load_kn",
        ),
        ("rock_bolt", "ground_anchor"): _DESIGN,
    }
    folded = ("More",)
    links_beyond_wall = ("backfill",)  # walls of one project can share a fill

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, object]:
        """Steel with no date counts as the first wall's. So after a rebuilding, offer that work's date."""
        initial = dict(super().get_changeform_initial_data(request))
        wall_id = str(initial.get("wall", ""))
        if is_id(wall_id):
            whole = access.visible(request.user, Repair).filter(wall=int(wall_id), extent_pct=100)
            if latest := whole.exclude(treatment="repair").order_by("completed_on").last():
                initial.setdefault("installed", str(latest.completed_on))
        return initial

    def related_pages(self, request: HttpRequest, reinforcement: Reinforcement) -> dict[str, str]:
        if reinforcement.kind not in ANCHOR_KINDS:
            return {}
        return {"Load tests": rows_of(reinforcement.load_tests.model, "reinforcement", reinforcement)}


@admin.register(Repair)
class RepairAdmin(RecordAdmin):
    list_display = ["completed_on", "wall", "treatment", "extent_pct", "cost", "engineer"]
    list_filter = [project_filter(Repair), "treatment"]
    ordering = ["-completed_on", "-pk"]
    sections = {
        "Repair": (
            "wall",
            "completed_on",
            "treatment",
            "extent_pct",
            "takes_whole_load",
            "resolves_inspections",
            "cost",
            "engineer",
        )
    }
    switch = "treatment"
    fitting = {("reinforce",): ("takes_whole_load",)}

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, object]:
        usual = {
            "completed_on": timezone.localdate(),
            "engineer": request.user.full_name or str(request.user),
        }
        return usual | dict(super().get_changeform_initial_data(request))

    def response_post_save_add(self, request: HttpRequest, obj: Repair) -> HttpResponse:
        return redirect(obj.wall.page_path)

    response_post_save_change = response_post_save_add

    def related_pages(self, request: HttpRequest, repair: Repair) -> dict[str, str]:
        return {"The wall's page": repair.wall.page_path}


@admin.register(Section)
class SectionAdmin(RecordAdmin):
    list_display = ["code", "wall", "station", "height_m", "reinforcement_length_m", "backslope"]
    list_filter = [project_filter(Section)]
    ordering = ["wall", "code"]
    sections = {
        "Section": (
            "wall",
            "code",
            "station",
            "height_m",
            "reinforcement_length_m",
            "panel_width_m",
            "rigid_facing",
        ),
        "Loads": ("backslope", "traffic_surcharge_kpa"),
        "Fill": (
            "unit_weight_kn_m3",
            "friction_deg",
            "uniformity",
            "retained_unit_weight_kn_m3",
            "retained_friction_deg",
        ),
    }

    def related_pages(self, request: HttpRequest, section: Section) -> dict[str, str]:
        pages = {"Levels": rows_of(Level, "section", section)}
        if access.may(request.user, "add", Level):
            pages["Add evenly spaced levels"] = reverse("admin:inventory_section_levels", args=[section.pk])
        return pages

    def response_post_save_add(self, request: HttpRequest, obj: Section) -> HttpResponse:
        address = reverse("admin:inventory_section_levels", args=[obj.pk])
        if wall := from_wall.wall_of(request):
            address += f"?of_wall={wall.pk}"
        return redirect(address)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.even_levels)
        return [path("<int:pk>/levels/", view, name="inventory_section_levels"), *super().get_urls()]

    def even_levels(self, request: StaffRequest, pk: int) -> HttpResponse:
        section = self.get_object(request, str(pk))
        if section is None:
            raise Http404
        if not access.may(request.user, "add", Level):
            raise PermissionDenied
        submitted = request.POST if request.method == "POST" else None
        form = EvenLevelsForm(section, request.user.units, submitted)
        if form.save():
            messages.success(request, f"Levels added: {form.cleaned_data['levels']}.")
            wall = from_wall.wall_of(request)
            return redirect(wall.page_path if wall else result_page(section))
        context = {"title": "Evenly spaced levels", "section": section, "form": form}
        return render(request, "inventory/even_levels.html", self.admin_site.each_context(request) | context)


@admin.register(Level)
class LevelAdmin(RecordAdmin):
    list_display = ["section", "depth_m", "reinforcement__code", "count"]
    list_filter = [project_filter(Level)]
    ordering = ["section", "depth_m"]


@admin.register(Backfill)
class BackfillAdmin(RecordAdmin):
    list_display = ["code", "project", "name", "material", "source"]
    list_filter = [project_filter(Backfill), "material"]
    ordering = ["project", "code"]

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: object) -> type[TrackedForm]:
        if from_wall.is_adding(request):
            kwargs["form"] = fill_forms.fill_form(from_wall.wall_of(request))
        return super().get_form(request, obj, **kwargs)

    def get_fieldsets(self, request: StaffRequest, obj: Any = None) -> list[Fieldset]:
        fieldsets = super().get_fieldsets(request, obj)
        if from_wall.is_adding(request):
            fieldsets.insert(0, (None, {"fields": ["around"]}))
        return fieldsets

    def save_model(self, request: StaffRequest, obj: Backfill, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        fill_forms.link(obj, form.cleaned_data.get("around", []))


@admin.register(BackfillSample)
class BackfillSampleAdmin(JudgedAdmin):
    list_display = [
        "code",
        "backfill",
        "sampled_on",
        "resistivity_ohm_cm",
        "ph",
        "chloride_ppm",
        "sulfate_ppm",
        "outcome",
    ]
    list_filter = [
        project_filter(BackfillSample),
        "taken_from",
        ("excluded_reason", admin.EmptyFieldListFilter),
    ]
    ordering = ["backfill", "code"]
    sections = {
        "Sample": ("backfill", "code", "sampled_on", "taken_from", "location", "depth_m"),
        "Results": (
            "resistivity_ohm_cm",
            "resistivity_qualifier",
            "ph",
            "chloride_ppm",
            "chloride_qualifier",
            "sulfate_ppm",
            "sulfate_qualifier",
            "organics_pct",
            "organics_qualifier",
            "moisture_pct",
            "saturation_pct",
        ),
    }
    folded = ("More",)

    def _may_add_fill(self, request: HttpRequest) -> bool:
        if not (from_wall.is_adding(request) and access.may(request.user, "add", Backfill)):
            return False
        return fill_forms.lacking_fill(from_wall.wall_of(request)).exists()

    def get_fieldsets(self, request: StaffRequest, obj: Any = None) -> list[Fieldset]:
        fieldsets = super().get_fieldsets(request, obj)
        if self._may_add_fill(request):
            fieldsets.insert(0, (None, {"fields": ["starts_fill"]}))
        return fieldsets

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: object) -> type[TrackedForm]:
        if self._may_add_fill(request):
            kwargs["form"] = fill_forms.sample_form(from_wall.wall_of(request))
        return super().get_form(request, obj, **kwargs)

    def save_model(self, request: StaffRequest, obj: BackfillSample, form: Any, change: bool) -> None:
        if isinstance(form, fill_forms.SampleForm):
            form.save_fill()
        super().save_model(request, obj, form, change)
