"""All that is known of one wall, read once for a page or its condition report."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils import timezone

from apps.assessment import inputs
from apps.assessment.figures import Effects
from apps.assessment.models import Assessment
from apps.core import access, display
from apps.core.models import User
from apps.inventory.models import Reinforcement, Section, Wall
from apps.monitoring.models import LoadTest, Photo
from assetdb import facts
from assetdb.assess import assess_members
from assetdb.assess.effects import effects_yr
from assetdb.assess.member import Member
from assetdb.assess.repairs import as_repaired
from assetdb.dates import DAYS_PER_YEAR

PHOTOS_SHOWN = 8

M = TypeVar("M", bound=Model)


@dataclass
class Steel:
    """One reinforcement: its stored result, and its elements, with those that name no reinforcement."""

    result: dict[str, Any]
    record: facts.Reinforcement
    elements: list[facts.Element]

    @property
    def installed_year(self) -> float | None:
        day = self.result.get("installed_on")
        if not day:
            return None
        return year_of(date.fromisoformat(day))

    @property
    def zinc_um(self) -> float:
        """The thickness of zinc that the assessment went by."""
        rates = self.result.get("national_rates") or {}
        zinc_um: float = rates.get("zinc_um", 0.0)
        return zinc_um

    def readings(self, name: str) -> list[tuple[facts.Element, facts.Reading, float]]:
        """The readings that have a value in that field, each with its element and that value."""
        found = []
        for element in self.elements:
            for reading in element.readings:
                value = getattr(reading, name, None)
                if value is not None:
                    found.append((element, reading, value))
        return found


@dataclass
class Dossier:
    wall: Wall  # one that has passed the gate
    system: str
    reader: User | None = None  # None for a command, which sees everything

    def visible(self, rows: QuerySet[M]) -> QuerySet[M]:
        """For the wall's past, part of which may lie in another project."""
        return access.visible(self.reader, rows) if self.reader else rows

    @property
    def result(self) -> Assessment:
        return self.wall.assessment

    def in_units(self, sentence: str) -> str:
        return display.sentence(sentence, self.system)

    @cached_property
    def on_record(self) -> facts.Wall:
        return inputs.read_walls([self.wall.pk])[self.wall.pk]

    @cached_property
    def standing(self) -> facts.Wall:
        """With only the records that still count after its repairs. Plots draw these, and tables list all."""
        return as_repaired(self.on_record, self.result.as_of or timezone.localdate())

    @cached_property
    def policy(self) -> facts.Policy:
        return inputs.read_policy()

    @cached_property
    def members(self) -> dict[str, Member]:
        """By code. Plots need the working behind a result, which is not stored."""
        [members] = assess_members([self.on_record], self.policy, self.result.as_of or timezone.localdate())
        return {member.reinforcement.code: member for member in members}

    @cached_property
    def effects(self) -> Effects:
        """Empty while the wall awaits reassessment, as they would disagree with the stored result."""
        if self.result.pending or not self.result.as_of:
            return {}
        return effects_yr(self.on_record, self.policy, self.result.as_of)

    @cached_property
    def reinforcements(self) -> dict[str, Reinforcement]:
        return {row.code: row for row in self.wall.reinforcements.select_related("backfill").order_by("code")}

    @cached_property
    def sections(self) -> list[Section]:
        standing = self.standing.sections if isinstance(self.standing, facts.SectionedWall) else []
        return list(self.wall.sections.filter(pk__in=[each.id for each in standing]).order_by("code"))

    @cached_property
    def load_tests(self) -> list[LoadTest]:
        tests = LoadTest.objects.filter(reinforcement__wall=self.wall).select_related("reinforcement")
        return list(tests.order_by("-tested_on", "-pk"))

    @cached_property
    def photos(self) -> list[Photo]:
        return list(self.wall.photos.order_by("-pk")[:PHOTOS_SHOWN])

    @cached_property
    def steels(self) -> list[Steel]:
        """The governing one first. A blank one stands for steel that is not on record."""
        results = {each["reinforcement"]: each for each in self.result.reinforcements}
        records = list(self.standing.reinforcements)
        if not records or "" in results:
            records.append(facts.Reinforcement(""))
        steels = []
        for record in sorted(records, key=lambda each: each.code != self.result.governing_reinforcement):
            elements = [each for each in self.standing.elements if each.reinforcement in (None, record.code)]
            steels.append(Steel(results.get(record.code, {}), record, elements))
        return steels


def year_of(day: date) -> float:
    """With its fraction: early July 2020 is 2020.5."""
    return day.year + (day.timetuple().tm_yday - 1) / DAYS_PER_YEAR
