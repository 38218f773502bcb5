"""Fills the database of the GIS benchmark with so many invented walls, and its users.

A few are assessed for real. The rest are copies of those, with their results and flags, under other names and
in other places, so that every row is as wide as it is in use.
"""

import os
import random
import sys

MODELS = 40
WALLS_A_PROJECT = 50
SHARES = {"all": 1, "half": 2, "tenth": 10}  # each a user, who has every nth project


def assessed_models():
    from apps.assessment import engine
    from tests import build

    for number in range(MODELS):
        place = {
            "longitude": -120.0,
            "latitude": 37.0,
            "district": f"District {number % 12}",
            "route": "US 101",
        }
        wall = build.wall(f"M{number}", age_yr=5 + number, resistivity_ohm_cm=1500 + 400 * number, **place)
        if number % 2:
            build.reading(wall, rate_um_yr=0.5 + number / 4)
        if number % 10 == 9:
            build.loss(wall)  # so that a tenth have a flag to look up
    engine.assess_due()


def copy_rows(model, originals, changes):
    """`changes` yields, for each copy, its original's key and the values that differ."""
    from apps.core.storage import bulk

    names = [field.attname for field in model._meta.concrete_fields]
    rows = (originals[key] | values for key, values in changes if key in originals)
    bulk.insert(model, names, ([row[name] for name in names] for row in rows))


def fill(count):
    from django.db import connection, transaction

    from apps.assessment.models import Assessment, Flag
    from apps.core.models import User
    from apps.inventory.models import Project, Wall

    assessed_models()
    draw = random.Random(675)
    projects = Project.objects.bulk_create(Project(code=f"C-{n}") for n in range(count // WALLS_A_PROJECT))
    copies = {pk: draw.randint(1, MODELS) for pk in range(MODELS + 1, count + 1)}

    def wall(pk):
        x, y = round(draw.uniform(-124, -114), 6), round(draw.uniform(32, 42), 6)
        own = {"id": pk, "project_id": projects[(pk - 1) // WALLS_A_PROJECT].pk, "code": f"W-{pk}"}
        own |= {
            "name": f"Invented wall {pk}",
            "milepost": f"{pk % 900 / 10}",
            "height_m": draw.randint(20, 150) / 10,
        }
        return own | {"longitude": x, "map_longitude": x, "latitude": y, "map_latitude": y}

    with transaction.atomic():
        originals = {row["id"]: row for row in Wall.objects.values()}
        copy_rows(Wall, originals, ((key, wall(pk)) for pk, key in copies.items()))
        results = {row["wall_id"]: row for row in Assessment.objects.values()}
        copy_rows(Assessment, results, ((key, {"wall_id": pk}) for pk, key in copies.items()))
        flags = {row["wall_id"]: row for row in Flag.objects.values()}
        copy_rows(Flag, flags, ((key, {"id": pk, "wall_id": pk}) for pk, key in copies.items()))
    for name, step in SHARES.items():
        if step > 1:
            User.objects.create(username=name, role="viewer", all_projects=False).projects.set(
                projects[step - 1 :: step]
            )
        else:
            User.objects.create(username=name, role="viewer", all_projects=True)
    if connection.vendor == "postgresql":  # as autovacuum would, and as the peer's table is
        connection.cursor().execute("VACUUM ANALYZE")


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    django.setup()
    fill(int(sys.argv[1]))
