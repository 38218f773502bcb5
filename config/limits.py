"""Answers a request that has met one of the service's limits."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from apps.core.costly import Busy
from apps.core.time_limit import OutOfTime
from apps.exchange.limits import Stop

NO_LENGTH = "Nothing was stored: the request does not give the length of its body. Send Content-Length."


class LimitsMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if _has_unmeasured_body(request):
            return _refusal(request, NO_LENGTH, HTTPStatus.LENGTH_REQUIRED)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, OutOfTime):
            return _refusal(request, f"{error} Ask for less at a time.", HTTPStatus.UNPROCESSABLE_ENTITY)
        if isinstance(error, Stop):  # such as a list that no worksheet can hold
            return _refusal(request, str(error), HTTPStatus.UNPROCESSABLE_ENTITY)
        if not isinstance(error, Busy):
            return None
        response = _refusal(request, str(error), error.status)
        response["Retry-After"] = error.retry_after_s
        return response


def _has_unmeasured_body(request: HttpRequest) -> bool:
    """As when it comes in chunks, which Django reads as empty.

    Reading it ourselves would be unsafe: the server ends one that was cut off just as it ends a whole one.
    """
    if request.META.get("CONTENT_LENGTH"):
        return False
    if request.method in ("GET", "HEAD", "OPTIONS"):  # nothing reads their bodies
        return False
    if request.META.get("wsgi.input_terminated"):  # only then does a read past the end return
        return bool(request.META["wsgi.input"].read(1))
    return "Transfer-Encoding" in request.headers


def _refusal(request: HttpRequest, text: str, status: HTTPStatus) -> HttpResponse:
    if request.path_info.startswith("/admin/"):
        return render(request, "limited.html", {"text": text}, status=status)
    return JsonResponse({"detail": text}, status=status)
