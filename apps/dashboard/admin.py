from django.contrib import admin

from apps.assessment.models import Flag
from apps.core.admin import links
from apps.core.admin.base import SettingsAdmin
from apps.dashboard.models import MapSettings
from apps.inventory.models import Wall
from apps.planning.models import Scenario

admin.site.register(MapSettings, SettingsAdmin)
links.add_to_list(Scenario, "dashboard/works_map.html")
links.add_to_list(Wall, "dashboard/list_export.html")
links.add_to_list(Flag, "dashboard/list_export.html")
