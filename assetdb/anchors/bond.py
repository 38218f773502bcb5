"""Mean bond stress from the acceptance tests of like anchors in like ground (Štefaňák and Miča 2014).

The anchors were not pulled out, so this is a stress that the ground has carried, not its strength.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from assetdb.anchors.checks import within
from assetdb.anchors.facts import Anchor, LoadTest
from assetdb.anchors.free_length import bond_stress_kpa, lengths_of, require_datum_below_proof
from assetdb.anchors.load_test import judge
from assetdb.anchors.normality import LEAST_SAMPLE, Fit, anderson_darling
from assetdb.errors import InputError
from assetdb.lognormal import Lognormal

Distribution = Literal["lognormal", "normal"]

LEAST_TESTS = 3
SIMULATIONS = 100_000  # as in the paper
BINS = 40
LONGER_THAN_TESTED = "The new bond length is longer than those tested: resistance grows less than length."


@dataclass(slots=True)
class Extensions:
    """The elastic extensions of a group of tests."""

    proof_load_kn: float
    datum_load_kn: float
    count: int
    mean_mm: float
    sd_mm: float
    distribution: Distribution = "lognormal"


@dataclass(slots=True)
class Stress:
    """The mean, its 95% interval (Eq. 24), and the scatter between anchors."""

    mean_kpa: float
    mean_low_kpa: float
    mean_high_kpa: float
    sd_kpa: float


@dataclass(slots=True)
class Spread:
    """The stress from anchor to anchor (Figs. 5 and 6), at the middles of equal bins."""

    stress_kpa: list[float]
    share: list[float]  # of anchors in the bin
    cumulative_share: list[float]  # at or below that stress


@dataclass(slots=True)
class Dropped:
    code: str
    reason: str


@dataclass(slots=True)
class BondResult:
    extensions: Extensions
    published: Stress  # by the paper's Eq. 6
    corrected: Stress  # with the external length, and so lower
    stress_distribution: dict[str, Spread]  # of each of those two
    normal_fit: Fit | None = None
    lognormal_fit: Fit | None = None
    dropped: list[Dropped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def resistance_kn(stress_kpa: float, hole_diameter_mm: float, bond_length_m: float) -> float:
    """The unfactored pull-out resistance R = π·d·L·τ, in kN (Eq. 26).

    Parameters
    ----------
    stress_kpa
        The bond stress τ, in kPa.
    hole_diameter_mm
        d, in mm.
    bond_length_m
        L, in m.

    Examples
    --------
    >>> round(resistance_kn(129, 187, 5))
    379
    """
    return math.pi * hole_diameter_mm / 1000 * bond_length_m * stress_kpa


def with_resistances(stress: Stress, hole_diameter_mm: float, bond_length_m: float) -> dict[str, float]:
    return asdict(stress) | {
        "resistance_kn": resistance_kn(stress.mean_kpa, hole_diameter_mm, bond_length_m),
        "resistance_low_kn": resistance_kn(stress.mean_low_kpa, hole_diameter_mm, bond_length_m),
        "resistance_high_kn": resistance_kn(stress.mean_high_kpa, hole_diameter_mm, bond_length_m),
    }


def from_statistics(anchor: Anchor, extensions: Extensions, seed: int = 0) -> BondResult:
    """The bond stress in kPa and the 95% interval of its mean, from a group's extensions (Eqs. 23 and 24).

    Parameters
    ----------
    anchor
        The design that the tests share. It needs its lengths, area, modulus and hole diameter.
    extensions
        The group's loads in kN, and its elastic extensions in mm.
    seed
        For the simulation.

    Examples
    --------
    The paper's group A (Tables 2 to 4). It gives no datum load; a tenth of the proof load reproduces it:

    >>> anchor = Anchor(
    ...     tendon_area_mm2=420, modulus_gpa=195, hole_diameter_mm=187,
    ...     free_length_m=4, bond_length_m=5, external_length_m=0.5,
    ... )
    >>> stress = from_statistics(anchor, Extensions(240, 24, count=58, mean_mm=15.37, sd_mm=0.46)).published
    >>> round(stress.mean_kpa), round(stress.mean_low_kpa), round(stress.mean_high_kpa)
    (129, 127, 131)
    """
    require_datum_below_proof(extensions.datum_load_kn, extensions.proof_load_kn)
    if extensions.count < LEAST_TESTS:
        raise InputError(f"count: too few tests; at least {LEAST_TESTS} are needed; got {extensions.count}.")
    if anchor.hole_diameter_mm is None:
        raise InputError("hole_diameter_mm: a value is required.")
    lengths = lengths_of(anchor)
    range_kn = extensions.proof_load_kn - extensions.datum_load_kn
    mean_m = lengths.apparent_m(extensions.mean_mm, range_kn)
    shortest_m, longest_m = lengths.limits_m
    check = within("", "Their apparent free length", mean_m, "m", shortest_m, longest_m)
    if not check.passes:
        raise InputError(
            f"elastic_extension_mm: tests with a mean of {extensions.mean_mm:g} fail. {check.detail}"
        )
    # The fitted curve's tail reaches lengths at which nothing is bonded and the stress is infinite. A test
    # past the longest free length would have been dropped, so the draws are capped there.
    drawn_m = lengths.apparent_m(_latin_hypercube(extensions, seed), range_kn)
    apparent_m = np.minimum(drawn_m, longest_m)
    if lengths.bonded_m(float(apparent_m.max())) <= 0:
        raise InputError(
            f"bond_length_m: the paper's Eq. 6 leaves none of {lengths.bond_length_m:g} m bonded."
        )
    load_kn, hole_mm = extensions.proof_load_kn, anchor.hole_diameter_mm
    published_kpa = bond_stress_kpa(load_kn, hole_mm, lengths.bonded_m(apparent_m))
    corrected_kpa = bond_stress_kpa(load_kn, hole_mm, lengths.bonded_m(apparent_m, corrected=True))
    result = BondResult(
        extensions,
        _stress(published_kpa, extensions.count),
        _stress(corrected_kpa, extensions.count),
        {"published": _spread(published_kpa), "corrected": _spread(corrected_kpa)},
        notes=_grouting_notes(anchor),
    )
    if (share := float(np.mean(drawn_m > longest_m))) >= 0.01:
        result.notes.append(
            f"{share:.0%} of the fitted curve lies past the longest free length, and counts at it."
        )
    return result


def from_tests(anchor: Anchor, tests: Sequence[LoadTest], seed: int = 0) -> BondResult:
    """`anchor` is the design that the tests share. They must share their proof and datum loads too."""
    kept_mm, dropped = _screen(anchor, tests)
    if len(kept_mm) < LEAST_TESTS:
        gone = f" Dropped: {', '.join(test.code for test in dropped):.300}." if dropped else ""
        raise InputError(
            f"tests: too few; at least {LEAST_TESTS} are needed, and {len(kept_mm)} can be used.{gone}"
        )
    sample = np.array(kept_mm)
    normal, lognormal = anderson_darling(sample), anderson_darling(np.log(sample))
    loads_kn = tests[0].proof_load_kn, tests[0].datum_load_kn
    extensions = Extensions(*loads_kn, len(sample), float(sample.mean()), float(sample.std(ddof=1)))
    if normal and lognormal and normal.accepted and not lognormal.accepted:
        extensions.distribution = "normal"
    result = from_statistics(anchor, extensions, seed)
    result.normal_fit, result.lognormal_fit, result.dropped = normal, lognormal, dropped
    if normal is None or lognormal is None:
        result.notes.append(f"The fit is not checked: that needs {LEAST_SAMPLE} tests, not all alike.")
    elif not (normal.accepted or lognormal.accepted):
        result.notes.append(
            "Neither a normal nor a lognormal curve fits: the group may mix two kinds of ground."
        )
    return result


def _screen(anchor: Anchor, tests: Sequence[LoadTest]) -> tuple[list[float], list[Dropped]]:
    lengths_of(anchor)  # a missing length is the anchor's fault, not a reason to drop every test
    kept_mm, dropped = [], []
    for number, test in enumerate(tests, 1):
        code = test.code or str(number)
        if (test.proof_load_kn, test.datum_load_kn) != (tests[0].proof_load_kn, tests[0].datum_load_kn):
            raise InputError(f"tests: test {code} differs from the first in proof_load_kn or datum_load_kn.")
        try:
            result = judge(anchor, test)
        except InputError as error:
            raise InputError(f"Test {code}: {error}") from None
        against = [c for c in result.checks if c.name in ("load_reached", "free_length") and not c.passes]
        if against or result.elastic_extension_mm is None:
            dropped.append(Dropped(code, against[0].detail))
        else:
            kept_mm.append(result.elastic_extension_mm)
    return kept_mm, dropped


def _grouting_notes(anchor: Anchor) -> list[str]:
    """The paper's third conclusion: post-grouting may only crack the ground, and its pressure tells."""
    if anchor.grout_pressure_mpa and anchor.grouting in ("", "pressure", "post_grouted"):
        return [
            f"The stress holds only for anchors whose grouting reaches {anchor.grout_pressure_mpa:.4g} MPa."
        ]
    if anchor.grouting in ("pressure", "post_grouted"):
        return ["The stress holds only at the same grouting pressure, and grout_pressure_mpa is not given."]
    if anchor.grouting == "under_reamed":
        return [
            "An under-reamed anchor shears the ground around its bells: give their diameter as the hole's."
        ]
    return []


