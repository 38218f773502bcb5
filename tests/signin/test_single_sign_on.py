import socket
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.contrib.admin.models import LogEntry
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone
from oidc_provider_mock import run_server_in_thread

from apps.core.models import Token, User
from apps.signin.sso import protocol
from apps.signin.tasks import revoke_lapsed_tokens
from tests import build
from tests.operations.test_every_route import routes
from tests.processes import PASSWORD, free_port
from tests.signin.people import (
    at_provider,
    by_sso,
    give_password,
    is_in,
    local_user,
    on_own_page,
    require_factor,
    walls_of,
    with_factor,
)

pytestmark = pytest.mark.usefixtures("sso")

STAFF = "CN=Staff,OU=Roads"


def history_of(user):
    return " ".join(LogEntry.objects.filter(object_id=user.pk).values_list("change_message", flat=True))


def test_groups_set_the_role_and_the_projects_at_each_sign_in(caplog):
    require_factor()  # that is the provider's to ask
    first = by_sso("s1", ["d4", "unmapped"], preferred_username="pat", name="Pat", email="pat@example.org")
    user = User.objects.get()
    assert (user.username, user.full_name, user.email) == ("pat", "Pat", "pat@example.org")
    assert (user.role, walls_of(first), user.has_usable_password()) == ("engineer", ["D4-wall"], False)
    assert Session.objects.get().expire_date <= timezone.now() + timedelta(hours=12)

    for groups, role, projects in [
        (["d4", "d5"], "engineer", ["D4", "D5"]),
        (["d5", STAFF], "engineer", ["D5"]),  # not an engineer of all that they may view
        (STAFF, "viewer", ["D4", "D5", "D6"]),
        (["crew"], "inspector", ["D6"]),
    ]:
        by_sso("s1", groups, preferred_username="renamed")
        assert User.objects.values_list("username", "role").get() == ("pat", role)
        assert walls_of(first) == [f"{code}-wall" for code in projects]
    assert "made them inspector of D6" in history_of(user)
    assert "projects that do not exist: GONE" in caplog.text


def test_a_group_whose_projects_do_not_exist_gives_none(configure):
    configure(GROUPS="new=admin:GONE")
    assert walls_of(by_sso("s1", ["new"])) == []


@pytest.mark.parametrize("groups", [[], ["unmapped", "ADMINS"], None, {"admins": True}, "no-admins"])
def test_someone_with_no_mapped_group_gets_no_account(groups):
    client = by_sso("s1", groups)
    assert "None of your groups" in client.last.text
    assert not is_in(client) and not User.objects.exists()


def test_losing_the_groups_ends_sessions_and_tokens_and_regaining_them_revives_neither():
    earlier = by_sso("s1", ["admins"])
    user = User.objects.get()
    token = build.Api(user).client
    assert is_in(earlier) and is_in(token)
    assert not is_in(by_sso("s1", []))
    user.refresh_from_db()
    assert (user.role, user.all_projects, user.projects.count()) == ("viewer", False, 0)
    assert "withdrawn" in history_of(user)
    assert walls_of(by_sso("s1", ["d4"])) == ["D4-wall"]
    assert not is_in(earlier) and token.get("/ogc/collections").status_code == 401


def test_the_tokens_of_someone_who_never_comes_back_lapse():
    for subject in ("left", "stays"):
        by_sso(subject, ["d4"])
    local_user()
    old = {user.username: build.Api(user).client for user in User.objects.all()}
    long_ago = timezone.now() - timedelta(days=31)
    Token.objects.update(created_at=long_ago)
    User.objects.exclude(username="stays").update(last_login=long_ago)
    just_issued = build.Api(User.objects.get(username="left")).client
    revoke_lapsed_tokens.run()
    assert [name for name, client in old.items() if not is_in(client)] == ["left"]
    assert is_in(just_issued)


def test_an_admins_switch_off_holds_whatever_the_groups(staff):
    client = by_sso("s1", ["d4"])
    user = User.objects.get(username="s1")
    typed = {"username": "s1", "units": "si", "role": "admin", "all_projects": "on"}
    assert staff.post(f"/admin/core/user/{user.pk}/change/", typed).status_code == 302
    assert User.objects.values_list("role", "is_active").get(pk=user.pk) == ("engineer", False)
    again = by_sso("s1", ["admins"])
    assert "switched off" in again.last.text and not is_in(again) and not is_in(client)


