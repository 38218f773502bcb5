"""The `assetdb` command. `manage.py` is the same."""

import io
import os
import sys
from importlib import metadata

from config import calc, loading


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack Ω, or even quotation marks
    name, *arguments = sys.argv[1:] or ["--help"]
    if name == "calc":
        calc.main(arguments)
    elif name == "--version":
        print(metadata.version("assetdb"))
    else:
        _manage(name, arguments)


def _manage(name: str, arguments: list[str]) -> None:
    import django
    from django.core import management
    from django.core.exceptions import ImproperlyConfigured
    from django.db import OperationalError

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        with loading.for_good():
            django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        sys.exit(f"assetdb: {error}")
    if name in ("-h", "--help", "help") and not arguments:
        _list_commands()
        return
    try:
        management.execute_from_command_line(["assetdb", name, *arguments])
        sys.stdout.flush()
    except ImproperlyConfigured as error:
        sys.exit(f"assetdb: {error}")
    except OperationalError as error:  # from one of Django's own commands
        sys.exit(f"assetdb: The database refused: {error}. Check ASSETDB_DATA_DIR and DATABASE_URL.")
    except BrokenPipeError:  # as in `assetdb assess | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)


def _list_commands() -> None:
    from django.core import management

    helps = {"calc": calc.HELP}
    for command, app in management.get_commands().items():
        if app == "config" or app.startswith("apps."):
            helps[command] = management.load_command_class(app, command).help
    print("usage: assetdb COMMAND [--help]\n")
    for command, text in sorted(helps.items()):
        print(f"  {command:9}{text}")
    print("\nDjango's own commands work too, such as changepassword.")
