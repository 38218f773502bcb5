"""Shares the service among those who ask it for costly work, so that none of them can stop it.

    @costly()
    def budget_page(request): ...

The server cannot tell that a caller has hung up. So all work is bounded, whether anyone waits for it or not.
Each of the server's processes has lanes of its own.
"""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from http import HTTPStatus

from apps.core.audit.history import actor
from apps.core.time_limit import time_limit

LONGEST_WAIT_S = 20

_has_turn: ContextVar[bool] = ContextVar("has_turn", default=False)


class Busy(Exception):
    def __init__(self, text: str, status: HTTPStatus, retry_after_s: float = 5) -> None:
        self.status = status
        self.retry_after_s = math.ceil(retry_after_s)
        super().__init__(f"{text} Try again in {self.retry_after_s} seconds.")


@dataclass(eq=False)
class _Ticket:
    user_id: int


@dataclass(eq=False)
class Lane:
    """Runs a few requests at once, one to a user. Whoever has asked least of it lately goes next."""

    time_limit_s: float
    burst_s: float  # a user who has worked this much longer than they have rested must rest
    most_held: int  # running or waiting; each holds one of the server's threads
    most_held_by_one: int
    most_running: int = 2

    _changed: threading.Condition = field(default_factory=threading.Condition)
    _waiting: list[_Ticket] = field(default_factory=list)
    _running: set[int] = field(default_factory=set)
    _rested_at_s: dict[int, float] = field(default_factory=lambda: defaultdict(lambda: -math.inf))

    @contextmanager
    def turn(self, user_id: int) -> Iterator[None]:
        with self._changed:
            self._check_room(user_id)
            self._wait(_Ticket(user_id))
            self._running.add(user_id)
        started_s = time.monotonic()
        try:
            yield
        finally:
            with self._changed:
                worked_s = time.monotonic() - started_s
                # The work itself, and then as long again.
                self._rested_at_s[user_id] = max(self._rested_at_s[user_id], started_s) + 2 * worked_s
                self._running.remove(user_id)
                self._changed.notify_all()

    def _check_room(self, user_id: int) -> None:
        holders = self._holders()
        # The last places are for those who have none, so that one user's crowd shuts nobody out.
        places = self.most_held_by_one if user_id in holders else self.most_held
        if len(holders) >= places or self._rest_s(user_id) > LONGEST_WAIT_S:
            raise self._refusal(user_id)

    def _wait(self, ticket: _Ticket) -> None:
        give_up_s = time.monotonic() + LONGEST_WAIT_S
        self._waiting.append(ticket)
        while self._next() is not ticket and time.monotonic() < give_up_s:
            self._changed.wait(0.25)  # nothing announces the end of a rest
        is_next = self._next() is ticket
        self._waiting.remove(ticket)
        self._changed.notify_all()
        if not is_next:
            raise self._refusal(ticket.user_id)

    def _next(self) -> _Ticket | None:
        if len(self._running) >= self.most_running:
            return None
        ready = [
            ticket
            for ticket in self._waiting
            if ticket.user_id not in self._running and self._rest_s(ticket.user_id) <= 0
        ]
        return min(ready, key=lambda ticket: self._rested_at_s[ticket.user_id], default=None)

    def _holders(self) -> list[int]:
        return [*self._running, *(ticket.user_id for ticket in self._waiting)]

    def _rest_s(self, user_id: int) -> float:
        """How long the user has still to rest."""
        return self._rested_at_s[user_id] - self.burst_s - time.monotonic()

    def _refusal(self, user_id: int) -> Busy:
        if (rest_s := self._rest_s(user_id)) > 0:
            return Busy(
                "You have had your share of the service for now.", HTTPStatus.TOO_MANY_REQUESTS, rest_s
            )
        if user_id in self._holders():
            return Busy("Your earlier requests are still being worked on.", HTTPStatus.TOO_MANY_REQUESTS)
        return Busy("The service is busy with other people's work.", HTTPStatus.SERVICE_UNAVAILABLE)


# A wall's page asks for all its plots at once.
CALCULATIONS = Lane(time_limit_s=30, burst_s=60, most_held=24, most_held_by_one=18)
# For work on a whole inventory or file. It can take minutes, and no plot should wait for it.
BULK = Lane(time_limit_s=600, burst_s=1200, most_held=8, most_held_by_one=5)


@contextmanager
def costly(lane: Lane = CALCULATIONS) -> Iterator[None]:
    """Decorates a view, or any function that a view calls; or use it in a `with`. Begin no transaction first.

    Raises `Busy` or `OutOfTime`, which become the answer. A command has no user, and so no limit.
    """
    user, _ = actor()
    if user is None or _has_turn.get():
        yield
        return
    with lane.turn(user.pk), time_limit(lane.time_limit_s):
        token = _has_turn.set(True)
        try:
            yield
        finally:
            _has_turn.reset(token)
