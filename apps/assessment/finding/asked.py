"""The shared filters as an address gives them. Reading them takes no query."""

from urllib.parse import urlencode

from django.http import QueryDict

NAMES = ("project", "district", "county", "route", "mp_from", "mp_to", "kind", "status")
NOT_ON_RECORD = "(none)"
# What the lists of walls and of flags called them in the first release.
EARLIER_NAMES = {
    "project__id__exact": "project",
    "wall__project__id__exact": "project",
    "wall_label__project__id__exact": "project",
    "kind__exact": "kind",
    "assessment__status__exact": "status",
}

Asked = dict[str, list[str]]  # the values of each filter that is set; a wall may have any one of them


def is_shared(parameter: str) -> bool:
    return parameter in NAMES or parameter in EARLIER_NAMES


def read(query: QueryDict) -> Asked:
    asked: Asked = {}
    for parameter, values in query.lists():
        given = [value.strip() for value in values if value.strip()]
        if given and is_shared(parameter):
            asked.setdefault(EARLIER_NAMES.get(parameter, parameter), []).extend(given)
    # The first release asked for walls with no district like this. Our own form also sends `county`.
    if query.getlist("district") == [""] and "county" not in query:
        asked["district"] = [NOT_ON_RECORD]
    return asked


def link(page: str, query: QueryDict, **more: str) -> str:
    """The address of another page, with the shared filters that this query holds."""
    encoded = urlencode({**more, **read(query)}, doseq=True)
    return f"{page}?{encoded}" if encoded else page
