"""Who is making a change, and by which way in."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from django.db import connection
from django.db.models import PROTECT, Model
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from simple_history.models import HistoricalRecords

from apps.core.access import Visitor
from apps.core.audit.whereabouts import history_of
from apps.core.models import User
from apps.core.schema.fields import ModelField

FindUser = Callable[[], Visitor | None]

_actor: ContextVar[tuple[FindUser, str]] = ContextVar("actor", default=(lambda: None, "script"))


@contextmanager
def acting(via: str, user: Visitor | FindUser | None = None) -> Iterator[None]:
    """Credit the changes made inside to a user (or a function that gives one) and a way in."""
    find_user = user if callable(user) else lambda: user
    token = _actor.set((find_user, via[:100]))
    try:
        yield
    finally:
        _actor.reset(token)


def actor() -> tuple[User | None, str]:
    """Who is acting, if they have signed in, and by which way in."""
    find_user, via = _actor.get()
    user = find_user()
    if isinstance(user, User):
        return user, via
    return None, via


def actor_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        via = "API" if request.path_info.startswith("/api/") else "admin"
        # The user is looked up late, because a token is only read inside the view.
        with acting(via, lambda: request.user):
            return get_response(request)

    return middleware


class History(HistoricalRecords):  # type: ignore[misc]
    def get_history_user(self, instance: Model) -> User | None:
        return actor()[0]

    def get_change_reason_for_object(self, instance: Model, history_type: str, using: str | None) -> str:
        return actor()[1]

    def get_extra_fields(self, model: type[Model], fields: Mapping[str, ModelField]) -> dict[str, object]:
        extra = super().get_extra_fields(model, fields)
        extra["history_user"].remote_field.on_delete = PROTECT  # a user whom it names cannot be deleted
        return dict(extra)


def add_history(model: type[Model], pks: list[int], kind: Literal["+", "~"]) -> None:
    """Record rows as created (+) or changed (~). The database copies them, which is quicker than the ORM."""
    user, via = actor()
    quote = connection.ops.quote_name
    history_table = quote(history_of(model).model._meta.db_table)
    listed = ", ".join(quote(str(field.column)) for field in model._meta.concrete_fields)
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {history_table} "
            f"({listed}, history_date, history_change_reason, history_type, history_user_id) "
            f"SELECT {listed}, %s, %s, %s, %s FROM {quote(model._meta.db_table)} "
            f"WHERE id IN ({', '.join(map(str, pks))}) ORDER BY id",
            [now, via, kind, user.pk if user else None],
        )
