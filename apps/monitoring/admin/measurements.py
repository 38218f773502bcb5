from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html

from apps.core import access
from apps.core.admin.base import RecordAdmin, project_filter, rows_of, warn_of_doubts
from apps.core.admin.forms import TrackedForm
from apps.core.admin.links import result_page
from apps.core.admin.outcomes import JudgedAdmin
from apps.core.requests import StaffRequest
from apps.core.schema.fields import Link
from apps.core.schema.records import Record
from apps.monitoring import readings_grid
from apps.monitoring.forms import NdtResultForm
from apps.monitoring.models import (
    DirectObservation,
    Element,
    LoadReading,
    LoadTest,
    NdtResult,
    ObservationPoint,
)
from apps.monitoring.models.ndt_result import METHODS, OWN_FIELDS
from assetdb.facts import ANCHOR_KINDS

EXCLUDED = ("excluded_reason", admin.EmptyFieldListFilter)

# A sonic echo's form also takes the file of its time history.
_FIELDS_BY_METHOD = OWN_FIELDS | {"sonic_echo": ("echo_file", *OWN_FIELDS["sonic_echo"])}


@admin.register(ObservationPoint)
class ObservationPointAdmin(RecordAdmin):
    list_display = ["code", "wall", "position", "station", "depth_m", "established_on"]
    list_filter = [project_filter(ObservationPoint), "position", "near_drain"]
    ordering = ["wall", "code"]
    sections = {
        "Point": ("wall", "code", "position", "station", "offset_m", "depth_m", "latitude", "longitude")
    }


@admin.register(Element)
class ElementAdmin(RecordAdmin):
    list_display = ["code", "point", "role", "reinforcement__code", "metal", "installed", "area_cm2"]
    list_filter = [project_filter(Element), "role", "metal"]
    ordering = ["point", "code"]
    sections = {
        "Element": (
            "point",
            "code",
            "role",
            "reinforcement",
            "metal",
            "installed",
            "extracted_on",
            "area_cm2",
            "zinc_um",
        )
    }


@admin.register(NdtResult)
class NdtResultAdmin(JudgedAdmin):
    form = NdtResultForm
    list_display = [
        "measured_on",
        "element",
        "method",
        "reading",
        "rate_um_yr",
        "potential_mv",
        "outcome",
        "excluded_reason",
    ]
    list_filter = [project_filter(NdtResult), "method", "measured_on", EXCLUDED]
    ordering = ["-measured_on", "-pk"]
    sections = {
        "Reading": ("element", "measured_on", "method", "reading", "measured_at"),
        "LPR": (
            "rate_um_yr",
            "rate_qualifier",
            "measured_resistance_ohm",
            "soil_resistance_ohm",
            "area_cm2",
            "stern_geary_v",
            "fit_r2",
            "anodic_tafel_v",
            "cathodic_tafel_v",
            "counter_electrode",
        ),
        "Half-cell": ("potential_mv", "reference_electrode", "raw_potential_mv"),
        **{METHODS[name]: fields for name, fields in _FIELDS_BY_METHOD.items()},
        "Conditions": ("instrument", "operator", "temperature_degc", "moisture_pct", "weather"),
    }
    switch = "method"
    fitting = {
        ("lpr",): sections["LPR"],
        ("lpr", "half_cell"): sections["Half-cell"],
        **{(name,): fields for name, fields in _FIELDS_BY_METHOD.items()},
    }


@admin.register(DirectObservation)
class DirectObservationAdmin(RecordAdmin):
    list_display = [
        "observed_on",
        "element",
        "specimen",
        "zinc_state",
        "pit_depth_um",
        "steel_loss_um",
        "strength_loss_pct",
        "excluded_reason",
    ]
    list_filter = [project_filter(DirectObservation), "zinc_state", "observed_on", EXCLUDED]
    ordering = ["-observed_on", "-pk"]
    sections = {
        "Observation": ("element", "observed_on", "specimen", "method", "distance_m"),
        "As seen": (
            "zinc_state",
            "zinc_remaining_um",
            "zinc_cover_pct",
            "corrosion",
            "protection_state",
            "broken",
        ),
        "Steel lost": (
            "pit_depth_um",
            "steel_loss_um",
            "initial_thickness_mm",
            "remaining_thickness_mm",
            "initial_diameter_mm",
            "remaining_diameter_mm",
            "strength_loss_pct",
            "uniform_loss_um",
        ),
        "Weighed or broken": ("remaining_mass_g", "tensile_strength_kn", "intact_strength_kn"),
    }


@admin.register(LoadTest)
class LoadTestAdmin(JudgedAdmin):
    change_form_template = "monitoring/load_test_form.html"
    list_display = [
        "code",
        "reinforcement",
        "anchor",
        "tested_on",
        "kind",
        "proof_load_kn",
        "outcome",
        "criteria",
        "excluded_reason",
    ]
    list_filter = [project_filter(LoadTest), "kind", EXCLUDED]
    ordering = ["-tested_on", "-pk"]
    sections = {
        "Test": (
            "reinforcement",
            "code",
            "anchor",
            "tested_on",
            "kind",
            "standard",
            "test_method",
            "time_from",
        ),
        "Loads": ("proof_load_kn", "datum_load_kn", "lift_off_load_kn"),
        "Figures, where there are no readings": (
            "elastic_extension_mm",
            "residual_movement_mm",
            "creep_rate_mm",
            "load_loss_pct",
            "creep_1_to_10_min_mm",
            "creep_6_to_60_min_mm",
            "critical_creep_load_kn",
        ),
    }
    folded = ("Figures, where there are no readings", "More")

    @admin.display(description="Criteria")
    def criteria(self, test: LoadTest) -> str:
        return format_html('<a href="{}">Criteria and plots</a>', result_page(test))

    def choices_in_wall(self, wall: Record, link: Link) -> QuerySet[Record]:
        reinforcements: QuerySet[Any] = super().choices_in_wall(wall, link)
        return reinforcements.filter(kind__in=ANCHOR_KINDS)

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: object) -> type[TrackedForm]:
        may_delete = access.may(request.user, "delete", LoadReading)
        kwargs["form"] = type("LoadTestForm", (readings_grid.LoadTestForm,), {"may_delete": may_delete})
        return super().get_form(request, obj, **kwargs)

    def render_change_form(
        self, request: StaffRequest, context: dict[str, Any], *args: object, **kwargs: object
    ) -> HttpResponse:
        form = context["adminform"].form
        system = form.system if form.is_bound else request.user.units
        context["grid"] = readings_grid.for_page(context["original"], system)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: StaffRequest, obj: LoadTest, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        for reading in form.save_readings():
            warn_of_doubts(request, reading)

    def related_pages(self, request: HttpRequest, test: LoadTest) -> dict[str, str]:
        return {"Readings": rows_of(LoadReading, "test", test)}


@admin.register(LoadReading)
class LoadReadingAdmin(RecordAdmin):
    list_display = ["test", "reading", "load_kn", "movement_mm", "time_min"]
    list_filter = [project_filter(LoadReading)]
    ordering = ["test", "reading"]
