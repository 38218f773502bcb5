"""The menu: tasks in the sidebar, with the tables and the settings one step down, on a page each."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from apps.assessment.finding import asked
from apps.core.access import Visitor, has_role
from apps.core.roles import Role


class Entry(NamedTuple):
    title: str
    icon: str
    model: str = ""  # the user must be allowed the action on it; blank for everyone
    page: str = ""  # if not the model's list
    action: str = "view"
    role: Role = Role.VIEWER  # the least, for a page that has no model
    shares_filters: bool = False

    @property
    def link(self) -> str:
        return reverse(self.page or f"admin:{self.model.replace('.', '_')}_changelist")


Groups = dict[str, list[Entry]]  # by heading

WALLS = Entry("Walls", "foundation", "inventory.wall", shares_filters=True)
TABLES_PAGE = Entry("Tables", "table", page="menu-tables")
SETTINGS_PAGE = Entry("Settings", "settings", page="menu-settings")

TASKS: Groups = {
    "": [
        Entry("Home", "home", page="admin:index"),
        WALLS,
        Entry("Map", "map", "inventory.wall", "map", shares_filters=True),
        Entry("Flags", "flag", "assessment.flag", shares_filters=True),
    ],
    "In the field": [
        Entry("What is due", "event", "inventory.wall", "due", shares_filters=True),
        Entry("Field sheet", "edit_note", "monitoring.ndtresult", "field-sheet", "add"),
        Entry("Field app", "smartphone", "monitoring.ndtresult", "field-app", "add"),
    ],
    "In the office": [
        Entry("Work plan", "format_list_numbered", "inventory.wall", "work-plan", shares_filters=True),
        Entry("Budgets", "savings", "planning.scenario", "budgets"),
        Entry("Corrosion rates", "query_stats", "inventory.wall", "rates"),
        Entry("Calculators", "calculate", page="calculators"),
        Entry("Glossary", "menu_book", page="glossary"),
    ],
    "Data": [
        Entry("Import", "upload", "exchange.import"),
        Entry("Data quality", "rule", "inventory.wall", "data-quality"),
        Entry("Export", "download", "inventory.wall", "export"),
        TABLES_PAGE,
        SETTINGS_PAGE,
    ],
}
TABLES: Groups = {
    "What was built": [
        Entry("Projects", "folder", "inventory.project"),
        Entry("Reinforcements", "reorder", "inventory.reinforcement"),
        Entry("Sections", "view_day", "inventory.section"),
        Entry("Levels", "format_line_spacing", "inventory.level"),
        Entry("Backfills", "landslide", "inventory.backfill"),
        Entry("Observation points", "location_on", "monitoring.observationpoint"),
        Entry("Elements", "cable", "monitoring.element"),
    ],
    "What was seen and measured": [
        Entry("Inspections", "fact_check", "monitoring.inspection"),
        Entry("Photos", "photo_camera", "monitoring.photo"),
        Entry("NDT results", "speed", "monitoring.ndtresult"),
        Entry("Polarization scans", "ssid_chart", "exchange.scan"),
        Entry("Direct observations", "visibility", "monitoring.directobservation"),
        Entry("Backfill samples", "science", "inventory.backfillsample"),
        Entry("Load tests", "compress", "monitoring.loadtest"),
        Entry("Load readings", "timeline", "monitoring.loadreading"),
    ],
    "What was concluded and done": [
        Entry("Assessments", "hourglass_bottom", "assessment.assessment"),
        Entry("Past assessments", "history", "assessment.pastassessment"),
        Entry("Judgements", "gavel", "assessment.judgement"),
        Entry("Repairs", "construction", "inventory.repair"),
        Entry("Committed work", "handshake", "planning.commitment"),
    ],
}
SETTINGS: Groups = {
    "Your own": [
        Entry("Units and email", "straighten", page="preferences"),
    ],
    "The agency's": [
        Entry("Assessment", "tune", "assessment.assessmentsettings"),
        Entry("Base map", "layers", "dashboard.mapsettings"),
        Entry("GIS service", "public", "gis.gissettings"),
        Entry("Import settings", "rule_settings", "exchange.importsettings"),
        Entry("Saved column matches", "view_column", "exchange.savedmatch"),
    ],
    "Costs": [
        Entry("Planning", "payments", "assessment.planningsettings"),
        Entry("Treatments", "engineering", "planning.treatment"),
        Entry("Expected lives", "timelapse", "planning.expectedlife"),
        Entry("Cost of measuring", "price_check", "planning.measuringsettings"),
    ],
    "People and records": [
        Entry("Users", "group", "core.user"),
        Entry("Sign-in", "lock", "signin.signinsettings"),
        Entry("API tokens", "key", "core.token"),
        Entry("Deleted records", "restore_from_trash", page="deleted-records", role=Role.ADMIN),
    ],
}
ONE_STEP_DOWN = {TABLES_PAGE: TABLES, SETTINGS_PAGE: SETTINGS}


def offered(user: Visitor, groups: Groups) -> Groups:
    """The entries that the user may open. A group with none is left out."""
    found = {}
    for heading, entries in groups.items():
        if allowed := [entry for entry in entries if _may_open(user, entry)]:
            found[heading] = allowed
    return found


def entries_of(groups: Groups) -> list[Entry]:
    return [entry for entries in groups.values() for entry in entries]


def sidebar(request: HttpRequest) -> list[dict[str, object]]:
    current = _current_task(request)
    has_filters = current is not None and current.shares_filters and current.link == request.path
    groups: list[dict[str, object]] = []
    for heading, entries in offered(request.user, TASKS).items():
        items = []
        for entry in entries:
            link = entry.link
            if has_filters and entry.shares_filters:
                link = asked.link(link, request.GET)
            items.append({"title": entry.title, "icon": entry.icon, "link": link, "active": entry == current})
        groups.append({"title": heading, "items": items})
    return groups


def account(request: HttpRequest) -> list[dict[str, str]]:
    pages = {"Units and email": "preferences", "Your sign-in": "signin-own"}
    if request.user.is_authenticated and request.user.has_usable_password():
        pages["Change password"] = "admin:password_change"
    return [{"title": title, "link": reverse(page)} for title, page in pages.items()]


def _may_open(user: Visitor, entry: Entry) -> bool:
    if not entry.model:
        return has_role(user, entry.role)
    app_label, _, model_name = entry.model.partition(".")
    return user.has_perm(f"{app_label}.{entry.action}_{model_name}")


def _current_task(request: HttpRequest) -> Entry | None:
    """The entry of the sidebar that this page lies under."""
    tasks = {entry.link: entry for entry in entries_of(TASKS)}
    if request.path in tasks:
        return tasks[request.path]
    home = reverse("admin:index")
    del tasks[home]  # every page lies under it
    tasks[f"{home}walls/"] = WALLS  # a wall's page does not lie under the list of walls
    for task, groups in ONE_STEP_DOWN.items():
        tasks |= {entry.link: task for entry in entries_of(groups)}
    above = [link for link in tasks if request.path.startswith(link)]
    if not above:
        return None
    return tasks[max(above, key=len)]
