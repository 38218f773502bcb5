"""The walls that the shared filters leave, for the lists of walls and flags, the plans and the map."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from apps.assessment.finding import asked, places
from apps.assessment.finding.asked import NOT_ON_RECORD
from apps.assessment.finding.order import worse_severity
from apps.assessment.models import STATUSES, Assessment, Flag
from apps.core import access
from apps.core.admin.filters import BadFilter
from apps.core.schema.fields import is_id, quote
from apps.inventory.mileposts import miles
from apps.inventory.models import Project, Wall
from apps.inventory.models.wall import KINDS

JUDGED_WORSE = "judged_worse"
STATUS_CHOICES = STATUSES | {JUDGED_WORSE: "Judged worse than computed"}
AREAS = ("district", "county")
MOST_CHARACTERS = 1000
LAST_MILEPOST = 1e6

_TO_ASSESSMENT = {Wall: "assessment__", Assessment: "", Flag: "wall__assessment__"}

Row = TypeVar("Row", Wall, Assessment, Flag)


class ProjectRow(NamedTuple):
    pk: int
    code: str
    district: str
    county: str
    caveat: str


class Scope:
    """One request's filters. Get it with `scope_of`, so that a page and its bar share the queries."""

    def __init__(self, request: HttpRequest) -> None:
        self.user = request.user
        self.asked = asked.read(request.GET)
        self.walls = access.visible(self.user, Wall)

    def narrow(self, rows: QuerySet[Row]) -> QuerySet[Row]:
        """Raises `BadFilter` rather than leave a filter out."""
        self._check()
        if projects := self.asked.get("project"):
            # By the row's own way to its project, which a flag keeps when its wall is deleted.
            rows = rows.filter(**{f"{rows.model.project_path}__in": projects})
        of_wall = self._on_road & self._within_mileposts
        if rows.model is not Wall:
            of_wall = _through("wall", of_wall)
        return rows.filter(of_wall & self._has_status(_TO_ASSESSMENT[rows.model]))

    @cached_property
    def projects(self) -> list[ProjectRow]:
        rows = access.visible(self.user, Project).order_by("code").values_list(*ProjectRow._fields)
        return [ProjectRow(*row) for row in rows]

    @cached_property
    def spellings(self) -> dict[str, set[str]]:
        """Every district, county and route of the user's walls, as it is stored."""
        names = (*AREAS, "route")
        rows = list(self.walls.values_list(*names).distinct())
        return {name: {row[index] for row in rows} - {""} for index, name in enumerate(names)}

    def notices(self) -> list[str]:
        """What the filters leave out that the user may not expect, so that a short list is not misread."""
        notices = []
        for typed in self.asked.get("route", []):
            for route in typed.split(","):
                if route.strip() and not places.routes_like(route, self.spellings["route"]):
                    notices.append(f"No wall is on a route like {quote(route.strip())}.")
        if self._has_range and (number := self._others(Q(least_milepost=None) & self._has_status())):
            notices.append(f"Left out: {_walls(number)} with no milepost that can be read.")
        if statuses := self.asked.get("status"):
            judged = _is_judged_worse("assessment__") & Q(assessment__judged_status__in=statuses)
            if number := self._others(judged & ~self._has_status() & self._within_mileposts):
                notices.append(
                    f"Left out: {_walls(number)} given that status by an engineer's judgement alone. "
                    f"To add them, tick {quote(STATUS_CHOICES[JUDGED_WORSE])} under Status."
                )
        return notices

    def _others(self, condition: Q) -> int:
        return self._in_projects().filter(self._on_road & condition).count()

    def _in_projects(self) -> QuerySet[Wall]:
        if projects := self.asked.get("project"):
            return self.walls.filter(project__in=[int(pk) for pk in projects])
        return self.walls

    def _check(self) -> None:
        for name, values in self.asked.items():
            text = "".join(values)
            if len(text) > MOST_CHARACTERS or "\x00" in text:
                raise BadFilter(f"{name}: {quote(text)} is too long, or is not text.")
        for pk in self.asked.get("project", []):
            if not is_id(pk) or int(pk) not in [project.pk for project in self.projects]:
                raise BadFilter(f"Project: {quote(pk)} is not the id of one of your projects.", status=404)
        _check_among("Type", self.asked.get("kind", []), KINDS)
        _check_among("Status", self.asked.get("status", []), STATUS_CHOICES)
        for route in self.asked.get("route", []):
            if not places.routes_in(route):
                raise BadFilter(f"Route: {quote(route)} has no letter or number.")
        low, high = self._milepost_range()
        if low > high:
            raise BadFilter(f"The first milepost, {low:g}, is past the last, {high:g}.")

    @cached_property
    def _on_road(self) -> Q:
        """The filters that need no milepost and no assessment."""
        condition = Q()
        for name in AREAS:
            if name in self.asked:
                condition &= self._in_area(name)
        if routes := self.asked.get("route"):
            condition &= Q(route__in=places.routes_like(",".join(routes), self.spellings["route"]))
        if kinds := self.asked.get("kind"):
            condition &= Q(kind__in=kinds)
        return condition

    def _in_area(self, name: str) -> Q:
        """A wall with no district or county of its own has its project's."""
        wanted = {places.name_key(value) for value in self.asked[name] if value != NOT_ON_RECORD}
        if NOT_ON_RECORD in self.asked[name]:
            wanted.add("")
        own = [text for text in self.spellings[name] if places.name_key(text) in wanted]
        projects = [each.pk for each in self.projects if places.name_key(getattr(each, name)) in wanted]
        return Q(**{f"{name}__in": own}) | Q(**{name: "", "project__in": projects})

    def _has_status(self, prefix: str = "assessment__") -> Q:
        """`prefix` is the lookup from a row to its assessment."""
        statuses = self.asked.get("status")
        if not statuses:
            return Q()
        condition = Q((f"{prefix}status__in", statuses))
        if JUDGED_WORSE in statuses:
            condition |= _is_judged_worse(prefix)
        return condition

    def _milepost_range(self) -> tuple[float, float]:
        return self._milepost("mp_from", 0), self._milepost("mp_to", LAST_MILEPOST)

    def _milepost(self, name: str, default: float) -> float:
        if name not in self.asked:
            return default
        text = "; ".join(self.asked[name])
        number = miles(text)
        if number is None:
            raise BadFilter(f"Milepost: {quote(text)} is not a number such as 12.5.")
        return number

    @cached_property
    def _has_range(self) -> bool:
        return "mp_from" in self.asked or "mp_to" in self.asked

    @cached_property
    def _within_mileposts(self) -> Q:
        if not self._has_range:
            return Q()
        low, high = self._milepost_range()
        return Q(least_milepost__lte=high, greatest_milepost__gte=low)


