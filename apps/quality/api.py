"""The data-quality list over REST."""

from typing import cast

from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.core import access
from apps.core.api.paging import page_asked_for
from apps.core.models import User
from apps.core.schema.columns import column_name
from apps.core.schema.fields import quote
from apps.core.schema.records import TABLES
from apps.inventory.models import Project
from apps.monitoring.models import NdtResult
from apps.quality import confirming, finding


class DoubtSerializer(serializers.Serializer[object]):
    table = serializers.ChoiceField(list(TABLES))
    id = serializers.IntegerField(min_value=1, max_value=10**18, help_text="The record's.")
    column = serializers.CharField()
    value = serializers.CharField(trim_whitespace=False)
    message = serializers.CharField(read_only=True)


class DoubtsView(APIView):
    """Values that are possible, but more often slips, until someone confirms or corrects them."""

    model = Project

    @extend_schema(
        operation_id="doubts_list",
        parameters=[
            OpenApiParameter("project", str, description="Only those of the project with this code."),
            OpenApiParameter("cursor", int, description="Where the page starts. Take it from `next`."),
            OpenApiParameter("limit", int, description="Rows a page."),
        ],
        responses=inline_serializer(
            "Doubts", {"results": DoubtSerializer(many=True), "next": serializers.URLField(allow_null=True)}
        ),
    )
    def get(self, request: Request) -> Response:
        for name in request.query_params.keys() - {"project", "cursor", "limit"}:
            raise exceptions.ValidationError({name: ["Doubts can be filtered by project alone."]})
        start, limit = page_asked_for(request)
        doubts = confirming.unconfirmed(finding.doubts(request.user, self._project_id(request)))
        following = None
        if start + limit < len(doubts):
            following = replace_query_param(request.build_absolute_uri(), "cursor", start + limit)
        rows = [doubt.as_row() for doubt in doubts[start : start + limit]]
        return Response({"results": rows, "next": following})

    def _project_id(self, request: Request) -> int | None:
        code = request.query_params.get("project")
        if code is None:
            return None
        ids = dict(access.visible(request.user, Project).values_list("code", "pk"))
        if code not in ids:
            raise exceptions.ValidationError({"project": [f"There is no project {quote(code)}."]})
        return int(ids[code])


class ConfirmView(APIView):
    """Say that a doubtful value is right. Send the doubt as you read it."""

    model = NdtResult  # the least that anyone who may correct a value may change
    access_action = "change"

    @extend_schema(operation_id="doubts_confirm", request=DoubtSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        body = DoubtSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        given = body.validated_data
        model = TABLES[given["table"]]
        if not access.may(request.user, "change", model):
            raise exceptions.PermissionDenied(f"Your role may not change {model._meta.verbose_name_plural}.")
        meant = []
        for doubt in finding.doubts_among(
            request.user, access.visible(request.user, model).filter(pk=given["id"])
        ):
            if (column_name(model, doubt.field), doubt.value) == (given["column"], given["value"]):
                meant.append(doubt)
        if not meant:
            raise exceptions.NotFound("There is no such doubt. The value may have changed since you read it.")
        confirming.confirm(meant, cast(User, request.user))
        return Response(status=204)
