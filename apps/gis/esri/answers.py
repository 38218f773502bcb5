"""Answers a question with a count, an extent, ids, groups or features, in that order of precedence."""

from dataclasses import replace

from apps.gis.esri import extent, fields
from apps.gis.esri.output import Document
from apps.gis.esri.question import Question
from apps.gis.esri.summary import Summary
from apps.gis.layers import GEOMETRY
from apps.gis.sql import Query, Row, as_sent

_ALL = 2**62  # as a LIMIT, which SQLite needs before an OFFSET


def to(question: Question) -> Document:
    query = question.query
    if question.region:
        query = question.region.narrow(query)
    if question.wants_count or question.wants_extent:
        return _count_and_extent(question, query)
    if question.wants_ids:
        return _ids(question, query)
    if question.summary:
        return _groups(question, query, question.summary)
    return _features(question, query)


def _count_and_extent(question: Question, query: Query) -> Document:
    facts: Document = {}
    if question.wants_count:
        facts["count"] = len(question.summary.rows(query)) if question.summary else query.count()
    if question.wants_extent:
        system = question.writer.system
        nowhere = dict.fromkeys(("xmin", "ymin", "xmax", "ymax"), "NaN")  # as Esri's servers write it
        facts["extent"] = extent.of(query, system) or nowhere | {"spatialReference": system.reference}
    return question.writer.facts(facts)


def _ids(question: Question, query: Query) -> Document:
    """All of them, unless fewer are asked for."""
    order, sources = _order(question)
    count = _ALL if question.count is None else question.count
    rows = query.rows(["id"], f"ORDER BY {order} LIMIT {count:d} OFFSET {question.offset:d}", sources)
    return question.writer.facts(
        {"objectIdFieldName": fields.OBJECT_ID.name, "objectIds": [pk for (pk,) in rows]}
    )


def _groups(question: Question, query: Query, summary: Summary) -> Document:
    order = [f"{place} {direction} NULLS LAST" for place, direction in question.order]
    rows = summary.rows(query, order, f"LIMIT {question.page_size + 1:d} OFFSET {question.offset:d}")
    return question.writer.groups(summary.fields, *_page(question, rows))


def _features(question: Question, query: Query) -> Document:
    names = [each.name for each in question.listed]
    if question.wants_geometry:
        names.append(GEOMETRY)
    query = replace(query, layer=query.layer.only(names))
    if question.order in ([], [("id", "ASC")]) and not question.offset:
        rows = query.fetch(0, question.page_size + 1, boxed=question.region is not None)
    else:
        rows = query.window(*_order(question), question.offset, question.page_size + 1)
    return question.writer.features(query.layer, question.listed, *_page(question, rows))


def _page(question: Question, rows: list[Row]) -> tuple[list[Row], bool]:
    """From one row more than a page holds: those to send, and whether any are left."""
    more = len(rows) > question.page_size
    if more and not question.wants_part:
        return [], True
    return rows[: question.page_size], more


def _order(question: Question) -> tuple[str, list[str]]:
    """As SQL, with the columns that it needs. Ids settle ties, so that pages do not overlap."""
    terms, sources = [], []
    for source, direction in [*question.order, ("id", "ASC")]:
        if source == "id":
            terms.append(f"id {direction}")
            break
        terms.append(f"{as_sent(question.query.layer, source)} {direction} NULLS LAST")
        sources.append(source)
    return ", ".join(terms), sources
