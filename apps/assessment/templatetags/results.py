from django import template

from apps.assessment import figures
from apps.assessment.models.results import status_label

register = template.Library()
register.simple_tag(figures.key_figures)
register.simple_tag(figures.evidence)
register.filter(figures.explanation)
register.filter(figures.gives_shares)
register.filter(figures.without_caveat)
register.filter("status_name", status_label)
