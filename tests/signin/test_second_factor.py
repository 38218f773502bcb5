import base64

import pytest
from axes.models import AccessAttempt
from django.contrib.admin.models import LogEntry
from django.core.management import CommandError, call_command
from django.test import Client

from apps.signin import sessions
from apps.signin.models import SignInSettings
from tests import build
from tests.operations.test_every_route import OPEN, addresses, routes, rule_of
from tests.processes import PASSWORD
from tests.signin.people import (
    code_from,
    finish_set_up,
    give_code,
    give_password,
    is_in,
    local_user,
    on_own_page,
    require_factor,
    with_factor,
)

pytestmark = pytest.mark.django_db


def test_with_nothing_set_up_a_password_is_enough():
    client = give_password(local_user(), query="?next=/admin/due/")
    assert client.last.url == "/admin/due/" and is_in(client)
    assert client.get("/admin/login/").url == "/admin/"
    assert give_password(local_user(), query="?next=https://other.example/").last.url == "/admin/"
    assert "Log in with" not in Client().get("/admin/login/").text
    assert Client().post("/admin/login/sso/").status_code == 404
    assert Client().get("/admin/login/sso/done/").status_code == 404


def test_each_code_signs_in_once_and_the_other_sessions_end_at_set_up():
    user = local_user()
    earlier = give_password(user)
    own, key, recovery = with_factor(user)
    assert is_in(own) and not is_in(earlier)
    assert len(set(recovery)) == 10

    for code in (code_from(key), recovery[3]):
        first, second = give_password(user, query="?next=/admin/due/"), give_password(user)
        assert not is_in(first)
        assert give_code(first, f"{code[:3]} {code[3:]}").url == "/admin/due/" and is_in(first)
        assert "wrong, or has been used" in give_code(second, code).text and not is_in(second)
    assert "Recovery codes left: 9" in first.get("/admin/").text
    assert give_code(give_password(user), code_from(key, steps_ahead=4)).status_code == 200
    assert give_code(give_password(user), code_from(key, steps_ahead=1)).status_code == 302


def test_no_route_gets_round_it():
    """Each is asked by a copy of a session that was open before the rule, and by one that is halfway."""
    build.wall()
    unenrolled, enrolled = local_user("admin"), local_user("admin")
    with_factor(enrolled)
    opened = give_password(unenrolled).session
    assert opened.keys()  # read now, so that `create` stores a copy
    require_factor()
    halfway = [give_password(unenrolled), give_password(enrolled)]
    closed = [route for route in routes() if rule_of(route) != OPEN and not route.startswith("admin/log")]
    # The tables' pages share one wrapper, so one table stands for the rest.
    others = ("admin/inventory/", "admin/monitoring/", "admin/assessment/", "admin/planning/")
    closed = [route for route in closed if "/wall/" in route or not route.startswith(others)]
    assert {"ogc/collections", "admin/core/token/add/", "admin/password_change/"} <= set(closed)

    early = Client()
    for number, route in enumerate(closed):
        opened.create()
        early.cookies["sessionid"] = opened.session_key
        address = addresses(route, 1)[0]
        for client in (early, halfway[number % 2]):
            answer = client.get(address)
            to_sign_in = answer.headers.get("Location", "").startswith("/admin/login/")
            assert to_sign_in or answer.status_code in (401, 405), address

    new = {"old_password": PASSWORD, "new_password1": "x9!long-one", "new_password2": "x9!long-one"}
    assert halfway[1].post("/admin/password_change/", new).url.startswith("/admin/login/")
    basic = Client().get("/api/v1/walls/", HTTP_AUTHORIZATION=basic_header(enrolled))
    assert basic.status_code == 401
    assert is_in(build.Api(unenrolled).client)
    # The copies were good ones.
    SignInSettings.objects.update(require_second_factor=False)
    opened.create()
    early.cookies["sessionid"] = opened.session_key
    assert is_in(early)


def basic_header(user):
    return "Basic " + base64.b64encode(f"{user.username}:{PASSWORD}".encode()).decode()


