from importlib import import_module
from typing import Any

from django.apps import apps
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import users
from apps.core.admin.base import SettingsAdmin
from apps.core.models import User
from apps.core.requests import StaffRequest
from apps.signin import factor
from apps.signin.backend import with_ways_in
from apps.signin.models import SignInSettings
from apps.signin.sso import accounts

_FROM_PROVIDER = ["role", "all_projects", "projects"]


def _remove_allauth_pages() -> None:
    """They would show each user's keys, and let an admin put another provider in."""
    for label in ("account", "mfa", "socialaccount"):
        import_module(f"allauth.{label}.admin")
        models = apps.get_app_config(label).get_models()
        admin.site.unregister(list(filter(admin.site.is_registered, models)))


_remove_allauth_pages()
admin.site.unregister(User)


@admin.register(User)
class UserAdmin(users.UserAdmin):
    list_display = [*users.UserAdmin.list_display, "signs_in_by"]
    actions = [*users.UserAdmin.actions, "reset_factor", "unlink"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return with_ways_in(super().get_queryset(request))

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        if obj is None or not vars(obj)["is_linked"]:
            return super().get_fieldsets(request, obj)
        note = "The provider's groups set the role and the projects at each sign-in."
        return [
            (None, {"fields": ["username", "signs_in_by"]}),
            ("Access", {"fields": [*_FROM_PROVIDER, "is_active"], "description": note}),
            users.PROFILE,
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        if obj is None or not vars(obj)["is_linked"]:
            return []
        return ["signs_in_by", *_FROM_PROVIDER]

    @admin.display(description="Signs in by")
    def signs_in_by(self, user: User) -> str:
        if vars(user)["is_linked"]:
            return "Single sign-on"
        if not user.has_usable_password():
            return "Tokens only"
        if vars(user)["app_id"] is None:
            return "Password"
        return "Password and code"

    @admin.action(description="Reset the second factor", permissions=["change"])
    def reset_factor(self, request: StaffRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            if factor.reset(user, by=request.user):
                messages.success(request, f"{user} is signed out, and can set up a second factor anew.")
            else:
                messages.info(request, f"{user} has no second factor.")

    @admin.action(description="Unlink from single sign-on", permissions=["change"])
    def unlink(self, request: StaffRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            if user == request.user:
                messages.error(request, "Another admin must unlink you, as you would have no way back in.")
            elif accounts.unlink(user, by=request.user):
                messages.success(request, f"{user} is now a local user, and needs a password to sign in.")
            else:
                messages.info(request, f"{user} is not linked.")


@admin.register(SignInSettings)
class SignInSettingsAdmin(SettingsAdmin):
    sections = {"Local accounts": ("require_second_factor",), "Single sign-on": ("token_lapse_days",)}
    change_form_outer_after_template = "signin/provider.html"
