"""NCHRP Report 675's calibrations of the resistance factor: Tables 9 and 15 to 23."""

from collections.abc import Collection

from assetdb.calibration import closed_form, exact
from assetdb.calibration.design import Bias, Design, Fit, Loading
from assetdb.corrosion.rates import CAUTIOUS_STEEL_RATE, ZINC_RATES, FillClass, Rates, national_rates
from assetdb.lognormal import Lognormal
from assetdb.stability.factors import LOAD_BIAS, TARGET_RELIABILITY_INDEX, YIELD_BIAS_MEAN, YIELD_BIAS_SD
from assetdb.stability.section import Method, Shape
from assetdb.stability.yielding import reliability_index
from assetdb.validation.table import Aside, Column, Figure, Row, Section

TITLE = "Calibration"

_LN = Lognormal.from_moments
_CAUTIOUS = Rates(CAUTIOUS_STEEL_RATE, ZINC_RATES["good"], 86)
_GOOD = Rates(_LN(12, 7.2), ZINC_RATES["good"], 86)
_HIGH = Rates(_LN(11.5, 9.4), ZINC_RATES["high"], 86)
_HIGH_GRID = _HIGH._replace(zinc=_LN(0.5, 0.2))
_AASHTO_LOSS_UM = {75: 708, 100: 1008}
_STRIPS = ("4 mm", "5 mm", "6 mm")
_WIRES = ("W7", "W9", "W11", "W14")
_WIRE_MM = {"W7": 7.595, "W9": 8.611, "W11": 9.5, "W14": 10.719, "W20": 12.827}
_METHODS: tuple[Method, ...] = ("simplified", "coherent_gravity")

_FACTOR = Column("φ", 3, 0.05)  # the report prints φ in steps of 0.05
_FACTORS = [_FACTOR._replace(title="φ, simplified"), _FACTOR._replace(title="φ, coherent gravity")]
_BIAS = [Column("Bias mean", 3, 0.03), Column("Bias deviation", 3, 0.03)]

# By design life, then by size: φ for the simplified and the coherent gravity method.
Factors = dict[int, list[tuple[float, float]]]
_TABLE_15: Factors = {
    75: [(0.45, 0.35), (0.45, 0.35), (0.50, 0.40)],
    100: [(0.25, 0.15), (0.30, 0.20), (0.25, 0.20)],
}
_TABLE_17_STRIPS: Factors = {
    75: [(0.70, 0.65), (0.65, 0.55), (0.65, 0.55)],
    100: [(0.55, 0.50), (0.60, 0.50), (0.65, 0.50)],
}
_TABLE_17_GRIDS: Factors = {75: [(0.60, 0.50)] * 3 + [(0.55, 0.50)], 100: [(0.55, 0.45)] * 4}
_TABLE_18_STRIPS: Factors = {
    75: [(0.85, 0.70), (0.75, 0.65), (0.70, 0.60)],
    100: [(1.00, 0.85), (0.85, 0.70), (0.75, 0.65)],
}
_TABLE_18_GRIDS: Factors = {
    75: [(0.75, 0.65), (0.70, 0.60), (0.65, 0.55), (0.65, 0.55)],
    100: [(0.90, 0.75), (0.80, 0.70), (0.80, 0.65), (0.75, 0.60)],
}
_TABLE_21: Factors = {50: [(0.25, 0.20), (0.30, 0.25), (0.35, 0.25), (0.40, 0.35)]}
_TABLE_22: Factors = {75: [(0.20, 0.20), (0.30, 0.20), (0.35, 0.25), (0.35, 0.30)]}
_TABLE_19 = {
    0.55: (3.12, 2.73, 2.99, 2.49),
    0.60: (2.97, 2.64, 2.63, 2.24),
    0.65: (2.93, 2.42, 2.41, 2.09),
    0.70: (2.72, 2.30, 2.13, 1.93),
    0.75: (2.56, 2.17, 2.11, 1.79),
    0.80: (2.48, 2.04, 1.96, 1.69),
    0.85: (2.27, 1.91, 1.80, 1.52),
    0.90: (2.19, 1.80, 1.67, 1.39),
}
_TABLE_20: list[tuple[str, Rates, int, str, Fit, tuple[float, float | None, float]]] = [
    ("good fill", _GOOD, 75, "4 mm", "normal", (0.60, 0.55, 0.60)),
    ("good fill, cautious steel", _CAUTIOUS, 75, "15 mm", "normal", (0.45, 0.50, 0.50)),
    ("high fill", _HIGH, 75, "5 mm", "normal", (0.65, 0.55, 0.65)),
    ("good fill, cautious steel", _CAUTIOUS, 75, "4 mm", "weibull", (0.35, None, 0.25)),
    ("good fill, cautious steel", _CAUTIOUS, 75, "6 mm", "weibull", (0.40, 0.10, 0.35)),
    ("high fill", _HIGH, 100, "4 mm", "weibull", (0.85, None, 0.55)),
]

