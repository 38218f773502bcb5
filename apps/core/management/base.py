import getpass

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from apps.core.audit.history import acting
from apps.core.storage import database
from apps.core.storage.waiting import BUSY, PERSON_WAITS_S, is_busy, waiting_at_most


class DatabaseCommand(BaseCommand):
    """Readies the database, signs the history, and turns a refusal into a message with no traceback."""

    requires_system_checks = []
    needs_installation = False  # true of a command that could only fail on a new one, so it makes none

    def prepare(self) -> None:
        if self.needs_installation:
            database.require_installed()
        database.prepare()

    def execute(self, *args: object, **options: object) -> str | None:
        try:
            self.prepare()
            with acting(f"command line ({_login()})"), waiting_at_most(PERSON_WAITS_S):
                return super().execute(*args, **options)
        except ValidationError as error:
            if hasattr(error, "error_dict"):
                by_field = [f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items()]
                raise CommandError(" ".join(by_field)) from None
            raise CommandError(" ".join(error.messages)) from None
        except DatabaseError as error:
            if is_busy(error):
                raise CommandError(f"{BUSY} Try again in a moment.") from None
            raise CommandError(f"The database refused: {error}") from None


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unnamed user"
