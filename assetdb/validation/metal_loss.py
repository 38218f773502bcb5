"""NCHRP Report 675's nominal losses."""

from assetdb.corrosion.metal_loss import MODELS, steel_loss_um, zinc_rate_um_yr
from assetdb.corrosion.rates import STANDARD_ZINC_UM
from assetdb.validation.table import Column, Figure, Row, Section

TITLE = "Metal loss"

_LOSS = Column("Steel loss, µm", 1, 1)
_ZINC_LIFE = Column("Zinc life, years", 1, 0.5)
_TABLE_2 = {
    "stuttgart": (39, 324),
    "caltrans_select": (20, 715),
    "aashto": (16, 708),
    "stuttgart_high_salt": (20, 654),
    "caltrans_neutral": (10, 1820),
    "caltrans_acidic": (10, 2145),
    "caltrans_corrosive": (6, 4899),
}
_TABLE_A2 = {50: (464, 408), 64: (574, 576), 75: (655, 708), 100: (825, 1008)}
_TABLE_A3 = {"caltrans_neutral": 10, "caltrans_acidic": 10, "caltrans_corrosive": 6, "caltrans_select": 30}
_TABLE_11 = {1_000: 7.9, 3_000: 3.5, 10_000: 1.4, 20_000: 0.8}
_DESIGN_LOSSES = (
    ("elias", 50, 1829),
    ("stuttgart_plain_high_salt", 75, 1036),
    ("caltrans_neutral", 50, 1120),
    ("marginal_doubled", 50, 2240),
    ("plain_high_quality", 75, 975),
)


def sections() -> list[Section]:
    return [
        Section(
            "Table 2: galvanized steel at 75 years",
            [_ZINC_LIFE, _LOSS],
            [Row(f"`{m}`", [_zinc(m, life), _loss(m, 75, loss)]) for m, (life, loss) in _TABLE_2.items()],
        ),
        Section(
            "Table A-2: the Darbin and AASHTO models",
            [_LOSS._replace(title="Darbin, µm"), _LOSS._replace(title="AASHTO, µm")],
            [
                Row(f"{age} years", [_loss("darbin", age, darbin), _loss("aashto", age, aashto)])
                for age, (darbin, aashto) in _TABLE_A2.items()
            ],
        ),
        Section(
            "Table A-3: the Caltrans models",
            [_ZINC_LIFE],
            [
                Row(f"`{model}`", [_zinc(model, life)._replace(is_slip=life != _TABLE_2[model][0])])
                for model, life in _TABLE_A3.items()
            ],
            "The report disagrees with itself on select fill. Table 2 has 20 years, and its 715 µm needs 20.",
        ),
        Section(
            "Tables 13, 14 and F-7.3: losses for design",
            [_LOSS],
            [
                Row(f"`{model}`, {age} years", [_loss(model, age, loss)])
                for model, age, loss in _DESIGN_LOSSES
            ],
        ),
        Section(
            "Table 11: zinc rate from resistivity (Eq. 16)",
            [Column("Rate, µm/yr", 2, 0.05)],
            [Row(f"{rho:,} Ω·cm", [Figure(rate, zinc_rate_um_yr(rho))]) for rho, rate in _TABLE_11.items()],
        ),
    ]


def _loss(model: str, age_yr: float, published: float) -> Figure:
    return Figure(published, steel_loss_um(model, age_yr))


def _zinc(model: str, published: float) -> Figure:
    return Figure(published, MODELS[model].zinc_life_yr(STANDARD_ZINC_UM))
