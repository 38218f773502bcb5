"""Invented inspections, judgements and repairs, for walls of the invented district."""

from apps.core.storage.rows import Row

CREW = "Inspection crew (invented)"
ENGINEER = "District engineer (invented)"
_ROUTINE = [
    ("good", "good", "good", "good", "No defects.", ""),
    ("good", "fair", "fair", "good", "Weeds in the joints, and silt in two outlets.", "Clear the outlets."),
    ("fair", "good", "poor", "good", "Runoff ponds behind the coping.", "Regrade the ditch before winter."),
]
_FIELDS = ("facing", "joints", "drainage", "movement", "findings", "recommended_action")


def add(tables: dict[str, list[Row]], this_year: int) -> None:
    dated = [wall for wall in tables["walls"] if wall["built"]]
    gravity = [wall for wall in dated if wall["kind"] == "gravity"]
    last_year = this_year - 1
    for number, wall in enumerate(dated[::8]):
        seen = dict(zip(_FIELDS, _ROUTINE[number % len(_ROUTINE)], strict=True))
        tables["inspections"].append(_inspection(wall, f"{last_year - number % 2}-05-12") | seen)
    tables["inspections"] += [
        _inspection(gravity[0], f"{last_year}-11-18")
        | {"facing": "poor", "joints": "fair", "drainage": "poor", "movement": "severe"}
        | {"findings": "The middle third leans out, and the shoulder above it has cracked."}
        | {"recommended_action": "Close the shoulder and survey the face."},
        _inspection(gravity[1], f"{last_year}-02-09")
        | {"facing": "fair", "drainage": "severe", "findings": "Every weep hole is blocked."}
        | {"resolved_on": f"{last_year}-03-02", "resolution": "The weep holes were drilled out."},
    ]
    # One graver than the computed status, and one milder.
    young = max((wall for wall in dated if wall["kind"] == "mse"), key=lambda wall: wall["built"])
    poor_fills = {row["backfill"] for row in tables["backfill_samples"] if row["resistivity_ohm_cm"] < 3000}
    old = min((wall for wall in dated if f"F-{wall['wall']}" in poor_fills), key=lambda wall: wall["built"])
    term = {"judged_on": f"{this_year}-01-01", "expires_on": f"{this_year + 1}-12-31", "engineer": ENGINEER}
    tables["judgements"] += [
        _key(young) | term | {"status": "near_end", "reason": "Brine from a salt shed drains into the fill."},
        _key(old) | term | {"status": "watch", "reason": "A berm now supports the lower half of the face."},
    ]
    # A wall in poor fill that was rebuilt, and one whose face was mended.
    in_poor_fill = [wall for wall in dated if f"F-{wall['wall']}" in poor_fills and wall is not old]
    rebuilt = min(in_poor_fill, key=lambda wall: wall["built"])
    work = {"completed_on": f"{last_year}-10-15", "engineer": ENGINEER, "notes": "Invented work and cost."}
    tables["repairs"] += [
        _key(rebuilt) | work | {"treatment": "replace", "extent_pct": 100, "cost": 2_400_000},
        _key(gravity[1]) | work | {"treatment": "repair", "extent_pct": 30, "cost": 85_000},
    ]


def _key(wall: Row) -> dict[str, str]:
    return {"project": wall["project"], "wall": wall["wall"]}


def _inspection(wall: Row, day: str) -> dict[str, str]:
    return _key(wall) | {"inspected_on": day, "inspector": CREW}
