"""Who the provider says has signed in."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

Claims = Mapping[str, object]


class Person(NamedTuple):
    subject: str  # with the issuer, the one thing that identifies them
    username: str  # a wish: it may be taken
    full_name: str
    email: str
    groups: list[str]


def person_in(claims: Claims, subject: str, groups_claim: str) -> Person:
    email = _email(claims)
    wished = unicodedata.normalize("NFKC", _text(claims.get("preferred_username")) or email or subject)
    return Person(
        subject=subject,
        username=re.sub(r"[^\w.@+-]+", "-", wished)[:140],
        full_name=_text(claims.get("name"))[:150],
        email=email,
        groups=groups_in(claims, groups_claim) or [],
    )


def groups_in(claims: Claims, name: str) -> list[str] | None:
    """None if there is no such claim. A name with dots may be a path: `realm_access.roles`."""
    found: object = claims
    for step in [name] if name in claims else name.split("."):
        found = found.get(step) if isinstance(found, Mapping) else None
    if isinstance(found, str):  # as some providers send a single group
        return [found]
    if isinstance(found, list):
        return [str(group) for group in found if isinstance(group, str | int)]
    return None


def _email(claims: Claims) -> str:
    """Digests go there, so it is none that the provider itself doubts."""
    email = _text(claims.get("email"))
    if claims.get("email_verified") in (False, "false") or len(email) > 254:
        return ""
    try:
        validate_email(email)
    except ValidationError:
        return ""
    return email


def _text(value: object) -> str:
    if not isinstance(value, str):
        return ""
    return "".join(letter for letter in value if letter.isprintable()).strip()
