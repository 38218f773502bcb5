"""A user's second factor: an authenticator app (TOTP), and recovery codes to stand in for it."""

import base64
from typing import NamedTuple
from urllib.parse import urlsplit

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from axes.utils import reset as unlock
from django.conf import settings
from django.db import transaction

from apps.core.models import User
from apps.signin.log import log_change
from apps.signin.models import SignInSettings

APP, RECOVERY = Authenticator.Type.TOTP, Authenticator.Type.RECOVERY_CODES


class Invitation(NamedTuple):
    """Three ways to get a new key into an app."""

    key: str
    link: str
    picture: str  # a QR code, as a data address


class _Labels(DefaultMFAAdapter):  # type: ignore[misc]
    def get_totp_issuer(self) -> str:
        return "assetdb"

    def get_totp_label(self, user: User) -> str:
        return f"{user.username} at {urlsplit(settings.BASE_URL).hostname}".replace(":", "")


def is_required() -> bool:
    return bool(SignInSettings.load().require_second_factor)


def app_id(user: User) -> int | None:
    """Each set-up gets a new id, so a session that holds it ends when the app is replaced or removed."""
    found: int | None = Authenticator.objects.filter(user=user, type=APP).values_list("pk", flat=True).first()
    return found


def new_key() -> str:
    return str(generate_totp_secret())


def invitation(user: User, key: str) -> Invitation:
    labels = _Labels()
    link = labels.build_totp_url(user, key)
    picture = base64.b64encode(labels.build_totp_svg(link).encode()).decode()
    in_fours = " ".join(key[start : start + 4] for start in range(0, len(key), 4))
    return Invitation(in_fours, link, f"data:image/svg+xml;base64,{picture}")


def key_gives(user: User, key: str, code: str) -> bool:
    """For a key that is not yet stored. A right code is used up."""
    return bool(TOTP(Authenticator(user=user, type=APP, data={"secret": key})).validate_code(code))


def use_app_code(user: User, code: str) -> bool:
    app = Authenticator.objects.filter(user=user, type=APP).first()
    return app is not None and bool(TOTP(app).validate_code(code))


def use_recovery_code(user: User, code: str) -> bool:
    codes = Authenticator.objects.filter(user=user, type=RECOVERY).first()
    return codes is not None and bool(RecoveryCodes(codes).validate_code(code))


def recovery_codes_left(user: User) -> int:
    codes = Authenticator.objects.filter(user=user, type=RECOVERY).first()
    if codes is None:
        return 0
    return len(RecoveryCodes(codes).get_unused_codes())


@transaction.atomic
def set_up(user: User, key: str) -> list[str]:
    """In place of any earlier one. Returns the recovery codes."""
    remove(user)
    TOTP.activate(user, key)
    log_change(user, "Set up a second factor.")
    return new_recovery_codes(user)


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    Authenticator.objects.filter(user=user, type=RECOVERY).delete()
    return list(RecoveryCodes.activate(user).get_unused_codes())


def remove(user: User) -> bool:
    """Returns whether there was one."""
    deleted, _ = Authenticator.objects.filter(user=user).delete()
    return bool(deleted)


@transaction.atomic
def reset(user: User, by: User | None) -> bool:
    """For a lost phone; `by` is None for the command. Returns whether there was a factor to reset."""
    if not remove(user):
        return False
    unlock(username=user.username)
    log_change(user, "Reset the second factor." if by else "Second factor reset on the command line.", by)
    return True
