"""A load test under EN 1997-1: Table A.21's limits, and the measured resistances of Formulae 8.5 and 8.8."""

from itertools import pairwise
from typing import NamedTuple

from assetdb.anchors.checks import Check, exceeds, not_checked, within
from assetdb.anchors.facts import Anchor, LoadTest
from assetdb.anchors.holds import LOAD_TOLERANCE, Hold
from assetdb.anchors.national import Values
from assetdb.anchors.section import area_of


class Rate(NamedTuple):
    """Creep in mm, or load lost in %, in a log cycle of time."""

    load_kn: float
    rate: float
    long_enough: bool = True


def rates_of(test: LoadTest, holds: list[Hold], values: Values) -> list[Rate]:
    """By rising load. A figure entered for the proof load stands beside those from the readings."""
    locked = values.test_method == 2
    rates = []
    for hold in holds:
        rate = hold.load_loss_pct if locked else hold.creep_rate_mm
        if rate is not None and hold.load_kn > test.datum_load_kn * (1 + LOAD_TOLERANCE):
            rates.append(Rate(hold.load_kn, rate, hold.duration_min >= values.least_hold_min))
    entered = test.load_loss_pct if locked else test.creep_rate_mm
    if entered is not None:
        rates.append(Rate(test.proof_load_kn, entered))
    return sorted(rates)


def is_acceptance(test: LoadTest) -> bool:
    return test.kind in ("acceptance", "proof")


def criteria(anchor: Anchor, test: LoadTest, rates: list[Rate], values: Values) -> list[Check]:
    acceptance = is_acceptance(test)
    sls_limit = _sls_limit(anchor, values, acceptance)
    checks = [_check_proof_load(anchor, test, values)]
    if acceptance and values.acceptance_basis == "sls":
        checks.append(_check_rate("sls", rates, test.proof_load_kn, sls_limit, values))
        return checks
    uls_limit = values.acceptance_uls_limit if acceptance else values.uls_limit
    checks.append(_check_rate("uls", rates, test.proof_load_kn, uls_limit, values))
    if values.check_sls:
        checks.append(_check_service(anchor, test, rates, sls_limit, values))
    return checks


def resistances_kn(
    anchor: Anchor, test: LoadTest, rates: list[Rate], values: Values
) -> tuple[float | None, float | None]:
    """R_ULS;m and R_SLS;m in kN: the loads at which the rate reaches its limits (Formulae 8.5 and 8.8).

    Neither exceeds the proof load, and acceptance tests measure neither.

    Parameters
    ----------
    rates
        From `rates_of`: loads in kN, with creep in mm or load loss in % for each log cycle of time.
    values
        The national values, with Table A.21's limits.

    Examples
    --------
    Method 1's limit of 2 mm lies halfway between these two holds:

    >>> from assetdb.anchors.national import values_in_force
    >>> test = LoadTest(kind="suitability", proof_load_kn=400, datum_load_kn=40)
    >>> resistances_kn(Anchor(), test, [Rate(300, 1.0), Rate(400, 3.0)], values_in_force(1))
    (350.0, None)
    """
    if is_acceptance(test):
        return None, None
    uls_kn = _load_at_limit_kn(test, rates, values.uls_limit)
    if (limit := _sls_limit(anchor, values, acceptance=False)) is not None:
        return uls_kn, _load_at_limit_kn(test, rates, limit)
    critical_kn = critical_creep_load_kn(test, rates)
    if values.test_method != 3 or critical_kn is None or uls_kn is None:
        return uls_kn, None
    return uls_kn, min(critical_kn, uls_kn)


def critical_creep_load_kn(test: LoadTest, rates: list[Rate]) -> float | None:
    """Pc in kN as entered, else the last of 3 or more loads whose α is in proportion to the load (ours).

    Parameters
    ----------
    rates
        By rising load in kN, with the creep α in mm for each log cycle of time.

    Examples
    --------
    >>> test = LoadTest(proof_load_kn=400, datum_load_kn=40)
    >>> critical_creep_load_kn(test, [Rate(100, 0.2), Rate(200, 0.4), Rate(300, 0.6), Rate(400, 2.0)])
    300
    """
    if test.critical_creep_load_kn is not None:
        return test.critical_creep_load_kn
    held = [rate for rate in rates if rate.long_enough]
    if len(held) < 3:
        return None
    moment = square = 0.0
    for last, following in pairwise(held):
        # The least-squares line through the origin, of the holds so far.
        moment += last.load_kn * last.rate
        square += last.load_kn**2
        on_line_mm = moment / square * following.load_kn
        if following.rate > on_line_mm + max(0.2, on_line_mm / 4):
            return last.load_kn
    return min(held[-1].load_kn, test.proof_load_kn)


