from urllib.parse import urlencode

from django import template

from apps.checks.statistics_plots import group_name
from apps.core.schema import units
from assetdb.assess.causes import without_names
from assetdb.words import with_fewer_figures

register = template.Library()

_ABBREVIATIONS = {"uls": "ULS", "sls": "SLS", "ph": "pH"}
_BADGES = {"passed": "good", "failed": "critical", "incomplete": "watch"}


@register.simple_tag(takes_context=True)
def amount(context: template.Context, value: float | None, unit: str) -> str:
    """A stored value in the user's unit, to four figures."""
    if not isinstance(value, int | float):
        return "–"
    shown = units.shown_as(unit, context["request"].user.units)
    number = float(f"{units.convert(value, unit, shown):.4g}")
    return f"{number:,.12g}\N{NO-BREAK SPACE}{units.UNITS[shown].symbol}"


@register.filter
def figure(value: float | None) -> str:
    if not isinstance(value, int | float):
        return "–"
    return f"{value:.3g}"


@register.filter
def ratio(value: float | None) -> str:
    """Capacity over demand. One that fails never rounds up to 1."""
    if not isinstance(value, int | float):
        return "–"
    if value < 1:
        return f"{min(value, 0.99):.2f} ▲ short"
    return f"{value:.2f}"


@register.filter
def spaced(code: str | None) -> str:
    words = (code or "").split("_")
    return " ".join(_ABBREVIATIONS.get(word, word) for word in words)


@register.filter
def badge(outcome: str) -> str:
    """The status style that an outcome borrows."""
    return _BADGES.get(outcome, "unknown")


register.filter(group_name)
register.filter(with_fewer_figures)
register.filter(without_names)


@register.simple_tag(takes_context=True)
def calibration_query(context: template.Context, options: dict[str, str | float]) -> str:
    """A query string for the calibration page, which reads its numbers in the user's units."""
    system = context["request"].user.units
    shown = {}
    for name, value in options.items():
        if isinstance(value, str):
            shown[name] = value
        else:
            _, unit = units.split_name(name)
            shown[name] = units.show(value, unit, system)
    return urlencode(shown)
