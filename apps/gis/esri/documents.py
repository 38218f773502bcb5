"""What the feature service says of itself. A client asks only for what these say is supported."""

from apps.gis.documents import DESCRIPTION, TITLE
from apps.gis.esri import extent, fields, region, renderer
from apps.gis.esri.output import GEOMETRY_TYPES, Document
from apps.gis.esri.question import MAX_RECORD_COUNT
from apps.gis.esri.systems import WGS84
from apps.gis.layers import Layer
from apps.gis.reader import Reader
from apps.gis.sql import Query

# A layer's number is its place here. Saved maps hold the numbers, so add only to the end.
LAYER_NAMES = ("walls", "wall_lines", "observation_points", "sites")

_VERSION = {"currentVersion": 10.81}  # of the protocol; clients take a low one to mean few features
_WORLD = {"xmin": -180, "ymin": -90, "xmax": 180, "ymax": 90, "spatialReference": WGS84.reference}
_IN_UTC = {"timeZone": "UTC", "respectsDaylightSaving": False}
_ANY_SCALE = {"defaultVisibility": True, "minScale": 0, "maxScale": 0}
_READ_ONLY = {
    "capabilities": "Query",
    "maxRecordCount": MAX_RECORD_COUNT,
    "supportedQueryFormats": "JSON, geoJSON",
    "hasStaticData": False,
    "allowGeometryUpdates": False,
    "copyrightText": "",
}
_QUERIES = {
    "useStandardizedQueries": True,
    "supportsStatistics": True,
    "supportsOrderBy": True,
    "supportsDistinct": True,
    "supportsCountDistinct": True,
    "supportsPagination": True,
    "supportsPaginationOnAggregatedQueries": True,
    "supportsReturningQueryExtent": True,
    "supportsMaxRecordCountFactor": True,
    "supportsHavingClause": False,
    "supportsSqlExpression": False,
    "supportsPercentileStatistics": False,
    "supportsQueryWithDistance": False,
    "supportsQueryWithResultType": False,
    "supportsReturningGeometryCentroid": False,
    "supportsTrueCurve": False,
}


def server() -> Document:
    # Esri's own token security would send clients to a sign-in service, which there is not.
    return {**_VERSION, "fullVersion": "10.8.1", "authInfo": {"isTokenBasedSecurity": False}}


def catalogue() -> Document:
    return {**_VERSION, "folders": [], "services": [{"name": TITLE, "type": "FeatureServer"}]}


def service(reader: Reader) -> Document:
    drawn, tables = _layers_and_tables(reader)
    whole = _extent(reader, drawn[0]) if drawn else _WORLD
    nesting = {"parentLayerId": -1, "subLayerIds": None}
    return {
        **_VERSION,
        **_READ_ONLY,
        "serviceDescription": DESCRIPTION,
        "description": DESCRIPTION,
        "hasVersionedData": False,
        "supportsDisconnectedEditing": False,
        "syncEnabled": False,
        "spatialReference": WGS84.reference,
        "initialExtent": whole,
        "fullExtent": whole,
        "units": "esriDecimalDegrees",
        "layers": [_identity(each) | _ANY_SCALE | nesting for each in drawn],
        "tables": [_identity(each) for each in tables],
    }


def every_layer(reader: Reader) -> Document:
    drawn, tables = _layers_and_tables(reader)
    return {
        "layers": [layer(reader, each) for each in drawn],
        "tables": [layer(reader, each) for each in tables],
    }


def layer(reader: Reader, shown: Layer) -> Document:
    listed = fields.of(shown)
    naming = [name for name in ("point", "wall", "project") if name in listed]
    described: Document = {
        **_VERSION,
        **_READ_ONLY,
        **_ANY_SCALE,
        **_identity(shown),
        "description": shown.description,
        "objectIdField": fields.OBJECT_ID.name,
        "uniqueIdField": {"name": fields.OBJECT_ID.name, "isSystemMaintained": True},
        "globalIdField": "",
        "typeIdField": "",
        "displayField": naming[0] if naming else fields.OBJECT_ID.name,
        "fields": [fields.definition(each) for each in listed.values()],
        "dateFieldsTimeReference": _IN_UTC,
        "preferredTimeReference": _IN_UTC,
        "supportsStatistics": True,
        "supportsAdvancedQueries": True,
        "useStandardizedQueries": True,
        "advancedQueryCapabilities": _QUERIES,
        "isDataVersioned": False,
        "hasAttachments": False,
        "htmlPopupType": "esriServerHTMLPopupTypeNone",
        "relationships": [],
        "types": [],
        "templates": [],
    }
    if shown.geometry:
        described |= {
            "hasZ": False,
            "hasM": False,
            "extent": _extent(reader, shown),
            "sourceSpatialReference": WGS84.reference,
            "supportedSpatialRelationships": region.RELATIONS,
            "drawingInfo": {"renderer": renderer.of(shown), "transparency": 0, "labelingInfo": None},
        }
    return described


def _layers_and_tables(reader: Reader) -> tuple[list[Layer], list[Layer]]:
    """A layer whose geometry is withheld is a table."""
    shown = [reader.layers[name] for name in LAYER_NAMES if name in reader.layers]
    return [each for each in shown if each.geometry], [each for each in shown if not each.geometry]


def _identity(shown: Layer) -> Document:
    identity: Document = {"id": LAYER_NAMES.index(shown.id), "name": shown.id, "type": "Table"}
    if shown.geometry:
        identity |= {"type": "Feature Layer", "geometryType": GEOMETRY_TYPES[shown.geometry]}
    return identity


def _extent(reader: Reader, shown: Layer) -> object:
    """Clients ask for nothing outside it, so that of a layer with nothing placed is the world."""
    return extent.of(Query(reader.user, shown, []), WGS84) or _WORLD
