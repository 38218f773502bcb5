from axes.utils import reset
from django import forms
from django.contrib import admin, messages
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from apps.core.admin.base import GatedAdmin
from apps.core.models import Token, User
from apps.core.requests import StaffRequest
from apps.core.roles import Role

admin.site.unregister(Group)

ACCESS = ("Access", {"fields": ["role", "all_projects", "projects", "is_active"]})
PROFILE = ("Profile", {"fields": ["full_name", "email", "receives_digest", "units"]})


class ChangeForm(UserChangeForm):  # type: ignore[misc]
    def clean(self) -> dict[str, object]:
        data: dict[str, object] = super().clean()
        # The form lacks the role of a user who gets it from single sign-on.
        after = {"role": self.instance.role, "all_projects": self.instance.all_projects} | data
        stays_admin = after["role"] == Role.ADMIN and after["all_projects"] and after.get("is_active")
        if not stays_admin and self.instance.is_last_admin():
            self.add_error(None, "This is the last active admin of all projects. Appoint another first.")
        return data


@admin.register(User)
class UserAdmin(DjangoUserAdmin, GatedAdmin):  # type: ignore[type-arg]
    form = ChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    fieldsets = [(None, {"fields": ["username", "password"]}), ACCESS, PROFILE]  # type: ignore[list-item]
    add_fieldsets = [
        (None, {"fields": ["username", "usable_password", "password1", "password2"]}),
        ACCESS,
        PROFILE,
    ]
    list_display = ["username", "full_name", "email", "role", "all_projects", "is_active", "last_login"]
    list_filter = ["role", "all_projects", "is_active"]
    search_fields = ["username", "full_name", "email"]
    filter_horizontal = ()
    autocomplete_fields = ["projects"]
    actions = ["unlock"]

    @admin.action(description="Unlock after failed sign-ins", permissions=["change"])
    def unlock(self, request: HttpRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            reset(username=user.username)
        messages.success(request, "They can sign in again.")

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False  # the history names them


class _IssuingRequest(StaffRequest):
    secret: str  # a new token's, on its way from `save_model` to `response_add`


@admin.register(Token)
class TokenAdmin(GatedAdmin):
    list_display = ["prefix", "user", "label", "read_only", "created_at", "expires_on", "revoked_at"]
    list_filter = ["read_only"]
    search_fields = ["user__username", "label", "prefix"]
    autocomplete_fields = ["user"]
    actions = ["revoke"]

    def get_readonly_fields(self, request: HttpRequest, obj: Token | None = None) -> list[str]:
        # A read-only token may stand in URLs and logs, so it never gains the right to write.
        if obj is None:
            return []
        return ["user", "read_only", "prefix", "created_at", "revoked_at"]

    def save_model(self, request: _IssuingRequest, obj: Token, form: forms.BaseForm, change: bool) -> None:
        if change:
            obj.save(update_fields=["label", "expires_on"])
        else:
            request.secret = obj.issue()

    def response_add(
        self, request: _IssuingRequest, obj: Token, post_url_continue: str | None = None
    ) -> HttpResponse:
        # On a page of its own, since a message would be stored in a cookie.
        context = {"title": "New API token", "secret": request.secret, "opts": self.opts}
        return TemplateResponse(request, "core/token.html", self.admin_site.each_context(request) | context)

    @admin.action(description="Revoke", permissions=["change"])
    def revoke(self, request: HttpRequest, queryset: QuerySet[Token]) -> None:
        for token in queryset.filter(revoked_at=None):
            token.revoked_at = timezone.now()
            token.save(update_fields=["revoked_at"])
            self.log_change(request, token, "Revoked.")
            messages.success(request, f"Revoked {token}.")
