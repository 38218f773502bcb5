"""Keeps a user as the provider's groups say. Only the issuer and the subject ever find one."""

import logging
from datetime import timedelta

from allauth.socialaccount.models import SocialAccount
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.core.models import Token, User
from apps.core.roles import Role
from apps.inventory.models import Project
from apps.signin import factor
from apps.signin.log import log_change
from apps.signin.models import SignInSettings
from apps.signin.sso.claims import Person
from apps.signin.sso.options import Grant, Provider

log = logging.getLogger(__name__)

_NO_GROUP = "None of your groups gives access to assetdb. Ask whoever manages your agency's accounts."
_SWITCHED_OFF = "Your account in assetdb is switched off. Ask an admin."


class Refused(Exception):
    """Its text is for the person who was signing in."""


def is_linked(user: User) -> bool:
    return bool(SocialAccount.objects.filter(user=user).exists())


def user_of(provider: Provider, person: Person) -> User | None:
    link = SocialAccount.objects.filter(provider=provider.issuer, uid=person.subject).first()
    if link is None:
        return None
    return User.objects.get(pk=link.user_id)


def admit(provider: Provider, person: Person) -> User:
    """Their user, brought up to date. A first sign-in makes it."""
    grant = provider.grant_for(person.groups)
    with transaction.atomic():
        user = user_of(provider, person)
        if grant is not None:
            user = user or _new_user(provider, person)
            if not user.is_active:
                raise Refused(_SWITCHED_OFF)
            _update(user, person, grant)
            return user
        if user is not None:
            _withdraw(user, "The provider named no mapped group.")
    raise _no_group(provider, person)  # once the withdrawal has been committed


@transaction.atomic
def link(provider: Provider, person: Person, user: User) -> None:
    """Hands a local user over to the provider. They have just signed in as both."""
    grant = provider.grant_for(person.groups)
    if grant is None:
        raise _no_group(provider, person)
    if is_linked(user):
        raise Refused("This account is already linked.")
    # Someone who tried single sign-on before they linked has a second user by now.
    if second := user_of(provider, person):
        if not second.is_active:
            raise Refused(_SWITCHED_OFF)
        SocialAccount.objects.filter(user=second).delete()
        User.objects.filter(pk=second.pk).update(is_active=False)
        _withdraw(second, f"Switched off: its single sign-on was linked to {user}.")
    if user.is_last_admin() and grant != Grant(Role.ADMIN, None):
        raise Refused("You are the last admin of all projects, and your groups do not make you one.")
    SocialAccount.objects.create(user=user, provider=provider.issuer, uid=person.subject)
    factor.remove(user)
    _end_sessions(user)
    log_change(user, "Linked to single sign-on.")
    _update(user, person, grant)


@transaction.atomic
def unlink(user: User, by: User) -> bool:
    """Leaves a local user with no password, and no tokens. Returns whether there was a link."""
    deleted, _ = SocialAccount.objects.filter(user=user).delete()
    if deleted:
        _end_sessions(user)
        _revoke(user.tokens.all())
        log_change(user, "Unlinked from single sign-on. Any API tokens are revoked.", by)
    return bool(deleted)


def revoke_lapsed_tokens() -> None:
    """Someone who has left never signs in again, so we would never learn that their groups are gone."""
    days = SignInSettings.load().token_lapse_days or 0
    since = timezone.now() - timedelta(days=days)
    old_tokens = Token.objects.filter(revoked_at=None, created_at__lt=since)
    absent = User.objects.filter(pk__in=SocialAccount.objects.values("user"), last_login__lt=since)
    for user in absent.filter(pk__in=old_tokens.values("user")):
        with transaction.atomic():
            _revoke(old_tokens.filter(user=user))
            log_change(user, f"API tokens revoked after {days} days with no sign-in.")


def _new_user(provider: Provider, person: Person) -> User:
    username, number = person.username, 1
    while User.objects.filter(username__iexact=username).exists():
        number += 1
        username = f"{person.username}-{number}"
    user = User(username=username)
    user.set_unusable_password()
    user.save()
    SocialAccount.objects.create(user=user, provider=provider.issuer, uid=person.subject)
    return user


def _update(user: User, person: Person, grant: Grant) -> None:
    before = _access_of(user)
    user.role, user.all_projects = grant.role, grant.projects is None
    user.full_name = person.full_name or user.full_name
    user.email = person.email or user.email
    user.save(update_fields=["role", "all_projects", "full_name", "email"])
    codes = grant.projects or frozenset()
    projects = dict(Project.objects.filter(code__in=codes).values_list("code", "pk"))
    if unknown := codes.difference(projects):
        log.warning("ASSETDB_OIDC_GROUPS names projects that do not exist: %s", ", ".join(sorted(unknown)))
    user.projects.set(projects.values())
    if (after := _access_of(user)) != before:
        log_change(user, f"The provider's groups made them {after}.")


def _access_of(user: User) -> str:
    if user.all_projects:
        return f"{user.role} of all projects"
    codes = sorted(user.projects.values_list("code", flat=True))
    return f"{user.role} of {', '.join(codes) or 'no project'}"


def _withdraw(user: User, reason: str) -> None:
    """`is_active` is left to the admins, so that groups given back let them in again."""
    before = _access_of(user)
    user.role, user.all_projects = Role.VIEWER, False
    user.save(update_fields=["role", "all_projects"])
    user.projects.clear()
    _end_sessions(user)
    revoked = _revoke(user.tokens.all())
    if revoked or _access_of(user) != before:
        log_change(user, f"{reason} Their projects, sessions and API tokens are withdrawn.")


def _end_sessions(user: User) -> None:
    """A session holds a hash of the password, and each unusable password is another random text."""
    user.set_unusable_password()
    user.save(update_fields=["password"])


def _revoke(tokens: QuerySet[Token]) -> int:
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


def _no_group(provider: Provider, person: Person) -> Refused:
    log.warning(
        "%s was refused: ASSETDB_OIDC_GROUPS maps nothing in their claim %r, which holds %r.",
        person.username,
        provider.groups_claim,
        person.groups,
    )
    return Refused(_NO_GROUP)
