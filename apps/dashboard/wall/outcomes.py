"""Whether each test, sample and look passed, by the rules that the assessment applies to it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from django.db.models import Q

from apps.assessment import inputs
from apps.core.admin import links
from apps.core.admin.links import Outcome
from apps.core.schema.records import Record
from apps.dashboard.wall import fill
from apps.dashboard.wall.dossier import Dossier, Steel
from apps.inventory.models import BackfillSample, Reinforcement
from apps.monitoring.models import DirectObservation, LoadTest, NdtResult
from assetdb import facts
from assetdb.anchors.checks import Check, overall
from assetdb.anchors.condition import check_passivity
from assetdb.assess import ndt
from assetdb.assess.rules.tensioned.loads import judged
from assetdb.corrosion import direct_loss
from assetdb.errors import InputError

FAILED = "critical"  # the status whose look a failure borrows
EXCLUDED = Outcome("Excluded")
NOT_CHECKED = Outcome("Not checked", "unknown")
_ABBREVIATIONS = {"uls": "ULS", "sls": "SLS"}

Found = dict[int, Outcome]  # by id


def _failed(causes: Iterable[str]) -> Outcome:
    return Outcome("Fail", FAILED, ", ".join(dict.fromkeys(causes)))


def _names(checks: list[Check], outcome: str) -> list[str]:
    names = [check.name.split("_") for check in checks if check.outcome == outcome]
    return [" ".join(_ABBREVIATIONS.get(word, word) for word in name) for name in names]


def _of_checks(checks: list[Check]) -> Outcome:
    """A criterion that could not be checked is never a pass."""
    outcome = overall(checks)
    if outcome == "failed":
        return _failed(_names(checks, "failed"))
    if outcome == "passed":
        return Outcome("Pass", "good")
    if outcome == "incomplete":
        return Outcome("Incomplete", "watch", f"not checked: {', '.join(_names(checks, 'not_checked'))}")
    return NOT_CHECKED


def of_load_test(steel: facts.Anchorage, test: facts.DatedTest) -> Outcome:
    if test.excluded_reason:
        return EXCLUDED
    try:
        return _of_checks(judged(steel, test).checks)
    except (InputError, ArithmeticError):
        return NOT_CHECKED._replace(detail="its readings cannot be used")


def of_reading(reading: facts.Reading, metal: str, steels: Iterable[facts.Reinforcement]) -> Outcome | None:
    """`steels` are those that its element may be one of. LPR, and a potential in fill, have no limit."""
    checks = []
    for steel in steels:
        is_anchor = isinstance(steel, facts.Anchorage)
        if isinstance(reading, facts.Probe) and (is_anchor or not ndt.METHODS[reading.method].anchors_only):
            anchorage = steel if isinstance(steel, facts.Anchorage) else facts.Anchorage.of(steel)
            try:
                checks += ndt.checks_of(reading, anchorage)
            except InputError:
                return NOT_CHECKED
        if isinstance(steel, facts.Anchorage) and reading.potential_mv is not None:
            is_galvanized = (metal or steel.metal) == "galvanized"
            checks.append(check_passivity(reading.potential_mv, steel.grout, is_galvanized))
    if not checks:
        return None
    return EXCLUDED if reading.excluded_reason else _of_checks(checks)


def of_sample(sample: facts.Sample | BackfillSample, own: facts.FillLimits | None = None) -> Outcome | None:
    """Against the limits for the fill of an MSE wall, on the results that it has."""
    if sample.excluded_reason:
        return EXCLUDED
    outside, unsure, within = [], [], []
    for limit in fill.limits(own):
        value = getattr(sample, limit.name)
        if value is None:
            continue
        sign = getattr(sample, f"{limit.name.partition('_')[0]}_qualifier", "")
        # A result such as "<150" stands for a range, which can lie on both sides of a limit.
        ends = {"<": (0, value), ">": (value, math.inf)}.get(sign, (value, value))
        if all(map(limit.allows, ends)):
            within.append(limit.label)
        elif ends[1] <= limit.low or ends[0] >= limit.high:
            outside.append(limit.label)
        else:
            unsure.append(limit.label)
    if outside:
        return _failed(outside)
    if unsure:
        return Outcome("Incomplete", "watch", f"not known: {', '.join(unsure)}")
    return Outcome("Pass", "good") if within else None


def _of_look(seen: facts.Observation, element: facts.Element, steel: Steel) -> Outcome | None:
    """No look is a pass: a small loss can still be a fast one."""
    if seen.excluded_reason:
        return EXCLUDED
    if getattr(seen, "protection_state", "") == "compromised":
        return _failed(["protection"])
    try:
        loss = direct_loss.measure(seen, steel.record)
    except InputError:
        return NOT_CHECKED
    if loss.parted:
        return _failed(["corroded through"])
    allowance_um = steel.result.get("allowance_um")
    if not (loss.loss_um and allowance_um) or element.metal not in ("", steel.record.metal):
        return None
    if loss.loss_um >= allowance_um:
        return _failed(["past the allowance"])
    return Outcome(f"{int(100 * loss.loss_um / allowance_um)}% of the allowance")


def of_wall(dossier: Dossier, model: type[Record]) -> Found:
    """For the wall's rows in one table."""
    found: dict[int | None, Outcome | None] = {}
    steels = dossier.on_record.reinforcements
    if model is LoadTest:
        return _of_load_tests(steels)
    if model is BackfillSample:
        in_fill = [steel for steel in steels if not isinstance(steel, facts.Anchorage)]
        limits = dossier.policy.fill_limits
        found = {sample.id: of_sample(sample, limits) for steel in in_fill for sample in steel.samples}
    elif model is NdtResult:
        for element in dossier.on_record.elements:
            own = [steel for steel in steels if element.reinforcement in (None, steel.code)]
            for reading in element.readings:
                if element.role != "coupon":
                    found[reading.id] = of_reading(reading, element.metal, own)
    elif model is DirectObservation:
        for steel in dossier.steels:
            for element in steel.elements:
                for seen in element.observations:
                    outcome = _of_look(seen, element, steel)
                    if seen.id not in found or (outcome and outcome.status == FAILED):
                        found[seen.id] = outcome
    return {pk: outcome for pk, outcome in found.items() if pk and outcome}


