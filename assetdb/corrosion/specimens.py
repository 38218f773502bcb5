"""The loss that a specimen's mass or breaking load shows."""

from typing import NamedTuple

from assetdb.corrosion.lpr import METALS

_UM_IN_A_CM = 10_000


class Weighed(NamedTuple):
    """Even losses, in µm on each side."""

    zinc_um: float
    steel_um: float


def loss_by_weighing(lost_g: float, area_cm2: float, zinc_um: float = 0.0) -> Weighed:
    """Spreads a lost mass over the surface. The zinc goes first (ours), and the rest is steel.

    Parameters
    ----------
    lost_g
        The initial mass less the cleaned one, in g.
    area_cm2
        The surface that lost it, in cm².
    zinc_um
        The most zinc that can have gone, in µm on each side. Infinite for pure zinc.

    Examples
    --------
    Over 100 cm², 86 µm of zinc weighs 6.14 g, and each 7.87 g more is 100 µm of steel:

    >>> [round(loss_um) for loss_um in loss_by_weighing(14.01, 100, zinc_um=86)]
    [86, 100]
    """
    zinc_g_cm3, steel_g_cm3 = METALS["zinc"].density_g_cm3, METALS["plain"].density_g_cm3
    as_zinc_um = _UM_IN_A_CM * lost_g / area_cm2 / zinc_g_cm3
    if as_zinc_um <= zinc_um:
        return Weighed(as_zinc_um, 0.0)
    return Weighed(zinc_um, (as_zinc_um - zinc_um) * zinc_g_cm3 / steel_g_cm3)


def strength_loss_pct(breaking_load_kn: float, intact_load_kn: float) -> float:
    """The strength lost, in % of the intact strength (NCHRP Report 675, Appendix B). Never under 0.

    Parameters
    ----------
    breaking_load_kn, intact_load_kn
        Of the corroded section, and of an intact length near it. In kN.

    Examples
    --------
    >>> strength_loss_pct(75, 100), strength_loss_pct(102, 100)
    (25.0, 0.0)
    """
    return max(100 * (intact_load_kn - breaking_load_kn) / intact_load_kn, 0.0)
