from typing import Any

from django.core.paginator import EmptyPage, Page, Paginator
from django.db.models import Model


class KeysFirstPaginator(Paginator):  # type: ignore[type-arg]
    """Sorts keys alone, then fetches one page of rows. Sorting whole rows with their parents is slow."""

    def validate_number(self, number: int | float | str) -> int:
        """A list that has shrunk since a link was made opens on its last page."""
        try:
            return super().validate_number(number)
        except EmptyPage:
            return self.num_pages

    def page(self, number: int | str) -> "Page[Model]":
        page: Any = super().page(number)
        rows: Any = self.object_list
        page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page  # type: ignore[no-any-return]
