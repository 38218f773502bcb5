"""NCHRP Report 675's Tables 12 to 14: when the sacrificial steel is used."""

import math

from assetdb.corrosion.rates import FillClass, Metal, national_rates
from assetdb.corrosion.service_life import forecast
from assetdb.validation.table import Aside, Column, Figure, Row, Section

TITLE = "Service life"
SAMPLES = 10_000  # the report's

# Metal, fill, design life and allowance; then the ages at 1% and 5%, and the probability at the design life.
_CASES: list[tuple[Metal, FillClass, int, int, tuple[float, float, float]]] = [
    ("galvanized", "good", 75, 708, (54, 69, 0.075)),
    ("galvanized", "good", 100, 1008, (65, 84, 0.116)),
    ("galvanized", "high", 75, 708, (75, 102, 0.010)),
    ("galvanized", "high", 100, 1008, (86, 118, 0.022)),
    ("plain", "good", 50, 1829, (25, 35, 0.16)),
    ("plain", "high", 75, 1036, (20, 33, 0.31)),
    ("galvanized", "marginal", 50, 1120, (18, 24, 0.44)),
    ("galvanized", "marginal", 50, 2240, (28, 40, 0.11)),
]


def sections() -> list[Section]:
    rows = []
    for metal, fill, life_yr, allowance_um, published in _CASES:
        age_p01_yr, age_p05_yr, p_at_life = published
        ages_yr = [age_p01_yr, age_p05_yr, life_yr]
        result = forecast([national_rates(metal, fill)], allowance_um, ages_yr, [0.01, 0.05])
        shares = result.p_exceeded[0].tolist()
        errors = max(map(_standard_errors, (0.01, 0.05, p_at_life), shares))
        label = f"{metal}, {fill} fill, {life_yr} years, {allowance_um:,} µm"
        rows.append(Row(label, list(map(Figure, published, [*result.ages_yr[0], shares[-1]])), [errors]))
    columns = [Column("Age at 1%", 1, 2), Column("Age at 5%", 1, 2), Column("P at design life", 3, 0.01)]
    title = "Tables 12 to 14: use of the sacrificial steel"
    return [Section(title, columns, rows, _note(rows), [Aside("Largest gap, in standard errors", 1)])]


def _standard_errors(sampled_share: float, exact_share: float) -> float:
    return abs(sampled_share - exact_share) / math.sqrt(sampled_share * (1 - sampled_share) / SAMPLES)


def _note(rows: list[Row]) -> str:
    gaps = [[(figure.ours or 0) - (figure.published or 0) for figure in row.figures] for row in rows]
    years = max(abs(gap) for row in gaps for gap in row[:2])
    probability = max(abs(row[2]) for row in gaps)
    later = sum(row[0] > 0 for row in gaps)
    return (
        f"The report sampled {SAMPLES:,} elements, and assetdb integrates. The two differ by up to "
        f"{years:.0f} years in age and {probability:.2f} in probability. Sampling does not explain that: "
        "the last column gives the largest gap in the share of elements, at the three published ages. Our "
        f"age at 1% is later, and so less cautious, in {later} cases of {len(rows)}. The probability is the "
        "share of elements that have used their allowance. It is not a probability of collapse."
    )
