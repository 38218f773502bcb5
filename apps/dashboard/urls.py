from django.contrib import admin
from django.urls import path

from apps.dashboard import deleted, list_exports, map_page, maps, preferences
from apps.dashboard.wall import location, views

staff = admin.site.admin_view

urlpatterns = [
    path("admin/preferences/", staff(preferences.page), name="preferences"),
    path("admin/deleted/", staff(deleted.page), name="deleted-records"),
    path("admin/lists/walls.<slug:extension>", staff(list_exports.walls), name="wall-list-export"),
    path("admin/lists/flags.<slug:extension>", staff(list_exports.flags), name="flag-list-export"),
    path("admin/map/", staff(map_page.page), name="map"),
    path("admin/map/base/", staff(map_page.choose_base), name="map-base"),
    path("admin/map/walls/", staff(maps.walls), name="map-walls"),
    path("admin/map/lines/", staff(maps.lines), name="map-lines"),
    path("admin/walls/<pk>/", staff(views.page), name="wall-page"),
    path("admin/walls/<pk>/summary/", staff(views.summary), name="wall-summary"),
    path("admin/walls/<pk>/location/", staff(location.page), name="wall-location"),
    path("admin/walls/<pk>/plots/<slug:key>.svg", staff(views.plot), name="wall-plot"),
    path("admin/walls/<pk>/report.pdf", staff(views.report), name="wall-report"),
]
