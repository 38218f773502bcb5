import re

import pytest
from django.core.exceptions import ImproperlyConfigured

from config.sign_in import read_provider
from tests.signin.people import variables

ISSUER = "https://login.example.org/roads"


def read(monkeypatch, **changed):
    for name, value in variables(ISSUER, **changed).items():
        monkeypatch.setenv(name, value)
    return read_provider()


@pytest.mark.parametrize(
    ("changed", "told"),
    [
        ({"CLIENT_SECRET": " ", "GROUPS": ""}, "needs ASSETDB_OIDC_CLIENT_SECRET, ASSETDB_OIDC_GROUPS."),
        ({"CLIENTID": "x"}, "ASSETDB_OIDC_CLIENTID is not a setting"),
        ({"ISSUER": "http://login.example.org"}, "starts with https://"),
        ({"ISSUER": "login.example.org"}, "starts with https://"),
        ({"ISSUER": "https://[login"}, "is not an address"),
        ({"ISSUER": f"{ISSUER}?p=1"}, "may have no ?"),
        ({"SCOPES": "profile email"}, "must include openid"),
        ({"GROUPS": ";"}, "names no group"),
        ({"GROUPS": "admins"}, "“admins” is not GROUP=ROLE"),
        ({"GROUPS": "a=boss"}, "“boss” is not one of viewer, inspector, engineer, admin"),
        ({"GROUPS": "a=admin:"}, "lacks a project's code"),
        ({"GROUPS": "a=viewer, b=admin"}, "Put a semicolon between them"),
        ({"GROUPS": "a = Engineer:D4 b = admin"}, "Put a semicolon between them"),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, changed, told):
    with pytest.raises(ImproperlyConfigured, match=re.escape(told)):
        read(monkeypatch, **changed)


def test_blank_variables_as_compose_passes_them_leave_it_off(monkeypatch):
    assert read(monkeypatch, ISSUER="", CLIENT_ID="", CLIENT_SECRET="", GROUPS="", NAME="") is None


def test_loosely_typed_settings_are_read(monkeypatch):
    provider = read(
        monkeypatch,
        ISSUER=f"{ISSUER}/.well-known/openid-configuration",
        GROUPS="Wall staff = Engineer : D4 , D 5 ;\n/roads/all=viewer;CN=Admin,OU=Admin,DC=x=admin",
    )
    assert provider.issuer == ISSUER
    assert provider.grant_for(["/roads/all"]) == ("viewer", None)
    assert provider.grant_for(["/roads/all", "Wall staff"]) == ("engineer", {"D4", "D 5"})
    assert provider.grant_for(["CN=Admin,OU=Admin,DC=x"]) == ("admin", None)
    assert provider.client_secret not in repr(provider)
