"""Findings from an anchor's loads: a failed load test, or a recorded load that the tendon cannot carry."""

from assetdb import words
from assetdb.anchors.load_test import LoadTestResult, judge
from assetdb.anchors.national import Annex
from assetdb.anchors.rupture import StressedTendon, p_rupture
from assetdb.anchors.section import section_of
from assetdb.anchors.wall_loads import TEST_STRESS_LIMIT
from assetdb.assess.causes import in_words
from assetdb.assess.member import CORRECT_THE_RECORD, Member
from assetdb.assess.rules.levels import CRITICAL_PROBABILITY
from assetdb.assess.rules.tensioned.case import Case
from assetdb.errors import InputError
from assetdb.facts import Anchorage, DatedTest
from assetdb.results import Finding

Judged = tuple[DatedTest, LoadTestResult]


def judged(steel: Anchorage, test: DatedTest) -> LoadTestResult:
    """Under the agency's national values. Raises `InputError` for readings out of time order."""
    annex = steel.annex or Annex()
    return judge(steel.anchor, test, annex.own_for(test.test_method), annex.factor_set)


def apply_load_tests(member: Member, steel: Anchorage) -> None:
    """A failed test is a finding, until the same anchor passes what it failed at no less a load."""
    tests: list[Judged] = []
    for test in steel.load_tests:
        if test.excluded_reason or test.tested_on > member.as_of:
            continue
        try:
            tests.append((test, judged(steel, test)))
        except InputError as error:
            reason = f"Load test {test.code} cannot be judged ({in_words(error)})."
            member.add_missing_fact(reason, CORRECT_THE_RECORD)
    for test, result in tests:
        if result.finding and not any(_redeems(later, (test, result)) for later in tests):
            which = f", anchor {test.anchor}" if test.anchor else ""
            opening, failed, causes = result.finding.rpartition(" failed. ")  # a code may look like a decimal
            finding = opening + failed + words.with_fewer_figures(causes)
            text = f"Reinforcement {steel.code}{which}, on {test.tested_on}: {finding}"
            member.findings.append(Finding(f"load-test/{test.id or test.code}", text))
    if unsettled := sum(result.outcome in ("incomplete", "not_checked") for _, result in tests):
        member.result.missing.append(
            f"Some criteria lack data, and were not checked, in {unsettled} of {len(tests)} load tests."
        )


def _redeems(later: Judged, failed: Judged) -> bool:
    (retest, again), (test, result) = later, failed
    if not test.anchor or retest.anchor != test.anchor or retest.tested_on <= test.tested_on:
        return False
    passed = {check.name for check in again.checks if check.passes}
    made_good = all(check.name in passed for check in result.checks if check.outcome == "failed")
    return made_good and again.outcome != "failed" and retest.proof_load_kn >= test.proof_load_kn


def apply_recorded_loads(case: Case) -> None:
    steel, anchor = case.steel, case.steel.anchor
    try:
        section = section_of(anchor)
    except InputError:
        section = None  # named where the size is needed
    resistances_kn = [steel.structural_resistance_kn] if steel.structural_resistance_kn else []
    if section and anchor.ultimate_mpa:
        resistances_kn.append(section.area_mm2 * anchor.ultimate_mpa / 1000)
        if anchor.lock_off_load_kn:
            _check_lock_off(case, StressedTendon(section, anchor.ultimate_mpa, anchor.lock_off_load_kn))
    if anchor.design_load_kn and resistances_kn and anchor.design_load_kn > min(resistances_kn):
        text = (
            f"The design load of reinforcement {steel.code} is {anchor.design_load_kn:,.0f} kN, "
            f"and its tendon resists only {min(resistances_kn):,.0f} kN."
        )
        case.member.findings.append(Finding(f"{case.key}/design-load", text))


def _check_lock_off(case: Case, tendon: StressedTendon) -> None:
    if tendon.load_ratio <= TEST_STRESS_LIMIT:
        return
    text = (
        f"The lock-off load of reinforcement {case.steel.code} is {tendon.load_ratio:.0%} of the tendon's "
        f"strength, and even a test load should not pass {TEST_STRESS_LIMIT:.0%}."
    )
    case.member.findings.append(Finding(f"{case.key}/lock-off", text))
    case.member.is_overloaded = True
    if (p_as_new := float(p_rupture([tendon], 0.0)[0])) >= CRITICAL_PROBABILITY:
        case.member.critical_reasons.append(f"{text} Its probability of rupture is {words.share(p_as_new)}.")
