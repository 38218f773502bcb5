import re

import pytest

from tests.operations.test_served import proxied  # noqa: F401  (a fixture)
from tests.processes import PASSWORD
from tests.signin.people import code_from, set_claims, variables

pytestmark = pytest.mark.standalone


@pytest.fixture
def site(request, _templates, monkeypatch, issuer):
    """Under a path prefix, behind nginx with TLS."""
    _templates(None)  # other tests share it, so it is made without these variables
    groups = "north=engineer:CA-NORTH; bosses=admin"
    for name, value in variables(issuer, GROUPS=groups, NAME="Roads ID").items():
        monkeypatch.setenv(name, value)
    return request.getfixturevalue("proxied")


def test_both_ways_in_work_on_a_phone_behind_a_proxy_and_a_backup_holds_them(site, issuer, page, on_sqlite):
    def press(words):
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        with page.expect_navigation():
            page.locator("button, a.adb-button, input[type=submit]").filter(has_text=words).last.click()

    def by_provider(groups):
        set_claims(issuer, "s1", groups=groups, preferred_username="pat")
        press("Log in with Roads ID")
        page.fill("[name=sub]", "s1")
        press("Authorize")

    def give_password():
        page.fill("[name=username]", "admin")
        page.fill("[name=password]", PASSWORD)
        press("arrow_forward")

    page.set_viewport_size({"width": 390, "height": 800})
    page.context.new_cdp_session(page).send("Security.setIgnoreCertificateErrors", {"ignore": True})
    page.route("**/pico.min.css", lambda route: route.fulfill(content_type="text/css"))  # the provider's page
    page.route(f"{issuer}/favicon.ico", lambda route: route.fulfill())

    walls = f"{site.public}/admin/inventory/wall/"
    page.goto(walls)
    by_provider(["other"])
    assert "None of your groups" in page.inner_text("body")
    page.goto(walls)
    by_provider(["north"])
    assert page.url == walls
    assert set(page.locator("#result_list .field-project").all_inner_texts()) == {"CA-NORTH"}

    page.context.clear_cookies()
    page.goto(f"{site.public}/admin/signin/signinsettings/")
    give_password()
    assert f"{site.public}/admin/login/sso/done/" in page.inner_text("body")
    page.check("[name=require_second_factor]")
    press(re.compile(r"^\s*Save\s*$"))
    assert "A second factor is now required" in page.inner_text("body")
    give_password()
    assert page.locator(".adb-signin-qr").evaluate("picture => picture.naturalWidth") > 0
    key = page.inner_text(".adb-signin-key")
    page.fill("[name=code]", code_from(key))
    press("Continue")
    assert page.locator(".adb-signin-codes li").count() == 10
    press("I have kept them")
    assert page.url.startswith(f"{site.public}/admin/signin/signinsettings/")

    page.context.clear_cookies()
    page.goto(f"{site.public}/admin/sign-in/")
    give_password()
    page.fill("[name=code]", code_from(key, steps_ahead=1))
    press("Continue")
    assert "Recovery codes left: 10" in page.inner_text("body")

    site.run("backup", site.folder / "backup.zip")
    on_sqlite.run("restore", site.folder / "backup.zip")
    for query in (
        "SELECT user_id, type, json(data) FROM mfa_authenticator ORDER BY id",
        "SELECT user_id, provider, uid FROM socialaccount_socialaccount",
        "SELECT * FROM signin_signinsettings",
    ):
        assert on_sqlite.sql(query) == site.sql(query) != []

    set_claims(issuer, "s1", groups=["bosses"])
    page.fill("#link [name=password]", PASSWORD)
    press("Link this account")
    page.fill("[name=sub]", "s1")
    press("Authorize")
    assert "You sign in as admin with Roads ID" in page.inner_text("body")

    site.env["ASSETDB_OIDC_GROUPS"] = "north=boss"
    refused = site.run("serve", check=False)
    assert refused.returncode and refused.stderr.startswith("assetdb: ASSETDB_OIDC_GROUPS: In “north=boss”")
