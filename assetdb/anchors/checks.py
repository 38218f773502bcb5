"""One criterion's outcome, and the outcome of many. A missing fact is never a pass."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from assetdb import words

Outcome = Literal["passed", "failed", "not_checked"]
Overall = Literal["passed", "failed", "incomplete", "not_checked"]


@dataclass(slots=True)
class Check:
    name: str
    outcome: Outcome
    detail: str  # a whole sentence
    value: float | None = None
    low: float | None = None
    high: float | None = None
    unit: str = ""

    @property
    def brief(self) -> str:
        """For a reader. `detail` has the figures that a calculator gives."""
        return words.with_fewer_figures(self.detail)

    @property
    def passes(self) -> bool | None:
        return None if self.outcome == "not_checked" else self.outcome == "passed"


def exceeds(value: float, limit: float) -> bool:
    """Forgives rounding only: 16.1 − 15.1 does not exceed 1. NaN exceeds everything."""
    return not (value <= limit or math.isclose(value, limit, rel_tol=1e-9))


def not_checked(name: str, needs: str) -> Check:
    return Check(name, "not_checked", f"Needs {needs}.")


def lacking(name: str, **facts: object) -> Check:
    """Not checked, for want of whichever of `facts` are unknown."""
    return not_checked(name, " and ".join(key for key, value in facts.items() if value is None))


def within(
    name: str, what: str, value: float, unit: str, low: float | None = None, high: float | None = None
) -> Check:
    """Hold `value` against its limits, which count as inside. `what` opens the sentence."""
    outcome: Outcome = "failed"

    def amount(number: float) -> str:
        return f"{number:.5g} {unit}".strip()  # each with its unit, so that a page can convert them all

    if low is not None and exceeds(low, value):
        verdict = f"under the least allowed, {amount(low)}"
    elif high is not None and exceeds(value, high):
        verdict = f"over the most allowed, {amount(high)}"
    else:
        outcome = "passed"
        limits = []
        if low is not None:
            limits.append(f"at least {amount(low)}")
        if high is not None:
            limits.append(f"at most {amount(high)}")
        verdict = "and must be " + " and ".join(limits)
    return Check(name, outcome, f"{what} is {amount(value)}, {verdict}.", value, low, high, unit)


def overall(checks: Iterable[Check]) -> Overall:
    """`passed` only when every criterion was checked and holds."""
    outcomes = {check.outcome for check in checks}
    if "failed" in outcomes:
        return "failed"
    if "passed" not in outcomes:
        return "not_checked"
    if "not_checked" in outcomes:
        return "incomplete"
    return "passed"
