"""Photos over REST. A photo is added and read here, and never changed."""

from collections.abc import Mapping
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core import access
from apps.core.api.schema import serializer_for, value_schema
from apps.core.api.views import ReadViewSet
from apps.core.costly import costly
from apps.core.schema.columns import resolve
from apps.core.schema.fields import Checked, quote
from apps.inventory.models import Wall
from apps.monitoring import photos
from apps.monitoring.models import Inspection, Photo

SIZES = ("original", "picture", "thumbnail")
_OWN = ("caption", "taken_on")

_SENT = [
    replace(resolve(Photo, "project", "wall__project__code"), required=True, writable=True),
    replace(resolve(Photo, "wall", "wall__code"), required=True, writable=True),
    replace(resolve(Photo, "inspected_on", "inspection__inspected_on"), help="The day of its inspection."),
    replace(resolve(Photo, "inspection", "inspection__inspection"), help="Which of that day's inspections."),
    resolve(Photo, "caption"),
    resolve(Photo, "taken_on"),
]
_COLUMNS = [
    resolve(Photo, "id"),
    *_SENT,
    resolve(Photo, "filename"),
    replace(resolve(Photo, "sha256", "digest"), help="Of the original file, in hexadecimal."),
]
_PHOTO = serializer_for("UploadedPhoto", _COLUMNS)
_PARTS = {
    "file": {"type": "string", "format": "binary", "description": f"{photos.LIMITS}."},
    "sha256": {"type": "string", "description": "If given, a file with another checksum is refused."},
    **{column.name: value_schema(column.field) for column in _SENT},
}
_UPLOAD = {"type": "object", "required": ["file", "project", "wall"], "properties": _PARTS}


class PhotoViewSet(ReadViewSet):
    """Pictures of walls, each with the checksum of its file."""

    model = Photo
    columns = _COLUMNS
    parser_classes = [MultiPartParser]

    @extend_schema(request={"multipart/form-data": _UPLOAD}, responses={200: _PHOTO, 201: _PHOTO})
    def create(self, request: Request) -> Response:
        """If the wall and inspection already have this file, the answer is 200 with the stored photo."""
        body = self.body()
        values = _read(body)
        files = request.FILES.getlist("file")
        if len(files) != 1:
            raise ValidationError({"file": "Send one file, as multipart/form-data."})
        wall = self._wall(values["project"], values["wall"])
        inspection = _inspection(wall, values["inspected_on"], values["inspection"])
        fresh = Photo(wall=wall, inspection=inspection, **{name: values[name] for name in _OWN})
        try:
            with costly():
                upload = photos.read(files[0], str(body.get("sha256", "")).strip())
        except ValidationError as error:
            raise ValidationError({"file": error.messages}) from None
        photo, is_new = photos.add_once(fresh, upload)
        return self.respond(photo.pk, 201 if is_new else 200)

    @extend_schema(
        parameters=[OpenApiParameter("size", str, enum=SIZES, description="By default, the original.")],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    @action(detail=True, filter_backends=[])
    def file(self, request: Request, id: int) -> HttpResponseBase:
        """The file as it came, or an upright JPEG of it with no metadata."""
        size = request.query_params.get("size", "original")
        if size not in SIZES:
            raise ValidationError({"size": f"{quote(size)} is not one of {', '.join(SIZES)}."})
        return photos.response(self.one(self.get_queryset(), id), size)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[BaseRenderer, str]:
        """A client may accept only images. Its errors are JSON all the same."""
        return super().perform_content_negotiation(request, force=True)

    def _wall(self, project: object, code: object) -> Wall:
        wall = access.visible(self.request.user, Wall).filter(project__code=project, code=code).first()
        if wall is None:
            raise ValidationError({"wall": f"There is no wall {quote(code)} in {quote(project)}."})
        return wall


def _read(body: Mapping[str, object]) -> dict[str, object]:
    unknown = sorted(body.keys() - _PARTS.keys())
    errors = {name: [f"There is no such field. Choose from {', '.join(_PARTS)}."] for name in unknown}
    values: dict[str, object] = {}
    for column in _SENT:
        assert isinstance(column.field, Checked)
        values[column.name] = None
        if column.required or body.get(column.name):
            try:
                values[column.name] = column.field.clean(body.get(column.name))
            except ValidationError as error:
                errors[column.name] = error.messages
    if errors:
        raise ValidationError(errors)
    return values


def _inspection(wall: Wall, day: object, number: object) -> Inspection | None:
    if day is None:
        if number is not None:
            raise ValidationError({"inspected_on": f"Give the day of inspection {number}."})
        return None
    that_day = wall.inspections.filter(**{"inspected_on": day})
    if number is not None:
        that_day = that_day.filter(**{"inspection": number})
    found = list(that_day[:2])
    if not found:
        raise ValidationError({"inspected_on": f"{wall} has no such inspection on {day}."})
    if len(found) > 1:
        raise ValidationError({"inspection": f"{wall} has several inspections on {day}. Give its number."})
    return found[0]
