"""Works out a direct observation's losses from its mass and its breaking load.

A migration runs this on the rows of its day, so it reads columns only, and no property or method of a model.
"""

import math
from typing import TYPE_CHECKING

from apps.core.schema.tracked import same
from assetdb.anchors.facts import Anchor
from assetdb.anchors.section import section_of
from assetdb.assess.design import EARLY_ZINC_UM, STANDARD_ZINC_SINCE
from assetdb.assess.evidence.looks import RUST, WHOLE_ABOVE_PCT
from assetdb.corrosion import specimens
from assetdb.corrosion.direct_loss import STRENGTH_NOISE_PCT
from assetdb.corrosion.rates import STANDARD_ZINC_UM

if TYPE_CHECKING:
    from apps.monitoring.models import DirectObservation, Element

MOST_LOSS_UM = 100_000


def derive_losses(seen: "DirectObservation") -> None:
    """A value that was typed in stays. One that was computed is computed again."""
    uniform_loss_um, zinc_remaining_um = _by_weighing(seen)
    _follow(seen, "uniform_loss_um", uniform_loss_um)
    _follow(seen, "zinc_remaining_um", zinc_remaining_um)
    _follow(seen, "strength_loss_pct", _by_breaking(seen))


def _typed(seen: "DirectObservation", name: str) -> float | None:
    value: float | None = getattr(seen, name)
    if same(value, getattr(seen, f"computed_{name}")):
        return None
    return value


def _follow(seen: "DirectObservation", name: str, computed: float | None) -> None:
    if _typed(seen, name) is None:
        setattr(seen, name, computed)
    setattr(seen, f"computed_{name}", computed)


def _by_weighing(seen: "DirectObservation") -> tuple[float | None, float | None]:
    """The uniform loss and the zinc left, in µm, as far as the masses tell."""
    if seen.remaining_mass_g is None:
        return None, None
    element = seen.element
    coat_um = _coat_um(element)
    if coat_um is None or not element.initial_mass_g or not element.area_cm2:
        return None, None
    lost_g = element.initial_mass_g - seen.remaining_mass_g
    if lost_g < 0:  # it still carries rust or soil
        return None, None
    gauged_zinc_um = _typed(seen, "zinc_remaining_um")
    shows_steel = _shows_steel(seen) or gauged_zinc_um == 0
    most_zinc_um = coat_um
    if shows_steel and gauged_zinc_um:
        most_zinc_um = max(coat_um - gauged_zinc_um, 0)
    lost = specimens.loss_by_weighing(lost_g, element.area_cm2, most_zinc_um)
    if coat_um == math.inf:
        return min(round(lost.zinc_um, 3), MOST_LOSS_UM), None
    if lost.steel_um:
        return min(round(lost.steel_um, 3), MOST_LOSS_UM), None
    if shows_steel:
        return None, None  # the zinc did not go first, so the mass cannot clear the steel
    if gauged_zinc_um is None and coat_um:
        return 0.0, round(coat_um - lost.zinc_um, 3)
    return 0.0, None


def _shows_steel(seen: "DirectObservation") -> bool:
    is_patchy = seen.zinc_cover_pct is not None and seen.zinc_cover_pct <= WHOLE_ABOVE_PCT
    return is_patchy or seen.corrosion in RUST or seen.zinc_state in ("partial", "gone")


def _coat_um(element: "Element") -> float | None:
    """Its zinc when new, with the defaults of an assessment. `None` if its metal is not known."""
    steel = element.reinforcement
    metal = element.metal or (steel and steel.metal)
    if metal == "zinc":
        return math.inf
    if metal == "plain":
        return 0.0
    if not metal:
        return None
    if element.zinc_um is not None:
        return element.zinc_um
    if steel and steel.zinc_um is not None:
        return steel.zinc_um
    installed = element.installed or (steel and steel.installed) or element.point.wall.built
    if installed and int(installed[:4]) < STANDARD_ZINC_SINCE:
        return EARLY_ZINC_UM
    return STANDARD_ZINC_UM


def _by_breaking(seen: "DirectObservation") -> float | None:
    if seen.tensile_strength_kn is None:
        return None
    if seen.intact_strength_kn:
        return round(specimens.strength_loss_pct(seen.tensile_strength_kn, seen.intact_strength_kn), 3)
    specified_kn = _specified_strength_kn(seen)
    if not specified_kn:
        return None
    # New steel is stronger than specified, so this can show a loss but never the absence of one.
    least_pct = round(specimens.strength_loss_pct(seen.tensile_strength_kn, specified_kn), 3)
    if least_pct < STRENGTH_NOISE_PCT:
        return None
    return least_pct


def _specified_strength_kn(seen: "DirectObservation") -> float | None:
    """Of one new strip, bar, wire or strand. Without an ultimate strength, its yield strength serves."""
    steel = seen.element.reinforcement
    if steel is None or seen.element.role == "coupon":
        return None
    thickness_mm = seen.initial_thickness_mm or steel.thickness_mm
    diameter_mm = seen.initial_diameter_mm or steel.diameter_mm
    pieces = steel.tendon_count or (1 if steel.tendon in ("", "bar") else None)
    area_mm2 = 0.0
    if steel.tendon_area_mm2 and pieces:
        area_mm2 = steel.tendon_area_mm2 / pieces
    elif diameter_mm and steel.tendon == "strand":
        area_mm2 = section_of(Anchor(tendon="strand", tendon_count=1, diameter_mm=diameter_mm)).area_mm2
    elif diameter_mm:
        area_mm2 = math.pi * diameter_mm**2 / 4
    elif thickness_mm and steel.width_mm and seen.element.role != "inspection_rod":
        area_mm2 = thickness_mm * steel.width_mm
    return area_mm2 * (steel.ultimate_mpa or steel.yield_mpa or 0) / 1000
