"""The field sheet's tables: a row an element, with its last values."""

import re
from collections.abc import Collection
from typing import TypedDict

from apps.core import display
from apps.core.schema import units
from apps.core.schema.fields import Measure
from apps.fieldwork import earlier
from apps.fieldwork.columns import ANCHOR_COLUMNS, COLUMNS, STRIP_COLUMNS, field_of, shown, symbol
from apps.inventory.models import Reinforcement, Wall
from apps.monitoring.models import Element
from assetdb.corrosion import lpr
from assetdb.facts import ANCHOR_KINDS

_ANCHORED_WALLS = ("anchored", "soil_nail", "rock_cut", "tie_down")


class _Heading(TypedDict):
    name: str
    title: str
    unit: str
    choices: list[str]
    keypad: bool


def elements_of(walls: Collection[Wall]) -> list[Element]:
    rows = Element.objects.filter(point__wall__in=walls)
    return sorted(rows.select_related("point__wall__project", "reinforcement"), key=_walking_order)


def _walking_order(element: Element) -> tuple[str, str, str]:
    return _natural(element.point.station), _natural(element.point.code), _natural(element.code)


def is_anchor(wall: Wall, steel: Reinforcement | None) -> bool:
    if steel and steel.kind:
        return steel.kind in ANCHOR_KINDS
    return wall.kind in _ANCHORED_WALLS


def grids(wall: Wall, system: str) -> list[dict[str, object]]:
    """One for strips and one for anchors, where the wall has any. A bare wall gets the one for its kind."""
    elements = elements_of([wall])
    history = earlier.by_element([wall])
    steels = list(wall.reinforcements.exclude(kind="geosynthetic").order_by("code"))
    found: list[dict[str, object]] = []
    for anchored, title, names in (
        (False, "Strips, grids and coupons", STRIP_COLUMNS),
        (True, "Nails, bolts and anchors", ANCHOR_COLUMNS),
    ):
        own_elements = [each for each in elements if is_anchor(wall, each.reinforcement) == anchored]
        own_steels = [each for each in steels if is_anchor(wall, each) == anchored]
        is_default = not elements and not steels and is_anchor(wall, None) == anchored
        if own_elements or own_steels or is_default:
            headings = [_heading(name, system) for name in names]
            rows = [_row(element, headings, history[element.pk], system) for element in own_elements]
            found.append({"title": title, "columns": headings, "rows": rows, "steels": own_steels})
    return found


def lpr_factors(system: str) -> dict[str, float]:
    """By metal: rate × resistance × area, in the user's units. The page divides, and holds no formula."""
    area_cm2 = units.convert(1, units.shown_as("cm2", system), "cm2")
    factors = {}
    for metal in lpr.METALS:
        rate_um_yr = lpr.corrosion_rate_um_yr(metal, 1, 0, area_cm2)
        factors[metal] = units.convert(rate_um_yr, "um_yr", units.shown_as("um_yr", system))
    return factors


def _heading(name: str, system: str) -> _Heading:
    field = field_of(name)
    return _Heading(
        name=name,
        title=COLUMNS[name].heading,
        unit=symbol(field, system),
        choices=[label for _, label in field.flatchoices],
        keypad=isinstance(field, Measure) and field.low >= 0,  # a number pad may have no minus
    )


def _row(
    element: Element, headings: list[_Heading], before: earlier.Earlier, system: str
) -> dict[str, object]:
    area = display.value(field_of("area_cm2"), element.area_cm2, system)
    cells = []
    for heading in headings:
        text = ""
        if heading["name"] == "area_cm2" and area:
            text = area
        elif last := before.values.get(heading["name"]):
            text = shown(heading["name"], last.value, system)
            if last.on != before.visited_on:
                text += f" ({last.on.year})"
        cells.append((heading, text))
    return {
        "name": f"e{element.pk}",
        "label": f"{element.point.code} / {element.code}",
        "element": element,
        "last_on": before.visited_on,
        "area": area,
        "cells": cells,
    }


def _natural(text: str) -> str:
    """So that S2 comes before S10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), text.casefold())
