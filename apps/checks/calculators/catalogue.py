"""What each calculator's page needs beyond its schema. The examples are invented, or name a source."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.checks.calculation import Plots
from apps.checks.calculators import Json, pictures, verdicts
from assetdb.anchors.checks import Check


def _no_more_checks(case: Json, result: Json) -> list[Check]:
    return []


@dataclass(frozen=True)
class Page:
    title: str
    example: Json
    plots: Callable[[Json, Json, str], Plots] = pictures.criteria
    more_checks: Callable[[Json, Json], list[Check]] = _no_more_checks  # than the result's own
    hidden: tuple[str, ...] = ()  # outputs that a plot or a criterion already shows
    remark: str = ""


_TESTED_ANCHOR = {
    **{"tendon_area_mm2": 420, "modulus_gpa": 195, "hole_diameter_mm": 187, "proof_load_kn": 240},
    **{"datum_load_kn": 24, "free_length_m": 4, "bond_length_m": 5, "external_length_m": 0.5},
}
_READINGS = ((24, 0, None), (120, 7.4, None), (240, 17, 1), (240, 17.2, 3), (240, 17.4, 10), (24, 2.1, None))

PAGES = {
    "service-life": Page(
        "Service life of strips and grids",
        {"metal": "galvanized", "fill": "good", "allowance_um": 708, "age_yr": 60},
        pictures.service_life,
        verdicts.service_life,
    ),
    "metal-loss": Page("Design metal loss", {"model": "aashto", "age_yr": 75}, pictures.metal_loss),
    "lpr": Page(
        "Corrosion rate by LPR",
        {"metal": "galvanized", "measured_resistance_ohm": 60, "soil_resistance_ohm": 15, "area_cm2": 6000},
        pictures.lpr,
    ),
    "fill-sampling": Page(
        "Sampling during construction",
        {
            **{"resistivity_ohm_cm": 6000, "volume_m3": 7500, "resistivity_tests": 3},
            **{"ph_tests": 5, "chloride_tests": 5, "sulfate_tests": 4},
        },
    ),
    "mse-wall": Page(
        "MSE wall, level by level",
        {
            **{"height_m": 6, "reinforcement_length_m": 6, "panel_width_m": 1.5, "traffic_surcharge_kpa": 12},
            **{"unit_weight_kn_m3": 19.6, "friction_deg": 34, "retained_friction_deg": 30},
            **{"shape": "strip", "width_mm": 50, "thickness_mm": 4, "yield_mpa": 448, "steel_loss_um": 708},
            "depths_m": [0.375, 1.125, 1.875, 2.625, 3.375, 4.125, 4.875, 5.625],
            "provided": [3, 3, 3, 3, 3, 3, 3, 3],
            **{"metal": "galvanized", "fill": "good", "age_yr": 40},
        },
        pictures.mse_wall,
        verdicts.mse_wall,
        hidden=("p_yield",),
        remark="Sliding, bearing, global stability, connections and earthquakes are not checked.",
    ),
    "calibrate": Page(
        "Calibration of a resistance factor",
        {
            **{"shape": "strip", "thickness_mm": 4, "life_yr": 75, "nominal_loss_um": 708},
            **{"metal": "galvanized", "fill": "good", "resistance_factor": 0.55},
        },
        pictures.calibrate,
        verdicts.calibrate,
        remark="A fit that lies right of the samples at low scores hides the weak tail.",
    ),
    "rock-bolt": Page(
        "Rock bolt",
        {"diameter_mm": 25.4, "ultimate_mpa": 1034, "lock_off_load_kn": 178, "age_yr": 25},
        pictures.rock_bolt,
        verdicts.rock_bolt,
    ),
    "anchored-wall": Page(
        "Anchored wall",
        {
            **{"height_m": 10, "depths_m": [2.5, 6.25], "spacing_m": 2.5, "inclination_deg": 15},
            **{"total_load_kn_m": 400, "active_load_kn_m": 270},
            "anchors": [
                {
                    **{"tendon": "strand", "tendon_area_mm2": 420, "ultimate_mpa": 1860, "cover_m": 5},
                    **{"free_length_m": 8, "active_zone_m": 5, "hole_diameter_mm": 150},
                    **{"design_load_kn": 500, "test_load_kn": 500, "lock_off_load_kn": 275},
                }
            ],
        },
        pictures.anchored_wall,
        remark="Embedment, abutment loads and slope stability are not checked.",
    ),
    "anchor-test": Page(
        "Anchor load test",
        {
            **_TESTED_ANCHOR,
            **{"kind": "proof", "design_load_kn": 240, "lock_off_load_kn": 132, "lift_off_load_kn": 130},
            "time_from": "step",
            "readings": [
                dict(zip(("load_kn", "movement_mm", "time_min"), row, strict=True)) for row in _READINGS
            ],
        },
        pictures.anchor_test,
        hidden=("holds", "finding", "free_length_passes"),
    ),
    "anchor-eurocode": Page(
        "Anchor design under EN 1997-1",
        {
            **{"uls_force_kn": 500, "service_force_kn": 400, "measured_resistances_kn": [720, 690, 705]},
            **{"structural_resistance_kn": 650, "acceptance_proof_loads_kn": [600], "bond_spacing_m": 2},
        },
        hidden=("uls_passes", "sls_passes"),
    ),
    "bond-stress": Page(
        "Bond stress",
        {  # group A of Štefaňák and Miča (2014)
            **_TESTED_ANCHOR,
            **{"count": 58, "elastic_extension_mm": {"mean": 15.37, "sd": 0.46}},
            **{"grouting": "post_grouted", "grout_pressure_mpa": 2.5},
        },
        pictures.bond_stress,
        remark="The first figures are as in the paper. Design with the corrected ones. None has a factor.",
    ),
}
