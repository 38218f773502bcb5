"""What a request to a layer's `query` asks."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from apps.gis.errors import Refusal
from apps.gis.esri import fields, region, summary, systems, where
from apps.gis.esri.options import Options
from apps.gis.esri.output import JSON_FORMATS, Writer
from apps.gis.esri.region import Region
from apps.gis.esri.summary import Summary
from apps.gis.layers import Layer
from apps.gis.parameters import finite_number
from apps.gis.properties import Property
from apps.gis.reader import Reader
from apps.gis.sql import Query, among

MAX_RECORD_COUNT = 2000
_MOST_FACTOR = 5
_MOST_DECIMALS = 15  # a float holds no more
_MOST_ORDER_TERMS = 50


@dataclass(frozen=True)
class Question:
    query: Query  # by `where` and `objectIds`
    region: Region | None
    listed: list[Property]  # the fields to send
    summary: Summary | None
    order: list[tuple[str, str]]  # each a column's source, or its place in a summary, and its direction
    offset: int
    count: int | None  # the most that was asked for
    most_count: int  # the most that a page may hold
    wants_geometry: bool
    wants_count: bool
    wants_extent: bool
    wants_ids: bool
    wants_part: bool  # of an answer that does not fit in a page
    writer: Writer

    @property
    def is_costly(self) -> bool:
        """Whether it has every feature that matches sorted, grouped or tested in Python."""
        is_sorted = any(column != "id" for column, _ in self.order)
        is_sifted = self.region is not None and not self.region.is_box_in_degrees
        return bool(self.summary) or is_sorted or is_sifted or self.wants_extent

    @property
    def page_size(self) -> int:
        return self.most_count if self.count is None else min(self.count, self.most_count)


def read(reader: Reader, layer: Layer) -> Question:
    options = Options(reader.query)
    ids = options.take("objectIds", _ids, None)
    only = options.take("where", partial(where.to_filter, layer=layer), None)
    listed = options.take("outFields", partial(_out_fields, layer), [fields.OBJECT_ID])
    groups = _summary(options, layer, listed)
    factor = min(options.whole("maxRecordCountFactor", least=1) or 1, _MOST_FACTOR)

    def column(name: str) -> str:
        return str(groups.place_of(name)) if groups else fields.queryable(layer, name).source

    question = Question(
        query=Query(reader.user, layer, [] if ids is None else [among(ids)], only),
        region=_region(options, reader, layer),
        listed=listed,
        summary=groups,
        order=options.take("orderByFields", partial(_order, column), []),
        offset=options.whole("resultOffset") or 0,
        count=options.whole("resultRecordCount"),
        most_count=MAX_RECORD_COUNT * factor,
        wants_geometry=options.flag("returnGeometry", default=True),
        wants_count=options.flag("returnCountOnly"),
        wants_extent=options.flag("returnExtentOnly"),
        wants_ids=options.flag("returnIdsOnly"),
        wants_part=options.flag("returnExceededLimitFeatures", default=True),
        writer=_writer(options, reader),
    )
    options.finish()
    if groups and (question.wants_ids or question.wants_extent):
        raise Refusal("Statistics and distinct values have no ids or extent.")
    if question.wants_extent and not layer.geometry:
        raise Refusal(f"returnExtentOnly: {layer.id} is served with no geometry.")
    return question


def _ids(text: str) -> list[int]:
    words = [word.strip() for word in text.removeprefix("[").removesuffix("]").split(",")]
    if not all(re.fullmatch(r"-?[0-9]{1,18}", word) for word in words):
        raise ValueError("is not whole numbers with commas between")
    return [int(word) for word in words]


def _out_fields(layer: Layer, text: str) -> list[Property]:
    names = dict.fromkeys(name.strip() for name in text.split(","))
    listed = [fields.named(layer, name) for name in names if name != "*"]
    if "*" in names:
        return list(fields.of(layer).values())
    return list(dict.fromkeys(listed))


def _keys(layer: Layer, text: str) -> list[Property]:
    return list(dict.fromkeys(fields.queryable(layer, name) for name in text.split(",")))


def _summary(options: Options, layer: Layer, listed: list[Property]) -> Summary | None:
    keys: list[Property] = options.take("groupByFieldsForStatistics", partial(_keys, layer), [])
    statistics = options.take("outStatistics", partial(summary.statistics, layer=layer, keys=keys), None)
    if keys and not statistics:
        raise Refusal("groupByFieldsForStatistics needs outStatistics.")
    if not options.flag("returnDistinctValues"):
        return statistics
    if statistics:
        raise Refusal("returnDistinctValues does not go with outStatistics.")
    return Summary(listed)


def _order(column: Callable[[str], str], text: str) -> list[tuple[str, str]]:
    terms = [" ".join(term.split()) for term in text.split(",")]
    if len(terms) > _MOST_ORDER_TERMS:
        raise ValueError(f"has more than {_MOST_ORDER_TERMS} fields")
    order = []
    for term in terms:
        name, _, direction = term.rpartition(" ")
        if direction.upper() in ("ASC", "DESC"):
            order.append((column(name), direction.upper()))
        else:
            order.append((column(term), "ASC"))
    return order


def _region(options: Options, reader: Reader, layer: Layer) -> Region | None:
    kind = options.choice("geometryType", region.GEOMETRY_TYPES)
    relation = options.choice("spatialRel", region.RELATIONS)
    system = options.take("inSR", partial(systems.parse, reader=reader), systems.WGS84)
    found = options.take("geometry", lambda text: region.parse(text, kind, system, relation, reader), None)
    if found and not layer.geometry:
        raise Refusal(f"geometry: {layer.id} is served with no geometry.")
    return found


def _writer(options: Options, reader: Reader) -> Writer:
    decimals = options.whole("geometryPrecision")
    return Writer(
        reader.links,
        form=options.choice("f", (*JSON_FORMATS, "geojson")),
        system=options.take("outSR", partial(systems.parse, reader=reader), systems.WGS84),
        decimals=None if decimals is None or decimals > _MOST_DECIMALS else decimals,
        tolerance=options.take("maxAllowableOffset", _tolerance, 0.0),
    )


def _tolerance(text: str) -> float:
    if finite_number(text) < 0:
        raise ValueError("is negative")
    return finite_number(text)
