"""The loaded product, for `forking` to copy. The suite's own process must not import it."""

import multiprocessing
import os
from importlib import import_module, reload

import django
from django.apps import apps
from django.conf import settings
from django.db import connections
from django.urls import get_resolver

from config import loading

LOADED_LATE_IN_USE = ["celery.bin.celery", "granian", "matplotlib.backends.backend_svg", "redis"]

os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
with loading.for_good():
    django.setup()
    get_resolver().check()
    for name in LOADED_LATE_IN_USE:
        import_module(name)


def adopt(env):
    """Makes this copy the product of another installation."""
    os.environ.clear()
    os.environ.update(env, DJANGO_SETTINGS_MODULE="config.settings")
    _read_settings()
    apps.get_app_config("config").ready()  # which looks for a broker

    # In use, `assetdb serve` starts its worker from nothing. Here that is a copy too.
    multiprocessing.set_start_method("fork", force=True)
    multiprocessing.set_start_method = lambda *_, **__: None
    os.register_at_fork(after_in_child=_read_settings)


def _read_settings():
    for name, value in vars(reload(import_module("config.settings"))).items():
        if name.isupper():
            setattr(settings, name, value)
    for connection in connections.all(initialized_only=True):
        del connections[connection.alias]
    connections.settings = connections.configure_settings(settings.DATABASES)
