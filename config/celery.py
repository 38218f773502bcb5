"""The Celery app: `celery -A config.celery worker`, and the same with `beat`."""

import os

from celery import Celery
from celery.beat import Service
from celery.signals import beat_init
from django.conf import settings

from apps.core.jobs import JOBS

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("assetdb")
app.conf.update(
    broker_url=settings.REDIS_URL or "memory://",
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5},
    task_default_queue="assetdb",
    # One for an import, one for a slow mail server, and one that is always free to reassess.
    worker_concurrency=max(3, os.cpu_count() or 1),
    worker_prefetch_multiplier=1,
    beat_scheduler="celery.beat:Scheduler",  # it needs no file: the database knows what is due
)
app.set_default()


def schedule_jobs(sender: Service, **_: object) -> None:
    sender.scheduler.merge_inplace(
        {
            job.name: {
                "task": job.name,
                "schedule": job.every_s,
                "options": {"expires": max(job.every_s, 60)},
            }
            for job in JOBS.values()
        }
    )


beat_init.connect(schedule_jobs)
