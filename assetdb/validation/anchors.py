"""NCHRP Report 675's Tables 25 and 26, Štefaňák and Miča's Tables 3 and 4, and Caltrans Memo 5-12."""

from statistics import fmean, stdev

from assetdb.anchors import bond
from assetdb.anchors.bolt_calibration import LOADING, calibrate_bolt
from assetdb.anchors.facts import Anchor
from assetdb.anchors.rupture import LOSS_EXPONENT, StressedTendon, age_at_beta_yr
from assetdb.anchors.section import section_of
from assetdb.anchors.wall_loads import AnchoredWall, Level, wall_loads
from assetdb.calibration.design import Bias
from assetdb.calibration.exact import fitted_curve
from assetdb.lognormal import Lognormal
from assetdb.validation.table import Aside, Column, Figure, Row, Section

TITLE = "Rock bolts and ground anchors"

# Age in years and loss in µm at each site of Table 25.
_SITES = [
    *((32, 880), (33, 1498), (20, 1690), (1.5, 63), (1, 28)),
    *((2, 43), (1.5, 90), (2, 56), (26, 445), (22, 750)),
]
_BOLT = StressedTendon(section_of(Anchor(diameter_mm=25.4)), ultimate_mpa=1034.2, lock_off_load_kn=177.9)
# Age and φ; then the bias's mean and deviation, and the probability of rupture.
_TABLE_26 = [
    (50, 1.0, (2.36, 0.33, 0.0001)),
    (75, 1.0, (2.22, 0.42, 0.001)),
    (75, 0.8, (2.22, 0.42, 0.0001)),
    (100, 0.55, (2.14, 0.55, 0.001)),
]
# Tendon area, free and bond lengths, and the extensions; then λ and ζ, and the stress's mean, σ and interval.
_GROUPS = {
    "A_240/5": (420, 4, 5, bond.Extensions(240, 24, 58, 15.37, 0.46), (2.73, 0.03), (129, 7.2, 127, 131)),
    "B_480/9": (560, 6, 9, bond.Extensions(480, 48, 30, 25.73, 1.25), (3.24, 0.048), (96, 3.4, 95, 98)),
}


def sections() -> list[Section]:
    return [_table_25(), _table_26(), *_bond_stress(), _memo()]


def _table_25() -> Section:
    rates = [loss_um / age_yr**LOSS_EXPONENT for age_yr, loss_um in _SITES]
    return Section(
        "Table 25: loss from exhumed bolts",
        [Column("Mean of A", 1, 1), Column("Deviation of A", 1, 1)],
        [Row("ten sites", [Figure(60, fmean(rates)), Figure(40, stdev(rates))])],
    )


def _table_26() -> Section:
    rows = []
    for age_yr, factor, (mean, sd, p) in _TABLE_26:
        ours = calibrate_bolt(_BOLT, age_yr, factor)
        assert ours is not None
        figures = [
            Figure(mean, ours.bias_mean),
            Figure(sd, ours.bias_sd),
            Figure(p, ours.weibull.p_at_factor),
        ]
        from_printed = fitted_curve(Bias(mean, sd), LOADING, "weibull")(factor)
        asides = [from_printed, ours.direct.p_at_factor, ours.direct.p_at_lock_off]
        rows.append(Row(f"{age_yr} years, φ = {factor:g}", figures, asides))
    return Section(
        "Table 26: rock-bolt calibration",
        [Column("Bias", 2, 0.05), Column("Deviation", 2, 0.05), Column("P, Weibull", 4, share=0.5)],
        rows,
        "A 1 in bar of Grade 150, locked off at 40 kips. The first probability is printed as under 0.0001, "
        "and the others as approximate. They follow from the printed biases only with a fitted Weibull "
        "curve and a load factor of 1.35, which the report does not state. All but the last column use "
        "that factor. The curve hides the weak tail, and a bolt in service carries its whole lock-off "
        "load. So an assessment goes by the last column. It ends this bolt at "
        f"{age_at_beta_yr([_BOLT])[0]:.0f} years, where the report finds it sound at 75.",
        [
            Aside(title, 4)
            for title in ("P, Weibull on the printed bias", "P, direct", "P, direct at lock-off")
        ],
    )


def _bond_stress() -> list[Section]:
    fits, stresses, excesses = [], [], []
    for name, (area_mm2, free_m, bond_m, extensions, fit, stress) in _GROUPS.items():
        anchor = Anchor(tendon_area_mm2=area_mm2, modulus_gpa=195, hole_diameter_mm=187)
        anchor.free_length_m, anchor.bond_length_m, anchor.external_length_m = free_m, bond_m, 0.5
        curve = Lognormal.from_moments(extensions.mean_mm, extensions.sd_mm)
        fits.append(Row(name, list(map(Figure, fit, curve))))
        result = bond.from_statistics(anchor, extensions)
        got, corrected = result.published, result.corrected
        ours = (got.mean_kpa, got.sd_kpa, got.mean_low_kpa, got.mean_high_kpa)
        asides = [corrected.mean_kpa, corrected.mean_low_kpa, corrected.mean_high_kpa]
        stresses.append(Row(name, list(map(Figure, stress, ours)), asides))
        excesses.append(got.mean_kpa / corrected.mean_kpa - 1)
    return [
        Section(
            "Štefaňák and Miča (2014), Table 3: elastic extension",
            [Column("λ", 3, 0.01), Column("ζ", 3, 0.001)],
            fits,
            "The rows labelled σ² and ζ² hold σ and ζ.",
        ),
        Section(
            "Štefaňák and Miča (2014), Table 4: bond stress in kPa",
            [Column(title, 1, 0.5) for title in ("Mean", "Deviation", "Low", "High")],
            stresses,
            "The datum load is not stated; 10% of the proof load reproduces the table. Its deviations are in "
            "MPa, though labelled kPa. Eq. 6 leaves out the external length, which raises the stress by up "
            f"to {max(excesses):.0%}. The corrected columns put it in.",
            [Aside(f"{title}, corrected", 1) for title in ("Mean", "Low", "High")],
        ),
    ]


def _memo() -> Section:
    loads = wall_loads(AnchoredWall(height_m=10, levels=[Level(3, 2.5, 15)], total_load_kn_m=400))
    return Section(
        "Caltrans Memo to Designers 5-12: one level of anchors",
        [Column("Ptotal ÷ (p·H)", 3, 0.005)],
        [Row("Eq. 5-12.1", [Figure(0.67, loads.total_load_kn_m / loads.pressure_kpa / 10)])],
        "The memo has no worked example.",
    )
