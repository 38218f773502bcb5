"""What `assetdb serve` loads in each of its worker processes."""

import gc
import sys

from django.conf import settings
from django.urls import get_resolver

from apps.core import child_process, jobs
from config import loading
from config.wsgi import application

__all__ = ["application"]

child_process.end_with_parent()  # or the worker of a killed service would keep the port
with loading.for_good():
    get_resolver().check()  # load every view now, not in the first request
# A page of features makes thousands of short-lived objects. By default they set off collections that take
# several times as long as the page.
gc.set_threshold(20_000)
# A thread gives up the interpreter at each query, and on SQLite at each row. By default it then waits 5 ms to
# get it back from a busy thread, so that a page of 500 rows could take seconds.
sys.setswitchinterval(0.0002)
if not settings.REDIS_URL:
    child_process.spare_this_process()
    jobs.run_in_threads()
