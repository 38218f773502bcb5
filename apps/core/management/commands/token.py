from argparse import ArgumentParser

from django.core.management import CommandError
from django.utils import timezone

from apps.core.management.base import DatabaseCommand
from apps.core.models import Token, User
from apps.core.schema.fields import parse_day


class Command(DatabaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."
    needs_installation = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--expires", metavar="YYYY-MM-DD", help="its last day")
        parser.add_argument("--label", default="", help="what it is for")

    def handle(self, name: str, read_only: bool, expires: str | None, label: str, **_: object) -> None:
        user = User.objects.filter(username=name, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user {name}. Add one with `assetdb adduser`.")
        last_day = parse_day(expires, future=True) if expires else None
        if last_day and last_day < timezone.localdate():
            raise CommandError(f"--expires {expires} is in the past.")
        token = Token(user=user, read_only=read_only, expires_on=last_day, label=label)
        token.full_clean(exclude=["prefix", "digest"])
        self.stdout.write(token.issue())
