"""A wall's page, its report and the lists follow the agency's own settings."""

from apps.assessment.models import AssessmentSettings
from apps.dashboard.wall import first_page
from assetdb.facts import Shift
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


def test_a_forecast_from_adopted_rates_is_not_called_national(staff, wall):
    AssessmentSettings.load().adopt({"galvanized": Shift(1.5, 0, build.years_ago(0))})
    result = build.assessed(wall)
    assert result.basis == "population"
    assert "the agency's own" in first_page.how_sure(result)[0]
    for path in (wall.page_path, "/admin/inventory/wall/", "/admin/lists/walls.csv"):
        assert "Adopted rates" in staff.get(path).getvalue().decode(), path
    filtered = staff.get("/admin/inventory/wall/?assessment__basis__exact=population")
    assert filtered.context["cl"].result_count == 1
    assert "National or adopted rates" in filtered.text and "National rates" not in filtered.text
