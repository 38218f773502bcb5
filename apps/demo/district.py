"""An invented district of 200 walls. Its dates count back from this year, so it always shows every status."""

import math
from collections import defaultdict
from random import Random

from apps.core.storage.rows import Row
from apps.demo import budgets, sections, visits
from assetdb.stability.section import Shape

CAVEAT = "Invented data. No such walls exist."
WALLS_A_ROUTE = 40
# Number, name, and the latitude and longitude of both ends.
ROUTES = [
    ("901", "Ridge Road", (40.9, -121.9), (41.6, -120.6)),
    ("902", "Canyon Highway", (39.5, -121.5), (40.3, -120.5)),
    ("903", "Coast Route", (40.2, -124.0), (41.6, -123.9)),
    ("904", "Valley Bypass", (38.8, -122.0), (40.5, -122.3)),
    ("905", "Summit Pass", (38.6, -121.0), (39.2, -120.2)),
]
# Share of walls, resistivity in Ω·cm, and zinc rate in µm a year.
FILLS = [(30, 18_000, 0.7), (52, 6000, 1.5), (7, 2200, 6.0), (2, 800, 14.0), (9, None, 2.0)]

Tables = dict[str, list[Row]]


def invent(this_year: int) -> Tables:
    random = Random(675)
    tables: Tables = defaultdict(list)
    for route, name, start, end in ROUTES:
        project = {"project": f"DEMO-{route}"}
        tables["projects"].append(
            project
            | {
                "name": f"{name} (invented)",
                "agency": "Invented District",
                "region": "west",
                "caveat": CAVEAT,
            }
        )
        for number in range(1, WALLS_A_ROUTE + 1):
            along = (number - random.random()) / WALLS_A_ROUTE
            wall = project | {"wall": f"{route}-{number:02}"}
            place = _place(random, start, end, along, with_line=number % 3 == 0)
            about = {"route": route, "milepost": f"{along * 90:.1f}", "marine": name == "Coast Route"}
            about["county"] = _county(start[0] + along * (end[0] - start[0]))
            _add_wall(tables, random, wall, place | about | {"name": f"{name} wall {number}"}, this_year)
    visits.add(tables, this_year)
    budgets.add_repairs(tables, this_year)
    return tables


def _county(latitude: float) -> str:
    return "North (invented)" if latitude > 40.2 else "South (invented)"


def _place(
    random: Random, start: tuple[float, float], end: tuple[float, float], along: float, with_line: bool
) -> dict[str, object]:
    bend = 0.08 * math.sin(along * 9) + random.uniform(-0.01, 0.01)
    latitude, longitude = (round(a + (b - a) * along + bend, 5) for a, b in zip(start, end, strict=True))
    if with_line:
        return {
            "line": f"LINESTRING ({longitude} {latitude}, {longitude + 0.0012:.5f} {latitude + 0.0005:.5f})"
        }
    return {"latitude": latitude, "longitude": longitude}


def _add_wall(
    tables: Tables, random: Random, wall: dict[str, str], about: dict[str, object], this_year: int
) -> None:
    kind = random.choices(["mse", "gravity", "cantilever"], [90, 5, 5])[0]
    age_yr = random.randint(4, 48)
    height_m, length_m = round(random.uniform(3, 12), 1), random.randint(25, 320)
    dated = random.random() > 0.04
    about |= {
        "kind": kind,
        "built": this_year - age_yr if dated else None,
        "district": "Invented District",
        "height_m": height_m,
        "length_m": length_m,
        "face_area_m2": round(0.75 * height_m * length_m),
        "facing": "precast_panel" if kind == "mse" else "cast_in_place",
        "consequence": random.choices(["low", "moderate", "high", "severe"], [3, 4, 2, 1])[0],
    }
    tables["walls"].append(wall | about)
    if kind == "mse":
        _add_fill_and_steel(tables, random, wall, height_m, age_yr if dated else None, this_year)


def _add_fill_and_steel(
    tables: Tables, random: Random, wall: dict[str, str], height_m: float, age_yr: int | None, this_year: int
) -> None:
    _, resistivity, zinc_rate = random.choices(FILLS, [fill[0] for fill in FILLS])[0]
    backfill = {"project": wall["project"], "backfill": f"F-{wall['wall']}"}
    tables["backfills"].append(backfill)
    if resistivity:
        _add_samples(tables, random, backfill, resistivity)
    metal = "plain" if random.random() < 0.04 else "galvanized"
    shape: Shape = "strip" if metal == "galvanized" and random.random() < 0.7 else "grid"
    steel = {"reinforcement": "R1", "kind": shape, "metal": metal}
    tables["reinforcements"].append(wall | backfill | steel | sections.SIZES[shape])
    if wall["wall"].endswith("1"):
        sections.add(tables, wall, shape, height_m)
    if age_yr and age_yr > 8 and random.random() < 0.4:
        years = range(this_year - random.randint(1, 4), this_year - age_yr + 2, -5)[:3]
        zinc_gone_year: float = this_year - age_yr
        if metal == "galvanized":
            zinc_gone_year += 86 / zinc_rate
        _add_readings(tables, random, wall, years, zinc_rate, zinc_gone_year)


def _add_samples(tables: Tables, random: Random, backfill: dict[str, str], resistivity: float) -> None:
    for sample in (1, 2, 3):
        results = {
            "resistivity_ohm_cm": round(resistivity * random.uniform(0.85, 1.15), -1),
            "ph": round(random.uniform(6.4, 8.4), 1),
            "chloride_ppm": random.choice(["<10", 20, 45]),
            "sulfate_ppm": random.randint(15, 120),
        }
        tables["backfill_samples"].append(backfill | results | {"sample": sample})


def _add_readings(
    tables: Tables,
    random: Random,
    wall: dict[str, str],
    years: range,
    zinc_rate: float,
    zinc_gone_year: float,
) -> None:
    for position in ("top", "bottom"):
        point = wall | {"point": position[0].upper()}
        tables["observation_points"].append(point | {"position": position})
        for number in (1, 2):
            element = point | {"element": f"S{number}"}
            tables["elements"].append(
                element | {"role": "in_service", "reinforcement": "R1", "area_cm2": 6000}
            )
            for year in years:
                scatter = random.lognormvariate(-0.1, 0.3)
                if year > zinc_gone_year:
                    rate = (8 + zinc_rate) * scatter
                    potential = random.randint(-620, -480)
                else:
                    rate = zinc_rate * scatter
                    potential = random.randint(-980, -830)
                visit = element | {"measured_on": f"{year}-06-15"}
                tables["ndt_results"].append(visit | {"method": "lpr", "rate_um_yr": round(rate, 2)})
                tables["ndt_results"].append(visit | {"method": "half_cell", "potential_mv": potential})
