from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import UserRateThrottle
from rest_framework.views import APIView

from apps.core import time_limit
from apps.core.api.wire import JsonParser
from apps.core.costly import costly
from assetdb import calculators
from assetdb.errors import InputError

MAX_CASES = 200
MAX_SAMPLES = 20_000_000  # in all of a request's cases: that many cases of the default size


class CalculatorThrottle(UserRateThrottle):
    scope = "calculators"


class CalculatorView(APIView):
    access_action = "view"  # it stores nothing
    parser_classes = [JsonParser]
    throttle_classes = [CalculatorThrottle]
    calculator = ""

    def post(self, request: Request) -> Response:
        cases = request.data
        if isinstance(cases, list):
            self._check_size(cases)
        try:
            with costly():
                return Response(calculators.calculate(self.calculator, cases, before_each=time_limit.check))
        except InputError as error:
            raise ValidationError({"detail": str(error)}) from None

    def _check_size(self, cases: list[object]) -> None:
        if len(cases) > MAX_CASES:
            raise ValidationError({"detail": f"{len(cases)} cases is over the limit of {MAX_CASES}."})
        field = calculators.load(self.calculator).Input.model_fields.get("samples")
        if field is None:
            return
        counts = [case.get("samples", field.default) for case in cases if isinstance(case, dict)]
        samples = sum(count for count in counts if isinstance(count, int))
        if samples > MAX_SAMPLES:
            advice = "Send fewer cases at a time, or use `assetdb calc`."
            raise ValidationError(
                {"detail": f"{samples:,} samples in all is over the limit of {MAX_SAMPLES:,}. {advice}"}
            )


def routes() -> list[URLPattern]:
    return [path(f"calc/{name}/", _view(name).as_view(), name=f"calc-{name}") for name in calculators.names()]


def _view(name: str) -> type[CalculatorView]:
    module = calculators.load(name)
    describe = extend_schema(
        request={"application/json": input_schema(name)},
        responses={200: {"type": "object"}},
        description=f"{module.__doc__}\n\nA list of cases gives a list of results.",
    )
    return describe(type("CalculatorView", (CalculatorView,), {"calculator": name}))


def input_schema(name: str) -> dict[str, Any]:
    """The JSON Schema of a calculator's case, with no references."""
    schema: dict[str, Any] = _inlined(calculators.load(name).Input.model_json_schema())
    return schema


def _inlined(schema: Any, definitions: dict[str, Any] | None = None) -> Any:
    """Pydantic's references point into its own document, which is not the one that is served."""
    if isinstance(schema, list):
        return [_inlined(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    known = definitions or schema.get("$defs", {})  # only the outermost schema has them
    if "$ref" in schema:
        beside = {key: value for key, value in schema.items() if key != "$ref"}  # such as its description
        return _inlined(known[schema["$ref"].rpartition("/")[2]] | beside, known)
    return {key: _inlined(value, known) for key, value in schema.items() if key != "$defs"}