_NO_FIT = Aside("φ, simplified, no fit", 2)
_DEFAULT_RATES = Aside("φ, simplified, default rates", 2)
_STRIPS_BIAS = Aside("φ, coherent gravity, strips' load bias", 2)

_GRIDS_NOTE = (
    "By the simplified method, grids reproduce only if their strength counts for 0.48/0.55, which the "
    "report does not state and ours includes. Its coherent gravity factors for grids do not follow from "
    "the load bias that Table 8 gives grids, which `calibrate` uses. They come close with that of strips, "
    "1.294 ± 0.499, as the last column shows."
)
_TAIL_NOTE = (
    "The section can be lost outright, and a fitted curve hides that tail: without the fit, φ is far lower, "
    "or none reaches β = 2.3."
)


def sections() -> list[Section]:
    return [
        _table_9(),
        _table_15(),
        _table_16(),
        _table_17(),
        _table_18(),
        _table_19(),
        _table_20(),
        _plain_steel("Table 21: plain steel, good fill", _TABLE_21, "good", 1829),
        _plain_steel("Table 22: plain steel, high-quality fill", _TABLE_22, "high", 975),
        _table_23(),
    ]


def _stated(rates: Rates) -> str:
    steel = f"steel {rates.steel.mean:.3g} ± {rates.steel.sd:.3g}"
    if rates.zinc is None:
        return f"{steel} µm/yr"
    return f"zinc {rates.zinc.mean:.3g} ± {rates.zinc.sd:.3g} and {steel} µm/yr"


def _design(size: str, life_yr: int, rates: Rates, loss_um: float | None = None) -> Design:
    loss_um = loss_um or _AASHTO_LOSS_UM[life_yr]
    if size in _WIRE_MM:
        return Design("grid", _WIRE_MM[size], life_yr, loss_um, rates)
    return Design("strip", float(size.removesuffix(" mm")), life_yr, loss_um, rates)


def _factor(design: Design, method: Method, fit: Fit) -> float | None:
    curve = exact.curve(design, Loading.of(method, design.shape), fit)
    return exact.factor_at_target(curve, TARGET_RELIABILITY_INDEX)


def _rows(
    table: Factors,
    sizes: tuple[str, ...],
    rates: Rates,
    weibull_lives: Collection[int] = (),
    loss_um: float | None = None,
    default_rates: Rates | None = None,
) -> list[Row]:
    """Each has the aside `_NO_FIT`. Given `default_rates`, `_DEFAULT_RATES` and `_STRIPS_BIAS` follow."""
    rows = []
    for life_yr, factors in table.items():
        fit: Fit = "weibull" if life_yr in weibull_lives else "normal"
        for size, published in zip(sizes, factors, strict=True):
            design = _design(size, life_yr, rates, loss_um)
            ours = [_factor(design, method, fit) for method in _METHODS]
            asides = [_factor(design, "simplified", "none")]
            if default_rates:
                asides.append(_factor(_design(size, life_yr, default_rates), "simplified", fit))
                asides.append(_factor_with_strips_bias(design, fit))
            rows.append(Row(f"{size}, {life_yr} years, {fit}", list(map(Figure, published, ours)), asides))
    return rows


