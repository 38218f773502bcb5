"""Who is asking, and what they may read."""

from functools import cached_property
from urllib.parse import urlencode

from django.http import HttpRequest, QueryDict

from apps.core.api.auth import secret_in
from apps.core.models import User
from apps.core.schema.fields import quote
from apps.gis import tokens
from apps.gis.errors import BadToken, Refusal
from apps.gis.layers import LAYERS, Layer
from apps.gis.links import TOKEN, Links
from apps.gis.models import GisSettings
from apps.gis.sql import EVERYONE

FORMATS = ("json", "geojson")


class Reader:
    """One request's view of a service. `admit` comes before any read."""

    token_name = TOKEN  # the parameter that may carry a token
    methods: tuple[str, ...] = ("GET", "HEAD")

    user: User
    layers: dict[str, Layer]
    query: dict[str, str]
    links: Links

    def __init__(self, request: HttpRequest) -> None:
        self.request = request
        self._sent = request.GET
        kept = [(name, values) for name, values in request.GET.lists() if name.lower() != self.token_name]
        if len(kept) < len(request.GET):
            # Take the token out of the request, so that no log or error page can show it.
            request.META["QUERY_STRING"] = urlencode(kept, doseq=True)
            request.GET = QueryDict(request.META["QUERY_STRING"])
            for name in ("RAW_URI", "REQUEST_URI"):
                request.META.pop(name, None)

    def parameters(self) -> list[tuple[str, str]]:
        """Each name and value that was sent, the token's included."""
        return [(name, value) for name, values in self._sent.lists() for value in values]

    def authorization(self) -> str:
        return self.request.headers.get("Authorization", "")

    @cached_property
    def settings(self) -> GisSettings:
        return GisSettings.load()

    def admit(self) -> None:
        given = dict.fromkeys(self.parameters())
        secrets = [value for name, value in given if name == self.token_name]
        if user := self._signed_in(secrets):
            self.user, self.layers = user, LAYERS
        else:
            self.user, self.layers = EVERYONE, self.settings.public_layers()
        if not self.layers:
            raise self._asks_for_token()
        self.query = {}
        for name, value in given:
            if name in self.query:
                raise Refusal(f"{quote(name)} is given more than once, with different values.")
            if name != self.token_name:
                self.query[name] = value
        self.links = Links.of(self.request, secrets[0] if secrets else None)

    def allow(self, *names: str) -> None:
        """Refuse every other query parameter."""
        known = [*names, "f", TOKEN]
        if unknown := [name for name in self.query if name not in known]:
            raise Refusal(f"{quote(unknown[0])} is not a parameter here. These are: {', '.join(known)}.")
        if self.query.get("f", "json").lower() not in FORMATS:
            raise Refusal(f"f: {quote(self.query['f'])} is not one of {', '.join(FORMATS)}.")

    def layer(self, name: str) -> Layer:
        if name in self.layers:
            return self.layers[name]
        if name in LAYERS:
            raise self._asks_for_token()
        raise Refusal(f"{quote(name)} is not one of the collections: {', '.join(self.layers)}.", 404)

    def _asks_for_token(self) -> Refusal:
        ways = f"as Bearer, as the password of Basic or, if it is read-only, as ?{self.token_name}="
        return Refusal(f"Send an API token: {ways}.", 401)

    def _signed_in(self, secrets: list[str]) -> User | None:
        """A bad token is refused whatever else would let the request in: it must not pass for a good one."""
        grants = [_find(secret) for secret in secrets[:2]]
        if len(grants) > 1 or not all(grant.read_only for grant in grants):
            raise BadToken(f"{self.token_name} takes one read-only token. Send any other in a header.")
        secret = secret_in(self.authorization())
        if secret is not None:
            return _find(secret).user
        if grants:
            return grants[0].user
        if self.request.user.is_authenticated:
            return self.request.user
        return None


def _find(secret: str) -> tokens.Grant:
    if grant := tokens.find(secret):
        return grant
    raise BadToken("The token is unknown, expired or revoked.")
