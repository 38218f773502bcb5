import pytest

from apps.assessment.models import Assessment
from apps.dashboard.wall import first_page
from tests import build


@pytest.mark.parametrize("status", ["watch", "unknown", "good", "not_applicable"])
def test_the_headline_gives_an_engineers_graver_judgement(status):
    result = Assessment(as_of=build.years_ago(0), status=status, flagged=True, judged_status="critical")
    assert first_page.headline(result) == "In an engineer's judgement, this wall needs attention now."


def test_a_milder_judgement_leaves_the_headline():
    result = Assessment(as_of=build.years_ago(0), status="critical", flagged=True, judged_status="good")
    assert first_page.headline(result) == "This wall needs attention now."
