"""A session keeps what it showed to get in, and ends as soon as that is not what its user must show."""

import time
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple, cast

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject

from apps.core.access import Visitor
from apps.core.models import User
from apps.signin import factor

# The provider tells us of a change only at a sign-in, so this is how long lost groups can go unnoticed.
PROVIDER_SESSION = timedelta(hours=12)
HALFWAY_S = 600

_APP, _ISSUER, _HALFWAY = "signin.app", "signin.issuer", "signin.halfway"


class Halfway(NamedTuple):
    """Someone who has just given their password, and has yet to give a code."""

    user: User
    next_page: str
    new_key: str  # should they set up an app. It holds still, as a phone may reload the page meanwhile.


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def with_checked_user(request: HttpRequest) -> HttpResponse:
        # Lazy, as Django's own is, so that a request with a token reads no session.
        request.user = cast(Visitor, SimpleLazyObject(lambda: _checked_user(request)))
        return get_response(request)

    return with_checked_user


def _checked_user(request: HttpRequest) -> Visitor:
    user = auth.get_user(request)
    if not isinstance(user, User):
        return AnonymousUser()
    if reason := _reason_to_end(request, user):
        request.session.flush()
        messages.warning(request, f"{reason} Sign in again.")
        return AnonymousUser()
    return user


def _reason_to_end(request: HttpRequest, user: User) -> str:
    today = vars(user)  # as `Backend.get_user` has read it
    if today["is_linked"]:
        if settings.SSO is None or request.session.get(_ISSUER) != settings.SSO.issuer:
            return "Single sign-on has changed."
    elif request.session.get(_APP) != today["app_id"]:
        return "Your second factor has changed."
    elif today["factor_is_required"] and today["app_id"] is None:
        return "A second factor is now required."
    return ""


def open_locally(request: HttpRequest, user: User, app_id: int | None) -> None:
    """`app_id` is that of the second factor that they have shown, if any."""
    _open(request, user)
    request.session[_APP] = app_id


def open_by_provider(request: HttpRequest, user: User, issuer: str) -> None:
    _open(request, user)
    request.session[_ISSUER] = issuer
    request.session.set_expiry(PROVIDER_SESSION)


def _open(request: HttpRequest, user: User) -> None:
    request.session.flush()  # Django would keep the same user's key, and a copy of it would gain as much
    auth.login(request, user, "apps.signin.backend.Backend")


def go_halfway(request: HttpRequest, user: User, next_page: str) -> None:
    request.session.cycle_key()
    request.session[_HALFWAY] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until_s": time.time() + HALFWAY_S,
        "next_page": next_page,
        "new_key": factor.new_key(),
    }


def halfway(request: HttpRequest) -> Halfway | None:
    kept = request.session.get(_HALFWAY)
    if not kept or time.time() > kept["until_s"]:
        return None
    user = User.objects.filter(pk=kept["user"], is_active=True).first()
    if user is None or user.get_session_auth_hash() != kept["password"]:
        return None
    return Halfway(user, kept["next_page"], kept["new_key"])
