"""A fill's samples against the agency's own limits, or else those of NCHRP Report 675, Table 3."""

import math
from typing import TYPE_CHECKING, NamedTuple

from apps.core.display import plots
from assetdb.facts import FillLimits, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Limit(NamedTuple):
    name: str
    label: str
    low: float
    high: float
    wording: str

    def allows(self, value: float) -> bool:
        return self.low <= value <= self.high


def limits(own: FillLimits | None) -> list[Limit]:
    own = own or FillLimits()
    ohm_cm = own.least_resistivity_ohm_cm
    return [
        Limit("resistivity_ohm_cm", "Resistivity", ohm_cm, math.inf, f"{ohm_cm:,g} Ω·cm or more"),
        Limit("ph", "pH", own.least_ph, own.most_ph, f"{own.least_ph:g} to {own.most_ph:g}"),
        _at_most("chloride_ppm", "Chlorides", own.most_chloride_ppm, " ppm"),
        _at_most("sulfate_ppm", "Sulfates", own.most_sulfate_ppm, " ppm"),
        _at_most("organics_pct", "Organics", own.most_organics_pct, "%"),
    ]


def _at_most(name: str, label: str, most: float, unit: str) -> Limit:
    return Limit(name, label, -math.inf, most, f"{most:,g}{unit} or less")


def tested(samples: list[Sample], own: FillLimits | None = None) -> dict[Limit, list[float]]:
    """The results for each limit that has any. Excluded samples are left out."""
    used = [sample for sample in samples if not sample.excluded_reason]
    results = {}
    for limit in limits(own):
        values = [getattr(sample, limit.name) for sample in used]
        known = [value for value in values if value is not None]
        if known:
            results[limit] = known
    return results


def summary(samples: list[Sample], own: FillLimits | None = None) -> str:
    results = tested(samples, own)
    sentences = []
    for limit, values in results.items():
        outside = [value for value in values if not limit.allows(value)]
        if outside:
            sentences.append(f"{limit.label}: {len(outside)} of {len(values)} outside the limit.")
    if not sentences:
        sentences.append("Every result is within its limit.")
    untested = [limit.label for limit in limits(own) if limit not in results]
    if untested:
        sentences.append(f"Not tested: {', '.join(untested)}.")
    return " ".join(sentences)


def draw(axes: "Axes", samples: list[Sample], own: FillLimits | None = None) -> None:
    """A strip for each limit, in place of the single plot that `axes` would hold."""
    results = tested(samples, own)
    figure = axes.figure
    axes.remove()
    shown = limits(own)
    for strip, limit in zip(figure.subplots(len(shown)), shown, strict=True):
        strip.set_ylabel(f"{limit.label}\n{limit.wording}", rotation=0, ha="right", va="center")
        _strip(strip, limit, results.get(limit, []))


def _strip(axes: "Axes", limit: Limit, values: list[float]) -> None:
    edges = [edge for edge in (limit.low, limit.high) if math.isfinite(edge)]
    last = 14 if limit.name == "ph" else 1.25 * max(*edges, *values, 0.1)
    axes.axvspan(max(limit.low, 0), min(limit.high, last), color=plots.TEAL, alpha=0.12, lw=0)
    for edge in edges:
        axes.axvline(edge, color=plots.RED, ls=":")
    for within, marker, color in ((True, "o", plots.BLUE), (False, "X", plots.RED)):
        shown = [value for value in values if limit.allows(value) == within]
        if shown:
            axes.plot(shown, [0] * len(shown), marker, color=color, ms=7, alpha=0.8, clip_on=False)
    if not values:
        axes.text(0.5, 0.5, "Not tested", ha="center", va="center", transform=axes.transAxes)
    axes.set(xlim=(0, last), ylim=(-1, 1), yticks=[])
    axes.locator_params(axis="x", nbins=5)
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axes.spines["left"].set_visible(False)
    axes.grid(False)
