"""Runs a script in a fork of a process that has loaded the slow libraries, which halves a command's time.

None of the product is loaded beforehand, and no library that reads Django's settings as it loads.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from django.conf import settings

LIBRARIES = [
    "celery.app.task",
    "django.contrib.admin",
    "django.contrib.postgres.fields",
    "django.core.management",
    "django.db.migrations.executor",
    "django.db.models",
    "django.forms",
    "django.test",
    "environ",
    "orjson",
    "psycopg",
    "pydantic.main",
    "pygments.lexers",
    "requests",
    "scipy.special",
    "shapely",
    "xlsxwriter",
    "yaml",
]

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload([__name__, *LIBRARIES])


def run(script, arguments, stdin, env, cwd, timeout_s):
    """As `subprocess.run` with text in and out."""
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        for path, text in zip(streams, (stdin, "", ""), strict=True):
            path.write_text(text)
        command = [str(script), *map(str, arguments)]
        process = _context.Process(target=_become, args=(command, streams, env, cwd))
        process.start()
        process.join(timeout_s)
        if process.is_alive():
            process.kill()
            raise subprocess.TimeoutExpired(command, timeout_s)
        _, stdout, stderr = (path.read_text() for path in streams)
        return subprocess.CompletedProcess(command, process.exitcode, stdout, stderr)


def _become(command, streams, env, cwd):
    assert not settings.configured
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR), number)
    sys.stdin = os.fdopen(0)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")
