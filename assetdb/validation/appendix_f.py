"""NCHRP Report 675's worked example. appendix_f.csv holds the figures of its result tables."""

import csv
from importlib.resources import files
from itertools import groupby
from typing import NamedTuple, cast

from assetdb.corrosion.metal_loss import steel_loss_um
from assetdb.corrosion.rates import FillClass, Metal
from assetdb.stability import section as design
from assetdb.stability.factors import recommended_factor
from assetdb.stability.levels import LevelCheck, check_levels
from assetdb.validation.table import Column, Figure, Row, Section

TITLE = "Internal stability"

_FOOT_M = 0.3048
_INCH_MM = 25.4
_KIP_KN = 4.4482216
_YIELD_MPA = 65 * _KIP_KN * 1000 / _INCH_MM**2


def _strip(thickness_mm: float) -> design.Steel:
    return design.Steel("strip", _YIELD_MPA, width_mm=50, thickness_mm=thickness_mm)


def _grid(diameter_in: float) -> design.Steel:
    return design.Steel(
        "grid",
        _YIELD_MPA,
        diameter_mm=diameter_in * _INCH_MM,
        wire_spacing_m=_FOOT_M / 2,
        transverse_diameter_mm=0.374 * _INCH_MM,
        transverse_spacing_m=_FOOT_M,
    )


class _Case(NamedTuple):
    steel: design.Steel
    metal: Metal
    fill: FillClass
    model: str
    life_yr: float
    areas_in2: tuple[float, float]  # Table F-7.4: simplified, then coherent gravity
    factor: float | None = None  # where Table F-5.2's does not apply


_CASES = {
    "1": _Case(_strip(4), "galvanized", "high", "aashto", 75, (8.1, 9.0)),
    "2": _Case(_grid(0.374), "galvanized", "high", "aashto", 75, (7.1, 7.3)),
    "3": _Case(_strip(4), "galvanized", "good", "aashto", 75, (9.0, 10.2)),
    "4": _Case(_grid(0.374), "galvanized", "good", "aashto", 75, (8.9, 8.9)),
    "5(a)": _Case(_grid(0.505), "galvanized", "marginal", "caltrans_neutral", 50, (17.0, 17.6)),
    "5(b)": _Case(_grid(0.505), "galvanized", "marginal", "marginal_doubled", 50, (16.4, 17.0), 0.5),
    "6": _Case(_strip(6), "plain", "high", "plain_high_quality", 75, (13.0, 14.4)),
    "7": _Case(_grid(0.505), "plain", "high", "plain_high_quality", 75, (13.8, 14.0)),
    "8": _Case(_strip(8), "plain", "good", "elias", 50, (16.7, 18.0)),
    "9": _Case(_grid(0.505), "plain", "good", "elias", 50, (19.2, 19.6)),
}
_METHODS: tuple[design.Method, ...] = ("simplified", "coherent_gravity")


def sections() -> list[Section]:
    text = files("assetdb.validation").joinpath("appendix_f.csv").read_text(encoding="utf-8")
    tables = groupby(csv.DictReader(text.splitlines()), lambda row: (row["case"], row["method"]))
    levels = [_levels(name, cast(design.Method, method), list(rows)) for (name, method), rows in tables]
    return [_areas(), _worked_text(), *levels]


def _check(case: _Case, method: design.Method) -> list[LevelCheck]:
    section = design.Section(
        height_m=30 * _FOOT_M,
        reinforcement_length_m=24 * _FOOT_M,
        panel_width_m=5 * _FOOT_M,
        unit_weight_kn_m3=0.125 * _KIP_KN / _FOOT_M**3,
        friction_deg=34,
        retained_friction_deg=30,
        backslope=0.5,
        uniformity=7,
        levels=[design.Level(depth_m, case.steel) for depth_m in design.even_depths_m(30 * _FOOT_M, 12)],
    )
    factor = case.factor or recommended_factor(case.steel.kind, case.metal, case.fill)
    return check_levels(section, method, lambda _: steel_loss_um(case.model, case.life_yr), lambda _: factor)


def _areas() -> Section:
    rows = []
    for name, case in _CASES.items():
        counts = (sum(level.required or 0 for level in _check(case, method)) for method in _METHODS)
        areas = (count * case.steel.area_mm2 / _INCH_MM**2 for count in counts)
        label = f"{name}: {case.metal} {case.steel.kind}s, {case.fill} fill"
        rows.append(Row(label, list(map(Figure, case.areas_in2, areas))))
    columns = [Column("Simplified, in²", 2, 0.06), Column("Coherent gravity, in²", 2, 0.06)]
    note = (
        "Appendix F designs a 30 ft wall under a 2:1 slope ten ways, by each method. These are its totals "
        "for a 5 ft panel. Fourteen of the twenty designs follow level by level, in the report's units. The "
        "other six are checked by their totals alone."
    )
    return Section("Table F-7.4: steel required", columns, rows, note)


def _worked_text() -> Section:
    rows = []
    for name, kips, is_slip in (("1", 9.75, True), ("2", 3.61, False)):
        ours = _check(_CASES[name], "simplified")[0].resistance_kn / _KIP_KN
        rows.append(Row(f"Case {name}", [Figure(kips, ours, is_slip)]))
    note = (
        "The text takes φ = 0.75 for case 1. The report's own result tables and Table 27 take 0.80, as we do."
    )
    return Section("Step 7.4: the worked text", [Column("Resistance, kip", 2, 0.005, 0.002)], rows, note)


def _levels(name: str, method: design.Method, published: list[dict[str, str]]) -> Section:
    case = _CASES[name]
    rows = []
    for row, level in zip(published, _check(case, method), strict=True):
        pullout_kn = level.pullout_kn or (level.pullout_kn_m or 0.0) * _FOOT_M
        ours = [force / _KIP_KN for force in (level.tension_kn, level.resistance_kn, pullout_kn)]
        theirs = (float(row[column]) for column in ("tension", "resistance", "pullout", "required"))
        rows.append(Row(f"Level {row['level']}", list(map(Figure, theirs, [*ours, level.required]))))
    pullout = "Pullout, kip" if case.steel.kind == "strip" else "Pullout, kip/ft"
    columns = [Column(title, 2, 0.005, 0.002) for title in ("Tension, kip", "Resistance, kip", pullout)]
    return Section(f"Case {name}, {method.replace('_', ' ')}", [*columns, Column("Required", 0)], rows)
