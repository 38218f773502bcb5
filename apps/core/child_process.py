"""Takes long work out of the web server's process, where it would share one interpreter with every page."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable

import django
from django.utils.module_loading import import_string

TIME_LIMIT_S = 3600
_NICENESS = 5  # no lower, as others wait while it holds the write lock

_is_serving = threading.Event()


def spare_this_process() -> None:
    """For a web server that runs the background jobs itself."""
    _is_serving.set()


def run_apart(work: Callable[..., object], *arguments: int) -> None:
    """Calls a module's function and waits. If this process serves pages, a lower-priority one runs it."""
    if not _is_serving.is_set():
        work(*arguments)
        return
    name = f"{work.__module__}.{work.__name__}"  # the child cannot import it until Django is set up
    child = multiprocessing.get_context("spawn").Process(target=_run, args=(name, arguments), daemon=True)
    child.start()
    child.join(TIME_LIMIT_S)
    child.kill()
    child.join()
    if child.exitcode:
        raise ChildProcessError(f"The process for {name} ended with the code {child.exitcode}.")


def _run(name: str, arguments: tuple[int, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches it too, and needs no traceback
    end_with_parent()
    if hasattr(os, "nice"):  # Windows has none
        os.nice(_NICENESS)
    django.setup()
    import_string(name)(*arguments)


def end_with_parent() -> None:
    """Ends this process when its parent ends, since a parent that is killed cannot stop it."""
    parent = multiprocessing.parent_process()
    if parent is None:
        return

    def wait_and_end() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=wait_and_end, daemon=True).start()
