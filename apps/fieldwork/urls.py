from django.contrib import admin
from django.urls import path

from apps.fieldwork import views
from apps.fieldwork.offline import routes, shell

signed_in = admin.site.admin_view

urlpatterns = [
    path("admin/field-sheet/", signed_in(views.field_sheet), name="field-sheet"),
    path("field/", signed_in(shell.page), name="field-app"),
    path("field/worker.js", shell.worker),
    path("field/session/", signed_in(routes.session)),
    path("field/find/", signed_in(routes.find)),
    path("field/walls/", signed_in(routes.take_walls)),
    path("field/visits/", signed_in(routes.send_visit)),
    path("field/photos/", signed_in(routes.send_photo)),
]
