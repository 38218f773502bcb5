from functools import cached_property
from typing import Any

from django.core.paginator import EmptyPage, Page, Paginator
from django.db.models import Model

FIRST_KEYS = 500  # to sort so many takes hardly longer than one page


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
        page.object_list = rows.filter(pk__in=self._keys_of(page))
        return page  # type: ignore[no-any-return]

    def _keys_of(self, page: Any) -> list[object]:
        return list(page.object_list.values_list("pk", flat=True))


class SearchPaginator(KeysFirstPaginator):
    """A search reads the whole table and most often finds little. One reading then gives count and page."""

    @cached_property
    def _first_keys(self) -> list[object]:
        rows: Any = self.object_list
        return list(rows.values_list("pk", flat=True)[:FIRST_KEYS])

    @cached_property
    def count(self) -> int:
        if len(self._first_keys) < FIRST_KEYS:
            return len(self._first_keys)
        return super().count

    def _keys_of(self, page: Any) -> list[object]:
        if page.end_index() > FIRST_KEYS:
            return super()._keys_of(page)
        return self._first_keys[page.start_index() - 1 : page.end_index()]
