"""What the bar of filters shows."""

from collections import defaultdict
from typing import NamedTuple
from urllib.parse import urlencode

from django.http import HttpRequest

from apps.assessment.finding import asked, places
from apps.assessment.finding.scope import STATUS_CHOICES, Scope, scope_of
from apps.inventory.models.wall import KINDS

MOST_ROUTES_OFFERED = 500
_PAGING = ("p", "page", "e", "format")


class Option(NamedTuple):
    value: str
    label: str
    is_chosen: bool


def context(request: HttpRequest, is_refused: bool) -> dict[str, object]:
    scope = scope_of(request)
    projects = {str(project.pk): project.code for project in scope.projects}
    kept = [] if is_refused else _kept(request)
    shown: dict[str, object] = {
        "path": request.path,
        "kept": kept,
        "cleared": f"{request.path}?{urlencode(kept)}".rstrip("?"),
        "number_set": len(scope.asked),
        "typed": {name: ", ".join(values) for name, values in scope.asked.items()},
        "projects": _options(projects, scope.asked.get("project", [])),
        "districts": _area_options(scope, "district"),
        "counties": _area_options(scope, "county"),
        "kinds": _options(KINDS, scope.asked.get("kind", [])),
        "statuses": _options(STATUS_CHOICES, scope.asked.get("status", [])),
        "routes": sorted(scope.spellings["route"], key=_in_reading_order)[:MOST_ROUTES_OFFERED],
        "is_refused": is_refused,
    }
    if not is_refused:
        shown |= {"notices": scope.notices(), "caveats": _caveats(scope)}
    return shown


def _kept(request: HttpRequest) -> list[tuple[str, str]]:
    """The page's other parameters, such as its tab and its order."""
    kept = []
    for name, values in request.GET.lists():
        if not asked.is_shared(name) and name not in _PAGING:
            kept += [(name, value) for value in values]
    return kept


def _options(labels: dict[str, str], chosen: list[str]) -> list[Option]:
    return [Option(value, label, value in chosen) for value, label in labels.items()]


def _area_options(scope: Scope, name: str) -> list[Option]:
    """One for all the spellings of a name. A name that no wall has is listed too, once it is asked for."""
    chosen = scope.asked.get(name, [])
    named = [value for value in chosen if value != asked.NOT_ON_RECORD]
    of_projects = {getattr(project, name) for project in scope.projects} - {""}
    by_key: dict[str, str] = {}
    for text in [*sorted(scope.spellings[name] | of_projects, key=_best_written), *named]:
        by_key.setdefault(places.name_key(text), text)
    chosen_keys = {places.name_key(value) for value in named}
    texts = sorted(by_key.values(), key=_in_reading_order)
    options = [Option(text, text, places.name_key(text) in chosen_keys) for text in texts]
    return [*options, Option(asked.NOT_ON_RECORD, "Not on record", asked.NOT_ON_RECORD in chosen)]


def _best_written(text: str) -> tuple[bool, str]:
    return text.isupper() or text.islower(), text


def _in_reading_order(text: str) -> tuple[list[str], str]:
    """9 before 10."""
    return [word.zfill(9) if word.isdigit() else word for word in places.words(text)], text


def _caveats(scope: Scope) -> dict[str, str]:
    """The chosen projects that carry each caveat."""
    codes = defaultdict(list)
    for project in scope.projects:
        if project.caveat and str(project.pk) in scope.asked.get("project", []):
            codes[project.caveat].append(project.code)
    return {caveat: ", ".join(listed) for caveat, listed in codes.items()}
