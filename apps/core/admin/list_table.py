"""The table of a list. Unfold's own works out every header again for each row, which is slow."""

from copy import copy
from typing import Any

from django.contrib.admin.templatetags.admin_list import results
from django.utils.html import conditional_escape, strip_tags
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst
from unfold.templatetags.unfold_list import result_headers


def context(listing: Any) -> dict[str, object]:
    """Unfold's headers, over Django's plain cells. core/list_table.css gives those their look."""
    headers = list(result_headers(listing))
    labels = [conditional_escape(capfirst(strip_tags(header["text"]).strip())) for header in headers]
    return {
        "cl": listing,
        "result_headers": headers,
        "num_sorted_fields": sum(bool(header.get("sorted")) for header in headers),
        "rows": [_labelled(cells, labels) for cells in results(_with_quick_links(listing))],
    }


def _with_quick_links(listing: Any) -> Any:
    """Each row's link keeps the list's filters. To add them, Django would look up the route of every link."""
    if not listing.preserved_filters:
        return listing
    quick = copy(listing)
    quick.url_for_result = lambda row: f"{listing.url_for_result(row)}?{listing.preserved_filters}"
    quick.preserved_filters = ""
    return quick


def _labelled(cells: list[SafeString], labels: list[SafeString]) -> SafeString:
    """A phone shows a row as a card, in which each cell needs its column's title. Both are HTML already."""
    # A cell's own tag comes first in it, and always has a class.
    labelled = [
        cell.replace(" class=", f' data-label="{label}" class=', 1)
        for cell, label in zip(cells, labels, strict=True)
    ]
    return mark_safe("".join(labelled))
