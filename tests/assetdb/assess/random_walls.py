"""Invented walls of every kind of steel and evidence, and every way to make one fact about them worse."""

import math
from copy import deepcopy
from dataclasses import replace

from assetdb.anchors.facts import Anchor
from assetdb.facts import (
    RATED_PARTS,
    Anchorage,
    Inspection,
    Level,
    Observation,
    Probe,
    ProtectionSeen,
    Reinforcement,
    Repair,
    Sample,
    Section,
    SectionedWall,
    Strength,
    Wall,
)
from tests.assetdb.assess.walls import at, cell, element, look, lpr

KINDS = ("strip", "grid", "sectioned", "nail", "bolt", "anchor", "gravity", "unrecorded", "mixed", "repaired")
# Each from better to worse.
SCALES = {
    "zinc_state": ["intact", "partial", "gone"],
    "corrosion": ["none", "white_rust", "red_rust", "pitting", "section_loss"],
    "protection_state": ["intact", "compromised"],
    "broken": [None, True],
    "flaw": ["none", "crack"],
    **{part: ["good", "fair", "poor", "severe"] for part in RATED_PARTS},
}
WORSE_WHEN_HIGHER = ("steel_loss_um", "pit_depth_um", "uniform_loss_um", "strength_loss_pct", "rate_um_yr")
WORSE_WHEN_HIGHER += ("chloride_ppm", "sulfate_ppm", "organics_pct", "signal_at_1ms_pct")
WORSE_WHEN_LOWER = ("resistivity_ohm_cm", "zinc_remaining_um", "zinc_cover_pct", "allowance_um")


def random_wall(draw, kind):
    """It is built between 1984 and 2019, and read by 2026."""
    if kind == "repaired":
        return _repaired(draw, random_wall(draw, draw.choice(["strip", "bolt", "gravity", "mixed"])))
    built_at = draw.randint(0, 35)
    facts = {"kind": "mse", "built": str(at(built_at).year), "inspections": _inspections(draw)}
    facts |= {"deicing": draw.random() < 0.2, "drainage": draw.choice(["", "underdrain", "none"])}
    if kind == "gravity":
        return Wall(**facts | {"kind": "gravity"})
    steel = _anchorage(draw, kind) if kind in ("nail", "bolt", "anchor") else _in_fill(draw, kind)
    steel.samples = [_sample(draw) for _ in range(draw.choice([0, 1, 1, 2, 4]))]
    count = draw.choice([0, 1, 3, 3, 4, 7])
    facts |= {"elements": [_element(draw, built_at, steel) for _ in range(count)], "reinforcements": [steel]}
    if kind == "unrecorded":
        return Wall(**facts | {"reinforcements": []})
    if kind == "mixed":
        other = draw.choice([_in_fill(draw, "grid"), _anchorage(draw, "bolt")])
        other.code, other.installed, other.samples = (
            "R2",
            str(at(draw.randint(built_at, 35)).year),
            [_sample(draw)],
        )
        facts["reinforcements"].append(other)
        facts["elements"] += [
            replace(_element(draw, 36, other), reinforcement="R2") for _ in range(draw.randint(0, 3))
        ]
    if kind != "sectioned":
        return Wall(**facts)
    levels = [Level(0.375 + 0.75 * place, "R1", draw.randint(2, 4)) for place in range(8)]
    section = Section("A", 6, 7, 1.5, 19.6, 34, 30, levels=levels)
    return SectionedWall(**facts, sections=[section], strengths=[Strength("R1", 448)])


def _repaired(draw, wall):
    """Its records fall on both sides of the work."""
    age = draw.randint(36, 39)
    treatment = draw.choice(["replace", "replace", "reinforce", "repair"])
    wall.repairs = [Repair(at(age), treatment, draw.choice([100, 100, 40]), draw.random() < 0.7)]
    if treatment != "repair" and draw.random() < 0.6:
        steel = replace(_in_fill(draw, "strip"), code="new", installed=str(at(age)), samples=[_sample(draw)])
        wall.reinforcements.append(steel)
        wall.elements.append(replace(_element(draw, age, steel), reinforcement="new"))
    return wall


def work_on_a_part(draw):
    """Or work on all of a wall that leaves its steel loaded."""
    treatment, extent_pct = draw.choice(
        [("replace", 99), ("replace", None), ("reinforce", 50), ("reinforce", 100), ("repair", 100)]
    )
    return Repair(at(draw.randint(36, 42)), treatment, extent_pct)


def _in_fill(draw, kind):
    size = {"diameter_mm": draw.choice([7, 12])} if kind == "grid" else {"width_mm": 50, "thickness_mm": 4}
    steel = Reinforcement("R1", "grid" if kind == "grid" else "strip", **size)
    steel.metal = draw.choice(["galvanized", "galvanized", "plain"])
    steel.allowance_um = draw.choice([None, 500, 1200])
    return steel


def _anchorage(draw, kind):
    anchors = {
        "nail": Anchor(diameter_mm=25, ultimate_mpa=620),
        "bolt": Anchor(diameter_mm=draw.choice([32, 43]), ultimate_mpa=690, lock_off_load_kn=178),
        "anchor": Anchor(
            tendon="strand", tendon_count=4, tendon_area_mm2=560, ultimate_mpa=1860, lock_off_load_kn=500
        ),
    }
    name = {"nail": "soil_nail", "bolt": "rock_bolt", "anchor": "ground_anchor"}[kind]
    steel = Anchorage("R1", name, "plain", anchor=anchors[kind], diameter_mm=anchors[kind].diameter_mm)
    steel.allowance_um = draw.choice([None, 2000, 4000]) if kind == "nail" else None
    steel.protection_class, steel.grout, steel.head, steel.protection_state = draw.choice(
        [
            ("none", "resin", "open", ""),
            ("none", "cement", "sealed", "intact"),
            ("class_1", "cement", "trumpet", "intact"),
            ("", "cement", "", ""),
        ]
    )
    return steel


