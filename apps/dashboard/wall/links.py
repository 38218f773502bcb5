"""The ways from a wall's page to everything under the wall."""

from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Model
from django.urls import reverse
from django.utils.text import capfirst

from apps.core import access
from apps.core.schema.records import TABLES, Record, parent_of
from apps.dashboard.wall.dossier import Dossier
from apps.dashboard.wall.tables import under
from apps.inventory.models import Backfill, BackfillSample, Section, Wall
from apps.monitoring.models import LoadTest, Photo
from assetdb.facts import ANCHOR_KINDS


class Branch(NamedTuple):
    """A wall's rows in one table."""

    title: str
    number: int
    url: str
    add_url: str  # "" if the user may not add one


def page_of(model: type[Model], view: str, *pk: int, **query: int) -> str:
    address = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=pk)
    if query:
        address += f"?{urlencode(query)}"
    return address


def branches(dossier: Dossier, user: access.Visitor) -> list[Branch]:
    """One for each table that has rows under the wall, or could be given one now."""
    wall = dossier.wall
    models = [model for model in TABLES.values() if model.wall_path and model is not Wall]
    numbers = {model: under(model, dossier).values("pk").distinct().count() for model in models}
    found = []
    for model, number in numbers.items():
        has_parent = numbers.get(parent_of(model), 1) > 0
        if model is BackfillSample:
            has_parent = can_take_sample(dossier, user)
        if number or (has_parent and _suits_the_wall(model, dossier)):
            title = capfirst(str(model._meta.verbose_name_plural))
            url = page_of(model, "changelist", of_wall=wall.pk)
            found.append(Branch(title, number, url, add_url(user, model, wall)))
    url = page_of(Photo, "changelist", wall__id__exact=wall.pk)
    found.append(Branch("Photos", wall.photos.count(), url, add_url(user, Photo, wall)))
    return found


def add_url(user: access.Visitor, model: type[Model], wall: Wall) -> str:
    """Of a form whose row is attached to the wall, and which returns there. Blank if the user may not add."""
    if not access.may(user, "add", model):
        return ""
    return page_of(model, "add", of_wall=wall.pk)


def doubts_url(wall: Wall) -> str:
    return f"{reverse('data-quality')}?wall={wall.pk}"


def can_take_sample(dossier: Dossier, user: access.Visitor) -> bool:
    """A sample needs a fill. Its form makes one for a user who may add fills."""
    steels = dossier.reinforcements.values()
    if any(steel.backfill for steel in steels):
        return True
    return any(not steel.retired_on for steel in steels) and access.may(user, "add", Backfill)


def _suits_the_wall(model: type[Record], dossier: Dossier) -> bool:
    if model is LoadTest:
        return any(row.kind in ANCHOR_KINDS for row in dossier.reinforcements.values())
    if model is Backfill:
        return bool(dossier.reinforcements)
    if model is Section:
        return dossier.wall.kind == "mse"
    return True


def checks(dossier: Dossier) -> list[tuple[str, str]]:
    """The calculations that this wall's records allow: titles and addresses."""
    found = [(f"Stability of section {row.code}", "check-stability", row.pk) for row in dossier.sections]
    anchors = [row for row in dossier.reinforcements.values() if row.kind in ANCHOR_KINDS]
    if any(row.kind != "soil_nail" for row in anchors):
        found.append(("Caltrans checklist", "check-anchor-checklist", dossier.wall.pk))
    for row in anchors:
        found += [
            (f"{row.code}: condition and rupture", "check-condition", row.pk),
            (f"{row.code}: design under EN 1997-1", "check-eurocode", row.pk),
            (f"{row.code}: bond stress", "check-bond-stress", row.pk),
        ]
    return [(title, reverse(name, args=[pk])) for title, name, pk in found]


def row_url(model: type[Record], pk: int, wall: Wall) -> str:
    if model is LoadTest:
        return reverse("check-result", args=[pk])
    return page_of(model, "change", pk, of_wall=wall.pk)
