"""The staff's pages through the real server, on PostgreSQL: `python -m tests.benchmarks.pages [WALLS]`.

Each figure is the median time to the last byte. The peer is the preferences page: the same frame, with no
data. The pages take turns. It fails if one that has a budget is over it.
"""

import re
import sys
import time
import urllib.request
from statistics import median

from tests.benchmarks import district

ROUNDS = 9
BUDGET_MS = 300
PEER = "/admin/preferences/"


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
    filters = ["?o=4", "?ends=past", "?assessment__status__exact=good", "?q=W123", "?p=2"]
    walls = [f"/admin/inventory/wall/{query}" for query in filters]
    return [
        PEER,
        "/admin/",
        "/admin/map/walls/",
        wall_page,
        *lists,
        *walls,
        "/admin/due/",
        "/admin/data-quality/",
        "/admin/work-plan/",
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
        engine.assess_due()
        installation.sql("VACUUM ANALYZE")
        installation.serve()
        slow = [path for user in users() for path in measure(installation.url, user)]
    sys.exit(f"Over {BUDGET_MS} ms at {walls:,} walls: {', '.join(slow)}" if slow else 0)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 25_000)
