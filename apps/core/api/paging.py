"""Pages of a list, the same on every route."""

from typing import TYPE_CHECKING, Any

from rest_framework import exceptions
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from apps.core.schema.fields import is_id, quote

if TYPE_CHECKING:  # REST framework imports this module while it defines its views
    from rest_framework.views import APIView

DEFAULT_PAGE, MAX_PAGE = 100, 1000


class KeyPagination(BasePagination):
    """Pages by id, so that rows written meanwhile neither repeat nor hide others."""

    parameters = ("cursor", "limit")

    def paginate_queryset(self, queryset: Any, request: Request, view: "APIView | None" = None) -> list[Any]:
        """Takes a `values_list` whose first value is the primary key."""
        after, limit = page_asked_for(request)
        rows = list(queryset.filter(pk__gt=after).order_by("pk")[: limit + 1])
        self.next = None
        if len(rows) > limit:
            last_pk = rows[limit - 1][0]
            self.next = replace_query_param(request.build_absolute_uri(), "cursor", last_pk)
        return rows[:limit]

    def get_paginated_response(self, data: object) -> Response:
        return Response({"results": data, "next": self.next})

    def get_paginated_response_schema(self, schema: dict[str, object]) -> dict[str, object]:
        link = {"type": "string", "format": "uri", "nullable": True}
        return {
            "type": "object",
            "required": ["results", "next"],
            "properties": {"results": schema, "next": link},
        }

    def get_schema_operation_parameters(self, view: "APIView") -> list[dict[str, object]]:
        described = {
            "cursor": (0, "Where the page starts. Take it from `next`."),
            "limit": (1, f"Rows a page: {DEFAULT_PAGE} by default, {MAX_PAGE} at most."),
        }
        return [
            {
                "name": name,
                "in": "query",
                "description": text,
                "schema": {"type": "integer", "minimum": least},
            }
            for name, (least, text) in described.items()
        ]


def page_asked_for(request: Request) -> tuple[int, int]:
    """The cursor and the number of rows."""
    limit = min(_whole_number(request, "limit", DEFAULT_PAGE, least=1), MAX_PAGE)
    return _whole_number(request, "cursor", 0, least=0), limit


def _whole_number(request: Request, name: str, default: int, least: int) -> int:
    text = request.query_params.get(name, str(default))
    if not (is_id(text) and int(text) >= least):
        raise exceptions.ValidationError({name: [f"{quote(text)} is not a whole number from {least} up."]})
    return int(text)
