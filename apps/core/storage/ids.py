"""Keeps a deleted record's id from going to a new one, which would inherit its history and its flags."""

from django.apps import apps
from django.db import connection

from apps.core.audit.whereabouts import history_of


def reserve_deleted() -> None:
    """Call it after migrating. To alter a table SQLite copies it, and counts on from its highest row."""
    if connection.vendor != "sqlite":
        return
    tables = set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        for model in apps.get_models():
            if not hasattr(model, "history"):
                continue
            history_table = history_of(model).model._meta.db_table
            if history_table in tables:  # the operator may have migrated only part of the way
                highest = f"(SELECT max(id) FROM {connection.ops.quote_name(history_table)})"
                cursor.execute(
                    f"UPDATE sqlite_sequence SET seq = {highest} WHERE name = %s AND seq < {highest}",
                    [model._meta.db_table],
                )
