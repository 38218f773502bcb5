import multiprocessing
import os
import socket
from argparse import ArgumentParser

from django.core.management import CommandError
from django.db import connections
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from apps import demo
from apps.core import costly
from apps.core.management.base import DatabaseCommand
from apps.core.models import User
from apps.gis.links import GUESSED_URL

_FREE_THREADS = 8  # those that costly work can never hold
# A process uses one core at most. The threads of two stay within PostgreSQL's usual 100 connections.
_PROCESSES = 2


class Command(DatabaseCommand):
    help = "Run the web service. Without REDIS_URL it runs the background jobs too."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the demo and print a sign-in")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--processes", type=int, default=_PROCESSES, help=f"that serve pages (default: {_PROCESSES})"
        )

    def handle(self, host: str, port: int, processes: int, **options: object) -> None:
        if processes < 1:
            raise CommandError(f"--processes is {processes}, and must be 1 or more.")
        address = _free_address(host, port)
        url_host = f"[{host}]" if ":" in host else host  # an IPv6 address goes in brackets
        url = f"http://{url_host}:{port}"
        if not os.environ.get("ASSETDB_URL"):
            # Each worker process reads its settings afresh. Links prefer a request's own host to a guess.
            os.environ["ASSETDB_URL"] = os.environ[GUESSED_URL] = url
            if address in ("0.0.0.0", "::"):
                os.environ.setdefault("ASSETDB_ALLOWED_HOSTS", "*")
        sign_in = ""
        if options["demo"]:
            demo.load()
            username, password = demo.new_sign_in()
            sign_in = f"\n  Username: {username}\n  Password: {password}"
        elif not User.objects.exists():
            sign_in = "\n  There is no user yet. Make one with: assetdb adduser NAME --role admin"
        self.stdout.write(f"assetdb is at {os.environ['ASSETDB_URL']}/admin/{sign_in}")
        self.stdout.flush()
        connections.close_all()
        _serve(address, port, processes)


def _free_address(host: str, port: int) -> str:
    """Granian shares a port that is in use, so that two services would answer in turn."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        if not 0 < port < 65536:
            raise OverflowError("a port is from 1 to 65535")
        socket.create_server((str(address[0]), port), family=family).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}") from None
    return str(address[0])


def _serve(address: str, port: int, processes: int) -> None:
    multiprocessing.set_start_method("spawn", force=True)  # a fork would copy this process's threads' locks
    Granian(
        "config.served:application",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        workers=processes,
        blocking_threads=_FREE_THREADS + costly.CALCULATIONS.most_held + costly.BULK.most_held,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=5,
        log_level=LogLevels.error,
    ).serve()
