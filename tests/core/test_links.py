"""The links that upper apps put on the pages of lower ones."""

import pytest

from apps.core.admin import links
from tests import build

TRIAL = "Try changes in the calculator"


def change_page(record):
    return f"/admin/{record._meta.app_label}/{record._meta.model_name}/{record.pk}/change/"


@pytest.mark.standalone
def test_a_record_links_to_its_checks_and_to_the_rows_under_it(staff, wall):
    section, anchors = build.section(wall), build.anchors(wall)
    expected = {
        wall: ["Stability of section A", "Caltrans checklist", "Reinforcements", "Add a section"],
        section: ["Internal stability", TRIAL, "Levels", "Add evenly spaced levels"],
        anchors: ["Condition and rupture", "Design under EN 1997-1", "Bond stress", "Load tests"],
        wall.reinforcements.get(code="R1"): [],
        build.load_test(anchors): ["Criteria and plots", TRIAL, "Readings"],
        build.reading(wall, method="sonic_echo", rate_um_yr=None): ["What the echo shows", TRIAL],
        build.reading(wall): [TRIAL],
    }
    for record, titles in expected.items():
        pages = staff.get(change_page(record)).context["related_pages"]
        assert list(pages) == titles
        assert all(staff.get(address).status_code == 200 for address in pages.values())


def test_a_record_with_no_result_leads_to_its_form(wall):
    assert links.result_page(wall) == change_page(wall)


@pytest.mark.parametrize(
    ("path", "exports", "has_history"),
    [("inventory/wall", True, True), ("assessment/flag", True, False), ("core/user", False, False)],
)
def test_a_list_offers_the_export_and_the_history_that_it_has(staff, path, exports, has_history):
    text = staff.get(f"/admin/{path}/").text
    assert ("Export this list" in text, "History, with deletions" in text) == (exports, has_history)
