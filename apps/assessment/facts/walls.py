"""Walls, with everything under them."""

from collections.abc import Collection
from dataclasses import fields

from django.db.models import Case, F, FloatField, Q, QuerySet, When

from apps.assessment.facts.doubts import add_doubts
from apps.assessment.facts.reinforcements import read_reinforcements
from apps.assessment.facts.rows import M, Sources, attach, read
from apps.assessment.facts.unlinked_fills import add_unlinked_fills
from apps.inventory.models import Level, Reinforcement, Section, Wall
from apps.monitoring.models import DirectObservation, Element, Inspection, NdtResult, ObservationPoint
from apps.monitoring.models.ndt_result import OWN_FIELDS
from assetdb import facts
from assetdb.anchors.national import Annex

# Bad news counts: an entered rate never hides a higher one from the same reading's resistances.
_RATE = Case(
    When(computed_rate_um_yr__gt=F("rate_um_yr"), then="computed_rate_um_yr"),
    default="rate_um_yr",
    output_field=FloatField(),
)


def read_walls(pks: Collection[int], annex: Annex) -> dict[int, facts.Wall]:
    walls = {pk: wall for (pk,), wall in read(facts.Wall, Wall.objects.filter(pk__in=pks), ["pk"])}
    for pk, reinforcement in read_reinforcements(Reinforcement.objects.filter(wall__in=pks), annex).values():
        attach(walls, pk, "reinforcements", reinforcement)
    inspections = Inspection.objects.filter(wall__in=pks, excluded_reason="")
    for (pk,), inspection in read(facts.Inspection, inspections, ["wall"]):
        attach(walls, pk, "inspections", inspection)
    add_unlinked_fills(walls)
    _add_elements(walls, pks)
    _add_sections(walls, pks)
    add_doubts(walls)
    return walls


def _add_elements(walls: dict[int, facts.Wall], pks: Collection[int]) -> None:
    for (wall,), point in read(facts.Point, ObservationPoint.objects.filter(wall__in=pks), ["wall"]):
        attach(walls, wall, "points", point)
    elements = {}
    rows, codes = Element.objects.filter(point__wall__in=pks), {"point": "point__code"}
    codes["reinforcement"] = "reinforcement__code"
    for (wall, pk), element in read(facts.Element, rows, ["point__wall", "pk"], codes):
        elements[pk] = element
        attach(walls, wall, "elements", element)

    readings = NdtResult.objects.filter(element__point__wall__in=pks)
    is_probe = Q(method__in=OWN_FIELDS)
    _add_records(
        elements, "readings", readings, (facts.Reading, facts.Probe), is_probe, {"rate_um_yr": _RATE}
    )
    looks = DirectObservation.objects.filter(element__point__wall__in=pks)
    saw_protection = ~Q(protection_state="")
    _add_records(
        elements, "observations", looks, (facts.Observation, facts.ProtectionSeen), saw_protection, {}
    )


def _add_records(
    elements: dict[int, facts.Element],
    name: str,
    rows: QuerySet[M],
    kinds: tuple[type[object], type[object]],
    needs_more: Q,
    sources: Sources,
) -> None:
    """Most rows are of the first kind. Those that need the second's further fields are read again."""
    usual, fuller = kinds
    any_needs_more = False
    marked = rows.annotate(needs_more=needs_more)
    for (pk, is_fuller), record in read(usual, marked, ["element", "needs_more"], sources):
        if is_fuller:
            any_needs_more = True
        else:
            attach(elements, pk, name, record)
    if any_needs_more:
        for (pk,), record in read(fuller, rows.filter(needs_more), ["element"], sources):
            attach(elements, pk, name, record)


def _add_sections(walls: dict[int, facts.Wall], pks: Collection[int]) -> None:
    sections, sectioned = {}, {}
    for (pk, own), section in read(facts.Section, Section.objects.filter(wall__in=pks), ["wall", "pk"]):
        if pk in walls and pk not in sectioned:
            shared = {field.name: getattr(walls[pk], field.name) for field in fields(facts.Wall)}
            walls[pk] = sectioned[pk] = facts.SectionedWall(**shared)
        sections[own] = section
        attach(walls, pk, "sections", section)
    if not sections:
        return
    levels = Level.objects.filter(section__wall__in=sectioned)
    for (pk,), level in read(facts.Level, levels, ["section"], {"reinforcement": "reinforcement__code"}):
        attach(sections, pk, "levels", level)
    steels = Reinforcement.objects.filter(wall__in=sectioned, kind__in=("strip", "grid"))
    for (pk,), strength in read(facts.Strength, steels, ["wall"]):
        attach(sectioned, pk, "strengths", strength)
