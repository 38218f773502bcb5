from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView
from rest_framework.routers import DefaultRouter

from apps.assessment.api import AssessmentViewSet, FlagViewSet, PastAssessmentViewSet
from apps.core.api import calculators
from apps.core.api.docs import DocsView, SchemaView
from apps.core.api.views import table_viewset
from apps.core.schema.records import TABLES
from apps.monitoring.photo_api import PhotoViewSet

router = DefaultRouter()
router.include_format_suffixes = False
viewsets = {name.replace("_", "-"): table_viewset(model) for name, model in TABLES.items()}
computed = {"assessments": AssessmentViewSet, "past-assessments": PastAssessmentViewSet, "flags": FlagViewSet}
for name, viewset in (viewsets | computed).items():
    router.register(name, viewset, basename=name)
router.register("photos", PhotoViewSet, basename="photos")

api = [
    *router.urls,
    *calculators.routes(),
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(url_name="schema"), name="docs"),
]

urlpatterns = [
    path("", include("apps.gis.urls")),  # first, as a map asks often and each route before it costs time
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("", include("apps.quality.urls")),
    path("", include("apps.checks.urls")),
    path("", include("apps.checks.rates.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.fieldwork.urls")),
    path("", include("apps.planning.urls")),
    path("", include("apps.dashboard.urls")),
    path("", include("apps.signin.urls")),
    path("", include("apps.glossary.urls")),
    path("", include("config.menu_pages")),
    path("admin/", admin.site.urls),
    path("api/v1/", include(api)),
]
