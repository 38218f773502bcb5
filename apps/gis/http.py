"""What every answer shares: the gate, errors, CORS, ETags and gzip."""

import hashlib
import re
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus

import msgspec
from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response
from django.views.decorators.csrf import csrf_exempt
from isal import igzip

from apps.gis.errors import Refusal
from apps.gis.links import JSON
from apps.gis.reader import Reader

View = Callable[..., HttpResponse]
_TAKES_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)
_ALWAYS = {
    "Cache-Control": "private, no-cache",  # keep a copy if you like, but ask each time whether it holds
    "Vary": "Accept-Encoding, Authorization, Cookie, Origin, X-Esri-Authorization",
    "Referrer-Policy": "no-referrer",  # the address may hold a token
}
_CORS = {
    "Access-Control-Allow-Headers": (
        "Accept, Authorization, Content-Type, If-None-Match, X-Esri-Authorization"
    ),
    "Access-Control-Expose-Headers": "Content-Crs, ETag, Link, WWW-Authenticate",
}


def answer(document: object, media_type: str = JSON, status: int = 200) -> HttpResponse:
    return HttpResponse(msgspec.json.encode(document), content_type=media_type, status=status)


def serving(reader_class: type[Reader], refuse: Callable[[Refusal], HttpResponse], view: View) -> View:
    """The view takes an admitted reader in place of the request. `refuse` words an error for its clients."""
    allowed = ", ".join([*reader_class.methods, "OPTIONS"])

    @csrf_exempt  # nothing here writes, and a write should be refused as such, not with a CSRF error
    @wraps(view)
    def serve(request: HttpRequest, **names: str) -> HttpResponse:
        reader = reader_class(request)
        headers = dict(_ALWAYS)
        try:
            response = _respond(reader, lambda: view(reader, **names))
        except Refusal as refusal:
            response = refuse(refusal)
        if response.status_code == 401:
            headers["WWW-Authenticate"] = 'Basic realm="assetdb", Bearer realm="assetdb"'
        if response.status_code in (204, 405):
            headers["Allow"] = allowed
        # Credentials are not allowed across origins, so a web map cannot use a staff member's sign-in.
        origin = request.headers.get("Origin")
        if origin and origin in reader.settings.cors_origins.split():
            headers |= _CORS | {
                "Access-Control-Allow-Origin": origin,
                "Access-Control-Allow-Methods": allowed,
            }
        for name, value in headers.items():
            response[name] = value
        return response

    return serve


def endpoint(view: View) -> View:
    """A view of /ogc/."""
    return serving(Reader, _refuse, view)


def _respond(reader: Reader, view: Callable[[], HttpResponse]) -> HttpResponse:
    request = reader.request
    if request.method == "OPTIONS":  # a browser's preflight carries no token
        return HttpResponse(status=204)
    if request.method not in reader.methods:
        raise Refusal("This service only reads. Write through /api/v1/.", 405)
    reader.admit()
    response = view()
    # A digest of the answer itself cannot go stale. It is weak because it stands for the gzipped form too.
    response["ETag"] = etag = f'W/"{hashlib.sha256(response.content).hexdigest()[:32]}"'
    if "If-None-Match" in request.headers and request.method != "POST":
        response = get_conditional_response(request, etag, response=response) or response
    if len(response.content) > 200 and _TAKES_GZIP.search(request.headers.get("Accept-Encoding", "")):
        # ISA-L takes a quarter of zlib's time, and packs as well.
        response.content = igzip.compress(response.content, compresslevel=1, mtime=0)
        response["Content-Encoding"] = "gzip"
    return response


def _refuse(refusal: Refusal) -> HttpResponse:
    code = HTTPStatus(refusal.status).phrase.replace(" ", "")
    return answer({"code": code, "description": str(refusal)}, status=refusal.status)
