"""GeoJSON. It is read as plain JSON, so it can point at no other file or address."""

from typing import Any

import orjson

from apps.core import json_text
from apps.exchange import limits
from apps.exchange.importing.read import esri_json
from apps.exchange.importing.read.sheet import File, Sheet, layer
from apps.exchange.limits import Stop


def read_geojson(file: File, text: str) -> Sheet:
    try:
        document = json_text.loads(text)
    except orjson.JSONDecodeError as error:
        raise Stop(f"{file.name} is not valid JSON: {error.msg}, at line {error.lineno}.") from None
    if isinstance(document, dict) and esri_json.is_esri_json(document):
        sheet = esri_json.read_esri_json(file, document)
    elif isinstance(document, dict) and document.get("type") in ("Feature", "FeatureCollection"):
        sheet = _features(file, document)
    else:
        raise Stop(
            f"{file.name} is JSON, but not a GeoJSON Feature or FeatureCollection, nor Esri's features."
        )
    if _is_cut_off(document) or _is_cut_off(document.get("properties")):
        sheet.notes.append(
            f"Warning: ArcGIS cut this file off at {len(sheet.rows) - 1:,} features. There are more."
        )
    return sheet


def _features(file: File, document: dict[str, Any]) -> Sheet:
    features = [document] if document["type"] == "Feature" else document["features"]
    attributes = [feature.get("properties") or {} for feature in features]
    names = list(dict.fromkeys(name for each in attributes for name in each))
    limits.check_extent(file.name, len(features) + 1, len(names))
    rows = []
    for feature, own in zip(features, attributes, strict=True):
        rows.append([*map(own.get, names), feature.get("geometry")])
    if "id" not in names and any("id" in feature for feature in features):
        names.insert(0, "id")
        for feature, row in zip(features, rows, strict=True):
            row.insert(0, feature.get("id"))
    sheet = layer(file, "", names, rows, _named_crs(file, document.get("crs")))
    sheet.part = str(document.get("name") or "")
    return sheet


def _is_cut_off(member: object) -> bool:
    return isinstance(member, dict) and bool(member.get("exceededTransferLimit"))


def _named_crs(file: File, member: dict[str, Any] | None) -> str:
    if not member:
        return ""
    if member.get("type") == "name":
        return str(member["properties"]["name"])
    if member.get("type") == "EPSG":
        return f"EPSG:{member['properties']['code']}"
    raise Stop(f"{file.name} gives its coordinate system as a link, which is not followed. Remove its crs.")
