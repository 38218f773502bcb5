from collections.abc import Iterable, Mapping
from typing import cast

import orjson
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view, inline_serializer
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import json_text
from apps.core.api.filters import ColumnFilter
from apps.core.api.schema import serializer_for
from apps.core.api.views import ReadViewSet
from apps.core.api.wire import JsonParser
from apps.core.models import User
from apps.core.schema.columns import Column, resolve
from apps.core.schema.fields import YesNo, quote
from apps.core.storage import attachments
from apps.exchange import exporting
from apps.exchange.exporting import sources
from apps.exchange.importing import runs
from apps.exchange.importing.options import Options
from apps.exchange.limits import Stop
from apps.exchange.models import Import, SavedMatch, imports_of

_OPTIONS = "A JSON object: table, columns, set, values, only, skip, sheets, crs, date_order, decimal."
_FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
_UPLOAD = {
    "type": "object",
    "required": ["file"],
    "properties": {
        "file": {"type": "string", "format": "binary"},
        "options": {"type": "string", "description": _OPTIONS},
        "match": {"type": "string", "description": "The name of one of your saved matches."},
        "confirm": {"type": "boolean", "description": "Import at once, with no preview."},
    },
}
_COLUMNS = [resolve(Import, name) for name in ("id", "name", "state", "message", "fingerprint", "created_at")]
_DETAIL = serializer_for(
    "ImportDetail",
    [
        *_COLUMNS,
        *(resolve(Import, name) for name in ("options", "report")),
        *(Column(name, "", models.IntegerField(), "While it runs.") for name in ("rows_done", "rows_total")),
    ],
)
_CONFIRMATION = inline_serializer(
    "Confirmation",
    {"fingerprint": serializers.CharField(required=False, help_text="Of the preview you read.")},
)


class _ExchangeView(APIView):
    @property
    def user(self) -> User:
        """No handler runs for a request that has not signed in."""
        return cast(User, self.request.user)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Stop):
            exc = ValidationError(str(exc))
        return super().handle_exception(exc)


@extend_schema_view(
    retrieve=extend_schema(responses=_DETAIL),
    create=extend_schema(request={"multipart/form-data": _UPLOAD}, responses={201: _DETAIL, 202: _DETAIL}),
    preview=extend_schema(request={"application/json": {"type": "object"}}, responses=_DETAIL),
    confirm=extend_schema(request=_CONFIRMATION, responses={200: _DETAIL, 202: _DETAIL, 409: _DETAIL}),
)
class ImportViewSet(_ExchangeView, ReadViewSet):
    """Your imports. While `state` is previewing or importing, ask again."""

    model = Import
    columns = _COLUMNS
    parser_classes = [JsonParser, MultiPartParser]

    def get_queryset(self) -> QuerySet[Import]:
        return imports_of(self.user)

    def respond(self, pk: int, status: int = 200) -> Response:
        run = self.one(self.get_queryset(), pk)
        row: dict[str, object] = {column.name: getattr(run, column.name) or None for column in self.columns}
        row["rows_done"], row["rows_total"] = runs.progress(run)
        row["options"] = run.options
        row["report"] = {name: value for name, value in run.report.items() if name != "scans"}
        return Response(row, status)

    def create(self, request: Request) -> Response:
        """Upload a file and preview it. The answer is 400 if it has errors, and 202 while it runs."""
        try:
            runs.check_upload(self.user, request.META)
        except Stop as stop:
            return Response({"detail": str(stop)}, runs.refusal_status(stop))
        body = self.body()
        if unknown := sorted(set(body) - set(_UPLOAD["properties"])):
            raise Stop(f"There is no field {quote(unknown[0])}. Choose from file, options, match, confirm.")
        if not (uploads := request.FILES.getlist("file")):
            raise Stop("Send the file as multipart/form-data, in the field `file`.")
        options = self._options(body)
        state = Import.State.PREVIEWING
        if YesNo().parse(body.get("confirm", "no")):
            state = Import.State.IMPORTING
        run = runs.upload(self.user, uploads, options)
        runs.start(run, options, state)
        return self._outcome(run, 201)

    @action(detail=True, methods=["post"])
    def preview(self, request: Request, id: int) -> Response:
        """Preview the same file with other options."""
        run = self._own(id)
        runs.start(run, Options.parse(self.body()))
        return self._outcome(run)

    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, id: int) -> Response:
        """Store what was previewed. If records have changed since, the answer is 409 with a new preview."""
        run = self._own(id)
        runs.confirm(run, str(self.body().get("fingerprint", run.fingerprint)))
        if run.state == Import.State.PREVIEWED:
            return self._outcome(run, 409)
        return self._outcome(run)

    @extend_schema(responses=_FILE, parameters=[OpenApiParameter("number", int, description="From 0.")])
    @action(detail=True, filter_backends=[])
    def file(self, request: Request, id: int) -> FileResponse:
        """The file as it was uploaded."""
        run = self.one(self.get_queryset(), id)
        for number, (name, digest) in enumerate(run.files):
            if str(number) == request.query_params.get("number", "0"):
                return attachments.download(digest, name)
        raise exceptions.NotFound("The import has no file of that number.")

    def _own(self, pk: int) -> Import:
        run: Import = self.one(self.get_queryset().filter(user=self.user), pk)
        return run

    def _outcome(self, run: Import, status: int = 200) -> Response:
        if run.state == Import.State.FAILED:
            status = 400
        elif run.state in Import.OWED:
            status = 202
        return self.respond(run.pk, status)

    def _options(self, body: Mapping[str, str]) -> Options:
        try:
            options = Options.parse(json_text.loads(body.get("options") or "{}"))
        except orjson.JSONDecodeError as error:
            raise Stop(f"The options are not JSON: {error.msg}.") from None
        if not body.get("match"):
            return options
        for match in SavedMatch.objects.filter(user=self.user):
            if match.name == body["match"]:
                return Options.parse(match.options).amended(options)
        raise Stop(f"You have no saved match {quote(body['match'])}.")


class _ByExtension(BaseContentNegotiation):
    """The address names the format, whatever the client accepts. Errors are JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        first = next(iter(renderers))
        return first, first.media_type


class ExportView(_ExchangeView):
    content_negotiation_class = _ByExtension

    @extend_schema(
        operation_id="exports_retrieve",
        responses=_FILE,
        parameters=[OpenApiParameter("extension", str, "path", enum=list(exporting.FORMATS))],
    )
    def get(self, request: Request, table: str, extension: str) -> FileResponse:
        """A table with the filters of its list; `all` tables; or a `blank` workbook."""
        name = table.replace("-", "_")
        exporting.check(name, extension)
        asks_for_page = "cursor" in request.query_params or "limit" in request.query_params
        if asks_for_page or (name in ("all", "blank") and request.query_params):
            raise Stop("An export has no pages, and only one of a single table can be filtered.")
        chosen = None
        if request.query_params:
            self.columns = sources.columns_of(name)
            chosen = ColumnFilter().filter_queryset(request, sources.rows_of(name, self.user), self)
        return exporting.response(name, extension, self.user, chosen)
