from typing import cast

from django.db import models
from django.db.models import ExpressionWrapper, QuerySet
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.assessment import flags
from apps.assessment.models import WAITING, Assessment, Flag, PastAssessment, Result
from apps.core.api.views import ReadViewSet
from apps.core.models import User
from apps.core.schema.columns import Column, resolve

PENDING = Column("pending", "is_pending", models.BooleanField(), "A change has yet to be assessed.")

# Added since the first release. They go last, as a script may read an export's columns by position.
NEWER_FIELDS = (
    "steel_status",
    "condition",
    "remaining_life_low_yr",
    "remaining_life_high_yr",
    "replaced_on",
)


def with_pending(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    return assessments.annotate(is_pending=ExpressionWrapper(WAITING, models.BooleanField()))


_OF_WALL = {"id": "wall__id", "project": "wall__project__code", "wall": "wall__code"}
_OUTLIVING_WALL = {"id": "id", "project": "wall_label__project_code", "wall": "wall_label__code"}


def _key_columns(model: type[models.Model], paths: dict[str, str]) -> list[Column]:
    return [resolve(model, name, path) for name, path in paths.items()]


def _result_columns(model: type[Result]) -> list[Column]:
    first = [resolve(model, field.name) for field in Result._meta.fields if field.name not in NEWER_FIELDS]
    return [
        *first,
        resolve(model, "caveat", "wall__project__caveat"),
        *(resolve(model, name) for name in NEWER_FIELDS),
    ]


class AssessmentViewSet(ReadViewSet):
    """Each wall's current assessment, under the wall's own id."""

    model = Assessment
    columns = [*_key_columns(Assessment, _OF_WALL), PENDING, *_result_columns(Assessment)]

    def get_queryset(self) -> QuerySet[Assessment]:
        return with_pending(super().get_queryset())


class PastAssessmentViewSet(ReadViewSet):
    """One for each change of a wall's inputs, of its status or of the method."""

    model = PastAssessment
    columns = [
        *_key_columns(PastAssessment, _OUTLIVING_WALL),
        *_result_columns(PastAssessment),
        resolve(PastAssessment, "inputs"),
    ]


class FlagViewSet(ReadViewSet):
    """Flags, closed ones too. `closed_at__isnull=true` gives those that still stand."""

    model = Flag
    columns = [
        *_key_columns(Flag, _OUTLIVING_WALL),
        *(resolve(Flag, name) for name in ("state", "status", "basis", "reason", "findings")),
        *(resolve(Flag, name) for name in ("opened_at", "raised_at", "times_raised", "closed_at")),
        resolve(Flag, "acknowledged_by", "acknowledged_by__username"),
        *(resolve(Flag, name) for name in ("acknowledged_at", "note")),
        PENDING,
        resolve(Flag, "steel_status"),
    ]

    def get_queryset(self) -> QuerySet[Flag]:
        waiting = Assessment.objects.waiting().filter(pk=models.OuterRef("wall"))
        visible: QuerySet[Flag] = super().get_queryset()
        return visible.annotate(is_pending=models.Exists(waiting))

    @extend_schema(
        request=inline_serializer(
            "Acknowledgement",
            {
                "note": serializers.CharField(),
                "times_raised": serializers.IntegerField(
                    required=False, help_text="As you read it. Refused if the flag has been raised since."
                ),
            },
        )
    )
    @action(detail=True, methods=["post"], access_action="change")
    def acknowledge(self, request: Request, id: int) -> Response:
        body = self.body()
        flag = self.one(self.get_queryset(), id)
        flags.acknowledge(flag.pk, cast(User, request.user), body.get("note"), body.get("times_raised"))
        return self.respond(id)
