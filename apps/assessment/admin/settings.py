from dataclasses import fields

from django.contrib import admin

from apps.assessment.models import AssessmentSettings, PlanningSettings
from apps.core.admin.base import SettingsAdmin
from assetdb.anchors.national import NationalValues
from assetdb.facts import FillLimits

_ADOPTED = ("adopted_on", "galvanized_shift", "galvanized_floor_ohm_cm", "plain_shift", "plain_floor_ohm_cm")


@admin.register(AssessmentSettings)
class AssessmentSettingsAdmin(SettingsAdmin):
    readonly_fields = _ADOPTED
    sections = {
        "Status and flags": (
            "end_of_life_pct",
            "near_end_yr",
            "watch_yr",
            "cautious_steel_rate",
            "digest_interval_h",
        ),
        "The agency's own design practice for strips and grids": (
            "galvanized_model",
            "plain_model",
            "design_life_yr",
            *(field.name for field in fields(FillLimits)),
        ),
        "Rates learnt from the inventory: adopt or undo them under Corrosion rates": _ADOPTED,
        "EN 1997-1 national values: a blank takes the recommended one": (
            "test_method",
            "factor_set",
            *(field.name for field in fields(NationalValues)),
        ),
    }


admin.site.register(PlanningSettings, SettingsAdmin)
