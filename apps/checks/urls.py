from django.contrib import admin
from django.urls import path, register_converter
from django.urls.converters import IntConverter

from apps.checks import (
    anchored_wall,
    bond,
    calibration,
    echo,
    eurocode,
    load_test,
    rupture,
    sampling,
    section,
    statistics,
    views,
)
from apps.checks.calculators import trials
from apps.checks.calculators import views as calculator_views
from assetdb import calculators


class _Id(IntConverter):
    regex = "[0-9]{1,18}"  # no longer than the database can compare


register_converter(_Id, "record_id")

CALCULATIONS = [
    module.CALCULATION
    for module in (
        section,
        statistics,
        calibration,
        load_test,
        rupture,
        eurocode,
        bond,
        anchored_wall,
        echo,
        sampling,
    )
]

urlpatterns = [
    path(
        "admin/checks/ndt-results/<record_id:id>/echo/file/",
        admin.site.admin_view(views.echo_file),
        name="echo-file",
    ),
    path("admin/calculators/", admin.site.admin_view(calculator_views.index), name="calculators"),
]
for name in calculators.names():
    view = admin.site.admin_view(calculator_views.calculator)
    urlpatterns.append(path(f"admin/calculators/{name}/", view, {"name": name}, name=f"calculator-{name}"))
for model in trials.TRIALS:
    route = f"admin/checks/{model.table.replace('_', '-')}/<record_id:id>/trial/"
    trial = admin.site.admin_view(calculator_views.trial)
    urlpatterns.append(path(route, trial, {"model": model}, name=f"trial-{model.table}"))
for calculation in CALCULATIONS:
    route = f"{calculation.name}/"
    if calculation.of_record:
        table = calculation.model.table.replace("_", "-")
        route = f"{table}/<record_id:id>/{route}"
    view_class: type[views.CalculationView] = views.CalculationView
    if calculation is echo.CALCULATION:
        view_class = views.EchoView  # it also takes an upload
    urlpatterns += [
        path(f"admin/checks/{route}", views.page_view(calculation), name=f"check-{calculation.name}"),
        path(f"api/v1/{route}", views.api_view(calculation, view_class)),
    ]
