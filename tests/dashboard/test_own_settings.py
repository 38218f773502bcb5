"""A wall's page, its report and the lists follow the agency's own settings."""

from apps.assessment.models import AssessmentSettings
from tests import build
from tests.dashboard.test_outcomes import in_list, on_page


def test_fill_is_held_against_the_agencys_own_limits(staff, wall):
    settings = AssessmentSettings.load()
    settings.least_resistivity_ohm_cm = 6000
    settings.save()
    build.assessed(wall)
    assert "Resistivity: 1 of 1 outside the limit." in staff.get(wall.page_path).text
    assert on_page(staff, wall, "Fill samples") == ["Fail: Resistivity"]
    assert in_list(staff, "inventory/backfillsample") == ["Fail: Resistivity"]
