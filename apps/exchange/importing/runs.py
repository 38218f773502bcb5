"""An import's life: uploaded, previewed, confirmed, done.

The state in its row tells a worker what is still to do. Its records and the state `done` commit
together, so a worker that dies has stored nothing, and the next one starts again.
"""

import logging
import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from functools import partial
from http import HTTPStatus
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone

from apps.core import access
from apps.core.audit.history import acting
from apps.core.child_process import run_apart
from apps.core.jobs import job
from apps.core.models import User
from apps.core.storage import attachments, database
from apps.core.storage.waiting import JOB_WAITS_S, is_busy, unless_busy, waiting_at_most
from apps.exchange import limits
from apps.exchange.importing import storing
from apps.exchange.importing.options import Options
from apps.exchange.importing.read.sheet import File
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.importing.texts import storable
from apps.exchange.limits import Stop
from apps.exchange.models import Import
from apps.exchange.scope import visible_to
from apps.inventory.models import Project

log = logging.getLogger(__name__)
State = Import.State

MOST_ATTEMPTS = 3
AT_ONCE_BYTES = 200_000  # smaller files run in the request
CHANGED = "The records changed after your preview, so nothing was stored. This is the preview as it is now."
_FORM_BYTES = 20_000  # what a form adds to its file


class TooMany(Stop):
    pass


def refusal_status(stop: Stop) -> int:
    """The HTTP status for an upload that `check_upload` refused."""
    if isinstance(stop, TooMany):
        return HTTPStatus.TOO_MANY_REQUESTS
    return HTTPStatus.REQUEST_ENTITY_TOO_LARGE


def check_upload(user: User, headers: Mapping[str, object]) -> None:
    """Call it before reading the request's body. Django reads no more of that than its declared length."""
    length = str(headers.get("CONTENT_LENGTH") or 0)
    if length.isdecimal():
        limits.check_size("The upload", int(length[:20]) - _FORM_BYTES)
    recent = Import.objects.filter(user=user, created_at__gt=timezone.now() - timedelta(hours=1))
    if recent.count() >= limits.UPLOADS_AN_HOUR:
        raise TooMany(f"You have reached the limit of {limits.UPLOADS_AN_HOUR} uploads an hour. Try later.")


def upload(user: User, uploads: "Sequence[UploadedFile[bytes]]", options: Options) -> Import:
    files = [[storable(each.name or "")[-200:], attachments.keep(each.chunks())] for each in uploads]
    name = files[0][0]
    if len(files) > 1:
        name = f"{name[:150]} and {len(files) - 1} more"
    return Import.objects.create(user=user, name=name, files=files, options=options.stored())


def files_of(run: Import) -> list[File]:
    return [File(name, attachments.path_of(digest)) for name, digest in run.files]


def revise(run: Import, options: Options, state: str = State.UPLOADED) -> None:
    """Store other options, which ends any preview."""
    idle = Import.objects.filter(pk=run.pk).exclude(state__in=[*Import.OWED, State.DONE])
    if not idle.update(
        options=options.stored(), state=state, attempts=0, fingerprint="", message="", report={}
    ):
        raise Stop("This import is running or done, so it cannot be changed.")


def start(run: Import, options: Options, state: str = State.PREVIEWING) -> None:
    """Preview with these options, or import with no preview."""
    revise(run, options, state)
    _wake(run)


def confirm(run: Import, fingerprint: str) -> None:
    """`fingerprint` is that of the preview which the user saw. To confirm again does nothing."""
    seen = Import.objects.filter(pk=run.pk, fingerprint=storable(fingerprint)).exclude(fingerprint="")
    if seen.filter(state=State.PREVIEWED).update(state=State.IMPORTING, attempts=0, message=""):
        _wake(run)
    elif not seen.filter(state__in=[State.IMPORTING, State.DONE]).exists():
        raise Stop("That is not this import's latest preview, or it has errors. Look at the preview again.")


def is_small(files: list[File]) -> bool:
    return sum(file.path.stat().st_size for file in files if file.path.exists()) <= AT_ONCE_BYTES


