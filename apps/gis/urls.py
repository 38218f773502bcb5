from django.urls import re_path

from apps.gis import views
from apps.gis.esri import urls as esri

_COLLECTION = "/collections/(?P<name>[^/]+)"
_ROUTES = {
    "": views.landing,
    "/conformance": views.conformance,
    "/api": views.api,
    r"/api\.html": views.api_page,
    "/collections": views.collections,
    _COLLECTION: views.collection,
    f"{_COLLECTION}/items": views.items,
    f"{_COLLECTION}/items/(?P<key>[^/]+)": views.item,
    f"{_COLLECTION}/queryables": views.queryables,
    f"{_COLLECTION}/feature-schema": views.feature_schema,
    rf"{_COLLECTION}/style\.qml": views.qgis_style,
    "/.*": views.nothing,
}

# A last slash may come or not: a redirect would lose a client's credentials and a proxy's prefix.
urlpatterns = [re_path(f"^ogc{route}/?$", view) for route, view in _ROUTES.items()]
urlpatterns += esri.urlpatterns
