from django import template
from django.conf import settings

from apps.inventory.models import Project
from apps.signin.sso.options import Provider

register = template.Library()


@register.simple_tag
def sso_provider() -> Provider | None:
    provider: Provider | None = settings.SSO
    return provider


@register.filter
def unknown_projects(provider: Provider) -> list[str]:
    """The codes in its rules that no project has."""
    named: set[str] = set()
    for rule in provider.rules:
        named |= rule.grant.projects or set()
    return sorted(named.difference(Project.objects.values_list("code", flat=True)))


@register.filter
def listed(codes: frozenset[str] | None) -> str:
    return ", ".join(sorted(codes or ())) or "All"
