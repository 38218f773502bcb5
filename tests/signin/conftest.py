import pytest
from oidc_provider_mock import run_server_in_thread

from config.sign_in import read_provider
from tests import build
from tests.signin.people import variables


@pytest.fixture(scope="session")
def issuer():
    """The address of an OpenID Connect provider on loopback, which insists on a nonce."""
    with run_server_in_thread(require_nonce=True) as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def configure(settings, monkeypatch, issuer):
    """Sets single sign-on up as an operator would, with any variables changed."""

    def apply(**changed):
        for name, value in variables(issuer, **changed).items():
            monkeypatch.setenv(name, value)
        settings.SSO = read_provider()

    return apply


@pytest.fixture
def sso(db, configure):
    for code in ("D4", "D5", "D6"):
        build.wall(f"{code}-wall", code)
    configure()
