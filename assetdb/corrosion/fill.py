"""A backfill's class, its effective resistivity, and the sampling that it still needs.

The limits are those of NCHRP Report 675, Tables 3 and 4. Joining them into classes, and into one effective
resistivity, is ours.
"""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from assetdb import words
from assetdb.corrosion.rates import FillClass
from assetdb.errors import require_non_negative
from assetdb.facts import FillLimits, Sample

LIMIT_OHM_CM = 3000.0
ASSUMED_OHM_CM = 5000.0
MOST_TIMES_THE_WORST = 3
FROM_THE_STANDING_WALL = ("access_hole", "boring", "groundwater")
FROM_BEFORE_THE_WALL = ("source", "stockpile")
# What a result counts as, in multiples of the limit that it was reported as being under or over.
_RESISTIVITY_FACTORS = {"": 1.0, "<": 0.75, ">": 1.5}
_CHEMISTRY_FACTORS = {"": 1.0, "<": 0.5, ">": 1.25}
# The field, its limit in any one sample, its limit on the mean, and how to write it.
CONTAMINANTS = (
    ("chloride_ppm", 500, 100, "chlorides of {:,g} ppm"),
    ("sulfate_ppm", 1000, 200, "sulfates of {:,g} ppm"),
    ("organics_pct", math.inf, 1, "organics of {:g}%"),
)


class Fill(NamedTuple):
    fill_class: FillClass
    known: bool  # false where `good` is only assumed
    has_resistivity: bool
    effective_ohm_cm: float
    why: str  # completes "The fill is marginal: …"
    advice: list[str]


class _Tested(NamedTuple):
    """One sample's results, with any qualifier applied."""

    resistivity_ohm_cm: float | None
    ph: float | None
    chloride_ppm: float | None
    sulfate_ppm: float | None
    organics_pct: float | None


class Results(NamedTuple):
    resistivity_ohm_cm: list[float]
    ph: list[float]
    chloride_ppm: list[float]
    sulfate_ppm: list[float]
    organics_pct: list[float]


def samples_in_use(samples: Sequence[Sample], as_of: date) -> list[Sample]:
    return [s for s in samples if not s.excluded_reason and (s.sampled_on or as_of) <= as_of]


def classify(samples: Sequence[Sample], as_of: date = date.max, built_year: int = date.max.year) -> Fill:
    """The class and effective resistivity (Ω·cm) of a fill, from the samples in use on that day.

    A sample dated two years or more after `built_year` is taken to come from the standing wall.

    >>> fill = classify([Sample(resistivity_ohm_cm=8000, chloride_ppm=100)])
    >>> fill.fill_class, round(fill.effective_ohm_cm)
    ('good', 3000)
    """
    used = samples_in_use(samples, as_of)
    tested = [_tested(sample) for sample in used]
    results = _results(tested)
    fill_class, why = _class_of(results)
    measured = bool(results.resistivity_ohm_cm)

    effective_ohm_cm = _effective_ohm_cm(tested)
    if not measured:
        effective_ohm_cm = min(effective_ohm_cm, ASSUMED_OHM_CM)
    # Salt gets in after the stockpile is tested, so no number of early samples outvotes the later ones.
    if later := [one for one, s in zip(tested, used, strict=True) if _is_from_the_wall(s, built_year)]:
        effective_ohm_cm = min(effective_ohm_cm, _effective_ohm_cm(later))
    known = measured or fill_class != "good"
    return Fill(fill_class, known, measured, effective_ohm_cm, why, _advice(results))


def _is_from_the_wall(sample: Sample, built_year: int) -> bool:
    if sample.taken_from in FROM_THE_STANDING_WALL:
        return True
    if sample.taken_from in FROM_BEFORE_THE_WALL or not sample.sampled_on:
        return False
    return sample.sampled_on.year >= built_year + 2


def _tested(sample: Sample) -> _Tested:
    ohm_cm, chloride, sulfate = sample.resistivity_ohm_cm, sample.chloride_ppm, sample.sulfate_ppm
    return _Tested(
        ohm_cm and ohm_cm * _RESISTIVITY_FACTORS[sample.resistivity_qualifier],
        sample.ph,
        chloride and chloride * _CHEMISTRY_FACTORS[sample.chloride_qualifier],
        sulfate and sulfate * _CHEMISTRY_FACTORS[sample.sulfate_qualifier],
        sample.organics_pct and sample.organics_pct * _CHEMISTRY_FACTORS[sample.organics_qualifier],
    )


def results_of(samples: Sequence[Sample]) -> Results:
    """The results of each test, with their qualifiers applied."""
    return _results([_tested(sample) for sample in samples])


def breaches(samples: Sequence[Sample], limits: FillLimits) -> list[str]:
    """How a fill falls outside a specification. Each pH counts, and the mean of every other test.

    >>> breaches([Sample(resistivity_ohm_cm=2500, ph=7, chloride_ppm=120)], FillLimits())
    ['a mean resistivity of 2,500 Ω·cm', 'mean chlorides of 120 ppm']
    """
    results, found = results_of(samples), []
    if results.resistivity_ohm_cm and _mean(results.resistivity_ohm_cm) < limits.least_resistivity_ohm_cm:
        found.append(f"a mean resistivity of {words.ohm_cm(_mean(results.resistivity_ohm_cm))}")
    if outside := [ph for ph in results.ph if not limits.least_ph <= ph <= limits.most_ph]:
        found.append(f"a pH of {outside[0]:g}")
    for name, _, _, text in CONTAMINANTS:
        values = getattr(results, name)
        if values and _mean(values) > getattr(limits, f"most_{name}"):
            found.append(f"mean {text.format(round(_mean(values), 2))}")
    return found


