from django import template
from django.http import HttpRequest

from apps.assessment.finding import bar

register = template.Library()


@register.inclusion_tag("assessment/finding/bar.html")
def filter_bar(request: HttpRequest, is_refused: bool = False) -> dict[str, object]:
    return bar.context(request, is_refused)


@register.filter
def chosen(options: list[bar.Option]) -> list[str]:
    return [option.label for option in options if option.is_chosen]
