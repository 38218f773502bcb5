"""An element's records that count on a given day: not excluded, not later, and sound."""

import math
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from assetdb.assess import ndt
from assetdb.assess.causes import in_words
from assetdb.corrosion.direct_loss import Loss
from assetdb.corrosion.lpr import SUSPECT_BELOW_R2
from assetdb.errors import InputError, require_finite, require_non_negative
from assetdb.facts import Element, Observation, Probe, Reading

PAST_A_LIMIT = 1.25  # what a rate reported as above a limit counts as, in multiples of that limit


class Lpr(NamedTuple):
    day: date
    rate_um_yr: float
    suspect: str  # why it may read low; blank if it is sound


@dataclass(slots=True)
class Records:
    """The readings are in order of date."""

    element: Element
    name: str
    lpr: list[Lpr]
    potentials_mv: list[tuple[date, float]]
    observations: list[Observation]
    excluded: list[tuple[date, str]]
    faults: list[str]
    last_on: date | None = None
    probes: tuple[Probe, ...] = ()
    half_cells: tuple[Reading, ...] = ()  # those behind `potentials_mv`

    @property
    def key(self) -> str:
        """Starts the key of each of its findings."""
        return f"element/{self.element.id or self.name}"


class ElementEvidence(NamedTuple):
    """An element as evidence for one reinforcement."""

    records: Records
    is_certain: bool  # false where it may belong to another reinforcement
    losses: list[tuple[Observation, Loss]]


def records_of(element: Element, as_of: date) -> Records:
    records = Records(element, f"{element.point}/{element.code}", [], [], [], [], [])
    days = []
    for reading in element.readings:
        if reading.measured_on > as_of:
            continue
        if reading.excluded_reason:
            records.excluded.append((reading.measured_on, reading.excluded_reason))
            continue
        days.append(reading.measured_on)
        try:
            _add(records, reading)
        except InputError as error:
            records.faults.append(fault(records, reading.measured_on, error))
    for seen in element.observations:
        if seen.observed_on > as_of:
            continue
        if seen.excluded_reason:
            records.excluded.append((seen.observed_on, seen.excluded_reason))
            continue
        days.append(seen.observed_on)
        records.observations.append(seen)
    if days:
        records.last_on = max(days)
        records.lpr.sort()
        records.potentials_mv.sort()
    return records


def fault(records: Records, day: date, error: InputError) -> str:
    return f"The record of {records.name} on {day} cannot be used ({in_words(error)})."


def _add(records: Records, reading: Reading) -> None:
    rate, potential = reading.rate_um_yr, reading.potential_mv
    if reading.method not in ndt.METHODS:
        raise InputError(f"method: must be one of {', '.join(ndt.METHODS)}; got {reading.method!r}.")
    if isinstance(reading, Probe):
        records.probes += (reading,)
    if rate is not None:
        if not 0 <= rate < math.inf:
            require_non_negative(rate_um_yr=rate)
        if reading.rate_qualifier == ">":
            rate *= PAST_A_LIMIT
        records.lpr.append(Lpr(reading.measured_on, rate, _suspicion(reading)))
    if potential is not None:
        if not math.isfinite(potential):
            require_finite(potential_mv=potential)
        records.potentials_mv.append((reading.measured_on, potential))
        records.half_cells += (reading,)


def _suspicion(reading: Reading) -> str:
    if reading.rate_qualifier == ">":
        return "its rate was reported only as above a limit"
    if reading.fit_r2 is not None and not reading.fit_r2 >= SUSPECT_BELOW_R2:
        return "the fit of its scan is suspect"
    return ""