def _factor_with_strips_bias(design: Design, fit: Fit) -> float | None:
    loading = Loading.of("coherent_gravity", design.shape)._replace(
        bias=LOAD_BIAS["coherent_gravity", "strip"]
    )
    return exact.factor_at_target(exact.curve(design, loading, fit), TARGET_RELIABILITY_INDEX)


def _table_15() -> Section:
    note = f"At {_stated(_CAUTIOUS)}. These reproduce only in part. {_TAIL_NOTE}"
    rows = _rows(_TABLE_15, _STRIPS, _CAUTIOUS, (75, 100))
    return Section("Table 15: good fill, cautious steel rate", _FACTORS, rows, note, [_NO_FIT])


def _table_17() -> Section:
    default = national_rates("galvanized", "good")
    rows = _rows(_TABLE_17_STRIPS, _STRIPS, _GOOD, default_rates=default)
    rows += _rows(_TABLE_17_GRIDS, _WIRES, _GOOD, default_rates=default)
    note = f"At {_stated(_GOOD)}. The default rates are {_stated(default)}. {_GRIDS_NOTE}"
    return Section("Table 17: good fill", _FACTORS, rows, note, [_NO_FIT, _DEFAULT_RATES, _STRIPS_BIAS])


def _table_18() -> Section:
    default = national_rates("galvanized", "high")
    rows = _rows(_TABLE_18_STRIPS, _STRIPS, _HIGH, [100], default_rates=default)
    rows += _rows(_TABLE_18_GRIDS, _WIRES, _HIGH_GRID, [100], default_rates=default)
    note = (
        f"Strips are at {_stated(_HIGH)}, and grids at {_stated(_HIGH_GRID)}. The default rates are "
        f"{_stated(default)} for both. What Table 17 says of grids holds here too."
    )
    asides = [_NO_FIT, _DEFAULT_RATES, _STRIPS_BIAS]
    return Section("Table 18: high-quality fill", _FACTORS, rows, note, asides)


def _plain_steel(title: str, table: Factors, fill: FillClass, loss_um: float) -> Section:
    rates = national_rates("plain", fill)
    note = f"At the default rate, {_stated(rates)}, and a nominal loss of {loss_um:,} µm. {_TAIL_NOTE}"
    return Section(title, _FACTORS, _rows(table, _WIRES, rates, loss_um=loss_um), note, [_NO_FIT])


def _table_9() -> Section:
    published: dict[Shape, tuple[float, float]] = {"strip": (0.55, 0.45), "grid": (0.50, 0.35)}
    bias = Bias(YIELD_BIAS_MEAN, YIELD_BIAS_SD)
    rows = []
    for shape, factors in published.items():
        curves = (exact.fitted_curve(bias, Loading.of(method, shape), "normal") for method in _METHODS)
        ours = [exact.factor_at_target(curve, TARGET_RELIABILITY_INDEX) for curve in curves]
        rows.append(Row(shape, list(map(Figure, factors, ours))))
    note = (
        "In this table and those below, factors are for β = 2.3. The report prints them in steps of 0.05, "
        "which is the tolerance. **Each table below is computed at the rates and with the fit that the "
        "report used for it. Most are not the defaults of `calibrate`,** which takes the rates of Tables "
        "12 to 14 and no fit. To get a row, give its `zinc_rate_um_yr`, `steel_rate_um_yr` and `bias_fit`. "
        "Galvanized steel has 86 µm of zinc, and a nominal loss of 708 µm at 75 years and 1,008 µm at 100, "
        "unless the table says otherwise."
    )
    return Section("Table 9: metal loss taken as certain", _FACTORS, rows, note)


