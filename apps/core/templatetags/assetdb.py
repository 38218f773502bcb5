from django import template

from apps.core import display
from apps.core.admin import list_table
from apps.core.models import User
from apps.core.schema import units

register = template.Library()
register.inclusion_tag("core/list_table.html", name="list_table")(list_table.context)


@register.filter
def in_units(text: str, user: User) -> str:
    return display.sentence(text, user.units)


@register.simple_tag
def quantity(number: float | None, symbol: str, user: User) -> str:
    return measured(number, units.find(symbol) or symbol, user.units)


def measured(number: float | None, unit: str, system: str) -> str:
    """A stored value with its symbol, converted before it is rounded."""
    if number is None:
        return "–"
    shown = units.shown_as(unit, system)
    converted = units.convert(number, unit, shown)
    return f"{display.figures(converted, 3)} {units.UNITS[shown].symbol}"


@register.filter
def thousands(number: int) -> str:
    return f"{number:,}"


@register.filter
def share(fraction: float | None) -> str:
    """As a percentage, which never rounds to 0% or 100%."""
    if fraction is None:
        return "–"
    if fraction < 0.001:
        return "<0.1%"
    if fraction > 0.999:
        return ">99.9%"
    return f"{fraction:.1%}"
