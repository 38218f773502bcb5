from argparse import ArgumentParser

from django.core.management import CommandError

from apps.core.management.base import DatabaseCommand
from apps.core.models import User
from apps.signin import factor


class Command(DatabaseCommand):
    help = "Remove a user's second factor, as when their phone is lost."
    needs_installation = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME")

    def handle(self, name: str, **_: object) -> None:
        user = User.objects.filter(username=name).first()
        if user is None:
            raise CommandError(f"There is no user {name}.")
        if not factor.reset(user, by=None):
            raise CommandError(f"{name} has no second factor.")
        self.stdout.write(f"{name} is signed out, and can set up a second factor anew.")
