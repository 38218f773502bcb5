"""The demo: ten Caltrans walls and the anchor sites of NCHRP Report 675, and an invented district."""

import csv
import secrets
from collections.abc import Iterable
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from apps.assessment import engine
from apps.core.audit.history import acting
from apps.core.models import User
from apps.core.roles import Role
from apps.core.schema.records import TABLES
from apps.core.storage.loading import Loader
from apps.core.storage.rows import Row
from apps.demo import anchored, budgets, district
from apps.inventory.models import Project

# These files are also the README's example of an import, and scripts rely on that path.
CALTRANS = Path(__file__).parents[1] / "exchange" / "demo" / "caltrans-2007"
CALTRANS_CAVEAT = (
    "Real measurements from NCHRP Report 675, with dates, zinc and allowances filled in. The rods were "
    "picked for their pits. These results show the method and are no assessment of the real structures."
)
ANCHOR_SITES = Path(__file__).with_name("nchrp-table-24")
ANCHOR_SITES_CAVEAT = (
    "Real sites from NCHRP Report 675, Table 24, with coordinates, bolt diameters, some strengths and the "
    "state of the protection filled in. These results show the method and are no assessment of the real "
    "structures."
)
USERNAME = "demo"


def load() -> None:
    """Only once, so that what a user has changed since stays."""
    if not Project.history.filter(history_change_reason="demo").exists():
        with transaction.atomic(), acting("demo"):
            load_tables(_with_caveat(CALTRANS, CALTRANS_CAVEAT))
            load_tables(_with_caveat(ANCHOR_SITES, ANCHOR_SITES_CAVEAT))
            this_year = timezone.localdate().year
            for invent in (district.invent, anchored.invent):
                load_tables(invent(this_year))
            budgets.add_scenarios(this_year)
    engine.assess_due(wait=True)


def load_tables(tables: dict[str, list[Row]]) -> None:
    for name, model in TABLES.items():
        for outcome in Loader(model).load(list(enumerate(tables.get(name, []), 1))):
            if outcome.errors:
                raise ValidationError(f"The demo's {name}, row {outcome.number}: {outcome.errors}")


def new_sign_in() -> tuple[str, str]:
    user, _ = User.objects.get_or_create(
        username=USERNAME, defaults={"role": Role.ADMIN, "all_projects": True}
    )
    password = secrets.token_hex(8)
    user.set_password(password)
    user.save()
    return USERNAME, password


def read_folder(folder: Path) -> dict[str, list[Row]]:
    return {path.stem: list(_rows(path)) for path in folder.glob("*.csv")}


def _rows(path: Path) -> Iterable[Row]:
    return csv.DictReader(path.read_text(encoding="utf-8").splitlines())


def _with_caveat(folder: Path, caveat: str) -> dict[str, list[Row]]:
    tables = read_folder(folder)
    tables["projects"] = [{**project, "caveat": caveat} for project in tables["projects"]]
    return tables
