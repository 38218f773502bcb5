"""The authorization code flow, by allauth, with PKCE, a nonce, and the checks that it leaves to us."""

import logging
import secrets
from typing import Any, NoReturn

import requests
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialLogin, SocialToken
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.core.models import User
from apps.signin import sessions
from apps.signin.sso import accounts
from apps.signin.sso.claims import Claims, groups_in, person_in
from apps.signin.sso.options import Provider

log = logging.getLogger(__name__)

_UNREACHABLE = "The sign-in provider cannot be reached. Try again later. Local accounts still work."
_FAILED = "Single sign-on failed. Try again. If it fails again, the service's log has the cause."
_EXPIRED = "That sign-in has expired, or was started in another browser. Try again."
_DENIED = "The sign-in was cancelled, or the provider does not let you use assetdb."


def _options() -> Provider:
    provider: Provider | None = settings.SSO
    if provider is None:
        raise Http404
    return provider


@require_POST
def start(request: HttpRequest) -> HttpResponse:
    next_page = LoginView(request=request).get_success_url()  # which refuses another site's address
    return send_to_provider(request, next_page)


def send_to_provider(request: HttpRequest, next_page: str, to_link: User | None = None) -> HttpResponse:
    nonce = secrets.token_urlsafe(24)
    asked: dict[str, str] = {"nonce": nonce}
    kept: dict[str, object] = {"nonce": nonce}
    if to_link:
        asked["prompt"] = "login"  # not as whoever last used the provider in this browser
        kept["link"] = to_link.pk
    sender = Hooks().get_provider(request)
    try:
        response: HttpResponse = sender.redirect(
            request, AuthProcess.LOGIN, next_page, kept, auth_params=asked
        )
    except (requests.RequestException, OAuth2Error) as error:
        return _failure(request, error)
    return response


@never_cache
@require_GET
def finish(request: HttpRequest) -> HttpResponse:
    try:
        response: HttpResponse = OAuth2CallbackView.adapter_view(_Client(request, _options().issuer))(request)
    except (requests.RequestException, OAuth2Error) as error:
        return _failure(request, error)
    return response


class _Answer(SocialLogin):  # type: ignore[misc]
    claims: Claims


class _Client(OpenIDConnectOAuth2Adapter):  # type: ignore[misc]
    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return request.build_absolute_uri(reverse("signin-sso-done"))

    @property
    def openid_config(self) -> dict[str, Any]:
        config: dict[str, Any] = super().openid_config
        for name in ("issuer", "authorization_endpoint", "token_endpoint", "jwks_uri"):
            if not isinstance(config.get(name), str):
                raise OAuth2Error(f"The provider's configuration has no {name}.")
        if config["issuer"].rstrip("/") != _options().issuer:
            raise OAuth2Error(f"The provider calls itself {config['issuer']}. Check ASSETDB_OIDC_ISSUER.")
        return config

    def complete_login(
        self, request: HttpRequest, app: SocialApp, token: SocialToken, response: dict[str, str]
    ) -> _Answer:
        if "id_token" not in response:
            raise OAuth2Error("The provider sent no ID token.")
        claims = self._decode_id_token(app, response["id_token"])
        subject = claims.get("sub")
        if not isinstance(subject, str) or not subject.isprintable() or not 0 < len(subject) <= 191:
            raise OAuth2Error("The ID token has no subject of 1 to 191 characters.")
        # Some providers give the groups and the address only here, and some only in the ID token.
        is_whole = groups_in(claims, _options().groups_claim) is not None and "email" in claims
        if not is_whole and "userinfo_endpoint" in self.openid_config:
            further = self._fetch_user_info(token.token)
            if not isinstance(further, dict) or further.get("sub") != subject:
                raise OAuth2Error("The user information is not about the ID token's subject.")
            further.pop("nonce", None)
            claims = further | claims
        account = SocialAccount(provider=app.provider_id, uid=subject)
        answer = _Answer(account=account, provider=self.get_provider())
        answer.claims = claims
        return answer


class _Provider(OpenIDConnectProvider):  # type: ignore[misc]
    oauth2_adapter_class = _Client


class Hooks(DefaultSocialAccountAdapter):  # type: ignore[misc]
    """Every outcome is answered here, so allauth never goes on to its sign-up or its pages."""

    def get_provider(self, request: HttpRequest, provider: str = "", client_id: None = None) -> _Provider:
        """Made here, since to list it among the apps would have every command import it."""
        options = _options()
        app = SocialApp(
            provider=_Provider.id,
            provider_id=options.issuer,
            client_id=options.client_id,
            secret=options.client_secret,
            settings={"server_url": options.issuer, "scope": options.scopes, "oauth_pkce_enabled": True},
        )
        return _Provider(request, app=app)

    def pre_social_login(self, request: HttpRequest, sociallogin: _Answer) -> NoReturn:
        if sociallogin.claims.get("nonce") != sociallogin.state["data"]["nonce"]:
            raise OAuth2Error("The ID token does not answer this sign-in: its nonce differs.")
        try:
            _sign_in(request, sociallogin)
        except accounts.Refused as refusal:
            raise ImmediateHttpResponse(_back(request, str(refusal))) from None
        raise ImmediateHttpResponse(HttpResponseRedirect(sociallogin.state["next"]))

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: _Provider,
        error: str,
        exception: Exception | None,
        extra_context: dict[str, object],
    ) -> NoReturn:
        if exception is not None:
            response = _failure(request, exception)
        elif "error" not in request.GET:  # this session asked for no such answer
            response = _back(request, _EXPIRED)
        else:
            code, text = request.GET["error"], request.GET.get("error_description", "")
            log.warning("The provider refused a sign-in: %.100r %.500r", code, text)
            response = _back(request, _DENIED if code == "access_denied" else _FAILED)
        raise ImmediateHttpResponse(response)


def _sign_in(request: HttpRequest, answer: _Answer) -> None:
    provider = _options()
    person = person_in(answer.claims, answer.account.uid, provider.groups_claim)
    if to_link := answer.state["data"].get("link"):
        if not request.user.is_authenticated or request.user.pk != to_link:
            raise accounts.Refused(_EXPIRED)
        user = User.objects.get(pk=to_link)
        accounts.link(provider, person, user)
        messages.success(request, "Your account is linked. Its password and second factor are removed.")
    else:
        user = accounts.admit(provider, person)
        if user.last_login is None:
            advice = "If you already had an account with a password, sign in to that one and link it."
            messages.info(request, f"An account has been made for you, as {user}. {advice}")
    sessions.open_by_provider(request, user, provider.issuer)


def _failure(request: HttpRequest, error: Exception) -> HttpResponse:
    log.warning("Single sign-on failed: %s %s", error, error.__cause__ or "")
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return _back(request, _UNREACHABLE)
    return _back(request, _FAILED)


def _back(request: HttpRequest, text: str) -> HttpResponse:
    messages.error(request, text)
    return redirect("signin-own" if request.user.is_authenticated else "admin:login")
