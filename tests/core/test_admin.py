import re

import pytest
from django.contrib import admin
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.core.models import Token, User
from apps.core.schema.records import TABLES
from apps.inventory.models import Wall
from apps.monitoring.models import NdtResult
from tests import build

MARKUP = "<script>alert(1)</script>"


def url(model, view, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def full_wall(code, **fields):
    wall = build.wall(code, **fields)
    build.reading(wall)
    build.loss(wall)
    build.fill_other_tables(wall)
    build.assessed(wall)
    return wall


def edit(client, record, **changes):
    path = url(type(record), "change", record.pk)
    return client.post(path, build.form_values(client.get(path)) | changes)


@pytest.mark.parametrize("role", ["viewer", "admin"])
def test_every_page_opens_and_shows_users_text_as_text(db, role):
    full_wall(MARKUP, name=MARKUP, extra={MARKUP: MARKUP})
    person = build.user(role, units="us")
    client = build.signed_in(person)
    for model in admin.site._registry:
        if person.has_perm(f"{model._meta.app_label}.view_{model._meta.model_name}"):
            paths = [url(model, "changelist"), url(model, "changelist") + "?q=script"]
            if first := model.objects.first():
                paths += [url(model, "change", first.pk), url(model, "history", first.pk)]
            for path in paths:
                response = client.get(path, follow=True)
                assert response.status_code == 200, path
                assert MARKUP not in response.text, path


@pytest.mark.standalone
def test_a_list_takes_as_many_queries_for_many_rows_as_for_one(staff):
    def counts():
        found = {}
        for model in admin.site._registry:
            with CaptureQueriesContext(connection) as queries:
                staff.get(url(model, "changelist"))
            found[model] = len(queries)
        return found

    full_wall("W0")
    counts()  # the first visit stores the settings
    few = counts()
    for number in range(1, 4):
        full_wall(f"W{number}", project_code=f"P{number}")
    assert counts() == few


@pytest.mark.parametrize("units", ["si", "us"])
def test_opening_a_form_and_saving_it_changes_nothing(db, units):
    wall = full_wall("W1", height_m=9.123456789, notes="two\nlines", extra={"a: b": "c\nd"}, marine=False)
    build.reading(
        wall, rate_um_yr=None, measured_resistance_ohm=60, soil_resistance_ohm=15, temperature_degc=11.1
    )
    client = build.signed_in(build.user(units=units))
    for model in TABLES.values():
        assert model.objects.exists(), model
        for record in model.objects.all():
            versions = record.history.count()
            assert edit(client, record).status_code == 302
            assert record.history.count() == versions, record


def test_a_form_shows_and_takes_the_users_units(wall):
    client = build.signed_in(build.user(units="us"))
    edit(client, wall, height_m="30", length_m="100 m")
    assert Wall.objects.values_list("height_m", "length_m").get() == (9.144, 100)
    page = client.get(url(Wall, "change", wall.pk))
    assert ("Height (ft)" in page.text, build.form_values(page)["height_m"]) == (True, "30")


def test_a_form_is_read_in_the_units_that_it_was_opened_in(wall):
    client = build.signed_in(build.user(units="us"))
    typed = build.form_values(client.get(url(Wall, "change", wall.pk))) | {"height_m": "30"}
    User.objects.update(units="si")
    client.post(url(Wall, "change", wall.pk), typed)
    assert Wall.objects.get().height_m == 9.144


@pytest.mark.parametrize(
    ("field", "typed"), [("rate_um_yr", "-2"), ("rate_um_yr", "nan"), ("measured_on", "1950-01-01")]
)
def test_a_bad_value_is_shown_at_its_field_and_nothing_is_stored(staff, wall, field, typed):
    good = {
        "element": build.element_of(wall).pk,
        "measured_on": build.years_ago(1),
        "method": "lpr",
        "rate_um_yr": 1,
    }
    response = staff.post(url(NdtResult, "add"), good | {field: typed})
    assert typed in response.context["adminform"].form.errors[field][0]
    assert not NdtResult.objects.exists()
    assert [staff.post(url(NdtResult, "add"), good).status_code for _ in range(2)] == [302, 302]


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(staff, wall):
    opened = build.form_values(staff.get(url(Wall, "change", wall.pk)))
    Wall.objects.update(route="101")
    response = staff.post(url(Wall, "change", wall.pk), opened | {"name": "Mine"})
    assert "Someone else changed this record" in response.text
    assert build.form_values(response)["name"] == "Mine"
    assert Wall.objects.values_list("name", "route").get() == ("", "101")


def test_an_inspector_can_neither_exclude_a_reading_nor_bring_one_back(wall):
    reading = build.reading(wall, excluded_reason="loose lead")
    assert (
        edit(build.signed_in(build.user("inspector")), reading, excluded_reason="", operator="x").status_code
        == 302
    )
    assert NdtResult.objects.values_list("excluded_reason", "operator").get() == ("loose lead", "x")


def test_a_deleted_reading_stays_in_the_history(staff, wall):
    staff.post(url(NdtResult, "delete", build.reading(wall, rate_um_yr=77.5).pk), {"post": "yes"})
    assert not NdtResult.objects.exists()
    assert re.search(
        r"Deleted.*Corrosion rate \(µm/yr\): 77.5", staff.get(url(NdtResult, "changes")).text, re.S
    )


def test_a_wall_with_nothing_under_it_can_be_deleted(staff):
    wall = Wall.objects.create(project=build.project(), code="typo")
    build.assessed(wall)
    staff.post(url(Wall, "delete", wall.pk), {"post": "yes"})
    assert not Wall.objects.exists()


def test_an_outsider_finds_no_trace_of_another_project(db):
    secret = full_wall("SECRET-W", project_code="SECRET-P")
    client = build.signed_in(build.user("admin", ["P2", "P3"]))
    paths = [url(model, "changelist") for model in admin.site._registry]
    paths += [url(model, "changes") for model in TABLES.values()]
    paths += [url(Wall, view, secret.pk) for view in ("change", "history", "delete")]
    paths += [f"{url(NdtResult, 'add')}?element={build.element_of(secret).pk}"]
    paths += ["/admin/autocomplete/?app_label=monitoring&model_name=ndtresult&field_name=element"]
    assert [path for path in paths if "SECRET" in client.get(path, follow=True).text] == []


def test_a_stranger_is_sent_to_sign_in(db):
    for path in ("/admin/", url(Wall, "changelist"), url(Wall, "changes"), "/api/v1/docs/"):
        assert Client().get(path).url.startswith("/admin/login/")


def test_a_token_is_shown_once_and_can_be_revoked(staff):
    page = staff.post(url(Token, "add"), {"user": build.user().pk})
    secret = re.search(r"adb_\w{48}", page.text)[0]
    token = Token.find(secret)
    assert secret not in staff.get(url(Token, "change", token.pk)).text
    staff.post(url(Token, "changelist"), {"action": "revoke", "_selected_action": token.pk})
    assert Token.find(secret) is None


def test_an_admin_adds_a_user_but_cannot_remove_the_last_admin(staff):
    typed = {
        "username": "new",
        "role": "viewer",
        "units": "us",
        "projects": build.project().pk,
        "is_active": "on",
    }
    staff.post(
        url(User, "add"),
        typed | {"usable_password": "true", "password1": "x9!long-one", "password2": "x9!long-one"},
    )
    assert Client().post("/admin/login/", {"username": "new", "password": "x9!long-one"}).status_code == 302
    only = User.objects.get(role="admin")
    assert "last active admin" in staff.post(url(User, "change", only.pk), typed | {"username": "me"}).text


def test_a_required_choice_is_not_made_for_the_user(staff):
    form = staff.get(url(NdtResult, "add")).context["adminform"].form
    assert form.fields["method"].choices[0][0] == ""