def _wake(run: Import) -> None:
    if is_small(files_of(run)):
        with unless_busy():
            work(run.pk)
    run.refresh_from_db()
    if run.state in Import.OWED:
        run_imports.soon()


@job(every_s=10)
def run_imports() -> None:
    for pk in Import.objects.filter(state__in=Import.OWED).order_by("pk").values_list("pk", flat=True):
        run_apart(work_patiently, pk)


def work_patiently(pk: int) -> None:
    with waiting_at_most(JOB_WAITS_S):
        work(pk)


def work(pk: int) -> None:
    owed = Import.objects.filter(pk=pk, state__in=Import.OWED)
    with _claimed(pk) as ours:
        if not ours or not owed.update(attempts=F("attempts") + 1):
            return
        run = owed.select_related("user").get()
        try:
            if run.attempts > MOST_ATTEMPTS:
                raise Stop(
                    f"It was cut off {MOST_ATTEMPTS} times, perhaps for lack of memory. Split the file."
                )
            if not (run.user and access.may(run.user, "add", Import)):
                raise Stop("Its user may no longer import.")
            _run(run)
        except Stop as stop:
            owed.update(state=State.FAILED, message=f"{stop} Nothing was stored.")
        except OperationalError as error:
            if is_busy(error):
                raise
            log.exception("%s was cut off, and will be tried again", run)
        except Exception:
            log.exception("%s failed", run)
            owed.update(
                state=State.FAILED, message="It met a fault, which is in the log. Nothing was stored."
            )
        finally:
            _progress_file(pk).unlink(missing_ok=True)


def _run(run: Import) -> None:
    task = storing.Task(
        files_of(run),
        Options.parse(run.options),
        run.user,
        partial(_set_progress, run.pk),
        # A new element may be a slip of the pen, so one is created only where the user sees it first.
        add_elements=run.state == State.PREVIEWING or bool(run.fingerprint),
    )

    def commit(summary: ImportSummary, store: Callable[[], None]) -> None:
        if run.fingerprint in ("", summary.fingerprint):
            with transaction.atomic():
                store()
                finish(run, State.DONE, summary)

    if run.state == State.PREVIEWING:
        summary = storing.preview(task)
    else:
        with acting(f"import {run.pk} ({run.name[:70]})", run.user):
            summary = storing.carry_out(task, commit)
    if run.state == State.DONE:
        return
    run.message = CHANGED if run.fingerprint else ""
    if summary.error_count:
        finish(run, State.FAILED, summary)
    else:
        finish(run, State.PREVIEWED, summary)


@transaction.atomic
def finish(run: Import, state: str, summary: ImportSummary) -> None:
    run.state = state
    run.report = summary.stored()
    run.fingerprint = "" if summary.error_count else summary.fingerprint
    run.save()
    projects = visible_to(run.user, Project).values_list("pk", "code")
    run.projects.set(pk for pk, code in projects if code in summary.projects)


def progress(run: Import) -> tuple[int, int]:
    """Rows done and rows in all. It is a file, so that a preview need not write to the database."""
    with suppress(OSError, ValueError):
        done, total = map(int, _progress_file(run.pk).read_text().split())
        return done, total
    return 0, 0


def _set_progress(pk: int, done: int, total: int) -> None:
    draft = _progress_file(pk).with_suffix(".draft")
    draft.write_text(f"{done} {total}")
    draft.replace(_progress_file(pk))


def _progress_file(pk: int) -> Path:
    folder = Path(settings.DATA_DIR, "progress")
    folder.mkdir(exist_ok=True)
    return folder / str(pk)


@contextmanager
def _claimed(pk: int) -> Iterator[bool]:
    """Whether this worker is the only one on the import. Either lock dies with its holder."""
    if connection.vendor == "postgresql":
        with database.advisory_lock(database.Lock.IMPORTING, pk) as held:
            yield held
        return
    # An empty SQLite file serves as a lock on any system. Imports share 100, so that files do not pile up.
    with closing(sqlite3.connect(_progress_file(pk % 100).with_suffix(".lock"), timeout=0)) as lock:
        try:
            held = bool(lock.execute("BEGIN EXCLUSIVE"))
        except sqlite3.OperationalError:
            held = False
        yield held
