"""The settings for single sign-on and the second factor; docs/sign-in.md explains them."""

import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from apps.signin.sso.options import Provider, parse_rules
from config.environment import variable

_PREFIX = "ASSETDB_OIDC_"
_NEEDED = ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "GROUPS")
_OPTIONAL = ("GROUPS_CLAIM", "SCOPES", "NAME")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def read_provider() -> Provider | None:
    """Never calls the provider, so the service starts while that is down."""
    given = {name.removeprefix(_PREFIX) for name in os.environ if name.startswith(_PREFIX) and variable(name)}
    if not given:
        return None
    if unknown := given.difference(_NEEDED, _OPTIONAL):
        known = ", ".join(_NEEDED + _OPTIONAL)
        raise ImproperlyConfigured(f"{_PREFIX}{min(unknown)} is not a setting. After {_PREFIX} come {known}.")
    if missing := [_PREFIX + name for name in _NEEDED if name not in given]:
        raise ImproperlyConfigured(f"Single sign-on also needs {', '.join(missing)}.")
    try:
        rules = parse_rules(variable("ASSETDB_OIDC_GROUPS"))
    except ValueError as error:
        raise ImproperlyConfigured(f"ASSETDB_OIDC_GROUPS: {error}") from None
    scopes = variable("ASSETDB_OIDC_SCOPES", "openid profile email").replace(",", " ").split()
    if "openid" not in scopes:
        raise ImproperlyConfigured("ASSETDB_OIDC_SCOPES must include openid.")
    return Provider(
        issuer=_issuer(variable("ASSETDB_OIDC_ISSUER")),
        client_id=variable("ASSETDB_OIDC_CLIENT_ID"),
        client_secret=variable("ASSETDB_OIDC_CLIENT_SECRET"),
        rules=rules,
        groups_claim=variable("ASSETDB_OIDC_GROUPS_CLAIM", "groups"),
        scopes=scopes,
        name=variable("ASSETDB_OIDC_NAME", "single sign-on"),
    )


def _issuer(address: str) -> str:
    issuer = address.removesuffix("/.well-known/openid-configuration").rstrip("/")
    try:
        parts = urlsplit(issuer)
    except ValueError as error:
        raise ImproperlyConfigured(f"ASSETDB_OIDC_ISSUER is not an address: {error}.") from None
    # It is TLS that proves an ID token to be the provider's.
    is_private = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in _LOOPBACK)
    if not is_private or not parts.hostname:
        raise ImproperlyConfigured("ASSETDB_OIDC_ISSUER must be an address that starts with https://.")
    if parts.query or parts.fragment or len(issuer) > 200:
        raise ImproperlyConfigured("ASSETDB_OIDC_ISSUER may have no ? or #, and 200 characters at most.")
    return issuer


SSO = read_provider()
SOCIALACCOUNT_ADAPTER = "apps.signin.sso.protocol.Hooks"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 5  # seconds

# Keeps allauth away from our users' addresses: it would match by them, and one migration would rewrite them.
ACCOUNT_USER_MODEL_EMAIL_FIELD = None
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be 30 seconds out
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "code"]  # left out of the record of a failed attempt
