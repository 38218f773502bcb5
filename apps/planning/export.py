"""A list of walls as a CSV file or a workbook, by the writers that export tables."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from django.http import FileResponse

from apps.assessment.models import Assessment
from apps.core import time_limit
from apps.core.costly import BULK, costly
from apps.exchange.exporting import FORMATS, sources, text, workbook
from apps.planning.listing import Column, Row

EXTENSIONS = ("csv", "xlsx")


class _Listing(sources.Table):
    """Gives the writers a list of walls in the shape of a table."""

    def __init__(self, name: str, columns: list[Column], rows: Iterable[Row]) -> None:
        self.name = name
        self.headers = [column.title for column in columns]
        self._listed_columns = columns
        self._listed_rows = rows
        # From these two the CSV writer finds the codes that must survive an import. A list has none.
        self.rows = Assessment.objects.none()
        self.columns = []

    def cells(self, with_place: bool = False) -> Iterator[list[object]]:
        for rank, row in enumerate(self._listed_rows, 1):
            time_limit.check()
            row["rank"] = rank
            values = [column.value(row) for column in self._listed_columns]
            yield [None if value == "" else value for value in values]


@costly(BULK)
def response(name: str, extension: str, columns: list[Column], rows: Iterable[Row]) -> FileResponse:
    table = _Listing(name, [column for column in columns if not column.page_only], rows)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, f"{name}.{extension}")
        if extension == "csv":
            text.write_csv(table, path)
        else:
            workbook.write_workbook([table], path)
        return FileResponse(
            path.open("rb"), as_attachment=True, filename=path.name, content_type=FORMATS[extension]
        )
