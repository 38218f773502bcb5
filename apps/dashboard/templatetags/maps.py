from django import template

from apps.dashboard import maps

register = template.Library()
register.simple_tag(maps.base, name="base_map")
