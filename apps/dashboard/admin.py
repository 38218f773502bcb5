from django.contrib import admin

from apps.core.admin import links
from apps.core.admin.base import SettingsAdmin
from apps.dashboard.models import MapSettings
from apps.planning.models import Scenario

admin.site.register(MapSettings, SettingsAdmin)
links.add_to_list(Scenario, "dashboard/works_map.html")
