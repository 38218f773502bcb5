"""Clients take a layer's fields from a small first page, so that page should show a value of each.

Where the first ten walls have no place, QGIS opens a table and not a map; and it reads as text a number that
is null in all of them. Esri's SDK drops any property that is null throughout its five.
"""

from apps.gis.layers import Layer
from apps.gis.sql import Query, Row, among, as_sent

_ESRI_SAMPLE = 5
_QGIS_SAMPLES = range(10, 101)
_WARNINGS = ("caveat", "flag", "remaining_life_yr", "condition")


def with_specimens(query: Query, rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The leading rows of a first page, and later ones that take the place of the rest."""
    layer = query.layer
    wanted = _wanted(layer, len(rows))
    shown = [_shown(layer, row) for row in rows]
    if set(wanted) <= set().union(*shown):
        return rows, []
    lacking = [source for source in wanted if source not in shown[0]]  # the first row always stays
    chosen = _cover(lacking, _patterns(query, lacking), most=len(rows) - 1)
    count = len(rows)
    while count + sum(pk > rows[count - 1][0] for pk in chosen) > len(rows):
        count -= 1
    early = [pk for pk in chosen if pk > rows[count - 1][0]]
    if not early:
        return rows, []
    return rows[:count], query.where(among(early)).fetch(0, len(early))


def _wanted(layer: Layer, page_size: int) -> list[str]:
    """The columns that a page of this size should show, with those that matter most first."""
    if page_size == _ESRI_SAMPLE:
        listed = sorted(layer.properties, key=lambda each: each.name not in _WARNINGS)
    elif page_size in _QGIS_SAMPLES:
        listed = [each for each in layer.properties if each.type in ("number", "integer", "date")]
    else:
        return []
    return list(dict.fromkeys([*layer.geometry_sources[:1], *(each.source for each in listed)]))


def _shown(layer: Layer, row: Row) -> set[str]:
    return {source for source, value in zip(layer.sources, row, strict=True) if value is not None}


def _patterns(query: Query, sources: list[str]) -> dict[int, set[str]]:
    """For each set of these columns that some row fills, the first such row's id."""
    tests = [f"{as_sent(query.layer, source)} IS NOT NULL" for source in sources]
    found = query.groups(tests, ["MIN(id)"], sources)
    return {pk: {source for source, has in zip(sources, filled, strict=True) if has} for *filled, pk in found}


def _cover(lacking: list[str], patterns: dict[int, set[str]], most: int) -> list[int]:
    """A few rows that between them fill the columns. If `most` cannot, the last columns go without."""
    chosen: list[int] = []
    left = set(lacking)
    for source in lacking:
        having = sorted(pk for pk in patterns if source in patterns[pk])
        if source in left and having and len(chosen) < most:
            chosen.append(max(having, key=lambda pk: len(patterns[pk] & left)))
            left -= patterns[chosen[-1]]
    return chosen
