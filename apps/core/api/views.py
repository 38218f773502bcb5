from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from apps.core import access, doubts
from apps.core.api.schema import serializer_for
from apps.core.audit.changes import Change, changes
from apps.core.schema.columns import Column, columns, key_columns, resolve
from apps.core.schema.records import Record, with_parents
from apps.core.schema.tracked import Conflict
from apps.core.storage.rows import RowReader, as_row

Found = TypeVar("Found")


class ReadViewSet(GenericViewSet[Any]):
    """Lists and shows `columns` of the `model` rows that the user may see. The first column is the id."""

    model: ClassVar[type[models.Model]]
    columns: ClassVar[list[Column]]
    access_action: str | None = None
    lookup_value_regex = "[0-9]{1,18}"
    lookup_url_kwarg = "id"

    def __init_subclass__(cls) -> None:
        if "columns" in vars(cls):
            cls.serializer_class = serializer_for(cls.model.__name__, cls.columns)

    def get_queryset(self) -> QuerySet[Any]:
        return access.visible(self.request.user, self.model)

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self._values(self.filter_queryset(self.get_queryset())))
        return self.get_paginated_response([self._named(values) for values in page or ()])

    def retrieve(self, request: Request, id: int) -> Response:
        return self.respond(id)

    def respond(self, pk: int, status: int = 200) -> Response:
        row = self._named(self.one(self._values(self.get_queryset()), pk))
        response = Response(row, status)
        if "version" in row:
            response["ETag"] = f'"{row["version"]}"'
        return response

    def one(self, queryset: QuerySet[Any, Found], pk: int) -> Found:
        found = queryset.filter(pk=pk).first()
        if found is None:
            raise exceptions.NotFound(f"There is no {self.model._meta.verbose_name} with the id {pk}.")
        return found

    def body(self) -> Mapping[str, Any]:
        data = self.request.data
        if not isinstance(data, Mapping):
            raise exceptions.ParseError("The body must be one JSON object.")
        return dict(data.items())

    def _values(self, queryset: QuerySet[models.Model]) -> QuerySet[models.Model, tuple[object, ...]]:
        return queryset.values_list(*(column.path for column in self.columns))

    def _named(self, values: Iterable[object]) -> dict[str, object]:
        """Blank text is sent as null, like every other unknown."""
        pairs = zip(self.columns, values, strict=True)
        return {column.name: None if value == "" else value for column, value in pairs}


_ONLY_ANSWERED = ("id", "version", "doubts")  # so that an answer can be edited and sent back
_IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="The ETag that you read. The answer is 412 if it has changed."
)


class TableViewSet(ReadViewSet):
    model: ClassVar[type[Record]]

    def create(self, request: Request) -> Response:
        record = self.model()
        self._write(record, {})
        return self._respond_with_doubts(record, status=201)

    @extend_schema(parameters=[_IF_MATCH])
    def update(self, request: Request, id: int) -> Response:
        """Like PATCH: a field that is absent is left as it is. Send null to clear one."""
        return self.partial_update(request, id)

    @extend_schema(parameters=[_IF_MATCH])
    def partial_update(self, request: Request, id: int) -> Response:
        with transaction.atomic():
            record = self._locked(id)
            links = [column for column in columns(self.model) if column.link]
            self._write(record, as_row(record, [*key_columns(self.model), *links]))
        return self._respond_with_doubts(record)

    @extend_schema(parameters=[_IF_MATCH])
    def destroy(self, request: Request, id: int) -> Response:
        with transaction.atomic():
            self._locked(id).delete()
        return Response(status=204)

    @extend_schema(responses=serializer_for("Change", Change.columns())(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, id: int) -> Response:
        """Every change of this record, oldest first, even after it was deleted."""
        versions = access.visible(request.user, self.model.history.filter(id=id))
        if not versions.exists():
            raise exceptions.NotFound(f"There is no history for the id {id}.")
        page = [pk for (pk,) in self.paginate_queryset(versions.values_list("pk")) or ()]
        found = changes(request.user, versions.filter(pk__in=page).order_by("pk"))
        return self.get_paginated_response([change.as_row() for change in found])

    def _locked(self, pk: int) -> Record:
        rows = with_parents(self.get_queryset()).select_for_update(of=["self"], no_key=True)
        record: Record = self.one(rows, pk)
        if_match = self.request.headers.get("If-Match", "*")
        tags = [tag.strip().removeprefix("W/") for tag in if_match.split(",")]
        if "*" not in tags and f'"{record.version}"' not in tags:
            raise Conflict
        return record

    def _respond_with_doubts(self, record: Record, status: int = 200) -> Response:
        response = self.respond(record.pk, status)
        if found := doubts.open_doubts(self.request.user, record):
            response.data["doubts"] = [doubt.as_row() for doubt in found]
        return response

    def _write(self, record: Record, current: dict[str, object]) -> None:
        reader = RowReader(self.model, self.request.user)
        given = {name: value for name, value in self.body().items() if name not in _ONLY_ANSWERED}
        try:
            values = reader.parse(current | given)
            reader.fetch_related([values])
            reader.assign(record, values)
            record.save()
        except Conflict:
            raise
        except ValidationError as error:
            errors = reader.messages(error)
            raise exceptions.ValidationError({name or "detail": errors[name] for name in errors}) from None


def table_viewset(model: type[Record]) -> type[TableViewSet]:
    listed = [resolve(model, "id"), *columns(model), resolve(model, "version")]
    attributes = {"model": model, "columns": listed, "__doc__": model.__doc__}
    return type(f"{model.__name__}ViewSet", (TableViewSet,), attributes)
