"""`/healthz`, for a monitor. It needs no sign-in and tells nothing about the data."""

from collections.abc import Callable
from datetime import timedelta

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from apps.assessment.models import Assessment
from apps.assessment.overdue import sweep_is_well
from apps.assessment.tasks import reassess
from apps.core.models import JobRun

WORKERS_WITHIN = timedelta(minutes=2)
WALLS_WITHIN = timedelta(minutes=1)


def health_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    """Answers ahead of the checks on host name and TLS, which a probe from inside the network would fail."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info.rstrip("/") == "/healthz":
            return _health()
        return get_response(request)

    return middleware


def _health() -> HttpResponse:
    try:
        workers = JobRun.objects.filter(ran_at__gt=timezone.now() - WORKERS_WITHIN).exists()
        walls = reassess.succeeded_within(WALLS_WITHIN) or not Assessment.objects.waiting().exists()
        parts = {"database": True, "workers": workers, "sweep": sweep_is_well(), "walls": walls}
    except Error:
        parts = {"database": False, "workers": False, "sweep": False, "walls": False}
    well = all(parts.values())
    body = {name: "ok" if good else "failing" for name, good in ({"status": well} | parts).items()}
    return JsonResponse(body, status=200 if well else 503, headers={"Cache-Control": "no-store"})
