import pytest

from apps.dashboard.wall import outcomes
from apps.dashboard.wall.views import ROWS_SHOWN
from apps.inventory.models import BackfillSample
from apps.monitoring.models import Element, NdtResult
from assetdb.facts import Sample
from tests import build
from tests.dashboard.test_report import report, text_of


def on_page(client, wall, title):
    [table] = [each for each in client.get(wall.page_path).context["results"] if each["title"] == title]
    return [str(outcome or "") for _, outcome, _ in table["rows"]]


def in_list(client, table):
    return [str(row.outcome_shown or "") for row in client.get(f"/admin/{table}/").context["cl"].result_list]


def test_a_failed_load_test_shows_on_the_page_in_the_list_and_in_the_report_however_old(staff, wall):
    row = build.anchors(wall)
    build.load_test(row, "OLD", creep_mm=9, tested_on=build.years_ago(9))
    for number in range(ROWS_SHOWN - 2):
        build.load_test(row, f"T{number}")
    build.load_test(row, "SET-ASIDE", creep_mm=9, excluded_reason="Jack leaked", tested_on=build.years_ago(3))
    build.load_test(row, "BARE", tested_on=build.years_ago(4)).readings.filter(reading=4).delete()
    build.assessed(wall)
    *passed, excluded, incomplete, failed = shown = on_page(staff, wall, "Load tests")
    assert (set(passed), excluded, incomplete) == (
        {"Pass"},
        "Excluded",
        "Incomplete: not checked: free length",
    )
    assert failed.startswith("Fail: ") and "creep" in failed
    assert in_list(staff, "monitoring/loadtest") == shown
    assert "Fail" in text_of(report(staff, wall))


def test_tests_of_anchors_pass_or_fail_and_a_corrosion_rate_does_neither(staff, wall):
    build.reading(wall, potential_mv=-900, measured_on=build.years_ago(5))
    strip = build.element_of(wall)
    anchor = Element.objects.create(point=strip.point, code="A", reinforcement=build.anchors(wall))
    for years, values in enumerate(
        [
            {"method": "lift_off", "lift_off_load_kn": 220},
            {"method": "lift_off", "lift_off_load_kn": 100},
            {"method": "half_cell", "potential_mv": -500},
            {"method": "half_cell", "potential_mv": -250},
        ],
        start=1,
    ):
        NdtResult.objects.create(element=anchor, measured_on=build.years_ago(years), **values)
    expected = ["Pass", "Fail: lift off", "Fail: passivity", "Not checked", ""]
    assert on_page(staff, wall, "NDT results") == in_list(staff, "monitoring/ndtresult") == expected


def test_a_look_fails_past_the_allowance_and_never_passes(staff, wall):
    build.loss(wall, 900)
    build.loss(wall, 354, observed_on=build.years_ago(5))
    build.assessed(wall)
    expected = ["Fail: past the allowance", "50% of the allowance"]
    assert on_page(staff, wall, "Direct observations") == expected


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ({"resistivity_ohm_cm": 3000, "ph": 10, "chloride_ppm": 100}, "Pass"),
        ({"resistivity_ohm_cm": 2999, "ph": 10.1}, "Fail: Resistivity, pH"),
        ({"resistivity_ohm_cm": 5000, "resistivity_qualifier": ">"}, "Pass"),
        ({"resistivity_ohm_cm": 5000, "resistivity_qualifier": "<"}, "Incomplete: not known: Resistivity"),
        ({"resistivity_ohm_cm": 3000, "resistivity_qualifier": "<"}, "Fail: Resistivity"),
        ({"chloride_ppm": 10, "chloride_qualifier": "<"}, "Pass"),
        ({"chloride_ppm": 150, "chloride_qualifier": "<"}, "Incomplete: not known: Chlorides"),
        ({"chloride_ppm": 50, "chloride_qualifier": ">"}, "Incomplete: not known: Chlorides"),
        ({"chloride_ppm": 100, "chloride_qualifier": ">"}, "Fail: Chlorides"),
        ({}, "None"),
    ],
)
def test_a_sample_passes_only_where_all_that_its_results_allow_is_within_the_limits(results, expected):
    assert str(outcomes.of_sample(Sample(**results))) == expected


def test_the_limits_for_fill_are_not_held_against_the_ground_around_anchors(staff, wall):
    BackfillSample.objects.update(resistivity_ohm_cm=2500)
    table = "inventory/backfillsample"
    assert on_page(staff, wall, "Fill samples") == in_list(staff, table) == ["Fail: Resistivity"]
    wall.reinforcements.update(kind="soil_nail")
    assert on_page(staff, wall, "Fill samples") == in_list(staff, table) == [""]
