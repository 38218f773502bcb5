"""Keeps PostgreSQL's statistics in step with the tables, as it plans every query by them.

Autovacuum does so too, but up to a minute after an import, and never for a table of under fifty rows, such
as the users' projects. Until then a list for a user of some projects can take ten times as long.
"""

from django.db import connection

# Those of our tables in which a tenth of the rows have changed. It counts -1 rows in one it has never read.
_OUTDATED = """
    SELECT relid::regclass::text FROM pg_stat_user_tables JOIN pg_class ON pg_class.oid = relid
    WHERE pg_stat_user_tables.relname = ANY(%s) AND pg_table_is_visible(relid)
    AND n_mod_since_analyze > greatest(reltuples, 0) / 10
"""


def refresh() -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(_OUTDATED, [list(connection.introspection.django_table_names())])
        for (table,) in cursor.fetchall():
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table}")
