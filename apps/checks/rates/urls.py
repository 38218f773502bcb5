from django.contrib import admin
from django.urls import path

from apps.checks.rates import api, explorer, learning, pages
from apps.checks.views import CalculationView, api_view

urlpatterns = [
    path("admin/rates/", admin.site.admin_view(pages.explore), name="rates"),
    path(
        "admin/rates/readings.<slug:extension>", admin.site.admin_view(pages.download), name="rate-readings"
    ),
    path("admin/rates/learning/", admin.site.admin_view(pages.learn), name="rate-learning"),
    path("admin/rates/adoption/", admin.site.admin_view(pages.adopt), name="rate-adoption"),
    path("api/v1/rates/", api_view(explorer.CALCULATION, CalculationView)),
    path("api/v1/rates/learning/", api_view(learning.CALCULATION, CalculationView)),
    path("api/v1/rates/adoption/", api.AdoptionView.as_view()),
]
