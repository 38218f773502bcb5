from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.glossary import terms


def page(request: HttpRequest) -> HttpResponse:
    context = {"title": "Glossary", "glossary": terms.load()}
    return render(request, "glossary/page.html", admin.site.each_context(request) | context)
