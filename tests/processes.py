"""Runs the product and its servers as real processes, on loopback."""

import json
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests import forking

ROOT = Path(__file__).parent.parent
CALTRANS = ROOT / "apps/exchange/demo/caltrans-2007"
CELERY = str(Path(sys.executable).with_name("celery"))
PASSWORD = "a-test-password"


def program(name):
    """The path of a system program. Where it is absent the test skips, but in CI it fails."""
    if path := shutil.which(name):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def until(condition, timeout_s=60):
    """Waits for a true value and returns it."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def stop(process):
    """Ends a process started by `Installation.start`, with its children."""
    try:
        os.killpg(process.pid, signal.SIGKILL)
    except ProcessLookupError:
        process.kill()  # it has ended, or has only just started and leads no group yet
    process.wait()


class Installation:
    """An assetdb of its own: a data folder, and a new database where `server_url` names a PostgreSQL."""

    home, program, token = ROOT, ROOT / "manage.py", None
    forks = False  # the fixtures turn it on; see `forking`

    def __init__(self, folder, server_url=None, like=None):
        self.folder, self.server_url = folder, server_url
        self.processes = []
        self.env = {
            k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
        }
        self.env["ASSETDB_DATA_DIR"] = str(folder / "data")
        if like:
            self.token = like.token
            shutil.copytree(like.folder / "data", folder / "data")
        if server_url:
            self.database = f"assetdb_test_{uuid.uuid4().hex}"
            self._on_server(
                f"CREATE DATABASE {self.database}" + (f" TEMPLATE {like.database}" if like else "")
            )
            self.env["DATABASE_URL"] = urlsplit(server_url)._replace(path=f"/{self.database}").geturl()

    def run(self, *arguments, stdin="", check=True):
        command = self.command(*arguments)
        with tempfile.TemporaryDirectory() as folder:
            streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
            for path, text in zip(streams, (stdin, "", ""), strict=True):
                path.write_text(text)
            process = self._launch(command, streams)
            try:
                code = process.wait(timeout=300)
            finally:
                process.kill()
            done = subprocess.CompletedProcess(command, code, streams[1].read_text(), streams[2].read_text())
        assert "Traceback" not in done.stderr, done.stderr
        assert not (check and done.returncode), done.stderr
        return done

    def fill(self):
        """The Caltrans walls, not yet assessed, and the user `admin` with `PASSWORD` and a `token`."""
        self.run("import", CALTRANS)
        self.run("adduser", "admin", "--role", "admin", stdin=PASSWORD)
        self.token = self.run("token", "admin").stdout.strip()
        return self

    def connect(self):
        """Straight to its database."""
        if self.server_url:
            return closing(psycopg.connect(self.env["DATABASE_URL"], autocommit=True))
        return closing(
            sqlite3.connect(self.folder / "data/assetdb.sqlite3", isolation_level=None, timeout=60)
        )

    def sql(self, query):
        with self.connect() as connection:
            cursor = connection.execute(query)
            return cursor.fetchall() if cursor.description else None

    def assessments(self, *arguments):
        return {
            row["wall"]: row for row in json.loads(self.run("assess", "--format", "json", *arguments).stdout)
        }

    def start(self, *command):
        log = self.folder / f"process-{len(self.processes)}.log"
        log.write_text("")
        process = self._launch(command, [Path(os.devnull), log, log])
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, *arguments):
        """A forked service has one process unless it is told otherwise, as each must warm its own caches."""
        if self.forks:
            arguments = ("--processes", 1, *arguments)
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        process = self.start(*self.command("serve", "--port", port, *arguments))
        until(lambda: listens(port) or process.poll() is not None)
        assert process.poll() is None, process.log.read_text()
        return process

    def start_redis(self):
        port = urlsplit(self.env.setdefault("REDIS_URL", f"redis://127.0.0.1:{free_port()}/0")).port
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(self.folder)]
        process = self.start(program("redis-server"), *options)
        until(lambda: listens(port))
        return process

    def start_celery(self, role):
        quiet = ["--concurrency=1", "--without-mingle", "--without-gossip"] if role == "worker" else []
        process = self.start(sys.executable, CELERY, "-A", "config.celery", role, "-l", "info", *quiet)
        ready = "ready." if role == "worker" else "beat: Starting"
        until(lambda: ready in process.log.read_text() or process.poll() is not None)
        assert process.poll() is None, process.log.read_text()
        return process

    def fetch(self, path, body=None, method=None):
        """Calls the running service with `self.token`."""
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}/{path}", data, headers, method=method)
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.read()

    def api(self, path, body=None, method=None):
        return json.loads(self.fetch(f"api/v1/{path}", body, method) or "null")

    def close(self):
        for process in self.processes:
            if process.poll() is None:
                stop(process)
        if self.server_url:
            self._on_server(f"DROP DATABASE {self.database} WITH (FORCE)")

    def command(self, *arguments):
        return [sys.executable, str(self.program), *map(str, arguments)]

    def _launch(self, command, streams):
        """`streams` are the files of its input, output and errors."""
        if self.forks and forking.is_possible(command, self.env):
            return forking.Fork(command, streams, self.env, self.home)
        source, output, errors = streams
        with source.open() as stdin, output.open("a") as stdout, errors.open("a") as stderr:
            files = {"stdin": stdin, "stdout": stdout, "stderr": stderr}
            return subprocess.Popen(command, env=self.env, cwd=self.home, start_new_session=True, **files)

    def _on_server(self, sql):
        with psycopg.connect(self.server_url, autocommit=True) as connection:
            connection.execute(sql)
