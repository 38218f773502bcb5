from collections.abc import Collection

from django.http import Http404, HttpRequest

from apps.core.schema.fields import quote


def chosen(request: HttpRequest, name: str, allowed: Collection[str]) -> str:
    """The value of a parameter in the address, or "" if it is not given."""
    value = request.GET.get(name, "")
    if value and value not in allowed:
        raise Http404(f"{name}: {quote(value)} is not one of {', '.join(allowed)}.")
    return value
