"""An empty database that is made at once is the same as one that replays every migration."""

from tests.fixtures.installation import SERVER_URL

REPLAY = """
from django.core.management import call_command
from django.core.management.commands import migrate
from apps.core.storage.database import make_data_folder
make_data_folder()
call_command(migrate.Command())
"""
DESCRIBE = """
import json
from django.db import connection
found = {}
with connection.cursor() as cursor:
    for table in connection.introspection.table_names(cursor):
        columns = connection.introspection.get_table_description(cursor, table)
        constraints = connection.introspection.get_constraints(cursor, table)
        cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
        found[table] = {
            "rows": cursor.fetchone()[0],
            "columns": sorted(map(list, columns)),
            "constraints": sorted(
                json.dumps([name.partition("__unnamed")[0].partition("fk_")[0], about], sort_keys=True)
                for name, about in constraints.items()
            ),
        }
print(json.dumps(found, indent=1, sort_keys=True))
"""


def test_both_ways_give_the_same_tables_constraints_and_rows(install):
    replayed, at_once = install(SERVER_URL), install(SERVER_URL)
    replayed.run("shell", "-c", REPLAY)
    at_once.run("adduser", "nobody", "--role", "viewer", "--no-password")
    at_once.sql("DELETE FROM core_user")

    expected = replayed.run("shell", "-v0", "-c", DESCRIBE).stdout
    assert "wall_height_m_valid" in expected
    assert at_once.run("shell", "-v0", "-c", DESCRIBE).stdout == expected
