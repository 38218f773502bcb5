from django.contrib import admin
from django.urls import path

from apps.glossary import views

urlpatterns = [path("admin/glossary/", admin.site.admin_view(views.page), name="glossary")]
