"""The calculators' plots. Each function takes the case, its result and the reader's units."""

from typing import TYPE_CHECKING

import numpy as np

from apps.checks import bond, echo, load_test, rupture, section_plots
from apps.checks.axes import axis_label, in_units, log_axis, picture
from apps.checks.calculation import Plots
from apps.checks.calculators import Json, drawings, labels
from apps.core.display import plots as drawing
from assetdb.anchors.rupture import TARGET_BETA
from assetdb.calculators import calculate
from assetdb.stability.factors import TARGET_RELIABILITY_INDEX

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FITS = {"normal": (drawing.TEAL, "--"), "lognormal": (drawing.AMBER, "-."), "weibull": (drawing.RED, ":")}


def _swept(calculator: str, case: Json, name: str, values: list[float], figure: str) -> list[float]:
    """One figure of the result, as one input runs through those values."""
    return [result[figure] for result in calculate(calculator, [case | {name: value} for value in values])]


def _ages_yr(case: Json) -> list[float]:
    return [float(age_yr) for age_yr in np.linspace(0, max(100, 1.25 * case["age_yr"]), 51)]


def _mark_this_case(axes: "Axes", x: float, y: float) -> None:
    axes.plot([x], [y], "o", color=drawing.RED, label="This case")
    axes.legend()


def metal_loss(case: Json, result: Json, system: str) -> Plots:
    ages_yr = _ages_yr(case)
    losses_um = _swept("metal-loss", case, "age_yr", ages_yr, "steel_loss_um")

    def draw(axes: "Axes") -> None:
        axes.plot(ages_yr, in_units(losses_um, "um", system), color=drawing.BLUE)
        axes.set(xlabel="Age (yr)", ylabel=axis_label("Steel lost on each side", "um", system))
        _mark_this_case(axes, case["age_yr"], *in_units([result["steel_loss_um"]], "um", system))

    return {"Loss by age": picture(draw)}


def service_life(case: Json, result: Json, system: str) -> Plots:
    ages_yr = _ages_yr(case)
    shares = _swept("service-life", case, "age_yr", ages_yr, "p_exceeded")

    def draw(axes: "Axes") -> None:
        axes.plot(ages_yr, [100 * share for share in shares], color=drawing.BLUE)
        axes.set(xlabel="Age (yr)", ylabel="Elements past their allowance (%)")
        _mark_this_case(axes, case["age_yr"], 100 * result["p_exceeded"])

    return {"Share by age": picture(draw)}


def lpr(case: Json, result: Json, system: str) -> Plots:
    """Shows how much an error in the scan's slope matters."""
    measured_ohm, soil_ohm = case["measured_resistance_ohm"], case["soil_resistance_ohm"]
    slopes_ohm = [soil_ohm + (measured_ohm - soil_ohm) * float(times) for times in np.geomspace(0.2, 5, 41)]
    rates_um_yr = _swept("lpr", case, "measured_resistance_ohm", slopes_ohm, "rate_um_yr")

    def draw(axes: "Axes") -> None:
        axes.plot(slopes_ohm, in_units(rates_um_yr, "um_yr", system), color=drawing.BLUE)
        axes.set(xlabel="Measured resistance (Ω)", ylabel=axis_label("Corrosion rate", "um_yr", system))
        log_axis(axes, "x")
        _mark_this_case(axes, measured_ohm, *in_units([result["rate_um_yr"]], "um_yr", system))

    return {"Rate against resistance": picture(draw)}


def mse_wall(case: Json, result: Json, system: str) -> Plots:
    pictures = {"The section": picture(lambda axes: drawings.mse_section(axes, case, result, system))}
    if "age_yr" in case:
        points = [(level["depth_m"], level["reliability_index"]) for level in result["levels"]]
        series = {f"At age {case['age_yr']:.0f}": sorted(points)}
        pictures["Reliability against yield"] = section_plots.by_depth(
            series, TARGET_RELIABILITY_INDEX, "Reliability index β", system
        )
    return pictures


def calibrate(case: Json, result: Json, system: str) -> Plots:
    plot = result["probability_plot"]

    def draw(axes: "Axes") -> None:
        axes.plot(plot["sampled"], plot["score"], "o", color=drawing.BLUE, markersize=4, label="As sampled")
        for fit, (color, style) in _FITS.items():
            axes.plot(plot[fit], plot["score"], style, color=color, label=fit.capitalize())
        axes.set(xlabel="Resistance bias", ylabel="Standard normal score")
        drawing.legend_below(axes)

    return {"Probability plot of the bias": picture(draw)}


def rock_bolt(case: Json, result: Json, system: str) -> Plots:
    pictures: Plots = {}
    if by_age := result.get("by_age"):
        target = case.get("target_reliability_index", TARGET_BETA)
        pictures |= rupture.index_by_age(
            by_age["age_yr"], by_age["reliability_index"], case["age_yr"], target
        )
    if "time_ms" in result.get("sonic_echo", {}):
        pictures |= echo.plots(result["sonic_echo"] | {"history": result["sonic_echo"]}, system)
    return pictures or criteria(case, result, system)


def anchor_test(case: Json, result: Json, system: str) -> Plots:
    pictures = load_test.plots(result | {"readings": case.get("readings", [])}, system)
    return pictures or criteria(case, result, system)


def anchored_wall(case: Json, result: Json, system: str) -> Plots:
    return {"The wall": picture(lambda axes: drawings.anchored_wall(axes, case, result, system))}


def bond_stress(case: Json, result: Json, system: str) -> Plots:
    return bond.plots(result, system)


def criteria(case: Json, result: Json, system: str) -> Plots:
    """Each value as a share of its limit, for the criteria that have limits above zero."""
    bars = []
    for check in result.get("checks", []):
        limits = [limit for limit in (check["low"], check["high"]) if limit and limit > 0]
        if limits and check["value"] is not None and check["outcome"] != "not_checked":
            nearest = min(limits, key=lambda limit: abs(check["value"] - limit))
            side = "least" if nearest == check["low"] else "most"
            name = f"{labels.capitalized(labels.spelled(check['name']))}\n({side} allowed)"
            bars.append((name, 100 * check["value"] / nearest, check["outcome"]))

    def draw(axes: "Axes") -> None:
        for name, percent, outcome in bars:
            bar = axes.barh(
                name, percent, color=drawing.TEAL if outcome == "passed" else drawing.RED, height=0.6
            )
            axes.bar_label(
                bar,
                [outcome.capitalize()],
                label_type="center",
                color="white" if percent > 20 else drawing.INK,
            )
        axes.axvline(100, color=drawing.INK, linestyle=":")
        axes.set(xlabel="Share of the limit (%)")
        axes.invert_yaxis()

    if not bars:
        return {}
    return {"Against the limits": picture(draw)}
