"""Tells a request in good time that someone else holds the lock it needs, and hands back what it sent."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from apps.core.storage.waiting import BUSY, PERSON_WAITS_S, is_busy, waiting_at_most

ADVICE = f"{BUSY} Nothing was saved. Try again in a moment."
ADVICE_AFTER_COMMIT = f"{BUSY} What you sent may have been saved. Look for it before you send it again."
RETRY_AFTER_S = 5
_WRITES = ("INSERT", "UPDATE", "DELETE")

# A waiting writer takes up one of the server's threads. So once one has waited in vain, only these many wait
# the full time, and the other threads stay free for those who read.
PATIENT_WRITERS = 3
_FURTHER_WRITERS_WAIT_S = 0.02
# SQLite tries for its lock ever more seldom, so that newcomers would overtake whoever has waited longest.
_SQLITE_STARTS_AGAIN_S = 0.05


class BusyMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self._places = threading.Semaphore(PATIENT_WRITERS)
        self._stalled_until_s = -math.inf

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with self._turn(request) as wait_s, _Watch(wait_s) as watch, connection.execute_wrapper(watch):
            vars(request)["lock_watch"] = watch
            response = self.get_response(request)
        if not watch.met_lock:
            return response
        self._stalled_until_s = time.monotonic() + PERSON_WAITS_S
        # REST framework and the session's middleware turn the error into answers of their own.
        if response.status_code == 400 or response.status_code >= 500:
            return _refusal(request, watch.has_stored)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_busy(error):
            return _refusal(request, vars(request)["lock_watch"].has_stored)
        return None

    @contextmanager
    def _turn(self, request: HttpRequest) -> Iterator[float]:
        """Yields the seconds that the request may wait for a lock."""
        if request.method in ("GET", "HEAD", "OPTIONS"):
            yield PERSON_WAITS_S
        elif self._places.acquire(blocking=False):
            try:
                yield PERSON_WAITS_S
            finally:
                self._places.release()
        elif time.monotonic() < self._stalled_until_s:
            yield _FURTHER_WRITERS_WAIT_S
        else:
            yield PERSON_WAITS_S


class _Watch(ExitStack):
    """Wraps each query of a request, to limit its wait and to learn how far the request got."""

    def __init__(self, wait_s: float) -> None:
        super().__init__()
        self.met_lock = False
        self.has_stored = False
        self._wait_s = wait_s
        self._tries_again = connection.vendor == "sqlite"  # there, a query that meets a lock has done nothing
        self._is_limited = False

    def __call__(self, execute: Callable[..., object], sql: str, *rest: object) -> object:
        self._limit_the_wait()
        give_up_s = time.monotonic() + self._wait_s
        while True:
            try:
                result = execute(sql, *rest)
            except OperationalError as error:
                if not is_busy(error):
                    raise
                if not self._tries_again or time.monotonic() >= give_up_s:
                    self.met_lock = True
                    raise
            else:
                if sql.startswith(_WRITES):
                    connection.on_commit(self._note_commit)
                return result

    def _limit_the_wait(self) -> None:
        """Not before the first query, as a request may need no database."""
        if not self._is_limited:
            self._is_limited = True
            one_try_s = min(self._wait_s, _SQLITE_STARTS_AGAIN_S) if self._tries_again else self._wait_s
            self.enter_context(waiting_at_most(one_try_s))

    def _note_commit(self) -> None:
        self.has_stored = True


def _refusal(request: HttpRequest, has_stored: bool) -> HttpResponse:
    """A lock can come after a commit, as when the session is saved. To send again could then store twice."""
    advice = ADVICE_AFTER_COMMIT if has_stored else ADVICE
    response: HttpResponse
    if request.path_info.startswith("/api/"):
        response = JsonResponse({"detail": advice}, status=503)
    else:
        context = {"advice": advice, "has_stored": has_stored, **_sent(request)}
        response = render(request, "core/busy.html", context, status=503)
    response["Retry-After"] = str(RETRY_AFTER_S)
    response["Cache-Control"] = "no-store"
    return response


def _sent(request: HttpRequest) -> dict[str, object]:
    """What a form needs to send the same again. No page can refill a file, and none should a password."""
    if request.method != "POST" or not getattr(request, "csrf_processing_done", False):
        return {}
    kept: list[tuple[str, str]] = []
    passwords = []
    for name, values in request.POST.lists():
        if name.rstrip("12") in ("password", "old_password", "new_password"):
            passwords.append((name, name.rstrip("12").replace("_", " ")))
        elif name != "csrfmiddlewaretoken":
            kept += [(name, value) for value in values]
    return {"can_resend": True, "kept": kept, "passwords": passwords, "files": list(request.FILES)}
