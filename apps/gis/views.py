import re

import msgspec
from django.http import HttpResponse
from django.template.loader import render_to_string

from apps.core.schema.fields import quote
from apps.gis import documents, features, openapi, paging, parameters, style
from apps.gis.errors import Refusal
from apps.gis.http import answer, endpoint
from apps.gis.layers import Layer
from apps.gis.links import GEOJSON, JSON, JSON_SCHEMA, OPENAPI, QML, QUERYABLES
from apps.gis.reader import Reader
from apps.gis.sql import Condition, Row


@endpoint
def landing(reader: Reader) -> HttpResponse:
    reader.allow()
    return answer(documents.landing(reader.links))


@endpoint
def conformance(reader: Reader) -> HttpResponse:
    reader.allow()
    return answer({"conformsTo": documents.CONFORMS_TO})


@endpoint
def api(reader: Reader) -> HttpResponse:
    reader.allow()
    return answer(openapi.definition(reader), OPENAPI)


@endpoint
def api_page(reader: Reader) -> HttpResponse:
    reader.allow()
    definition = openapi.definition(reader)
    paths = []
    for path, operations in definition["paths"].items():
        address = None if "{" in path else reader.links.href(path)  # a template has no one address
        paths.append((path, address, operations["get"]["summary"]))
    context = {"api": definition, "paths": paths, "layers": reader.layers.values()}
    return HttpResponse(render_to_string("gis/api.html", context))


@endpoint
def collections(reader: Reader) -> HttpResponse:
    reader.allow()
    listed = [documents.collection(reader, layer) for layer in reader.layers.values()]
    own = reader.links.link("self", "/collections", JSON, "The collections")
    return answer({"links": [own], "collections": listed})


@endpoint
def collection(reader: Reader, name: str) -> HttpResponse:
    reader.allow()
    return answer(documents.collection(reader, reader.layer(name)))


@endpoint
def queryables(reader: Reader, name: str) -> HttpResponse:
    reader.allow()
    return answer(documents.queryables(reader.layer(name), reader.links), JSON_SCHEMA)


@endpoint
def feature_schema(reader: Reader, name: str) -> HttpResponse:
    reader.allow()
    return answer(documents.feature_schema(reader.layer(name)), JSON_SCHEMA)


@endpoint
def qgis_style(reader: Reader, name: str) -> HttpResponse:
    reader.allow()
    layer = reader.layer(name)
    if not documents.has_style(layer):
        raise Refusal("The style needs the geometry and the status, and they are not both public.", 404)
    headers = {"Content-Disposition": f'attachment; filename="{layer.id}.qml"'}
    return HttpResponse(style.qml(layer), content_type=QML, headers=headers)


@endpoint
def items(reader: Reader, name: str) -> HttpResponse:
    layer, link = reader.layer(name), reader.links.link
    chosen, system = parameters.selection(reader, layer), parameters.system(reader, "crs")
    rows, place, matched = paging.page(reader.user, layer, chosen)
    path = f"{layer.path}/items"
    links = [link("self", path, GEOJSON, "This page", reader.query), _parent(reader, layer)]
    if place:
        onward = reader.query | {"limit": str(chosen.limit), "after": "_".join(map(str, place))}
        links.append(link("next", path, GEOJSON, "The next page", onward))
    page: dict[str, object] = {"type": "FeatureCollection", "numberReturned": len(rows)}
    if matched is not None:
        page["numberMatched"] = matched
    page |= {"links": links, "features": features.geojson(rows, layer, system, reader.links)}
    response = _in_system(page, system)
    # A proxy may log headers, so this link goes without the token.
    target = reader.links.bare(f"{layer.path}/queryables")
    response["Link"] = f'<{target}>; rel="{QUERYABLES}"; type="{JSON_SCHEMA}"'
    return response


@endpoint
def item(reader: Reader, name: str, key: str) -> HttpResponse:
    layer = reader.layer(name)
    reader.allow("crs")
    system = parameters.system(reader, "crs")
    rows: list[Row] = []
    if re.fullmatch(r"[1-9][0-9]{0,17}", key):
        chosen = parameters.Selection(conditions=[Condition("{0} = %s", ["id"], [int(key)])])
        rows = paging.page(reader.user, layer, chosen).rows
    if not rows:
        raise Refusal(f"There is no feature {quote(key)} in {layer.id}.", 404)
    [feature] = features.geojson(rows, layer, system, reader.links)
    own = reader.links.link("self", f"{layer.path}/items/{key}", GEOJSON, "This feature", reader.query)
    return _in_system(msgspec.to_builtins(feature) | {"links": [own, _parent(reader, layer)]}, system)


@endpoint
def nothing(reader: Reader) -> HttpResponse:
    raise Refusal(f"There is nothing here. Start from {reader.links.bare('/')}.", 404)


def _parent(reader: Reader, layer: Layer) -> dict[str, str]:
    return reader.links.link("collection", layer.path, JSON, layer.title)


def _in_system(document: dict[str, object], system: str) -> HttpResponse:
    response = answer(document, GEOJSON)
    response["Content-Crs"] = f"<{system}>"
    return response
