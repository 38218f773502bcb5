"""The rate and the loss that one reading shows. Neither is the cautious value that an assessment takes."""

from datetime import date
from typing import NamedTuple

from assetdb.assess.evidence import probes
from assetdb.assess.evidence.looks import PURE_ZINC_UM, look_of
from assetdb.assess.evidence.records import ElementEvidence
from assetdb.assess.evidence.statements import LEAST_AGE_YR
from assetdb.corrosion import half_cell
from assetdb.corrosion.direct_loss import Loss
from assetdb.facts import Observation
from assetdb.survey.rows import Quantity

EARLY_ZINC_LOSS_UM = 30.0  # in the first two years, as the report's Figure 9 assumes
# A steel rate leaves out the years of the zinc: these at most, and never over half of the element's age.
ZINC_LIFE_YR = {"high": 16.0, "good": 16.0, "marginal": 10.0, "aggressive": 6.0}


class Gauged(NamedTuple):
    quantity: Quantity
    rate_um_yr: float
    loss_um: float


def bare_from(element: ElementEvidence, zinc_um: float, coupons: probes.Coupons) -> date:
    """The day from which LPR reads steel: that of a look which found it, or else by the half-cell.

    The size of a rate never decides, since that would take the fast readings out of the zinc's statistics.
    """
    if not zinc_um:
        return date.min
    if zinc_um == PURE_ZINC_UM:
        return date.max
    looks = [look for seen, loss in element.losses if (look := look_of(seen, loss, zinc_um))]
    days = [look.day for look in looks if look.least_um >= zinc_um]
    zinc_seen_on = max([look.day for look in looks if look.most_um <= zinc_um], default=date.min)
    # Zinc does not grow back, so a reading of steel counts only where all later ones agree.
    for day, potential_mv in reversed(element.records.potentials_mv):
        is_outranked = day - zinc_seen_on <= probes.ZINC_STILL_HOLDS
        if is_outranked or half_cell.surface(potential_mv, coupons.bands(day)) != "steel":
            break
        days.append(day)
    return min(days, default=date.max)


def loss_by_lpr_um(rate_um_yr: float, age_yr: float, zinc_um: float, pitting_factor: float) -> float:
    """As in Figure 9: zinc loses 30 µm in its first two years, and the rate holds after that.

    >>> loss_by_lpr_um(1, age_yr=12, zinc_um=86, pitting_factor=2), loss_by_lpr_um(10, 12, 0, 2)
    (40.0, 240.0)
    """
    even_um = float(rate_um_yr * age_yr)
    if zinc_um and age_yr > probes.EARLY_YR:
        even_um = min(EARLY_ZINC_LOSS_UM, zinc_um) + rate_um_yr * (age_yr - probes.EARLY_YR)
    if even_um <= zinc_um:
        return even_um
    return zinc_um + pitting_factor * (even_um - zinc_um)


def is_by_weighing(seen: Observation, loss: Loss) -> bool:
    """Whether its loss is a uniform one, doubled."""
    return seen.uniform_loss_um is not None and loss.loss_um == probes.PITTING_FACTOR * seen.uniform_loss_um


def gauged(seen: Observation, loss: Loss, age_yr: float, zinc_um: float, fill_class: str) -> Gauged | None:
    """`None` where nothing was gauged that gives a rate. The steel's loss goes before the zinc's."""
    age_yr = max(age_yr, LEAST_AGE_YR)
    if zinc_um == PURE_ZINC_UM:
        lost_um = loss.loss_um if seen.uniform_loss_um is None else seen.uniform_loss_um
        return None if lost_um is None else Gauged("zinc", lost_um / age_yr, lost_um)
    if not zinc_um:
        return None if loss.loss_um is None else Gauged("steel", loss.loss_um / age_yr, loss.loss_um)
    if loss.loss_um:
        bare_yr = age_yr - min(age_yr / 2, ZINC_LIFE_YR[fill_class or "good"])
        return Gauged("steel", loss.loss_um / bare_yr, zinc_um + loss.loss_um)
    # A coat that is thicker than its nominal one shows no rate, and one that is gone only a least rate.
    if seen.zinc_remaining_um and seen.zinc_remaining_um <= zinc_um:
        lost_um = zinc_um - seen.zinc_remaining_um
        return Gauged("zinc", lost_um / age_yr, lost_um)
    return None
