"""A list's column that says whether each result passed."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.loader import render_to_string

from apps.core.admin import links
from apps.core.admin.base import RecordAdmin


class JudgedAdmin(RecordAdmin):
    """Name `outcome` in `list_display`. The rows of a page are judged together."""

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        found = links.outcomes(list(listing.result_list))
        for record in listing.result_list:
            record.outcome_shown = found.get(record.pk)
        return listing

    @admin.display(description="Result")
    def outcome(self, record: Any) -> str:
        if record.outcome_shown is None:
            return "-"
        return render_to_string("core/outcome.html", {"outcome": record.outcome_shown})
