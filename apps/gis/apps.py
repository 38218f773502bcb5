from django.apps import AppConfig
from django.db.backends.signals import connection_created

from apps.gis import logs
from apps.gis.esri import sqlite


class GisConfig(AppConfig):
    name = "apps.gis"
    verbose_name = "GIS"

    def ready(self) -> None:
        logs.hide_tokens()
        connection_created.connect(sqlite.add_functions)
