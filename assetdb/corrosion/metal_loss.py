"""Nominal metal loss: the design models of NCHRP Report 675 (Tables 2, 5, 13, 14 and A-2).

Losses are of steel, in µm on each side, at an age in years from zero up.
"""

from typing import NamedTuple

from assetdb.corrosion.rates import STANDARD_ZINC_UM


class Galvanized(NamedTuple):
    """Zinc goes at an early rate and then a later one. Steel follows at a steady rate (Table 2).

    Parameters
    ----------
    early_um_yr, later_um_yr, steel_um_yr
        Rates on each side, in µm a year.
    early_yr
        How long the early rate lasts, in years.

    Examples
    --------
    AASHTO's model gives 86 µm of zinc the 16 years of Table 2:

    >>> Galvanized(15, 2, 4, 12).zinc_life_yr(86)
    16.0
    """

    early_um_yr: float
    early_yr: float
    later_um_yr: float
    steel_um_yr: float

    def zinc_life_yr(self, zinc_um: float) -> float:
        early_um = min(zinc_um, self.early_um_yr * self.early_yr)
        return early_um / self.early_um_yr + (zinc_um - early_um) / self.later_um_yr

    def zinc_loss_um(self, age_yr: float) -> float:
        early_yr = min(age_yr, self.early_yr)
        return self.early_um_yr * early_yr + self.later_um_yr * (age_yr - early_yr)

    def steel_loss_um(self, age_yr: float, zinc_um: float) -> float:
        return self.steel_um_yr * max(age_yr - self.zinc_life_yr(zinc_um), 0.0)


class FixedZincLife(NamedTuple):
    """Table 2 gives the life of 86 µm of zinc. Scaling it to other thicknesses is ours.

    Parameters
    ----------
    standard_life_yr
        The life of 86 µm of zinc, in years.
    steel_um_yr
        The steel's rate on each side after that, in µm a year.

    Examples
    --------
    Table 2's loss for Caltrans's neutral fill, at 75 years:

    >>> FixedZincLife(10, 28).steel_loss_um(age_yr=75, zinc_um=86)
    1820.0
    """

    standard_life_yr: float
    steel_um_yr: float

    def zinc_life_yr(self, zinc_um: float) -> float:
        return self.standard_life_yr * zinc_um / STANDARD_ZINC_UM

    def zinc_loss_um(self, age_yr: float) -> float:
        return STANDARD_ZINC_UM * age_yr / self.standard_life_yr

    def steel_loss_um(self, age_yr: float, zinc_um: float) -> float:
        return self.steel_um_yr * max(age_yr - self.zinc_life_yr(zinc_um), 0.0)


class Darbin:
    """Zinc and steel together lose 25·t^0.65 µm in t years. The steel's part is doubled for pitting.

    Examples
    --------
    Table A-2, at 50 and 100 years:

    >>> [round(Darbin().steel_loss_um(age_yr, zinc_um=86)) for age_yr in (50, 100)]
    [464, 826]

    The table prints 825 for the second, which is 825.6.
    """

    def zinc_life_yr(self, zinc_um: float) -> float:
        return float((zinc_um / 25) ** (1 / 0.65))

    def zinc_loss_um(self, age_yr: float) -> float:
        return 25 * float(age_yr**0.65)

    def steel_loss_um(self, age_yr: float, zinc_um: float) -> float:
        return max(50 * float(age_yr**0.65) - 2 * zinc_um, 0.0)


class Plain(NamedTuple):
    """Bare steel loses k·t^n in t years (Eq. 3 and Table 5).

    Parameters
    ----------
    k_um
        The loss on each side in the first year, in µm.
    n
        The exponent of age.
    early_extra_um_yr
        What is lost besides in each of the first two years, in µm a year.

    Examples
    --------
    Elias's model at 50 years is 80 × 22.87:

    >>> round(Plain(80, 0.8).steel_loss_um(age_yr=50, zinc_um=0))
    1829
    """

    k_um: float
    n: float = 1.0
    early_extra_um_yr: float = 0.0

    def zinc_life_yr(self, zinc_um: float) -> float:
        return 0.0

    def zinc_loss_um(self, age_yr: float) -> float:
        return 0.0

    def steel_loss_um(self, age_yr: float, zinc_um: float) -> float:
        return self.k_um * float(age_yr**self.n) + self.early_extra_um_yr * min(age_yr, 2.0)


