"""Mean bond stress from the stored acceptance and proof tests of one reinforcement."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from apps.checks.axes import axis_label, in_units, picture
from apps.checks.calculation import Calculation, Figures, Plots
from apps.checks.stored import anchorage
from apps.core.display import plots as drawing
from apps.core.schema import define
from apps.inventory.models import Reinforcement
from assetdb import facts
from assetdb.anchors import bond
from assetdb.anchors.criteria_en import is_acceptance
from assetdb.anchors.holds import split_holds
from assetdb.anchors.load_test import standard_of
from assetdb.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CURVES = (
    ("corrected", "With the external length", drawing.BLUE, "-"),
    ("published", "As in the paper", drawing.GREY, "--"),
)


def figures(
    row: Reinforcement, new_bond_length_m: float | None = None, proof_load_kn: float | None = None
) -> Figures:
    """The group is the tests at the commonest proof and datum loads. Every other test is in `dropped`."""
    steel = anchorage(row)
    acceptance_tests = [test for test in steel.load_tests if is_acceptance(test)]
    group, dropped = _group(acceptance_tests, proof_load_kn)
    try:
        result = bond.from_tests(steel.anchor, group)
    except InputError as error:
        others = " ".join(f"Test {each.code}: {each.reason}" for each in dropped[:10])
        raise InputError(f"{error} {others}".strip()) from None
    tested_m = row.bond_length_m or 0.0
    hole_mm = row.hole_diameter_mm or 0.0
    length_m = new_bond_length_m or tested_m
    result.dropped += dropped
    if length_m > tested_m:
        result.notes.append(bond.LONGER_THAN_TESTED)
    return asdict(result) | {
        "published": bond.with_resistances(result.published, hole_mm, length_m),
        "corrected": bond.with_resistances(result.corrected, hole_mm, length_m),
        "new_bond_length_m": length_m,
    }


def _group(
    tests: list[facts.DatedTest], proof_kn: float | None
) -> tuple[list[facts.DatedTest], list[bond.Dropped]]:
    """The sound tests that share the commonest loads, and why each of the others is dropped."""
    sound = []
    dropped = []
    for test in tests:
        if fault := _fault(test):
            dropped.append(bond.Dropped(test.code, fault))
        else:
            sound.append(test)
    chosen_loads = _commonest_loads(sound, proof_kn)
    group = []
    for test in sound:
        if (test.proof_load_kn, test.datum_load_kn) == chosen_loads:
            group.append(test)
        else:
            why = f"Its loads, {test.datum_load_kn:g} kN to {test.proof_load_kn:g} kN, are not the group's."
            dropped.append(bond.Dropped(test.code, why))
    return group, dropped


def _commonest_loads(tests: list[facts.DatedTest], proof_kn: float | None) -> tuple[float, float] | None:
    """A proof load and a datum load. Given `proof_kn`, only the tests within 0.1% of it are counted."""
    if proof_kn is not None:
        tests = [test for test in tests if abs(test.proof_load_kn / proof_kn - 1) < 1e-3]
    if not tests:
        return None
    counts = Counter((test.proof_load_kn, test.datum_load_kn) for test in tests)
    [(loads, _)] = counts.most_common(1)
    return loads


def _fault(test: facts.DatedTest) -> str:
    """Why a test cannot be used, or "" if it can."""
    if test.excluded_reason:
        return f"Excluded: {test.excluded_reason}"
    try:
        split_holds(test, standard_of(test) == "en_1997" and test.test_method == 2)
    except InputError as error:
        return str(error)
    return ""


def plots(found: Mapping[str, Any], system: str) -> Plots:
    """The paper's Figs. 5 and 6."""

    def draw(axes: "Axes", cumulative: bool) -> None:
        for name, label, color, style in _CURVES:
            spread = found["stress_distribution"][name]
            stresses = in_units(spread["stress_kpa"], "kpa", system)
            if cumulative:
                heights = [100 * share for share in spread["cumulative_share"]]
            else:
                heights = [share / (stresses[1] - stresses[0]) for share in spread["share"]]
            axes.plot(stresses, heights, style, color=color, label=label)
        axes.set(xlabel=axis_label("Bond stress", "kpa", system), ylim=(0, None))
        axes.set_ylabel("Anchors at or below it (%)" if cumulative else "Probability density")
        drawing.legend_below(axes)

    return {
        "Distribution of the bond stress": picture(lambda axes: draw(axes, cumulative=False)),
        "Cumulative distribution": picture(lambda axes: draw(axes, cumulative=True)),
    }


CALCULATION = Calculation(
    "bond-stress",
    "Bond stress",
    Reinforcement,
    figures,
    plots,
    options={
        "new_bond_length_m": define.measure(0.1, 300, "If blank, the tested one."),
        "proof_load_kn": define.measure(0.1, 1e5, "Picks the group. If blank, the commonest."),
    },
)
