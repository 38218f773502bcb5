from collections.abc import Collection

from django import forms
from django.contrib import admin

from apps.core.admin.base import SettingsAdmin
from apps.core.requests import StaffRequest
from apps.core.schema.fields import ModelField
from apps.gis.fields import PublicFields
from apps.gis.layers import LAYERS
from apps.gis.models import GisSettings


class Ticks(forms.MultipleChoiceField):
    """Checkboxes for a list that is stored as words."""

    def __init__(self, field: PublicFields) -> None:
        super().__init__(
            choices=[(name, name) for name in field.offered()],
            label=str(field.verbose_name).capitalize(),
            required=False,
            widget=forms.CheckboxSelectMultiple({"class": "adb-ticks"}),
        )

    def prepare_value(self, value: Collection[str] | None) -> Collection[str] | None:
        return value.split() if isinstance(value, str) else value

    def clean(self, value: object) -> str:
        return " ".join(super().clean(value))

    def has_changed(self, initial: Collection[str] | None, data: Collection[object] | None) -> bool:
        return super().has_changed(self.prepare_value(initial), data)


@admin.register(GisSettings)
class GisSettingsAdmin(SettingsAdmin):
    sections = {
        "The services at /ogc/ and /arcgis/": ("coordinate_systems", "cors_origins"),
        "Without a sign-in": ("anonymous_reading", *(f"public_{name}" for name in LAYERS)),
    }

    class Media:
        css = {"all": ["gis/settings.css"]}

    def formfield_for_dbfield(
        self, db_field: ModelField, request: StaffRequest, **kwargs: object
    ) -> forms.Field | None:
        if isinstance(db_field, PublicFields):
            return Ticks(db_field)
        return super().formfield_for_dbfield(db_field, request, **kwargs)