def test_the_only_admin_may_be_a_linked_one_and_edit_their_own_profile():
    client = by_sso("s1", ["admins"])
    user = User.objects.get()
    page, typed = f"/admin/core/user/{user.pk}/change/", {"username": "boss", "units": "us"}
    assert "last active admin" in client.post(page, typed).text
    assert client.post(page, typed | {"is_active": "on"}).status_code == 302
    client.post("/admin/core/user/", {"action": "unlink", "_selected_action": user.pk})
    assert "There is no project GONE" in client.get("/admin/signin/signinsettings/", follow=True).text


def test_a_name_or_an_address_takes_over_no_account():
    boss = local_user("admin", email="boss@example.org")
    claims = {"preferred_username": boss.username.upper(), "email": boss.email, "email_verified": True}
    client = by_sso("s1", ["d4"], **claims)
    assert walls_of(client) == ["D4-wall"]
    assert User.objects.exclude(pk=boss.pk).get().username == f"{boss.username.upper()}-2"
    assert User.objects.get(pk=boss.pk).runs_agency() and is_in(give_password(boss))


def test_the_same_subject_at_another_provider_is_another_person(configure, issuer, settings):
    first = by_sso("s1", ["admins"])
    configure(ISSUER=issuer.replace("localhost", "127.0.0.1"))
    assert not is_in(first)
    second = by_sso("s1", ["d4"])
    assert dict(User.objects.values_list("username", "role")) == {"s1": "admin", "s1-2": "engineer"}
    settings.SSO = None
    assert not is_in(second)


def test_no_password_lets_a_linked_user_in():
    by_sso("s1", ["d4"])
    user = User.objects.get()
    user.set_password(PASSWORD)
    user.save()
    assert give_password(user).last.status_code == 200


def test_odd_claims_are_tidied_and_groups_may_lie_deeper(configure):
    configure(GROUPS_CLAIM="realm_access.roles")
    claims = {"preferred_username": "ROADS\\pat <b>" + "x" * 200, "name": "P\x00at", "email": "not one"}
    assert is_in(by_sso("s1", [], realm_access={"roles": ["d4"]}, **claims))
    by_sso("s1", [], realm_access={"roles": ["d4"]}, name=[1], email="a@example.org", email_verified=False)
    user = User.objects.get()
    user.full_clean()
    assert (user.username[:13], user.full_name, user.email) == ("ROADS-pat-b-x", "Pat", "")


def link(client, subject, groups):
    sent = on_own_page(client, "link")
    return client.get(at_provider(sent, subject, groups=groups), follow=True)


def test_a_local_account_is_linked_by_signing_in_as_both_and_unlinked_by_an_admin(staff):
    user = local_user()
    client, _, _ = with_factor(user)
    token = build.Api(user).client
    assert on_own_page(client, "link", "wrong").status_code == 200
    assert "prompt=login" in on_own_page(client, "link").url
    assert "None of your groups" in link(client, "s1", []).text
    assert len(walls_of(client)) == 3

    tried_first = by_sso("s1", ["d4"])
    assert "Your account is linked" in link(client, "s1", ["d4"]).text
    assert walls_of(client) == walls_of(token) == ["D4-wall"]
    assert not is_in(tried_first) and not User.objects.get(username="s1").is_active
    assert give_password(user).last.status_code == 200
    assert by_sso("s1", ["d5"]).last.context["user"] == user

    staff.post("/admin/core/user/", {"action": "unlink", "_selected_action": user.pk})
    assert not is_in(client) and not is_in(token)
    assert by_sso("s1", ["d5"]).last.context["user"] != user
    user.set_password(PASSWORD)
    user.save(update_fields=["password"])
    assert is_in(give_password(user))


def test_the_last_admin_links_only_as_an_admin():
    client = give_password(local_user("admin"))
    assert "You are the last admin" in link(client, "s1", ["d4"]).text
    assert "Your account is linked" in link(client, "s1", ["admins"]).text


