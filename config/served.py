"""What `assetdb serve` loads in its worker process."""

import gc
import multiprocessing
import os
import threading

from django.conf import settings
from django.urls import get_resolver

from apps.core import child_process, jobs
from config import loading
from config.wsgi import application

__all__ = ["application"]


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its worker, which would keep the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


threading.Thread(target=_end_with_parent, daemon=True).start()
with loading.for_good():
    get_resolver().check()  # load every view now, not in the first request
# A page of features makes thousands of short-lived objects. By default they set off collections that take
# several times as long as the page.
gc.set_threshold(20_000)
if not settings.REDIS_URL:
    child_process.spare_this_process()
    jobs.run_in_threads()
