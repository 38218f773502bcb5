"""Runs the manual's shell lines on an `Installation`. A real shell would start each command far slower."""

import re
import shlex
import subprocess
import sys

from tests.processes import PASSWORD, ROOT

PORT = "8001"  # the manual's; a free one takes its place
ADDRESS = f"http://127.0.0.1:{PORT}"
READERS_OWN = "the reader's own"
READERS_SETTINGS = dict.fromkeys(
    ["ASSETDB_DATA_DIR", "DATABASE_URL", "REDIS_URL", "ASSETDB_URL"], READERS_OWN
)


class Terminal:
    """That of a reader whose settings lead to real data. No command may run until the manual changes them."""

    def __init__(self, site):
        self.site = site
        self._login_env = site.env | READERS_SETTINGS
        self.open_another()

    def open_another(self):
        self.site.env = dict(self._login_env)
        self._is_activated = False

    def run(self, lines):
        """Returns what the last line printed."""
        for line in lines:
            printed = self._run_line(line)
        return printed

    def script(self, path, *arguments):
        arguments = [argument.replace(ADDRESS, self.site.url) for argument in arguments]
        options = {"env": self.site.env, "cwd": ROOT, "capture_output": True, "text": True}
        return subprocess.run([sys.executable, path, *arguments], timeout=300, check=False, **options)

    def _run_line(self, line):
        line = re.sub(r"\$\((.*)\)", lambda inner: self._run_line(inner[1]).strip(), line)
        match shlex.split(line):
            case ["make", "install"]:
                pass  # whatever runs this has been installed
            case [".", ".venv/bin/activate"]:
                self._is_activated = True
            case ["export", setting]:
                name, _, value = setting.partition("=")
                self.site.env[name] = value.replace("~/", f"{self.site.folder}/")
            case ["unset", *names]:
                for name in names:
                    self.site.env.pop(name, None)
            case command:
                assert self._is_activated, line
                assert READERS_OWN not in self.site.env.values(), f"this could touch real data: {line}"
                return self._run_program(command)
        return ""

    def _run_program(self, command):
        match command:
            case ["assetdb", "serve", "--port", port]:
                assert port == PORT
                return self.site.serve().log.read_text().replace(self.site.url, ADDRESS)
            case ["assetdb", *arguments]:
                return self.site.run(*arguments, stdin=PASSWORD).stdout
            case ["python", path, *arguments]:
                done = self.script(path, *arguments)
                assert done.returncode == 0, done.stderr
                return done.stdout
        raise AssertionError(f"This cannot be run here: {command}")