def test_a_link_needs_the_session_that_asked_and_does_not_undo_a_switch_off():
    by_sso("off", ["d4"])
    User.objects.update(is_active=False)
    user = local_user()
    client = give_password(user)
    assert "switched off" in link(client, "off", ["d4"]).text
    back = at_provider(on_own_page(client, "link"), "s1", groups=["d4"])
    require_factor()
    assert "expired" in client.get(back, follow=True).text
    user.refresh_from_db()
    assert user.has_usable_password()


def test_an_answer_counts_once_and_only_in_the_browser_that_asked():
    client, other = Client(), Client()
    sent = client.post("/admin/login/sso/", {"next": "/admin/due/"})
    asked = parse_qs(urlsplit(sent.url).query)
    assert asked["code_challenge_method"] == ["S256"]
    assert asked["redirect_uri"] == ["http://testserver/admin/login/sso/done/"]
    back = at_provider(sent, "s1", groups=["d4"])
    assert "expired" in other.get(back, follow=True).text and not is_in(other)
    assert client.get(back).url == "/admin/due/"
    client.post("/admin/logout/")
    assert "expired" in client.get(back, follow=True).text and not is_in(client)

    sent = client.post("/admin/login/sso/", {"next": "https://other.example/"})
    assert client.get(at_provider(sent, "s1", groups=["d4"])).url == "/admin/"
    assert Client(enforce_csrf_checks=True).post("/admin/login/sso/").status_code == 403


@pytest.mark.parametrize("changed", ["nonce=", "client_id="])
def test_an_answer_to_another_request_is_refused(changed):
    client = Client()
    sent = client.post("/admin/login/sso/")
    sent["Location"] = sent.url.replace(changed, f"{changed}other")
    assert "Single sign-on failed" in client.get(at_provider(sent, "s1", groups=["d4"]), follow=True).text
    assert not User.objects.exists()


@pytest.mark.parametrize(("subject", "gets_in"), [("s1", True), ("s2", False)])
def test_groups_from_the_user_information_count_if_it_is_about_the_same_person(monkeypatch, subject, gets_in):
    monkeypatch.setattr(protocol._Client, "_fetch_user_info", lambda *_: {"sub": subject, "groups": ["d4"]})
    client = Client()
    client.get(at_provider(client.post("/admin/login/sso/"), "s1"))
    assert is_in(client) == gets_in


def test_a_refusal_at_the_provider_is_told():
    client = Client()
    sent = client.post("/admin/login/sso/")
    denied = requests.post(sent.url, {"action": "deny"}, allow_redirects=False, timeout=30)
    assert "was cancelled" in client.get(denied.headers["Location"], follow=True).text


def test_a_provider_that_is_down_silent_or_misnamed_leaves_local_sign_in_working(
    configure, issuer, settings, caplog
):
    user = local_user()
    by_sso("s1", ["d4"])
    token = build.Api(User.objects.get(username="s1")).client
    settings.SOCIALACCOUNT_REQUESTS_TIMEOUT = 0.2
    with socket.create_server(("127.0.0.1", 0)) as silent:
        for port in (silent.getsockname()[1], free_port()):
            configure(ISSUER=f"http://127.0.0.1:{port}")
            assert "cannot be reached" in Client().post("/admin/login/sso/", follow=True).text
            assert is_in(give_password(user)) and is_in(token)
    settings.SOCIALACCOUNT_REQUESTS_TIMEOUT = 30
    configure(ISSUER=f"{issuer}/no-such-realm")
    assert "Single sign-on failed" in Client().post("/admin/login/sso/", follow=True).text
    assert "404" in caplog.text


def test_a_provider_that_fails_halfway_withdraws_nothing(configure):
    with run_server_in_thread() as server:
        configure(ISSUER=f"http://localhost:{server.server_port}")
        signed_in, underway = by_sso("s1", ["d4"]), Client()
        back = at_provider(underway.post("/admin/login/sso/"), "s1", groups=["d4"])
    assert "cannot be reached" in underway.get(back, follow=True).text
    assert walls_of(signed_in) == ["D4-wall"]


def test_none_of_the_librarys_own_pages_is_mounted():
    words = ("signup", "account", "mfa", "reset", "oidc")
    assert [route for route in routes() if any(word in route for word in words)] == []
