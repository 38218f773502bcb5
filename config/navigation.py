"""The sidebar: the day's work first, then every table, folded away."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from apps.core.access import Visitor, has_role
from apps.core.roles import Role


class Entry(NamedTuple):
    title: str
    icon: str
    model: str = ""  # the user must be allowed the action on it; blank for everyone
    page: str = ""  # if not the model's list
    action: str = "view"
    role: Role = Role.VIEWER  # the least, for a page that has no model


WORK = {
    "": [
        Entry("Home", "home", page="admin:index"),
        Entry("Walls", "foundation", "inventory.wall"),
        Entry("Flags", "flag", "assessment.flag"),
    ],
    "In the field": [
        Entry("What is due", "event", "inventory.wall", "due"),
        Entry("Field sheet", "edit_note", "monitoring.ndtresult", "field-sheet", "add"),
        Entry("Inspections", "fact_check", "monitoring.inspection"),
    ],
    "In the office": [
        Entry("Work plan", "format_list_numbered", "inventory.wall", "work-plan"),
        Entry("Budgets", "savings", "planning.scenario", "budgets"),
        Entry("Judgements", "gavel", "assessment.judgement"),
        Entry("Repairs", "construction", "inventory.repair"),
        Entry("Corrosion rates", "query_stats", "inventory.wall", "check-rate-statistics"),
        Entry("Calculators", "calculate", page="calculators"),
        Entry("Import", "upload", "exchange.import"),
        Entry("Data quality", "rule", "inventory.wall", "data-quality"),
        Entry("Export", "download", "inventory.wall", "export"),
    ],
}
FOLDED = {
    "Inventory": [
        Entry("Projects", "folder", "inventory.project"),
        Entry("Reinforcements", "reorder", "inventory.reinforcement"),
        Entry("Sections", "view_day", "inventory.section"),
        Entry("Levels", "format_line_spacing", "inventory.level"),
        Entry("Backfills", "landslide", "inventory.backfill"),
        Entry("Observation points", "location_on", "monitoring.observationpoint"),
        Entry("Elements", "cable", "monitoring.element"),
    ],
    "Readings and results": [
        Entry("NDT results", "speed", "monitoring.ndtresult"),
        Entry("Polarization scans", "ssid_chart", "exchange.scan"),
        Entry("Direct observations", "visibility", "monitoring.directobservation"),
        Entry("Backfill samples", "science", "inventory.backfillsample"),
        Entry("Load tests", "compress", "monitoring.loadtest"),
        Entry("Load readings", "timeline", "monitoring.loadreading"),
        Entry("Photos", "photo_camera", "monitoring.photo"),
        Entry("Assessments", "hourglass_bottom", "assessment.assessment"),
        Entry("Past assessments", "history", "assessment.pastassessment"),
    ],
    "Settings": [
        Entry("Units and email", "straighten", page="preferences"),
        Entry("Assessment", "tune", "assessment.assessmentsettings"),
        Entry("Planning", "payments", "assessment.planningsettings"),
        Entry("Map", "map", "dashboard.mapsettings"),
        Entry("GIS service", "public", "gis.gissettings"),
        Entry("Import settings", "rule_settings", "exchange.importsettings"),
        Entry("Saved column matches", "view_column", "exchange.savedmatch"),
        Entry("Deleted records", "restore_from_trash", page="deleted-records", role=Role.ADMIN),
        Entry("Users", "group", "core.user"),
        Entry("API tokens", "key", "core.token"),
    ],
}


def sidebar(request: HttpRequest) -> list[dict[str, object]]:
    groups = []
    for heading, entries in (WORK | FOLDED).items():
        items = [_item(request, entry) for entry in entries if _may_open(request.user, entry)]
        if items:
            groups.append({"title": heading, "items": items, "collapsible": heading in FOLDED})
    return groups


def account(request: HttpRequest) -> list[dict[str, str]]:
    pages = {"Units and email": "preferences", "Change password": "admin:password_change"}
    return [{"title": title, "link": reverse(page)} for title, page in pages.items()]


def _may_open(user: Visitor, entry: Entry) -> bool:
    if not entry.model:
        return has_role(user, entry.role)
    app_label, _, model_name = entry.model.partition(".")
    return user.has_perm(f"{app_label}.{entry.action}_{model_name}")


def _item(request: HttpRequest, entry: Entry) -> dict[str, object]:
    link = reverse(entry.page or f"admin:{entry.model.replace('.', '_')}_changelist")
    item: dict[str, object] = {"title": entry.title, "icon": entry.icon, "link": link}
    # Unfold goes by the start of the address, and a wall's page does not lie under the list of walls.
    if getattr(request.resolver_match, "url_name", "") in ("wall-page", "wall-location"):
        item["active"] = entry.title == "Walls"
    return item
