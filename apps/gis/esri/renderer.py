"""How Esri's clients draw a layer: as the QGIS style does, by shape as well as colour."""

from apps.assessment.models import STATUSES
from apps.gis.layers import LINES, Layer
from apps.gis.style import LOOKS, Look

_POINTS_PER_MM = 72 / 25.4
_OUTLINE = [31, 41, 55, 255]
_NO_STATUS = Look("107,114,128,255", "circle", "1.6", "solid", "0.2")
_PENDING_FADE_PCT = 60
_SOLID_MARKERS = {"triangle": "Triangle", "diamond": "Diamond", "square": "Square", "circle": "Circle"}
_OPEN_MARKERS = {"star": "Cross", "half_square": "X"}  # Esri has neither, and draws these as strokes


def of(layer: Layer) -> dict[str, object]:
    plain = _symbol(layer, _NO_STATUS)
    if "status" not in layer.names:
        return {"type": "simple", "symbol": plain}
    classes = [
        {"value": status, "label": label, "symbol": _symbol(layer, LOOKS[status])}
        for status, label in STATUSES.items()
    ]
    renderer: dict[str, object] = {
        "type": "uniqueValue",
        "field1": "status",
        "defaultSymbol": plain,
        "defaultLabel": "No status",
        "uniqueValueInfos": classes,
    }
    if "pending" in layer.names:
        stops = [
            {"value": 0, "transparency": 0, "label": "No"},
            {"value": 1, "transparency": _PENDING_FADE_PCT, "label": "Yes"},
        ]
        renderer["visualVariables"] = [{"type": "transparencyInfo", "field": "pending", "stops": stops}]
    return renderer


def _symbol(layer: Layer, look: Look) -> dict[str, object]:
    colour = [int(part) for part in look.colour.split(",")]
    if layer.geometry == LINES:
        return _line(look.dashes, colour, _in_points(look.width_mm))
    if look.marker in _OPEN_MARKERS:
        style, outline = _OPEN_MARKERS[look.marker], _line("solid", colour, 2)
    else:
        style, outline = _SOLID_MARKERS[look.marker], _line("solid", _OUTLINE, 0.5)
    size = _in_points(look.size_mm)
    return {"type": "esriSMS", "style": f"esriSMS{style}", "color": colour, "size": size, "outline": outline}


def _line(dashes: str, colour: list[int], width_pt: float) -> dict[str, object]:
    style = dashes.title().replace(" ", "")
    return {"type": "esriSLS", "style": f"esriSLS{style}", "color": colour, "width": width_pt}


def _in_points(length_mm: str) -> float:
    return round(float(length_mm) * _POINTS_PER_MM, 1)
