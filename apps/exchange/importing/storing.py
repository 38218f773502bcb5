"""Previews files, or imports them: all of their rows or none. Both make the same draft, with no lock held."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from django.db import connection, transaction

from apps.core.models import User
from apps.core.schema.records import TABLES
from apps.core.storage import attachments
from apps.core.storage.draft import Draft, Outdated
from apps.exchange.importing import loading
from apps.exchange.importing.options import Options
from apps.exchange.importing.read.sheet import File
from apps.exchange.importing.steps import Step, choose_steps
from apps.exchange.importing.summary import ImportSummary
from apps.exchange.limits import Stop
from apps.exchange.models import Scan

UNLOCKED_TRIES = 2

# Takes the summary of a draft that has no errors, and the function that stores the draft. It calls that in a
# transaction with its own record of the import, or not at all.
Commit = Callable[[ImportSummary, Callable[[], None]], None]


@dataclass
class Task:
    files: list[File]
    options: Options
    user: User | None  # a command has none
    progress: loading.Progress
    add_elements: bool  # lets readings create the points and elements that they name
    notes: list[str] = field(default_factory=list)  # what was noticed in finding the files


def preview(task: Task) -> ImportSummary:
    with Draft(is_preview=True) as draft:
        summary, _ = _fill(draft, task)
    return summary


def carry_out(task: Task, commit: Commit) -> ImportSummary:
    """If other people's writes keep outdating its draft, it makes a last one while they wait."""
    for _ in range(UNLOCKED_TRIES):
        with suppress(Outdated):
            return _try(task, commit)
    try:
        with _other_writers_waiting():
            return _try(task, commit)
    except Outdated:
        raise Stop("Someone else changed the same records just now. Try again.") from None


def _try(task: Task, commit: Commit) -> ImportSummary:
    with Draft() as draft:
        summary, scans = _fill(draft, task)
        if summary.error_count:
            return summary
        digests = [_keep_file(scan.step) for scan in scans]

        def store() -> None:
            draft.store()
            for (step, points, result_id), digest in zip(scans, digests, strict=True):
                values = {**points, "name": step.name[-200:], "digest": digest}
                Scan.objects.update_or_create(result_id=result_id, defaults=values)

        commit(summary, store)
    return summary


@contextmanager
def _seldom_collecting_garbage() -> Iterator[None]:
    """Each full collection walks every cell of the file, and that came to a fifth of an import's time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_seldom_collecting_garbage()
def _fill(draft: Draft, task: Task) -> tuple[ImportSummary, list[loading.ScanOfReading]]:
    summary = ImportSummary()
    summary.notes.extend(task.notes)
    steps = []
    try:
        steps = choose_steps(task.files, task.options, summary)
    except Stop as stop:
        summary.add_error(str(stop))
    except OSError as error:
        summary.add_error(f"A file cannot be read: {error.strerror}.")
    if summary.error_count:
        return summary, []
    return summary, loading.load(steps, task.user, summary, draft, task.progress, task.add_elements)


@contextmanager
def _other_writers_waiting() -> Iterator[None]:
    with transaction.atomic():  # on SQLite, that is enough
        if connection.vendor == "postgresql":
            tables = [connection.ops.quote_name(model._meta.db_table) for model in TABLES.values()]
            with connection.cursor() as cursor:
                cursor.execute(f"LOCK TABLE {', '.join(tables)} IN EXCLUSIVE MODE")
        yield


def _keep_file(step: Step) -> str:
    """All who see the reading may fetch its file, so only a file that holds nothing else is kept."""
    sheet = step.layout.sheet
    data = sheet.file.path.read_bytes()
    is_zipped = data.startswith(b"PK")
    if sheet.delimiter and not is_zipped:
        return attachments.keep([data])
    return ""
