import pytest

ESTIMATE = "SELECT reltuples FROM pg_class WHERE relname = 'core_user_projects'"
REFRESH = "from config.tasks import refresh_statistics; refresh_statistics.run_now()"


@pytest.mark.standalone
def test_postgresql_learns_the_size_of_a_table_too_small_for_autovacuum(postgres, install):
    site = install(postgres.url, filled=True)
    site.run("adduser", "north", "--role", "viewer", "--project", "CA-NORTH", "--no-password")
    assert site.sql(ESTIMATE) == [(-1,)]
    site.run("shell", "-c", REFRESH)
    assert site.sql(ESTIMATE) == [(1,)]