def _of_load_tests(steels: Iterable[facts.Reinforcement], only: Sequence[int] | None = None) -> Found:
    found = {}
    for steel in steels:
        if isinstance(steel, facts.Anchorage):
            for test in steel.load_tests:
                if test.id and (only is None or test.id in only):
                    found[test.id] = of_load_test(steel, test)
    return found


def of_listed(records: Sequence[Any]) -> Found:
    """For a page of one table's list, whose rows come with their parents and may be of many walls."""
    if isinstance(records[0], LoadTest):
        rows = Reinforcement.objects.filter(pk__in={test.reinforcement_id for test in records})
        steels = [steel for _, steel in inputs.read_reinforcements(rows).values()]
        return _of_load_tests(steels, [test.pk for test in records])
    if isinstance(records[0], NdtResult):
        return _of_listed_readings([row for row in records if row.element.role != "coupon"])
    around = Reinforcement.objects.filter(backfill__in={sample.backfill_id for sample in records})
    in_fill = set(around.exclude(kind__in=facts.ANCHOR_KINDS).values_list("backfill", flat=True))
    limits = inputs.read_policy().fill_limits
    judged_samples = {each.pk: of_sample(each, limits) for each in records if each.backfill_id in in_fill}
    return {pk: outcome for pk, outcome in judged_samples.items() if outcome}


def _of_listed_readings(rows: list[NdtResult]) -> Found:
    """Most rows are LPR readings of strips and grids, whose reinforcements need not be read."""
    walls = {row.element.point.wall_id for row in rows}
    probed = {row.element.point.wall_id for row in rows if ndt.METHODS[row.method].judge}
    wanted = Q(wall__in=probed) | Q(wall__in=walls, kind__in=facts.ANCHOR_KINDS)
    reinforcements = Reinforcement.objects.filter(wanted)
    if not reinforcements.exists():
        return {}
    steels = inputs.read_reinforcements(reinforcements)
    found = {}
    for row in rows:
        element = row.element
        own = [
            steel
            for pk, (wall_id, steel) in steels.items()
            if wall_id == element.point.wall_id and element.reinforcement_id in (None, pk)
        ]
        reading = facts.Probe(**{field.name: getattr(row, field.name) for field in fields(facts.Probe)})
        if outcome := of_reading(reading, element.metal, own):
            found[row.pk] = outcome
    return found


links.set_outcome_finder(of_listed)  # the routes import this module before any list is served
