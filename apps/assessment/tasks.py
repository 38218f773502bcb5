from django.conf import settings
from django.utils import timezone

from apps.assessment import digest, engine
from apps.assessment.models import Assessment
from apps.core.jobs import job


@job(every_s=5, time_limit_s=600, parallel=True)
def reassess() -> bool:
    """After each write, and as a sweep for what a lost message left and for walls that are a day older.

    Returns whether it reached every wall that was waiting when it began. Another process may hold some.
    """
    began = timezone.now()
    waiting = Assessment.objects.waiting().values_list("pk", flat=True)
    owed = set(waiting.all())
    engine.assess_due(call_for_help=reassess.soon if settings.REDIS_URL else None)
    return not owed or owed.isdisjoint(waiting.exclude(assessed_at__gte=began))


@job(every_s=60, time_limit_s=300)
def send_digests() -> None:
    digest.send_due()
