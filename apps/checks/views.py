"""The page and the REST route that every calculation has."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.checks.calculation import Calculation
from apps.checks.calculators import trials
from apps.core import access
from apps.core.api.schema import value_schema
from apps.core.costly import costly
from apps.core.display import plots
from apps.core.requests import StaffRequest
from apps.core.schema.records import Record, ancestry, with_parents
from apps.core.storage import attachments
from apps.monitoring import echoes
from apps.monitoring.models import NdtResult

R = TypeVar("R", bound=Record)
View = Callable[..., HttpResponseBase]


def find(user: access.Visitor, model: type[R], pk: int) -> R:
    record = with_parents(access.visible(user, model)).filter(pk=pk).first()
    if record is None:
        raise Http404(f"There is no {model._meta.verbose_name} with the id {pk}.")
    return record


def _subject(user: access.Visitor, calculation: Calculation, pk: int) -> Record | access.Visitor:
    if calculation.of_record:
        return find(user, calculation.model, pk)
    return user


def _project_of(record: Record) -> Record:
    for link in ancestry(type(record)):
        record = getattr(record, link)
    return record


def page(request: StaffRequest, calculation: Calculation, id: int = 0) -> HttpResponse:
    subject = _subject(request.user, calculation, id)
    form = calculation.form(request.GET.dict(), request.user.units)
    context = admin.site.each_context(request) | {"title": calculation.title, "form": form, "record": None}
    if isinstance(subject, Record):
        context["record"] = subject
        context["record_view"] = f"admin:{subject._meta.app_label}_{subject._meta.model_name}_change"
        context["project"] = _project_of(subject)
        context["trial_links"] = trials.links(subject)
    try:
        figures = calculation.compute(subject, form)
        context["figures"] = figures
        pictures = calculation.plots(figures, request.user.units)
        context["plots"] = {title: plots.data_uri(picture) for title, picture in pictures.items()}
    except ValidationError as error:
        context["errors"] = []
        if not form.errors:  # a bad option is shown beside its own field
            context["errors"] = error.messages
    return render(request, f"checks/{calculation.name}.html", context)


def page_view(calculation: Calculation) -> View:
    in_turn = costly(calculation.lane)(page)
    return admin.site.admin_view(partial(in_turn, calculation=calculation))


def echo_file(request: StaffRequest, id: int) -> HttpResponseBase:
    reading = find(request.user, NdtResult, id)
    if not reading.echo_digest:
        raise Http404("This reading has no time history.")
    return attachments.download(reading.echo_digest, reading.echo_filename)


class CalculationView(APIView):
    calculation: Calculation

    def answer(self, request: Request, id: int = 0) -> Response:
        calculation = self.calculation
        subject = _subject(request.user, calculation, id)
        given = request.query_params.dict()
        unknown = sorted(set(given) - set(calculation.options))
        if unknown:
            choices = ", ".join(calculation.options) or "it takes none"
            raise exceptions.ValidationError({unknown[0]: [f"This route has no such parameter ({choices})."]})
        with costly(calculation.lane):
            return Response(calculation.compute(subject, calculation.form(given, "si")))


class EchoView(CalculationView):
    @extend_schema(
        request=inline_serializer(
            "TimeHistory",
            {name: serializers.ListField(child=serializers.FloatField()) for name in ("time_ms", "signal")},
        ),
        responses={200: {"type": "object"}},
    )
    def put(self, request: Request, id: int) -> Response:
        """Keep a time history with the reading, and take the reading's three figures from it."""
        content = echoes.as_file(request.data)
        with costly(), transaction.atomic():
            reading = find(request.user, NdtResult, id)
            echoes.attach(reading, content, "echo.csv")
            reading.save()
            return self.answer(request, id)


def api_view(calculation: Calculation, base: type[CalculationView]) -> View:
    """Each calculation gets a class of its own, since OpenAPI reads the parameters from the class's `get`."""
    parameters = [
        OpenApiParameter(name, value_schema(option), required=not option.blank, description=option.help_text)
        for name, option in calculation.options.items()
    ]

    @extend_schema(
        description=calculation.figures.__doc__, parameters=parameters, responses={200: {"type": "object"}}
    )
    def get(self: CalculationView, request: Request, id: int = 0) -> Response:
        return self.answer(request, id)

    attributes = {"calculation": calculation, "model": calculation.model, "get": get}
    view_class: type[CalculationView] = type("CalculationView", (base,), attributes)
    return view_class.as_view()
