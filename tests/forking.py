"""Starts a process as a copy of one that has loaded the product, which saves a second or two each time."""

import multiprocessing
import os
import runpy
import subprocess
import sys

# The product reads these as it works, and the rest as it loads. So any other needs a process of its own.
READ_LATE = {"ASSETDB_DATA_DIR", "DATABASE_URL", "EMAIL_URL", "REDIS_URL"}

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload([__name__, "tests.loaded"])


def is_possible(command, env):
    changed = {name for name, value in env.items() if os.environ.get(name) != value}
    return command[0] == sys.executable and changed <= READ_LATE | {"PYTEST_CURRENT_TEST"}


class Fork:
    """As much of `subprocess.Popen` as the tests use. It leads a process group of its own.

    `streams` are the files of its input, output and errors.
    """

    def __init__(self, command, streams, env, cwd):
        self._command = command
        self._process = _context.Process(target=_become, args=(list(command[1:]), streams, env, cwd))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self._command, timeout)
        return self.poll()

    def kill(self):
        self._process.kill()


def _become(script_and_arguments, streams, env, cwd):
    from tests import loaded

    os.setsid()
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR | os.O_APPEND), number)
    sys.stdin = os.fdopen(0)
    loaded.adopt(env)
    os.chdir(cwd)
    sys.argv = script_and_arguments
    runpy.run_path(sys.argv[0], run_name="__main__")
