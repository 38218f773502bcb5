from django.contrib import admin
from django.urls import path

from apps.dashboard import deleted, maps, preferences
from apps.dashboard.wall import location, views

staff = admin.site.admin_view

urlpatterns = [
    path("admin/preferences/", staff(preferences.page), name="preferences"),
    path("admin/deleted/", staff(deleted.page), name="deleted-records"),
    path("admin/map/walls/", staff(maps.walls), name="map-walls"),
    path("admin/walls/<pk>/", staff(views.page), name="wall-page"),
    path("admin/walls/<pk>/summary/", staff(views.summary), name="wall-summary"),
    path("admin/walls/<pk>/location/", staff(location.page), name="wall-location"),
    path("admin/walls/<pk>/plots/<slug:key>.svg", staff(views.plot), name="wall-plot"),
    path("admin/walls/<pk>/report.pdf", staff(views.report), name="wall-report"),
]