def _table_16() -> Section:
    rows = []
    for zinc_um, published in {86: (1.35, 0.42, 0.35), 150: (1.54, 0.26, 0.65)}.items():
        design = _design("4 mm", 75, _CAUTIOUS._replace(zinc_um=zinc_um))
        ours = (*design.bias, _factor(design, "coherent_gravity", "weibull"))
        rows.append(Row(f"{zinc_um} µm of zinc", list(map(Figure, published, ours))))
    note = "4 mm strips for 75 years, at the rates of Table 15, by coherent gravity and a Weibull fit."
    return Section("Table 16: thickness of the zinc", [*_BIAS, _FACTOR], rows, note)


def _table_19() -> Section:
    designs = {
        "4 mm, high fill": _design("4 mm", 75, _HIGH),
        "4 mm, good fill": _design("4 mm", 75, _GOOD),
        "W11, high fill": _design("W11", 75, _HIGH_GRID),
        "W11, good fill": _design("W11", 75, _GOOD),
    }
    curves = [exact.curve(each, Loading.of("simplified", each.shape), "normal") for each in designs.values()]
    rows = [
        Row(f"φ = {factor:.2f}", list(map(Figure, betas, reliability_index([p(factor) for p in curves]))))
        for factor, betas in _TABLE_19.items()
    ]
    note = (
        "At 75 years, with a normal fit and the rates of Tables 17 and 18. The report's 10,000 samples "
        "give β a standard error of 0.04 at 2.3, and 0.08 at 3. So the three misses lie 1 to 4 standard "
        "errors off. Two are in a column whose printed steps are uneven."
    )
    return Section("Table 19: β at a given φ", [Column(name, 2, 0.1) for name in designs], rows, note)


def _table_20() -> Section:
    loading = Loading.of("coherent_gravity", "strip")
    rows = []
    for label, rates, life_yr, size, fit, published in _TABLE_20:
        design = _design(size, life_yr, rates)
        ours = (
            _factor(design, "coherent_gravity", fit),
            closed_form.normal_factor(design.bias, loading, TARGET_RELIABILITY_INDEX),
            closed_form.lognormal_factor(design.bias, loading, TARGET_RELIABILITY_INDEX),
        )
        rows.append(Row(f"{label}, {size}, {life_yr} years, {fit}", list(map(Figure, published, ours))))
    columns = [_FACTOR._replace(title=name) for name in ("φ, fitted", "φ, Eq. 21", "φ, Eq. 22")]
    note = (
        "Strips, by coherent gravity, at the rates of Tables 15, 17 and 18. The report's closed forms took "
        "their bias from a separate calculation whose figures it does not print, and most do not follow "
        "from ours. The thickness of 15 mm is as printed."
    )
    return Section("Table 20: the closed forms", columns, rows, note)


def _table_23() -> Section:
    rows = []
    rates = national_rates("galvanized", "marginal")
    models = (("I", 1120, (1.01, 0.29, 0.30, 2.37)), ("II", 2240, (1.63, 0.46, 0.50, 2.26)))
    for model, loss_um, published in models:
        design = _design("W20", 50, rates, loss_um)
        p_yield = exact.curve(design, Loading.of("simplified", "grid"), "normal")(published[2])
        ours = (*design.bias, _factor(design, "simplified", "normal"), float(reliability_index(p_yield)))
        label = f"Model {model}, {loss_um:,} µm"
        rows.append(Row(label, list(map(Figure, published, ours)), [_factor(design, "simplified", "none")]))
    note = (
        f"W20 grids for 50 years, by a normal fit. As by default, 10 years of zinc and then {_stated(rates)}."
    )
    columns = [*_BIAS, _FACTOR, Column("β at the published φ", 2, 0.1)]
    return Section("Table 23: marginal fill", columns, rows, note, [_NO_FIT])
