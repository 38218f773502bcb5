"""How Esri's clients send parameters and tokens, and how they expect to be refused."""

from django.core.exceptions import BadRequest, SuspiciousOperation
from django.http import HttpResponse
from django.http.multipartparser import MultiPartParserError

from apps.gis.errors import BadToken, Refusal
from apps.gis.http import View, answer, serving
from apps.gis.reader import Reader

_FORMS = ("application/x-www-form-urlencoded", "multipart/form-data")
_TOKEN_REQUIRED, _INVALID_TOKEN = 499, 498


class EsriReader(Reader):
    token_name = "token"
    methods = ("GET", "HEAD", "POST")

    def parameters(self) -> list[tuple[str, str]]:
        """Names come in any case and values with stray spaces. Clients send those that they leave blank."""
        sent = [*super().parameters(), *self._posted()]
        return [(name.lower(), value.strip()) for name, value in sent if value.strip()]

    def authorization(self) -> str:
        return self.request.headers.get("X-Esri-Authorization") or super().authorization()

    def _posted(self) -> list[tuple[str, str]]:
        request = self.request
        if request.method != "POST":
            return []
        try:
            is_unread = bool(request.FILES if request.content_type in _FORMS else request.body)
            form = request.POST
        except (BadRequest, MultiPartParserError, SuspiciousOperation):
            raise Refusal("The form is malformed, too large or not in UTF-8.") from None
        if is_unread:
            raise Refusal(f"Send the parameters as {_FORMS[0]}, with no files.")
        return [(name, value) for name, values in form.lists() for value in values]


def endpoint(view: View) -> View:
    return serving(EsriReader, _refuse, view)


def _refuse(refusal: Refusal) -> HttpResponse:
    """Esri's clients look for an error in an answer of status 200.

    A missing or bad token keeps its 401, for that is what makes a client send a password.
    """
    code, status = refusal.status, 200
    if refusal.status in (401, 405):
        status = refusal.status
    if refusal.status == 401:
        code = _INVALID_TOKEN if isinstance(refusal, BadToken) else _TOKEN_REQUIRED
    return answer(
        {"error": {"code": code, "message": str(refusal), "details": [str(refusal)]}}, status=status
    )
