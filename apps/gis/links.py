"""Absolute addresses. No forwarded header has a say in them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlencode

from django.conf import settings
from django.http import HttpRequest
from django.urls import get_script_prefix

TOKEN = "access_token"
GUESSED_URL = "_ASSETDB_GUESSED_URL"  # what `serve` put in ASSETDB_URL, where the operator put nothing

JSON = "application/json"
GEOJSON = "application/geo+json"
JSON_SCHEMA = "application/schema+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
HTML = "text/html"
QML = "application/x-qgis-layer-settings"
QUERYABLES = "http://www.opengis.net/def/rel/ogc/1.0/queryables"


@dataclass(frozen=True)
class Links:
    site: str  # with any path prefix, and no slash at the end
    secret: str | None  # a token that came in the query, and so must go on in each link

    @classmethod
    def of(cls, request: HttpRequest, secret: str | None) -> Self:
        stated = os.environ.get("ASSETDB_URL", "").strip() not in ("", os.environ.get(GUESSED_URL))
        site = settings.BASE_URL if stated else request.build_absolute_uri(get_script_prefix())
        return cls(site.rstrip("/"), secret)

    def bare(self, path: str = "") -> str:
        return f"{self.site}/ogc{path}"

    def href(self, path: str, query: dict[str, str] | None = None) -> str:
        """With the token, if it came in the query."""
        pairs = dict(query or {})
        if self.secret:
            pairs[TOKEN] = self.secret
        if not pairs:
            return self.bare(path)
        return f"{self.bare(path)}?{urlencode(pairs)}"

    def link(
        self, rel: str, path: str, media_type: str, title: str, query: dict[str, str] | None = None
    ) -> dict[str, str]:
        return {"href": self.href(path, query), "rel": rel, "type": media_type, "title": title}

    def wall_pages(self, wall_ids: Iterable[int]) -> list[str]:
        return [f"{self.site}/admin/walls/{wall_id}/" for wall_id in wall_ids]
