from django.contrib import admin
from django.urls import path

from apps.core.doubts import PAGE_PATH
from apps.quality import api, views

urlpatterns = [
    path(PAGE_PATH, admin.site.admin_view(views.data_quality), name="data-quality"),
    path("api/v1/doubts/", api.DoubtsView.as_view()),
    path("api/v1/doubts/confirm/", api.ConfirmView.as_view()),
]