MODELS: dict[str, Galvanized | FixedZincLife | Darbin | Plain] = {
    "aashto": Galvanized(15, 2, 4, 12),
    "stuttgart": Galvanized(6, 2, 2, 9),
    "stuttgart_high_salt": Galvanized(17, 3, 2, 12),
    "caltrans_select": FixedZincLife(20, 13),  # Table A-3 prints 30 years, but Table 2's loss needs 20
    "caltrans_neutral": FixedZincLife(10, 28),
    "caltrans_acidic": FixedZincLife(10, 33),
    "caltrans_corrosive": FixedZincLife(6, 71),
    "marginal_doubled": FixedZincLife(10, 56),
    "darbin": Darbin(),
    "elias": Plain(80, 0.8),
    "plain_high_quality": Plain(13),
    "stuttgart_plain_high_salt": Plain(12, early_extra_um_yr=80 - 12),
    "withiam_average": Plain(35),
    "withiam_corrosive": Plain(50),
    "withiam_highly_corrosive": Plain(340),
}
GALVANIZED_MODELS = tuple(name for name, model in MODELS.items() if not isinstance(model, Plain))
PLAIN_MODELS = tuple(name for name, model in MODELS.items() if isinstance(model, Plain))
_MOMENT_YR = 1e-4


def steel_loss_um(model: str, age_yr: float, zinc_um: float = STANDARD_ZINC_UM) -> float:
    """Nominal steel loss on each side, in µm, by one of the design models.

    Parameters
    ----------
    model
        A key of `MODELS`.
    age_yr
        Years in the ground, 0 or more.
    zinc_um
        The zinc on each side when new, in µm. Models of plain steel ignore it.

    Examples
    --------
    The last column of Table 2:

    >>> steel_loss_um("aashto", 75), steel_loss_um("stuttgart", 75), steel_loss_um("caltrans_corrosive", 75)
    (708.0, 324.0, 4899.0)
    """
    return MODELS[model].steel_loss_um(age_yr, zinc_um)


def metal_loss_um(model: str, age_yr: float, zinc_um: float = STANDARD_ZINC_UM) -> float:
    """Nominal loss of zinc and then steel on each side, in µm. The parameters are those of `steel_loss_um`.

    Examples
    --------
    AASHTO's model has taken 30 µm of zinc at 2 years, and all of it and 48 µm of steel at 20:

    >>> metal_loss_um("aashto", 2.0), metal_loss_um("aashto", 20.0)
    (30.0, 134.0)
    """
    return min(MODELS[model].zinc_loss_um(age_yr), zinc_um) + steel_loss_um(model, age_yr, zinc_um)


def nominal_rate_um_yr(model: str, age_yr: float, of_zinc: bool) -> float:
    """A design model's rate in µm a year, for zinc that is still there or for steel that is bare.

    Parameters
    ----------
    model
        A key of `MODELS`.
    age_yr
        Years in the ground. Where the rate steps, it is the one that ends at that age.
    of_zinc
        Whether the zinc's rate is wanted, or the steel's.

    Examples
    --------
    Table 2:

    >>> [round(nominal_rate_um_yr("aashto", *case)) for case in ((2, True), (30, True), (30, False))]
    [15, 4, 12]
    """
    rule, end_yr = MODELS[model], max(age_yr, _MOMENT_YR)
    if of_zinc:
        lost_um = rule.zinc_loss_um(end_yr) - rule.zinc_loss_um(end_yr - _MOMENT_YR)
    else:
        lost_um = rule.steel_loss_um(end_yr, 0.0) - rule.steel_loss_um(end_yr - _MOMENT_YR, 0.0)
    return round(lost_um / _MOMENT_YR, 6)


def zinc_rate_um_yr(resistivity_ohm_cm: float) -> float:
    """The zinc rate of galvanized steel under 20 years old, in µm a year: 1400·ρ^−0.75 (Eq. 16).

    Parameters
    ----------
    resistivity_ohm_cm
        The fill's least resistivity ρ, in Ω·cm, above 0.

    Examples
    --------
    Table 11:

    >>> [round(zinc_rate_um_yr(resistivity), 1) for resistivity in (1000, 3000, 10_000)]
    [7.9, 3.5, 1.4]
    """
    return 1400 * float(resistivity_ohm_cm**-0.75)
