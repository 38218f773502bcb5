"""The walls that the shared filters leave, for the lists of walls and flags, the plans and the map."""

from collections.abc import Collection, Iterable
from functools import cached_property
from string import digits
from typing import NamedTuple, TypeVar

from django.db.models import Case, FloatField, Q, QuerySet, When
from django.db.models.functions import Cast
from django.db.models.lookups import In, Range
from django.http import HttpRequest

from apps.assessment.finding import asked, places
from apps.assessment.finding.asked import NOT_ON_RECORD
from apps.assessment.finding.order import trimmed_milepost, worse_severity
from apps.assessment.models import STATUSES, Assessment, Flag
from apps.core import access
from apps.core.admin.filters import BadFilter
from apps.core.schema.fields import is_id, quote
from apps.inventory.models import Project, Wall
from apps.inventory.models.wall import KINDS

JUDGED_WORSE = "judged_worse"
STATUS_CHOICES = STATUSES | {JUDGED_WORSE: "Judged worse than computed"}
AREAS = ("district", "county")
MOST_CHARACTERS = 1000
LAST_MILEPOST = 1e6

_IS_JUDGED_WORSE = Q(assessment__severity__gt=worse_severity("assessment__"))
# The database reads the plain mileposts, as they are too many to read here on every request.
# A plain one leaves at most a point once its digits are trimmed. A regular expression is far slower.
_HAS_PLAIN_MILEPOST = Q(In(trimmed_milepost(digits), ["", "."])) & ~Q(milepost__in=["", "."])
_PLAIN_MILEPOST = Case(When(_HAS_PLAIN_MILEPOST, Cast("milepost", FloatField())), output_field=FloatField())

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
        if self.asked.keys() <= {"project"}:
            return rows
        condition = self._on_road & self._within_mileposts & self._has_status()
        if rows.model is Wall:
            return rows.filter(condition)
        return rows.filter(**{"wall__in": Wall.objects.filter(condition).values("pk")})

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
        if self._unreadable_mileposts:
            number = self._others(Q(milepost__in=self._unreadable_mileposts) & self._has_status())
            if number:
                notices.append(f"Left out: {_walls(number)} with no milepost that can be read.")
        if statuses := self.asked.get("status"):
            judged = _IS_JUDGED_WORSE & Q(assessment__judged_status__in=statuses)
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

    def _has_status(self) -> Q:
        statuses = self.asked.get("status")
        if not statuses:
            return Q()
        condition = Q(assessment__status__in=statuses)
        if JUDGED_WORSE in statuses:
            condition |= _IS_JUDGED_WORSE
        return condition

    def _milepost_range(self) -> tuple[float, float]:
        return self._milepost("mp_from", 0), self._milepost("mp_to", LAST_MILEPOST)

    def _milepost(self, name: str, default: float) -> float:
        if name not in self.asked:
            return default
        text = "; ".join(self.asked[name])
        number = places.miles(text)
        if number is None:
            raise BadFilter(f"Milepost: {quote(text)} is not a number such as 12.5.")
        return number

    @cached_property
    def _spans(self) -> dict[str, tuple[float, float] | None]:
        """Of each milepost that is no plain number. Empty where no range is asked."""
        if "mp_from" not in self.asked and "mp_to" not in self.asked:
            return {}
        walls = self._in_projects().filter(self._on_road).exclude(_HAS_PLAIN_MILEPOST)
        texts = walls.values_list("milepost", flat=True).distinct()
        return {text: places.milepost_span(text) for text in texts}

    @cached_property
    def _unreadable_mileposts(self) -> list[str]:
        return [text for text, span in self._spans.items() if span is None]

    @cached_property
    def _within_mileposts(self) -> Q:
        if "mp_from" not in self.asked and "mp_to" not in self.asked:
            return Q()
        low, high = self._milepost_range()
        within = [text for text, span in self._spans.items() if span and span[0] <= high and span[1] >= low]
        return Q(Range(_PLAIN_MILEPOST, (low, high))) | Q(milepost__in=within)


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


def _check_among(title: str, values: Iterable[str], allowed: Collection[str]) -> None:
    for value in values:
        if value not in allowed:
            raise BadFilter(f"{title}: {quote(value)} is not one of {', '.join(allowed)}.")


def _walls(number: int) -> str:
    return "1 wall" if number == 1 else f"{number:,} walls"
