import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from apps.gis import sql
from apps.gis.layers import LAYERS
from apps.inventory.models import Wall
from tests import build
from tests.processes import until

pytestmark = pytest.mark.django_db(transaction=True)


def wall_counts(user=sql.EVERYONE):
    return [count for (count,) in sql.Query(user, LAYERS["sites"], []).rows(["wall_count"], "ORDER BY id")]


def test_a_sites_totals_follow_every_write_and_are_kept_between_them(monkeypatch):
    project = build.wall().project
    outsider = build.user("viewer", ["OTHER"])
    assert (wall_counts(), wall_counts(outsider)) == ([1, 0], [0])
    outsider.projects.set([project])
    assert wall_counts(outsider) == [1]

    def counts_elsewhere():
        try:
            return wall_counts()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        Wall.objects.create(project=project, code="W2")
        assert (wall_counts(), pool.submit(counts_elsewhere).result()) == ([2, 0], [1, 0])
    assert wall_counts() == [2, 0]

    if connection.vendor == "postgresql":
        runs = itertools.count()
        monkeypatch.setattr(sql, "run", lambda *_: [(next(runs),)])
        until(lambda: wall_counts() == wall_counts())  # other tests write to the same server
