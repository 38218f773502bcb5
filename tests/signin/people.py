"""What people do to sign in, with Django's test client."""

import base64
import hmac
import time

import requests
from django.conf import settings
from django.core.cache import cache
from django.test import Client

from apps.signin.models import SignInSettings
from tests import build
from tests.processes import PASSWORD

GROUPS = "admins=admin; d4=engineer:D4; d5=engineer:D5; CN=Staff,OU=Roads=viewer; crew=inspector:D6,GONE"


def variables(issuer, **changed):
    usual = {"ISSUER": issuer, "CLIENT_ID": "assetdb", "CLIENT_SECRET": "invented", "GROUPS": GROUPS}
    return {f"ASSETDB_OIDC_{name}": value for name, value in (usual | changed).items()}


def code_from(key, steps_ahead=0):
    """What an app would show, by RFC 6238 and without the library under test."""
    step = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(key.replace(" ", "")), step.to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"


def local_user(role="engineer", **fields):
    user = build.user(role, **fields)
    user.set_password(PASSWORD)
    user.save()
    return user


def give_password(user, client=None, password=PASSWORD, query=""):
    client = client or Client()
    client.last = client.post(f"/admin/login/{query}", {"username": user.username, "password": password})
    return client


def give_code(client, code):
    return client.post("/admin/login/code/", {"code": code})


def on_own_page(client, action, password=PASSWORD):
    return client.post("/admin/sign-in/", {"action": action, "password": password})


def finish_set_up(client):
    """Returns the key and the recovery codes."""
    key = client.get("/admin/login/set-up/").context["app"].key
    codes = client.post("/admin/login/set-up/", {"code": code_from(key)}).context["codes"]
    cache.clear()  # of used codes, so that a test need not wait for the next
    return key, codes


def with_factor(user):
    """Returns a signed-in client, the key and the recovery codes."""
    client = give_password(user)
    on_own_page(client, "set-up")
    return client, *finish_set_up(client)


def require_factor():
    SignInSettings(pk=1, require_second_factor=True).save()


def is_in(client):
    return client.get("/api/v1/projects/").status_code == 200


def walls_of(client):
    return sorted(wall["wall"] for wall in client.get("/api/v1/walls/").json()["results"])


def set_claims(issuer, subject, **claims):
    requests.put(f"{issuer}/users/{subject}", json=claims, timeout=30).raise_for_status()


def at_provider(sent, subject, **claims):
    """Signs in there, and returns the address that the browser is sent back to."""
    set_claims(settings.SSO.issuer, subject, **claims)
    answer = requests.post(sent.url, {"sub": subject}, allow_redirects=False, timeout=30)
    return answer.headers["Location"]


def by_sso(subject, groups, **claims):
    client = Client()
    back = at_provider(client.post("/admin/login/sso/"), subject, groups=groups, **claims)
    client.last = client.get(back, follow=True)
    return client
