"""Housekeeping. It is here because it reaches into several apps."""

from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.utils import timezone

from apps.core.jobs import job
from apps.core.storage import attachments, database, statistics, unnamed_files
from apps.exchange.models import Import

KEPT_FOR = timedelta(days=30)


@job(every_s=3600, time_limit_s=600)
def clear_old() -> None:
    before = timezone.now() - KEPT_FOR
    SessionStore.clear_expired()
    database.clear_copies(before)
    with database.one_at_a_time(database.Lock.CLEARING, wait=False) as held:
        if not held:  # a backup is copying the files
            return
        never_stored = Import.objects.exclude(state__in=[*Import.OWED, Import.State.DONE])
        released = []
        with transaction.atomic():
            for run in never_stored.filter(created_at__lt=before).select_for_update().only("files"):
                released += attachments.digests_in(run.files)
                run.delete()
        unnamed_files.clear(before, released)


@job(every_s=10, time_limit_s=600)
def refresh_statistics() -> None:
    statistics.refresh()