def scope_of(request: HttpRequest) -> Scope:
    kept = vars(request)
    if "wall_scope" not in kept:
        kept["wall_scope"] = Scope(request)
    scope: Scope = kept["wall_scope"]
    return scope


def visible_assessments(request: HttpRequest, other_parameters: Collection[str]) -> QuerySet[Assessment]:
    """Those that the address asks for. A misspelt filter is refused, as it would leave the list whole."""
    for name in request.GET:
        if not asked.is_shared(name) and name not in other_parameters:
            raise BadFilter(f"There is no filter {quote(name)}. Choose from {', '.join(asked.NAMES)}.")
    return scope_of(request).narrow(access.visible(request.user, Assessment))


def _is_judged_worse(prefix: str) -> Q:
    return Q((f"{prefix}severity__gt", worse_severity(prefix)))


def _through(link: str, condition: Q) -> Q:
    """The same condition for rows that have that link. As a subquery it is several times slower."""
    moved = Q(_connector=condition.connector, _negated=condition.negated)
    for child in condition.children:
        if isinstance(child, Q):
            moved.children.append(_through(link, child))
        else:
            lookup, value = cast(tuple[str, object], child)
            moved.children.append((f"{link}__{lookup}", value))
    return moved


def _check_among(title: str, values: Iterable[str], allowed: Collection[str]) -> None:
    for value in values:
        if value not in allowed:
            raise BadFilter(f"{title}: {quote(value)} is not one of {', '.join(allowed)}.")


def _walls(number: int) -> str:
    return "1 wall" if number == 1 else f"{number:,} walls"
