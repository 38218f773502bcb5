"""The tests of an MSE wall's fill that Table 4 of NCHRP Report 675 asks for while the fill is placed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from assetdb.anchors.checks import Check, Overall, not_checked, overall, within

M3_IN_A_YD3 = 0.764554857984


class Counts(NamedTuple):
    """The tests made on placed fill. `None` where that is not known."""

    resistivity: int | None = None
    ph: int | None = None
    chloride: int | None = None
    sulfate: int | None = None


@dataclass(slots=True)
class Sampling:
    resistivity_interval_m3: float | None  # `None` where the table asks for no tests
    chemistry_interval_m3: float | None  # for each of pH, chlorides and sulfates
    resistivity_tests_needed: int
    chemistry_tests_needed: int
    outcome: Overall
    checks: list[Check]


def during_construction(resistivity_ohm_cm: float, volume_m3: float, made: Counts) -> Sampling:
    """The intervals in m³, the tests that they come to, and whether so many were made.

    Part of an interval counts as a whole one (ours).

    Parameters
    ----------
    resistivity_ohm_cm
        The source's mean minimum resistivity, in Ω·cm.
    volume_m3
        Of the fill placed, in m³.
    made
        The tests so far.

    Examples
    --------
    Under 5,000 Ω·cm the intervals are 2,000 and 1,000 yd³. So 5,000 yd³ need:

    >>> sampling = during_construction(4000, 5000 * M3_IN_A_YD3, Counts())
    >>> sampling.resistivity_tests_needed, sampling.chemistry_tests_needed
    (3, 5)
    """
    if resistivity_ohm_cm > 10_000:
        check = Check("tests", "passed", "Over 10,000 Ω·cm, Table 4 asks for no tests during construction.")
        return Sampling(None, None, 0, 0, "passed", [check])
    resistivity_yd3, chemistry_yd3 = 4000, 2000
    if resistivity_ohm_cm < 5000:
        resistivity_yd3, chemistry_yd3 = 2000, 1000
    resistivity_m3, chemistry_m3 = resistivity_yd3 * M3_IN_A_YD3, chemistry_yd3 * M3_IN_A_YD3
    resistivity_tests = _intervals(volume_m3, resistivity_m3)
    chemistry_tests = _intervals(volume_m3, chemistry_m3)
    checks = [
        _check("resistivity", made.resistivity, resistivity_tests),
        _check("pH", made.ph, chemistry_tests),
        _check("chloride", made.chloride, chemistry_tests),
        _check("sulfate", made.sulfate, chemistry_tests),
    ]
    return Sampling(resistivity_m3, chemistry_m3, resistivity_tests, chemistry_tests, overall(checks), checks)


def _intervals(volume_m3: float, interval_m3: float) -> int:
    # Rounded, so that 4,000 yd³ written in m³ is not a hair over two intervals.
    return max(math.ceil(round(volume_m3 / interval_m3, 4)), 1)


def _check(test: str, made: int | None, needed: int) -> Check:
    name = f"tests_of_{test.lower()}"
    if made is None:
        return not_checked(name, f"the number of {test} tests made")
    return within(name, f"The number of {test} tests of placed fill", made, "", low=needed)
