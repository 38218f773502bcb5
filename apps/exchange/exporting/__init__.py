"""Exports. What they write of a stored table imports again unchanged."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from django.db.models import Model, QuerySet
from django.http import FileResponse

from apps.core.costly import BULK, costly
from apps.core.models import User
from apps.core.schema.fields import quote
from apps.core.schema.records import TABLES
from apps.exchange.exporting import blank, layers, readings, sources, text, workbook
from apps.exchange.limits import Stop

FORMATS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
}
# The exports that are no single table, with the formats that each can have.
_WHOLE = {"all": ["xlsx", "gpkg"], "blank": ["xlsx"]}


def check(name: str, extension: str) -> None:
    names = [*TABLES, *sources.COMPUTED, sources.READINGS, *_WHOLE]
    if name not in names:
        raise Stop(f"There is no table {quote(name)}. Choose from {', '.join(names)}.")
    formats = _WHOLE.get(name, list(FORMATS))
    if extension not in formats:
        raise Stop(
            f"{name} cannot be written as {quote('.' + extension)}. End the name in .{', .'.join(formats)}."
        )


def export(name: str, path: Path, user: User | None, chosen: QuerySet[Model] | None = None) -> None:
    """`chosen` narrows a table. Whatever it holds, only what the user may see is written."""
    if name == "blank":
        blank.write_blank(path, user.units if user else "si")
        return
    if name == sources.READINGS:
        write([readings.all_readings(user)], path)
        return
    names = TABLES if name == "all" else [name]
    write([sources.Table(each, sources.rows_of(each, user, chosen)) for each in names], path)


def write(tables: list[sources.Table], path: Path) -> None:
    """In the format that the name ends in."""
    if path.suffix == ".xlsx":
        workbook.write_workbook(tables, path)
    elif path.suffix == ".gpkg":
        layers.write_geopackage(tables, path)
    elif path.suffix == ".csv":
        text.write_csv(tables[0], path)
    else:
        layers.write_geojson(tables[0], path)


@costly(BULK)
def response(name: str, extension: str, user: User, chosen: QuerySet[Model] | None = None) -> FileResponse:
    check(name, extension)
    return download(name, extension, lambda path: export(name, path, user, chosen))


def download(name: str, extension: str, write_to: Callable[[Path], None]) -> FileResponse:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, sources.snapshot():
        path = Path(scratch, f"{name}.{extension}")
        write_to(path)
        return FileResponse(
            path.open("rb"), as_attachment=True, filename=path.name, content_type=FORMATS[extension]
        )
