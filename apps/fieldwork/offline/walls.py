"""What a phone takes along of each wall. Any number of walls takes the same few queries."""

from collections import defaultdict
from collections.abc import Sequence

import shapely
from django.db.models import OuterRef, QuerySet, Subquery

from apps.assessment.models import Assessment
from apps.core import display
from apps.fieldwork import columns, comparisons, earlier, grid
from apps.fieldwork.offline.form import finite
from apps.inventory.geometry import shape
from apps.inventory.models import Reinforcement, Wall
from apps.monitoring.models import Element, Inspection
from apps.monitoring.models.inspection import RATED

_STEPS_ALONG_A_LINE = 20

Described = dict[str, object]


def describe(rows: QuerySet[Assessment], system: str) -> list[Described]:
    """The rows have passed the gate."""
    results = list(rows.select_related("wall__project").defer("reinforcements"))
    walls = [result.wall for result in results]
    history = earlier.by_element(walls)
    elements = defaultdict(list)
    for element in grid.elements_of(walls):
        elements[element.point.wall_id].append(_element(element, history[element.pk], system))
    steels, inspections = _steels(walls), _last_inspections(walls)
    return [
        {
            **_wall(result.wall),
            "verdict": _verdict(result, system),
            "inspection": inspections.get(result.pk),
            "steels": steels[result.pk],
            "elements": elements[result.pk],
        }
        for result in results
    ]


def _wall(wall: Wall) -> Described:
    return {
        "id": wall.pk,
        "project": wall.project.code,
        "code": wall.code,
        "name": wall.name,
        "kind": wall.get_kind_display(),
        "route": wall.route,
        "milepost": wall.milepost,
        "side": wall.side,
        "caveat": wall.project.caveat,
        "places": _places(wall),
        "anchored": grid.is_anchor(wall, None),
    }


def _places(wall: Wall) -> list[tuple[float, float]]:
    """Longitudes and latitudes. Someone at the end of a long wall is near it, though far from its middle."""
    if wall.map_longitude is None or wall.map_latitude is None:
        return []
    places = [(wall.map_longitude, wall.map_latitude)]
    if wall.line:
        shares = [step / _STEPS_ALONG_A_LINE for step in range(_STEPS_ALONG_A_LINE + 1)]
        points = shapely.line_interpolate_point(shape(wall.line), shares, normalized=True)
        places += [(round(point.x, 5), round(point.y, 5)) for point in points]
    return places


def _verdict(result: Assessment, system: str) -> Described:
    judgement = ""
    if result.judged_status:
        judgement = f"{result.get_judged_status_display()}. {result.judged_reason}"
        if result.judgement_notice:
            judgement += f" {result.judgement_notice}"
    return {
        "as_of": result.as_of,
        "status": result.status,
        "label": result.status_label,
        "flagged": result.flagged,
        "pending": result.pending,
        "reason": display.sentence(" ".join(result.reasons[:1]), system),
        "findings": [display.sentence(finding, system) for finding in result.findings],
        "next_action": display.sentence(result.next_action, system),
        "judgement": judgement,
        "reading_due_on": result.reading_due_on,
    }


def _element(element: Element, before: earlier.Earlier, system: str) -> Described:
    steel = element.reinforcement
    return {
        "id": element.pk,
        "point": element.point.code,
        "code": element.code,
        "role": element.role,
        "metal": element.effective_metal,
        "installed": element.installed,
        "reinforcement": steel.code if steel else "",
        "area_cm2": element.area_cm2,
        "anchored": grid.is_anchor(element.point.wall, steel),
        "extracted_on": element.extracted_on,
        "visited_on": before.visited_on,
        "last": {name: _last(name, last, system) for name, last in before.values.items()},
    }


def _last(name: str, last: earlier.Last, system: str) -> Described:
    described: Described = {
        "label": columns.COLUMNS[name].heading,
        "text": columns.with_unit(name, last.value, system),
        "on": last.on,
    }
    if usual := comparisons.expected(name, last.value):
        described["expected"] = {"low": usual.low, "high": finite(usual.high), "otherwise": usual.otherwise}
    return described


def _steels(walls: Sequence[Wall]) -> defaultdict[int, list[Described]]:
    found: defaultdict[int, list[Described]] = defaultdict(list)
    steels = Reinforcement.objects.filter(wall__in=walls).exclude(kind="geosynthetic")
    for steel in steels.select_related("wall").order_by("code"):
        anchored = grid.is_anchor(steel.wall, steel)
        found[steel.wall_id].append({"code": steel.code, "metal": steel.metal, "anchored": anchored})
    return found


def _last_inspections(walls: Sequence[Wall]) -> dict[int, Described]:
    counted = Inspection.objects.filter(excluded_reason="")
    latest = counted.filter(wall=OuterRef("wall")).order_by("-inspected_on", "-inspection").values("pk")[:1]
    found: dict[int, Described] = {}
    for each in counted.filter(wall__in=walls, pk=Subquery(latest)):
        ratings = {name: getattr(each, name) for name in RATED if getattr(each, name)}
        found[each.wall_id] = {"on": each.inspected_on, "ratings": ratings, "findings": each.findings}
    return found