def test_to_require_it_ends_open_sessions_and_has_each_user_set_one_up():
    boss, user = local_user("admin"), local_user()
    admin, _, _ = with_factor(boss)
    client = give_password(user)
    form = admin.get("/admin/signin/signinsettings/", follow=True)
    typed = {"require_second_factor": "on", "token_lapse_days": 30} | hidden_inputs(form)
    assert admin.post(form.request["PATH_INFO"], typed).status_code == 302

    assert is_in(admin)
    assert "A second factor is now required" in client.get("/admin/", follow=True).text
    assert give_password(user, client).last.url == "/admin/login/set-up/"
    key = client.get("/admin/login/set-up/").context["app"].key
    assert client.post("/admin/login/set-up/", {"code": code_from(key, 5)}).context["form"].errors
    assert not is_in(client)
    assert finish_set_up(client)[0] == key and is_in(client)
    on_own_page(client, "remove")
    assert give_password(user).last.url == "/admin/login/code/"


def hidden_inputs(page):
    form = page.context["adminform"].form
    return {field.name: field.value() for field in form.hidden_fields()}


def test_a_password_alone_cannot_replace_it():
    require_factor()
    user = local_user()
    waiting = give_password(user)
    key = waiting.get("/admin/login/set-up/").context["app"].key
    finish_set_up(give_password(user))
    for client in (waiting, give_password(user)):
        assert client.post("/admin/login/set-up/", {"code": code_from(key)}).url == "/admin/login/code/"
        assert not is_in(client)


def test_wrong_codes_lock_the_account_although_the_password_is_right(staff):
    user = local_user()
    _, _, recovery = with_factor(user)
    waiting, near_miss = give_password(user), f"{recovery[0]}0"
    assert [give_code(give_password(user), near_miss).status_code for _ in range(5)] == [200] * 4 + [429]
    assert recovery[0] not in AccessAttempt.objects.get().post_data
    assert give_code(waiting, recovery[0]).status_code == 429 and not is_in(waiting)
    assert give_password(user).last.status_code == 429
    staff.post("/admin/core/user/", {"action": "unlock", "_selected_action": user.pk})
    assert give_code(waiting, recovery[0]).status_code == 302


def test_a_halfway_sign_in_ends_with_time_a_new_password_or_a_switch_off(monkeypatch):
    user = local_user()
    _, _, recovery = with_factor(user)
    with monkeypatch.context() as patched:
        patched.setattr(sessions, "HALFWAY_S", -1)
        late = give_password(user)
    assert give_code(late, recovery[0]).url == "/admin/login/"

    client = give_password(user)
    user.set_password(PASSWORD)
    user.save()
    assert give_code(client, recovery[0]).url == "/admin/login/"

    client = give_password(user)
    user.is_active = False
    user.save()
    assert give_code(client, recovery[0]).url == "/admin/login/"


def test_its_owner_changes_it_only_with_their_password():
    user = local_user()
    client, old_key, old_codes = with_factor(user)
    for action in ("set-up", "recovery", "remove"):
        assert "That is not your password" in on_own_page(client, action, "wrong").text
    assert AccessAttempt.objects.get().failures_since_start == 3
    assert client.get("/admin/login/set-up/").url == "/admin/login/"

    codes = on_own_page(client, "recovery").context["codes"]
    on_old_phone = give_password(user)
    assert give_code(on_old_phone, old_codes[0]).status_code == 200
    assert give_code(on_old_phone, codes[0]).status_code == 302

    on_own_page(client, "set-up")
    finish_set_up(client)
    assert is_in(client) and not is_in(on_old_phone)
    assert give_code(give_password(user), code_from(old_key)).status_code == 200

    new = {"old_password": PASSWORD, "new_password1": "x9!long-one", "new_password2": "x9!long-one"}
    client.post("/admin/password_change/", new)
    assert give_password(user, password="x9!long-one").last.url == "/admin/login/code/"
    on_own_page(client, "remove", "x9!long-one")
    assert is_in(client) and is_in(give_password(user, password="x9!long-one"))


@pytest.mark.parametrize("by", ["admin", "command"])
def test_a_reset_signs_the_lost_phone_out_and_is_in_the_users_history(staff, by):
    user = local_user()
    phone, _, _ = with_factor(user)
    assert "Password and code" in staff.get("/admin/core/user/").text
    action = {"action": "reset_factor", "_selected_action": user.pk}
    assert build.signed_in(build.user("admin", ["P1"])).post("/admin/core/user/", action).status_code == 403
    if by == "admin":
        staff.post("/admin/core/user/", action)
    else:
        call_command("reset2fa", user.username)
    assert not is_in(phone) and is_in(give_password(user))
    assert "reset" in LogEntry.objects.filter(object_id=user.pk).latest("pk").change_message.lower()
    for name, refusal in ((user.username, "has no second factor"), ("nobody", "There is no user nobody")):
        with pytest.raises(CommandError, match=refusal):
            call_command("reset2fa", name)