def _sls_limit(anchor: Anchor, values: Values, acceptance: bool) -> float | None:
    limit = values.acceptance_sls_limit if acceptance else values.sls_limit
    if limit is not None or values.test_method != 1:
        return limit
    area_mm2 = area_of(anchor)
    if not (anchor.service_load_kn and anchor.free_length_m and area_mm2 and anchor.modulus_gpa):
        return None
    return 0.01 * anchor.service_load_kn * 1000 * anchor.free_length_m / (area_mm2 * anchor.modulus_gpa)


def _load_at_limit_kn(test: LoadTest, rates: list[Rate], limit: float) -> float | None:
    """The curve bends upward, so a straight line between two holds reaches the limit early: the safe side."""
    below: Rate | None = None
    for above in rates:
        if exceeds(above.rate, limit):
            start = below or Rate(test.datum_load_kn, 0.0)
            share = (limit - start.rate) / (above.rate - start.rate)
            return min(start.load_kn + share * (above.load_kn - start.load_kn), test.proof_load_kn)
        if above.long_enough:
            below = above
    if below is None:
        return None
    return min(below.load_kn, test.proof_load_kn)


def _check_proof_load(anchor: Anchor, test: LoadTest, values: Values) -> Check:
    force_kn, service_kn = anchor.design_load_kn, anchor.service_load_kn
    if force_kn is not None and service_kn is not None:
        force_kn = max(force_kn, values.gamma_serv * service_kn)
    if is_acceptance(test):
        least_kn = values.acceptance_proof_kn(force_kn, service_kn)
    else:
        least_kn = None if force_kn is None else values.investigation_proof_kn(force_kn)
    if least_kn is None:
        by_service = is_acceptance(test) and values.acceptance_basis == "sls"
        return not_checked("proof_load", "service_load_kn" if by_service else "design_load_kn")
    return within("proof_load", "The proof load", test.proof_load_kn, "kN", low=least_kn)


def _check_service(
    anchor: Anchor, test: LoadTest, rates: list[Rate], limit: float | None, values: Values
) -> Check:
    if anchor.service_load_kn is None:
        return not_checked(_name("sls", values), "service_load_kn")
    factor = values.gamma_acc_sls if is_acceptance(test) else values.gamma_a_sls
    load_kn = (factor or 1.0) * anchor.service_load_kn
    if limit is not None or values.test_method != 3:
        return _check_rate("sls", rates, load_kn, limit, values)
    if (critical_kn := critical_creep_load_kn(test, rates)) is None:
        return not_checked("creep_sls", "critical_creep_load_kn, or three holds to find it from")
    return within("creep_sls", "The critical creep load", critical_kn, "kN", low=load_kn)


def _name(state: str, values: Values) -> str:
    if values.test_method == 2:
        return f"load_loss_{state}"
    return f"creep_{state}"


def _check_rate(state: str, rates: list[Rate], load_kn: float, limit: float | None, values: Values) -> Check:
    """Judged on the worst hold up to the first full one at `load_kn` or more: a short hold can only fail."""
    name = _name(state, values)
    if limit is None:
        if state == "sls" and values.test_method == 1:  # the limit follows from the tendon's extension
            return not_checked(name, "service_load_kn, free_length_m, tendon_area_mm2 and modulus_gpa")
        return not_checked(name, f"the national value acceptance_{state}_limit")
    full = [
        rate.load_kn for rate in rates if rate.long_enough and rate.load_kn >= load_kn * (1 - LOAD_TOLERANCE)
    ]
    reach_kn = min(full, default=load_kn) * (1 + LOAD_TOLERANCE)
    # Early readings overstate creep, so a short hold counts only where there is no full one.
    counted = [rate for rate in rates if rate.load_kn <= reach_kn and (rate.long_enough or not full)]
    worst = max(counted, key=lambda rate: rate.rate, default=None)
    if worst is None or not (full or exceeds(worst.rate, limit)):
        return not_checked(name, f"timed readings over {values.least_hold_min:g} minutes at {load_kn:.5g} kN")
    what, unit = ("load loss", "%") if values.test_method == 2 else ("creep", "mm")
    return within(name, f"The {what} in a log cycle at {worst.load_kn:.5g} kN", worst.rate, unit, high=limit)
