from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.core.storage import attachments
from apps.exchange.models import Import, Scan
from config.tasks import clear_old
from tests import build


@pytest.fixture
def clear_after(db, settings, tmp_path, monkeypatch):
    """Runs the job that many days from now, and returns the attachments that are left."""
    settings.DATA_DIR, settings.MEDIA_ROOT = tmp_path, tmp_path / "attachments"
    now = timezone.now()

    def clear(days):
        with monkeypatch.context() as later:
            later.setattr(timezone, "now", lambda: now + timedelta(days=days))
            clear_old.run_now()
        return {file.name for file in attachments.stored()}

    return clear


def upload(api, rows, **fields):
    file = SimpleUploadedFile("walls.csv", f"project,wall,height_m\n{rows}\n".encode())
    run = Import.objects.get(pk=api.client.post("/api/v1/imports/", {"file": file, **fields}).json()["id"])
    return run.state, run.files[0][1]


def test_what_nothing_needs_goes_after_30_days_and_what_a_record_names_never(
    clear_after, api, wall, tmp_path
):
    build.photo(wall).delete()  # its history names the files
    result = build.reading(wall, method="sonic_echo", rate_um_yr=None, echo_time_ms=2)
    result.echo_digest = attachments.keep([b"an echo"])
    result.save()
    Scan.objects.create(result=result, digest=attachments.keep([b"a scan"]), potentials_v=[], currents_a=[])
    assert upload(api, "P1,W2,3")[0] == "previewed"  # the same file as the next
    assert upload(api, "P1,W2,3", confirm="yes")[0] == "done"
    named = {file.name for file in attachments.stored()}
    unstored = dict([upload(api, "P1,W3,tall"), upload(api, "P1,W4,4")])
    assert set(unstored) == {"failed", "previewed"}
    stray = attachments.keep([b"the photo of a form that was refused"])
    build.signed_in(api.user)
    leftovers = [tmp_path / "assetdb.before-20260101T000000.sqlite3", tmp_path / "attachments/.draft-killed"]
    leftovers[0].touch()
    leftovers[1].mkdir()

    everything = {*named, *unstored.values(), stray}
    assert (clear_after(1), Session.objects.count()) == (everything, 1)
    assert (clear_after(29), Session.objects.count(), Import.objects.count()) == (everything, 0, 4)
    assert all(path.exists() for path in leftovers)
    assert (clear_after(32), Import.objects.get().state) == (named, "done")
    assert not any(path.exists() for path in leftovers)
    assert (clear_after(10_000), len(named)) == (named, 5)


def test_a_file_must_be_found_unnamed_twice_with_nothing_naming_it_between(clear_after, wall):
    build.photo(wall)
    digest = attachments.keep([b"a scan"])
    assert digest in clear_after(100)
    scan = Scan.objects.create(result=build.reading(wall), digest=digest, potentials_v=[], currents_a=[])
    assert digest in clear_after(200)
    scan.delete()
    assert digest in clear_after(300)
    assert digest not in clear_after(400)


def test_a_service_on_the_wrong_empty_database_clears_no_file(clear_after):
    digest = attachments.keep([b"another database's photo"])
    assert clear_after(100) == clear_after(200) == {digest}


def test_every_digest_column_is_known_to_name_an_attachment_or_not_to():
    unknown = {
        f"{model._meta.db_table}.{field.name}"
        for model in apps.get_models()
        for field in model._meta.concrete_fields
        if "digest" in field.name and field.get_internal_type() in ("CharField", "TextField", "JSONField")
        if field.name not in attachments.naming_columns(model)
    }
    assert unknown == {"core_token.digest", "assessment_assessment.inputs_digest"}
