"""Shows a form again, as it was filled in, when the database was too busy to store it."""

from typing import Any, cast

from django.contrib import admin
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse

from apps.core.busy import ADVICE
from apps.core.requests import StaffRequest
from apps.core.storage.waiting import is_busy

# Untyped, as Unfold's class is. Django's stubs would forbid our admins to ask for a signed-in request.
_DjangoAdmin: Any = admin.ModelAdmin


class BusyFormAdmin(_DjangoAdmin):  # type: ignore[misc]
    """List it after Unfold's class, which has then added its part to the page's context."""

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        try:
            return cast(HttpResponse, super().changeform_view(request, object_id, form_url, extra_context))
        except OperationalError as error:
            if not is_busy(error):
                raise
        vars(request)["was_busy"] = True
        # This is the view without its transaction. It stores nothing, as its form now has an error.
        return cast(HttpResponse, self._changeform_view(request, object_id, form_url, extra_context))

    def get_form(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        if not getattr(request, "was_busy", False):
            return form
        message = f"{ADVICE} What you typed is below."
        if request.FILES:
            message += " Choose the file again."

        class Refused(form):  # type: ignore[valid-type, misc]
            def full_clean(self) -> None:
                super().full_clean()
                if self.is_bound:
                    self.add_error(None, message)

        return Refused
