from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from apps.core.admin.base import SettingsAdmin, TrackedAdmin, project_filter
from apps.planning.models import Commitment, ExpectedLife, MeasuringSettings, Treatment, is_owed

admin.site.register(MeasuringSettings, SettingsAdmin)


class _CostsAdmin(TrackedAdmin):
    links_to_history = True

    def related_pages(self, request: HttpRequest, record: object) -> dict[str, str]:
        return {"Treatments and costs": reverse("budget-costs")}


@admin.register(Treatment)
class TreatmentAdmin(_CostsAdmin):
    list_display = ["name", "kind", "wall_kind", "unit_cost", "cost_area", "lasts_yr", "offered"]
    ordering = ["name"]


@admin.register(ExpectedLife)
class ExpectedLifeAdmin(_CostsAdmin):
    list_display = ["wall_kind", "life_yr"]
    ordering = ["wall_kind"]


@admin.register(Commitment)
class CommitmentAdmin(TrackedAdmin):
    list_display = ["wall", "treatment", "year", "cost", "decided_on", "state"]
    list_filter = [project_filter(Commitment), "treatment"]
    search_fields = ["wall__code", "wall__name"]
    autocomplete_fields = ["wall"]
    ordering = ["year", "pk"]
    links_to_history = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Commitment]:
        commitments: QuerySet[Commitment] = super().get_queryset(request)
        return commitments.select_related("wall__project").annotate(is_owed=is_owed())

    def state(self, commitment: Commitment) -> str:
        return "To be done" if vars(commitment)["is_owed"] else "Recorded as a repair"