def _results(tested: list[_Tested]) -> Results:
    results = Results([], [], [], [], [])
    for sample in tested:
        for name, value, column in zip(Results._fields, sample, results, strict=True):
            if value is not None:
                if not 0 <= value < math.inf:
                    require_non_negative(**{name: value})
                column.append(value)
    return results


def _effective_ohm_cm(tested: list[_Tested]) -> float:
    """The samples' geometric mean, and at most three times the worst.

    A sample with no resistivity counts only where it lowers that: a harmless pH clears nothing.
    """
    counted, chemistry_only = [], []
    for sample in tested:
        if sample.resistivity_ohm_cm is None:
            chemistry_only.append(_equivalent_ohm_cm(sample))
        else:
            counted.append(_equivalent_ohm_cm(sample))
    for ohm_cm in sorted(chemistry_only):
        if ohm_cm < _geometric_mean(counted):
            counted.append(ohm_cm)
    return min(_geometric_mean(counted), MOST_TIMES_THE_WORST * min(counted, default=math.inf))


def _equivalent_ohm_cm(sample: _Tested) -> float:
    """The least of the resistivity and the chemistry's equivalents, each 3,000 Ω·cm at Table 3's limit."""
    ohm_cm = math.inf if sample.resistivity_ohm_cm is None else sample.resistivity_ohm_cm
    if sample.ph is not None:
        ohm_cm = min(ohm_cm, LIMIT_OHM_CM * 4.3 ** min(sample.ph - 5, 10 - sample.ph))
    for name, _, limit, _ in CONTAMINANTS:
        if content := getattr(sample, name):
            ohm_cm = min(ohm_cm, LIMIT_OHM_CM * (limit / content) ** 0.9)
    return max(ohm_cm, 1.0)


def _geometric_mean(values: list[float]) -> float:
    if not values:
        return math.inf
    # Rounded, so that samples of 5,000 Ω·cm give just that.
    return round(math.exp(math.fsum(map(math.log, values)) / len(values)), 6)


def _class_of(results: Results) -> tuple[FillClass, str]:
    if rejected := _rejected_sample(results):
        return "aggressive", f"a sample has {rejected}"
    resistivity = _mean(results.resistivity_ohm_cm) if results.resistivity_ohm_cm else None
    why = "no resistivity is on record"
    if resistivity is not None:
        why = f"its mean resistivity is {words.ohm_cm(resistivity)}"
        if resistivity < 3000:
            return "aggressive" if resistivity <= 1000 else "marginal", why
    for name, _, limit, text in CONTAMINANTS:
        if (values := getattr(results, name)) and _mean(values) > limit:
            return "marginal", f"it has mean {text.format(round(_mean(values), 2))}"
    return "high" if resistivity is not None and resistivity >= 10_000 else "good", why


def _rejected_sample(results: Results) -> str:
    if (lowest := min(results.resistivity_ohm_cm, default=math.inf)) < 700:
        return f"a resistivity of {words.ohm_cm(lowest)}"
    for ph in results.ph:
        if not 5 <= ph <= 10:
            return f"a pH of {ph:g}"
    for name, limit, _, text in CONTAMINANTS:
        if (highest := max(getattr(results, name), default=0)) > limit:
            return text.format(highest)
    return ""


def _advice(results: Results) -> list[str]:
    """Table 4: the tests before construction, and the scatter allowed, by resistivity."""
    resistivities = results.resistivity_ohm_cm
    if not resistivities:
        untested = [name for name, values in _chemistry(results) if not values]
        return [f"The fill needs tests of {words.listed(['resistivity', *untested])}."]
    mean = _mean(resistivities)
    tests, chemical_tests, scatter = (1, 3, math.inf) if mean > 10_000 else (3, 6, 2000)
    if mean < 5000:
        tests, chemical_tests, scatter = 5, 10, 1000
    advice = _more_tests(results, tests, chemical_tests)
    if (sd := _sd(resistivities)) >= scatter:
        advice.append(_scattered("resistivity", words.ohm_cm(sd), words.ohm_cm(scatter)))
    for name, values, limit in (
        ("chloride", results.chloride_ppm, 100),
        ("sulfate", results.sulfate_ppm, 200),
    ):
        if mean < 5000 and (sd := _sd(values)) >= limit:
            advice.append(_scattered(f"{name} content", f"{sd:,.0f} ppm", f"{limit} ppm"))
    if min(resistivities) < 3000 <= mean:
        advice.append(f"Sample the fill again around the spot that gave {words.ohm_cm(min(resistivities))}.")
    return advice


def _chemistry(results: Results) -> tuple[tuple[str, list[float]], ...]:
    return ("pH", results.ph), ("chlorides", results.chloride_ppm), ("sulfates", results.sulfate_ppm)


def _more_tests(results: Results, tests: int, chemical_tests: int) -> list[str]:
    short = [
        f"{chemical_tests - len(v)} of {name}" for name, v in _chemistry(results) if len(v) < chemical_tests
    ]
    if (have := len(results.resistivity_ohm_cm)) < tests:
        short.insert(0, f"{tests - have} of resistivity")
    if not short:
        return []
    return [f"The fill needs more tests to meet Table 4 of NCHRP Report 675: {words.listed(short)}."]


def _scattered(what: str, sd: str, limit: str) -> str:
    return f"Sample the fill again: its {what} has a standard deviation of {sd}, and the limit is {limit}."


def _mean(values: list[float]) -> float:
    return math.fsum(values) / len(values)


def _sd(values: list[float]) -> float:
    if len(values) < 2:
        return 0.0
    return math.dist(values, [_mean(values)] * len(values)) / math.sqrt(len(values) - 1)
