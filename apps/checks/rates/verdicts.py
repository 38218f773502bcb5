"""What adopting some shifts would do to the verdicts. It stores nothing."""

from collections import Counter
from dataclasses import replace
from datetime import date

from django.db.models import QuerySet

from apps.assessment.readings import in_batches
from apps.checks.calculation import Figures
from apps.inventory.models import Wall
from assetdb.assess import assess_walls
from assetdb.facts import Policy, Shift
from assetdb.results import WORST_FIRST, WallResult

MOST_LISTED = 100


def changes(walls: QuerySet[Wall], policy: Policy, shifts: dict[str, Shift], today: date) -> Figures:
    """Against the policy as it stands. Walls that would lose their flag are listed first."""
    changed: list[tuple[int, WallResult, WallResult]] = []
    for batch in in_batches(walls):
        facts = list(batch.values())
        results = (
            assess_walls(facts, policy, today),
            assess_walls(facts, replace(policy, shifts=shifts), today),
        )
        for pk, now, then in zip(batch, *results, strict=True):
            if (now.status, now.flagged) != (then.status, then.flagged):
                changed.append((pk, now, then))
    changed.sort(key=lambda each: (each[2].flagged >= each[1].flagged, WORST_FIRST.index(each[2].status)))
    moves = Counter((now.status, then.status) for _, now, then in changed)
    return {
        "walls": walls.count(),
        "changed": len(changed),
        "changed_with_readings": sum(now.last_reading_on is not None for _, now, _ in changed),
        "flags_raised": sum(then.flagged > now.flagged for _, now, then in changed),
        "flags_closed": sum(then.flagged < now.flagged for _, now, then in changed),
        "moves": [
            {"status": now, "new_status": then, "walls": count} for (now, then), count in moves.items()
        ],
        "listed": _listed(walls, changed[:MOST_LISTED]),
    }


def _listed(walls: QuerySet[Wall], changed: list[tuple[int, WallResult, WallResult]]) -> list[Figures]:
    named = walls.filter(pk__in=[pk for pk, _, _ in changed]).values_list("pk", "project__code", "code")
    names = {pk: {"project": project, "wall": code} for pk, project, code in named}
    listed: list[Figures] = []
    for pk, now, then in changed:
        verdicts = {
            "status": now.status,
            "new_status": then.status,
            "remaining_life_yr": now.remaining_life_yr,
            "new_remaining_life_yr": then.remaining_life_yr,
        }
        listed.append({"wall_id": pk, **names.get(pk, {}), **verdicts})
    return listed
