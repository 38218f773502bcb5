"""Where a user looks after their own sign-in. Each change asks for the password again."""

from django.conf import settings
from django.contrib import admin, auth, messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from apps.core.requests import StaffRequest
from apps.signin import factor, local, sessions
from apps.signin.log import log_change
from apps.signin.sso import accounts, protocol


@sensitive_post_parameters()
def page(request: StaffRequest) -> HttpResponse:
    user = request.user
    is_linked, has_app = accounts.is_linked(user), factor.app_id(user) is not None
    offered = {} if is_linked else _offered(has_app)
    action = request.POST.get("action", "")
    is_wrong = False
    if action in offered:
        if auth.authenticate(request, username=user.username, password=request.POST.get("password", "")):
            return _act(request, action)
        is_wrong = True
    context = {
        "title": "Your sign-in",
        "sso": settings.SSO,
        "is_linked": is_linked,
        "has_app": has_app,
        "codes_left": factor.recovery_codes_left(user),
        "may_link": bool(offered.pop("link", "")),
        "buttons": offered,
        "refused": action if is_wrong else "",
    }
    return render(request, "signin/own.html", admin.site.each_context(request) | context)


def _offered(has_app: bool) -> dict[str, str]:
    """The words on each button."""
    offered = {"set-up": "Set up"}
    if has_app:
        offered = {"set-up": "Move to another phone", "recovery": "New recovery codes"}
        if not factor.is_required():
            offered["remove"] = "Remove"
    if settings.SSO:
        offered["link"] = "Link"
    return offered


def _act(request: StaffRequest, action: str) -> HttpResponse:
    user, here = request.user, reverse("signin-own")
    if action == "link":
        return protocol.send_to_provider(request, here, to_link=user)
    if action == "set-up":
        sessions.go_halfway(request, user, here)
        return redirect("signin-set-up")
    if action == "recovery":
        log_change(user, "Made new recovery codes.")
        return local.recovery_codes_page(request, factor.new_recovery_codes(user), here)
    factor.remove(user)
    log_change(user, "Removed the second factor.")
    sessions.open_locally(request, user, None)
    messages.success(request, "Your second factor is removed.")
    return redirect(here)
