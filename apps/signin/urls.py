from django.contrib import admin
from django.urls import path

from apps.signin import local, own_page
from apps.signin.sso import protocol

urlpatterns = [
    path("admin/login/", local.PasswordView.as_view()),  # ahead of the admin's own, which lends it its name
    path("admin/login/code/", local.code_page, name="signin-code"),
    path("admin/login/set-up/", local.set_up_page, name="signin-set-up"),
    path("admin/login/sso/", protocol.start, name="signin-sso"),
    path("admin/login/sso/done/", protocol.finish, name="signin-sso-done"),
    path("admin/sign-in/", admin.site.admin_view(own_page.page), name="signin-own"),
]