def _spread(stresses_kpa: NDArray[np.float64]) -> Spread:
    low_kpa, high_kpa = np.quantile(stresses_kpa, [0.0001, 0.9999])
    counts, edges_kpa = np.histogram(stresses_kpa, BINS, (0.99 * low_kpa, 1.01 * high_kpa))
    middles_kpa = (edges_kpa[:-1] + edges_kpa[1:]) / 2
    below = np.searchsorted(np.sort(stresses_kpa), middles_kpa, side="right")
    return Spread(middles_kpa.tolist(), (counts / SIMULATIONS).tolist(), (below / SIMULATIONS).tolist())


def _latin_hypercube(extensions: Extensions, seed: int) -> NDArray[np.float64]:
    """One draw from each of many equally likely slices. One variable needs no shuffling."""
    offsets = np.random.default_rng(seed).uniform(1e-9, 1 - 1e-9, SIMULATIONS)
    slices = (np.arange(SIMULATIONS) + offsets) / SIMULATIONS
    z: NDArray[np.float64] = ndtri(slices)
    if extensions.distribution == "normal":
        return extensions.mean_mm + extensions.sd_mm * z
    log_mean, log_sd = Lognormal.from_moments(extensions.mean_mm, extensions.sd_mm)
    return np.exp(log_mean + log_sd * z)


def _stress(stresses_kpa: NDArray[np.float64], count: int) -> Stress:
    """The interval narrows with the number of tests, never with the number of simulations."""
    mean, sd = float(stresses_kpa.mean()), float(stresses_kpa.std())
    margin = float(stdtrit(count - 1, 0.975)) * sd / math.sqrt(count)
    return Stress(mean, mean - margin, mean + margin, sd)
