"""The home page. Each count is made with the condition that its list filters by."""

from collections import defaultdict
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.urls import reverse

from apps.assessment import coverage
from apps.assessment.admin.walls import UNLOCATED, life_spans
from apps.assessment.models import STATUSES, WAITING, Assessment, Flag
from apps.core import access
from apps.dashboard import maps
from apps.exchange import limits
from apps.inventory.models import Project, Wall
from apps.planning import due
from apps.planning.due import Tally

FLAGS_SHOWN = 6


def context(request: Any, given: dict[str, Any]) -> dict[str, Any]:
    user, spans = request.user, life_spans()
    conditions = {status: Q(status=status) for status in STATUSES} | {"pending": WAITING}
    conditions |= {f"ends_{key}": condition for key, (_, condition) in spans.items()}
    counts = access.visible(user, Assessment).aggregate(
        walls=Count("pk"), **{f"n_{key}": Count("pk", filter=q) for key, q in conditions.items()}
    )
    given |= {"title": "Home", "walls": Tally("", "walls", counts["walls"], _walls())}
    if not counts["walls"]:
        return given | {"may_begin": access.may(user, "add", Wall), "limit": limits.FILE_BYTES}
    *ends, no_forecast = [
        Tally(key, label, counts[f"n_ends_{key}"], _walls(ends=key)) for key, (label, _) in spans.items()
    ]
    unlocated = access.visible(user, Assessment).filter(UNLOCATED).count()
    if "imported" in request.GET:  # not on every visit, since it reads each wall that has no verdict
        given["coverage"] = coverage.of(access.visible(user, Assessment))
    return given | {
        "statuses": [
            Tally(key, label, counts[f"n_{key}"], _walls(status=key)) for key, label in STATUSES.items()
        ],
        "pending": Tally("", "", counts["n_pending"], _walls(gap="pending")),
        "unlocated": Tally("", "", unlocated, _walls(gap="location")),
        "ends": ends[:-1],
        "ends_later": ends[-1],
        "most_ends": max(each.number for each in ends[:-1]) or 1,
        "no_forecast": no_forecast,
        "caveats": _caveats(user),
        "map": maps.base(user),
        "status_labels": STATUSES,
        "due": due.summary(user),
        **_flags(user),
    }


def _caveats(user: Any) -> dict[str, str]:
    """The projects that carry each caveat, since their walls are named here."""
    codes = defaultdict(list)
    for code, caveat in (
        access.visible(user, Project).exclude(caveat="").order_by("code").values_list("code", "caveat")
    ):
        codes[caveat].append(code)
    return {caveat: ", ".join(listed) for caveat, listed in codes.items()}


def _flags(user: Any) -> dict[str, Any]:
    live = access.visible(user, Flag).filter(closed_at=None)
    counts = dict(live.values_list("state").annotate(Count("pk")))
    # Sorted by key alone first, as whole results are wide.
    worst = list(
        live.filter(state="open").order_by(*Flag.WORST_FIRST).values_list("pk", flat=True)[:FLAGS_SHOWN]
    )
    shown = (
        live.filter(pk__in=worst)
        .select_related("wall__project", "wall__assessment")
        .order_by(*Flag.WORST_FIRST)
    )
    address = reverse("admin:assessment_flag_changelist")
    return {"flags": shown} | {
        f"flags_{state}": Tally(state, state, counts.get(state, 0), f"{address}?state={state}")
        for state in ("open", "acknowledged")
    }


def _walls(**query: str) -> str:
    return f"{reverse('admin:inventory_wall_changelist')}?{urlencode(query)}".rstrip("?")
