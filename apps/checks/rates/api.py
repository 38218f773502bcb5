"""Adopting the learnt rates over REST. The figures themselves are served as any calculation's are."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.assessment.models import AssessmentSettings
from apps.checks.rates import learning
from apps.core.costly import BULK, costly


class OfferSerializer(serializers.Serializer[object]):
    galvanized = serializers.FloatField(required=False)
    plain = serializers.FloatField(required=False)


class AdoptionView(APIView):
    model = AssessmentSettings
    access_action = "change"

    @extend_schema(operation_id="rates_adopt", request=OfferSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Adopt the learnt rates, and reassess every wall. Send `offered` as `rates/learning/` gave it."""
        body = OfferSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        with costly(BULK):
            learning.adopt(body.validated_data)
        return Response(status=204)

    @extend_schema(operation_id="rates_undo", responses={204: None})
    def delete(self, request: Request) -> Response:
        """Go back to the national rates, and reassess every wall."""
        learning.undo()
        return Response(status=204)