def _sample(draw):
    results = {
        "resistivity_ohm_cm": math.exp(draw.uniform(6.2, 10.3)),
        "ph": draw.uniform(4.8, 7.5),
        "chloride_ppm": draw.lognormvariate(3, 1.2),
        "sulfate_ppm": draw.lognormvariate(3.5, 1.2),
        "organics_pct": draw.lognormvariate(-2, 1),
    }
    tested = {
        name: value for name, value in results.items() if draw.random() < (0.8 if "ohm" in name else 0.3)
    }
    return Sample(taken_from=draw.choice(["", "stockpile", "access_hole"]), **tested)


def _inspections(draw):
    found = []
    for _ in range(draw.choice([0, 0, 1, 2])):
        ratings = {part: draw.choice(["", "good", "good", "fair", "poor"]) for part in RATED_PARTS}
        found.append(Inspection(at(draw.randint(36, 41)), **ratings))
    return found


def _element(draw, built_at, steel):
    records = []
    for _ in range(draw.choice([1, 1, 2, 3])):
        age = draw.randint(built_at + 1, 41)
        records += draw.choice([_probes, _look, _look])(draw, age, steel)
    role = draw.choice(["in_service"] * 5 + ["inspection_rod", "coupon", ""])
    own = draw.choice([{}, {}, {}, {"installed": str(at(min(built_at + 5, 41)).year)}, {"zinc_um": 150}])
    if role == "coupon" and not isinstance(steel, Anchorage):
        own["metal"] = draw.choice(["", "galvanized"])
    return element(*records, role=role, **own)


def _probes(draw, age, steel):
    if isinstance(steel, Anchorage):
        echo = Probe(at(age), "sonic_echo", signal_at_1ms_pct=draw.uniform(5, 22))
        return [
            draw.choice(
                [echo, Probe(at(age), "ultrasonic", flaw="none"), lpr(draw.lognormvariate(0, 1), age)]
            )
        ]
    readings = [lpr(draw.lognormvariate(0.3, 1.2), age), cell(draw.choice([-900, -900, -750, -550]), age)]
    return draw.sample(readings, draw.choice([1, 2, 2]))


def _look(draw, age, steel):
    seen = {
        "zinc_state": draw.choice(["intact", "intact", "partial"]),
        "corrosion": draw.choice(SCALES["corrosion"][:4]),
        "zinc_remaining_um": draw.uniform(10, 120),
        "zinc_cover_pct": draw.choice([100, 90, 60]),
        "steel_loss_um": draw.choice([0, draw.lognormvariate(4, 1)]),
        "pit_depth_um": draw.lognormvariate(4.5, 1),
        "uniform_loss_um": draw.lognormvariate(3, 1),
        "strength_loss_pct": draw.uniform(0.5, 8),
    }
    size = "diameter" if steel.diameter_mm else "thickness"
    if size_mm := steel.diameter_mm or steel.thickness_mm:
        seen[f"remaining_{size}_mm"] = size_mm + draw.uniform(-0.3, 0.15)
    kept = {name: seen[name] for name in draw.sample(sorted(seen), draw.choice([1, 1, 2, 3]))}
    if isinstance(steel, Anchorage) and draw.random() < 0.4:
        return [ProtectionSeen(at(age), protection_state="intact", **kept)]
    return [look(age, **kept)]


def _records(wall):
    records = [*wall.inspections, *wall.reinforcements]
    records += [sample for steel in wall.reinforcements for sample in steel.samples]
    return records + [record for one in wall.elements for record in (*one.readings, *one.observations)]


def _worse_values(draw, record):
    for name, scale in SCALES.items():
        if (value := getattr(record, name, "absent")) in scale[:-1]:
            yield name, draw.choice(scale[scale.index(value) + 1 :])
    for name in WORSE_WHEN_HIGHER:
        if (value := getattr(record, name, None)) is not None:
            yield name, (value or 5) * draw.choice([1.05, 1.5, 4])
    for name in WORSE_WHEN_LOWER:
        if value := getattr(record, name, None):
            yield name, value * draw.choice([0.95, 0.7, 0.3])
    for name in ("remaining_thickness_mm", "remaining_diameter_mm"):
        if value := getattr(record, name, None):
            yield name, value - draw.choice([0.02, 0.1, 0.6])
    if getattr(record, "ph", None):
        yield "ph", record.ph - draw.uniform(0.1, 2)
    if getattr(record, "potential_mv", None):
        yield "potential_mv", record.potential_mv + draw.choice([150, 350])
    if getattr(record, "resistivity_ohm_cm", None):
        yield "resistivity_qualifier", "<"
    if getattr(record, "chloride_ppm", None):
        yield "chloride_qualifier", ">"


def worsenings(draw, wall, most):
    """Up to that many copies of the wall, each with one fact made worse, and the name of that fact."""
    options = [(None, "marine", True), (None, "deicing", True), (None, "stray_current", True)]
    options += [(None, "inundation", "tidal"), (None, "drainage", "none")]
    for place, record in enumerate(_records(wall)):
        options += [(place, name, value) for name, value in _worse_values(draw, record)]
    for place, name, value in draw.sample(options, min(most, len(options))):
        worse = deepcopy(wall)
        setattr(worse if place is None else _records(worse)[place], name, value)
        yield name, worse


def with_a_sound_element(draw, wall):
    day = at(draw.randint(int(wall.built) - at(0).year + 1, 41))
    sound = draw.choice([Observation(day, zinc_state="intact"), Observation(day, steel_loss_um=0)])
    return replace(wall, elements=[*wall.elements, element(sound)])
