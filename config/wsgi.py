"""The application for a WSGI server."""

import os
from collections.abc import Iterable
from wsgiref.types import InputStream, StartResponse, WSGIEnvironment

from django.conf import settings
from django.core.exceptions import BadRequest
from django.core.wsgi import get_wsgi_application
from django.urls import is_valid_path

from config import loading

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
with loading.for_good():
    _django = get_wsgi_application()


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    if settings.PATH_PREFIX:
        _set_prefix(environ, settings.PATH_PREFIX)
    if environ.get("CONTENT_LENGTH"):
        environ["wsgi.input"] = _WholeBody(environ["wsgi.input"])
    return _django(environ, start_response)


def _set_prefix(environ: WSGIEnvironment, prefix: str) -> None:
    """Links get the prefix of `ASSETDB_URL`, whether or not the proxy has taken it off the request."""
    path = environ["PATH_INFO"]
    if f"{path}/".startswith(f"{prefix}/") and not is_valid_path(path):
        environ["PATH_INFO"] = path.removeprefix(prefix)
    environ["SCRIPT_NAME"] = prefix


class _WholeBody:
    """Refuses a body that was cut off. A form that ends early would store 6 for 60, and clear the rest."""

    def __init__(self, stream: InputStream) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        """Django never asks for more than the stated length has left."""
        data = self._stream.read(size)
        while len(data) < size:
            more = self._stream.read(size - len(data))
            if not more:
                raise BadRequest("The body is shorter than its Content-Length.")
            data += more
        return data

    def readline(self, size: int) -> bytes:
        return self._stream.readline(size)
