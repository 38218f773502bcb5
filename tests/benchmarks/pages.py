"""The staff's pages through the real server, on PostgreSQL: `python -m tests.benchmarks.pages [WALLS]`.

Each figure is the median time to the last byte. The peer is the preferences page: the same frame, with no
data. The pages take turns. It fails if one that has a budget is over it.
"""

import re
import sys
import time
import urllib.request
from statistics import median

from tests.benchmarks import district, map_frames

ROUNDS = 9
BUDGET_MS = 300
PEER = "/admin/preferences/"
SHARED_FILTERS = ["district=4&route=I70&mp_from=10&mp_to=200", "mp_from=10&mp_to=200&status=good"]
# 12 districts, 60 counties and 300 routes, with a milepost and a line for each wall.
PLACES = """
    UPDATE inventory_wall SET
        district = id % 300 / 15 % 12, county = 'County ' || id % 60, route = 'I-' || id % 300,
        milepost = round(id * 7919 % 30000 / 100.0, 2),
        least_milepost = id * 7919 % 30000 / 100.0, greatest_milepost = id * 7919 % 30000 / 100.0,
        line = format('LINESTRING (%s %s, %s %s)', longitude, latitude, longitude + 0.002, latitude + 0.001),
        line_west = longitude, line_south = latitude,
        line_east = longitude + 0.002, line_north = latitude + 0.001
"""


def session_cookie(user):
    from django.test import Client

    client = Client()
    client.force_login(user)
    return f"sessionid={client.cookies['sessionid'].value}"


def fetch(url, cookie, encoding="gzip"):
    request = urllib.request.Request(url, headers={"Cookie": cookie, "Accept-Encoding": encoding})
    start = time.perf_counter()
    with urllib.request.urlopen(request, timeout=120) as response:
        body = response.read()
        assert response.url == url, f"{url} led to {response.url}"
    return 1000 * (time.perf_counter() - start), body


def paths(wall_page):
    from django.contrib import admin

    lists = [
        f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        for model in admin.site._registry
        if model.objects.count() > 50
    ]
    filters = ["?o=4", "?o=11", "?ends=past", "?status=good", "?q=W123", "?p=2"]
    walls = [f"/admin/inventory/wall/{query}" for query in filters]
    sharing = ["inventory/wall", "assessment/flag", "due", "work-plan", "map", "map/walls"]
    narrowed = [f"/admin/{page}/?{query}" for page in sharing for query in SHARED_FILTERS]
    return [
        PEER,
        "/admin/",
        "/admin/map/",
        "/admin/map/walls/",
        "/admin/map/lines/?bbox=-120.5,37,-119.5,37.6",
        *(f"/admin/find/?q={text}" for text in ("W", "W1234", "I70", "interstate+70+W12")),
        "/admin/tables/",
        wall_page,
        *lists,
        *walls,
        "/admin/due/",
        "/admin/data-quality/",
        "/admin/work-plan/",
        *narrowed,
    ]


def measure(url, user):
    """Returns the paths that are over budget."""
    from apps.core import access
    from apps.inventory.models import Section

    cookie, pk = session_cookie(user), access.visible(user, Section).last().wall_id
    wall_page = f"/admin/walls/{pk}/"
    budgeted = paths(wall_page)
    plots = re.findall(r'src="([^"]+/plots/[^"]+)"', fetch(url + wall_page, cookie, "")[1].decode())
    everything = [*budgeted, *plots, f"/admin/walls/{pk}/report.pdf"]
    rounds = [[fetch(url + path, cookie)[0] for path in everything] for _ in range(ROUNDS + 1)][1:]
    medians = dict(zip(everything, map(median, zip(*rounds, strict=True)), strict=True))
    print(f"\n{user}")
    for path, ms in medians.items():
        print(f"{ms:6.0f} ms {ms / medians[PEER]:5.1f} × peer  {path}", flush=True)
    return [path for path in budgeted if medians[path] > BUDGET_MS]


def users():
    from apps.core.models import User
    from apps.inventory.models import Project

    limited = User.objects.create(username="half-the-projects", role="engineer")
    limited.projects.set(Project.objects.order_by("pk")[::2])
    return User.objects.create(username="all-projects", role="engineer", all_projects=True), limited


def main(walls):
    with district.scratch_installation() as installation:
        from apps.assessment import engine

        district.add_walls(0, walls)
        installation.sql(PLACES)
        engine.assess_due()
        of_all, of_half = users()
        installation.sql("VACUUM FULL ANALYZE")  # `PLACES` has left a dead copy of every wall
        installation.sql("VACUUM")  # as autovacuum would, so that an index can answer alone
        installation.serve()
        slow = measure(installation.url, of_all) + measure(installation.url, of_half)
        map_frames.measure(installation.url, session_cookie(of_all))
    sys.exit(f"Over {BUDGET_MS} ms at {walls:,} walls: {', '.join(slow)}" if slow else 0)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 25_000)
