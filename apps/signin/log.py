from django.contrib.admin.models import CHANGE, LogEntry

from apps.core.models import User


def log_change(user: User, text: str, by: User | None = None) -> None:
    """Adds a line to the user's history. One that no other user made stands under their own name."""
    LogEntry.objects.log_actions((by or user).pk, [user], CHANGE, text)
