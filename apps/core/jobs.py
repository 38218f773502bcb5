"""Background work, on Celery where there is a broker and in threads of `assetdb serve` where there is none.

A job takes no arguments: it finds what is owed in the database. So it can run twice, or late, and a
lost message costs only time.
"""

import logging
import math
import os
import threading
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from typing import TYPE_CHECKING

from celery import shared_task
from django.conf import settings
from django.db import DatabaseError, close_old_connections, transaction
from django.utils import timezone

from apps.core.storage.database import Lock, one_at_a_time
from apps.core.time_limit import after, time_limit

if TYPE_CHECKING:
    from django.db.models import Manager

    from apps.core.models import JobRun

log = logging.getLogger(__name__)

NOTE_EVERY_S = 20  # a job that runs more often than this records only some of its runs
GRACE_S = 60  # a job that has not stopped this long after its time limit has its process ended


@dataclass
class Job:
    name: str
    run: Callable[[], object]
    every_s: float
    time_limit_s: float
    parallel: bool
    wanted: threading.Event = field(default_factory=threading.Event)
    _sender: threading.Thread | None = None
    _recorded_s: dict[bool, float] = field(default_factory=dict)  # by whether it succeeded

    def __post_init__(self) -> None:
        def task() -> None:
            self.run_now()

        self.task = shared_task(name=self.name, ignore_result=True, time_limit=self.time_limit_s + GRACE_S)(
            task
        )

    def run_now(self) -> None:
        if self.parallel:
            self._run_and_record()
            return
        # However many messages ask for it, it takes one of a worker's processes and leaves the others free.
        with one_at_a_time(Lock.JOB, zlib.crc32(self.name.encode()) // 2, wait=False) as held:
            if held:
                self._run_and_record()

    def _run_and_record(self) -> None:
        succeeded = False
        try:
            with time_limit(self.time_limit_s):
                succeeded = self.run() is not False
        finally:
            with suppress(DatabaseError):  # it may be busy, and the next run will record itself
                self._record_run(succeeded)

    def succeeded_within(self, period: timedelta) -> bool:
        return _runs().filter(name=self.name, succeeded_at__gt=timezone.now() - period).exists()

    def _record_run(self, succeeded: bool) -> None:
        if time.monotonic() - self._recorded_s.get(succeeded, -math.inf) <= NOTE_EVERY_S:
            return
        times = {"ran_at": timezone.now()}
        if succeeded:
            times["succeeded_at"] = timezone.now()
        _runs().update_or_create(name=self.name, defaults=times)
        self._recorded_s[succeeded] = time.monotonic()

    def soon(self) -> None:
        """Run once the current transaction commits. Never waits on the broker."""
        transaction.on_commit(self._wake)

    def _wake(self) -> None:
        self.wanted.set()
        if settings.REDIS_URL and not (self._sender and self._sender.is_alive()):
            self._sender = threading.Thread(target=self._forever, args=(self._send, None), daemon=True)
            self._sender.start()

    def _send(self) -> None:
        try:
            self.task.apply_async(retry=False, expires=10 * 60)
        except Exception as error:
            log.warning("Could not queue %s, so it waits for its next turn: %s", self.name, error)

    def _run_here(self) -> None:
        try:
            with after(self.time_limit_s + GRACE_S, self._end_process):
                self.run_now()
        except Exception:
            log.exception("The job %s failed and will be tried again", self.name)
        finally:
            close_old_connections()

    def _end_process(self) -> None:
        """As Celery would. `assetdb serve` then starts another."""
        log.critical("The job %s did not stop at its time limit, so its process ends", self.name)
        os._exit(1)

    def _forever(self, step: Callable[[], None], pause_s: float | None) -> None:
        while True:
            self.wanted.wait(pause_s)
            self.wanted.clear()
            step()


def _runs() -> "Manager[JobRun]":
    from apps.core.models import JobRun  # late: servers import this module before Django is set up

    return JobRun.objects


JOBS: dict[str, Job] = {}


def job(
    *, every_s: float, time_limit_s: float = 3600, parallel: bool = False
) -> Callable[[Callable[[], object]], Job]:
    """Declare a job, in an app's `tasks` module. Unless it is `parallel`, one process at a time runs it.

    It may return `False`, to say that it has left work undone and so has not succeeded.
    """

    def register(run: Callable[[], object]) -> Job:
        JOBS[run.__name__] = Job(f"assetdb.{run.__name__}", run, every_s, time_limit_s, parallel)
        return JOBS[run.__name__]

    return register


def run_in_threads() -> None:
    for each in JOBS.values():
        each.wanted.set()
        threading.Thread(target=each._forever, args=(each._run_here, each.every_s), daemon=True).start()
