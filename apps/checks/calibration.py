"""A resistance factor calibrated from one group of the agency's rates."""

from apps.checks.calculation import Calculation, Figures
from apps.core.access import Visitor
from apps.core.schema import define
from apps.inventory.models import Wall
from apps.inventory.models.reinforcement import METALS
from assetdb.calculators import calculate
from assetdb.corrosion.metal_loss import steel_loss_um
from assetdb.survey.grouping import Group

LEAST_MEAN_UM_YR = 0.001


def options_for(group: Group) -> Figures | None:
    """The options that calibrate a group's rate. It needs two strips or grids, and some corrosion."""
    if group.sd_um_yr is None or group.mean_um_yr < LEAST_MEAN_UM_YR:
        return None
    if group.metal not in METALS or group.rows[0].is_of_a_bolt:
        return None
    fill = group.fill_class or "good"
    options: Figures = {
        "metal": group.metal,
        "quantity": group.quantity,
        "fill": fill,
        "mean_um_yr": group.mean_um_yr,
        "sd_um_yr": group.sd_um_yr,
    }
    if group.metal == "galvanized":
        return options  # the page's defaults are those of a galvanized strip
    if fill == "high":
        life_yr, model = 75.0, "plain_high_quality"
    else:
        life_yr, model = 50.0, "elias"
    nominal_loss_um = round(steel_loss_um(model, life_yr))
    return options | {"size_mm": 8.0, "life_yr": life_yr, "nominal_loss_um": nominal_loss_um}


def figures(
    user: Visitor, quantity: str, mean_um_yr: float, sd_um_yr: float, size_mm: float, **case: object
) -> Figures:
    """The `calibrate` calculator with this rate for one metal, and the national rate for the other."""
    if case["shape"] == "strip":
        case["thickness_mm"] = size_mm
    else:
        case["diameter_mm"] = size_mm
    own_rate = {f"{quantity}_rate_um_yr": {"mean": mean_um_yr, "sd": sd_um_yr}}
    own: Figures = calculate("calibrate", case | own_rate)
    national = calculate("calibrate", case)
    return own | {"national_resistance_factor": national["resistance_factor_at_target"]}


CALCULATION = Calculation(
    "rate-calibration",
    "Calibration from own rates",
    Wall,
    figures,
    options={
        "metal": define.choice(METALS, default="galvanized"),
        "quantity": define.choice(("zinc", "steel"), label="rate of", default="zinc"),
        "mean_um_yr": define.measure(
            LEAST_MEAN_UM_YR, 1e5, "A steel rate is already doubled for pitting.", required=True
        ),
        "sd_um_yr": define.measure(0, 1e6, label="deviation", required=True),
        "fill": define.choice(
            ("high", "good", "marginal", "aggressive"), "For the other metal's rate.", default="good"
        ),
        "shape": define.choice(("strip", "grid"), default="strip"),
        "size_mm": define.measure(0.1, 1000, label="thickness or diameter", default=4.0),
        "life_yr": define.measure(0.1, 300, label="design life", default=75.0),
        "nominal_loss_um": define.measure(0, 25_000, "On each side.", default=708.0),
        "method": define.choice(("simplified", "coherent_gravity"), default="simplified"),
        "bias_fit": define.choice(("none", "normal", "lognormal", "weibull"), default="none"),
        "target_reliability_index": define.measure(0.5, 5, label="target β", default=2.3),
    },
    of_record=False,
)
