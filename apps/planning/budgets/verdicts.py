"""Reads the verdict that each wall is planned by, with the facts of the wall that a plan shows."""

from datetime import date

from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

from apps.assessment import engine, flags
from apps.assessment.models import Assessment, Flag
from apps.planning.listing import Row
from assetdb.results import NEAR_THE_END

_LIVES = ("remaining_life_yr", "remaining_life_low_yr", "remaining_life_high_yr")
_OF_RESULT = ("status", "steel_status", "judged_status", "condition", "findings", "basis", "age_yr", *_LIVES)
_OF_FLAG = ("wall", "steel_status", "basis", "end_of_life_year", "replaced_on")
_OF_WALL = (
    "code",
    "name",
    "kind",
    "built",
    "design_life_yr",
    "in_service",
    "consequence",
    "face_area_m2",
    "face_area_estimated",
    "route",
    "map_latitude",
    "map_longitude",
)


def read(assessments: QuerySet[Assessment], outdated: list[int], today: date) -> dict[int, Row]:
    """By wall. The `outdated` are assessed afresh, and nothing is stored.

    `steel_findings` are those of a row's `findings` that are about its steel, and not from an inspection.
    """
    rows = _stored(assessments)
    standing = Flag.objects.filter(
        wall__in=assessments.values("pk"), closed_at=None, steel_status__in=NEAR_THE_END
    )
    flag_of = {flag.wall_id: flag for flag in standing.only(*_OF_FLAG)}
    for start in range(0, len(outdated), engine.BATCH):
        for pk, computed in engine.compute(outdated[start : start + engine.BATCH], today).items():
            if pk not in rows:
                continue
            result = computed.result
            rows[pk] |= {name: getattr(result, name) for name in _OF_RESULT}
            rows[pk]["steel_findings"] = {text for steel in result.reinforcements for text in steel.findings}
            if pk in flag_of and not flags.has_lost_its_facts(flag_of[pk], result):
                del flag_of[pk]
    for pk, row in rows.items():
        if pk in flag_of and row["steel_status"] not in NEAR_THE_END:
            row.update(_as_flagged(flag_of[pk], today))
    return rows


def _stored(assessments: QuerySet[Assessment]) -> dict[int, Row]:
    columns: Row = {name: F(f"wall__{name}") for name in _OF_WALL}
    columns["project"] = F("wall__project__code")
    for name in ("district", "county"):
        columns[name] = Coalesce(NullIf(f"wall__{name}", Value("")), f"wall__project__{name}")
    # The assessment has a design life of its own, which is that of the steel.
    columns["wall_design_life_yr"] = columns.pop("design_life_yr")
    # The results by reinforcement are large, so they are read only for the few walls that have findings.
    steel_findings = {}
    for pk, steels in assessments.exclude(findings=[]).values_list("pk", "reinforcements").iterator():
        steel_findings[pk] = {text for steel in steels for text in steel.get("findings", [])}
    rows: dict[int, Row] = {}
    for row in assessments.values("pk", *_OF_RESULT, **columns):
        rows[row["pk"]] = row | {"steel_findings": steel_findings.get(row["pk"], set())}
    return rows


def _as_flagged(flag: Flag, today: date) -> Row:
    """A wall that has lost the facts behind its flag keeps the flag. So it keeps its place in the plan."""
    left_yr = (flag.end_of_life_year or today.year) - today.year
    # The flag keeps no range. With none, any age serves by which the life has begun.
    life = dict.fromkeys(_LIVES, left_yr) | {"age_yr": abs(left_yr) + 1}
    return life | {"steel_status": flag.steel_status, "basis": flag.basis}
