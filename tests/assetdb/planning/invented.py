"""Invented walls for the planner's tests and its benchmark."""

from random import Random

from assetdb.planning.inputs import Asset, Life, Terms, Treatment

REPLACE = Treatment("Replace", "replace", 1000, 75)
REINFORCE = Treatment("Reinforce", "reinforce", 500, 12)
REPAIR = Treatment("Repair", "repair", 150, 8)
TREATMENTS = (REPLACE, REINFORCE, REPAIR)


def terms(budget, years=10, **others):
    return Terms(budgets=(budget,) * years, first_year=2030, measuring_cost=5000, **others)


def wall(left_yr=-1, spread_yr=0, **fields):
    """By default it is surely past its life, and costs 100,000 to replace."""
    life = Life(left_yr, left_yr - spread_yr, left_yr + spread_yr, 50)
    return Asset(**{"weight": 1, "face_area_m2": 100, "treatments": (REPLACE,), "life": life} | fields)


def inventory(count, seed=675, urgent_share=0.01):
    """Nearly every wall comes near its end within twenty years, so each is a choice to be made."""
    random = Random(seed)
    walls = []
    for _ in range(count):
        age_yr, left_yr = random.uniform(25, 60), random.uniform(-8, 28)
        end_yr, spread = age_yr + left_yr, random.uniform(0.05, 0.3)
        life = Life(left_yr, end_yr * (1 - spread / 2) - age_yr, end_yr * (1 + 2 * spread) - age_yr, age_yr)
        asset = Asset(
            weight=random.choice([1, 1, 2, 2, 3, 4]),
            face_area_m2=random.lognormvariate(6, 0.8),
            treatments=TREATMENTS,
            life=life,
            status="critical" if random.random() < urgent_share else "watch",
            is_poor=random.random() < 0.15,
            is_unmeasured=random.random() < 0.3,
        )
        walls.append(asset)
    return walls


def share_of_value(walls, share):
    """That share of what it would cost to replace them all."""
    return round(share * REPLACE.cost_per_m2 * sum(asset.face_area_m2 for asset in walls))
