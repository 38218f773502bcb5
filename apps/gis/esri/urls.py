from django.urls import re_path

from apps.gis.esri import views

_SERVICE = "/rest/services/assetdb/FeatureServer"
_LAYER = f"{_SERVICE}/(?P<number>[0-9]{{1,9}})"
_ROUTES = {
    "/rest/info": views.server,
    "/rest/services": views.catalogue,
    _SERVICE: views.service,
    f"{_SERVICE}/layers": views.every_layer,
    _LAYER: views.layer,
    f"{_LAYER}/query": views.query,
    f"{_LAYER}/(?P<key>[0-9]{{1,18}})": views.feature,
    "/.*": views.nothing,
}

# esri-leaflet ends a layer's address with a slash, and a redirect would lose a POST's body.
urlpatterns = [re_path(f"^arcgis{route}/?$", view) for route, view in _ROUTES.items()]
