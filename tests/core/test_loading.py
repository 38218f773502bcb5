import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.assessment.models import Assessment
from apps.core.schema.columns import columns
from apps.core.storage.loading import Loader
from apps.inventory.models import BackfillSample, Level, Wall
from apps.monitoring.models import Element, NdtResult
from tests import build

WALL = {"project": "P1", "wall": "W1"}
LPR = WALL | {"point": "T", "element": "E1", "measured_on": build.years_ago(1), "method": "lpr"}


def load(model, *rows, user=None):
    return Loader(model, user).load(list(enumerate(rows, 2)))


def actions(outcomes):
    return [outcome.action for outcome in outcomes]


def test_rows_match_by_key_and_an_absent_column_erases_nothing(wall):
    [first] = load(Wall, WALL | {"height_m": "30 ft", "extra": {"Rating": "7"}})
    assert first.changes["height_m"] == (None, 9.144)
    assert actions(load(Wall, WALL | {"height_m": 9.144})) == ["unchanged"]
    assert Wall.objects.values_list("kind", "extra").get() == ("mse", {"Rating": "7"})


def test_a_key_given_twice_is_an_error_across_batches_too(wall):
    loader = Loader(Wall)
    loader.load([(2, WALL | {"wall": "W2"})])
    [again] = loader.load([(3, WALL | {"wall": "W2"})])
    assert again.errors == {"wall": ["Row 2 already gives P1 / W2."]}


def test_a_days_repeats_are_numbered_and_loading_them_again_changes_nothing(wall):
    rows = [LPR | {"rate_um_yr": 1}, LPR | {"rate_um_yr": 2}, LPR | {"rate_um_yr": 3, "reading": 1}]
    assert actions(load(NdtResult, *rows)) == ["created"] * 3
    assert actions(load(NdtResult, *reversed(rows))) == ["unchanged"] * 3
    assert dict(NdtResult.objects.values_list("reading", "rate_um_yr")) == {1: 3, 2: 1, 3: 2}


def test_a_reading_with_no_number_never_replaces_a_stored_one(wall):
    build.reading(wall, rate_um_yr=30)
    [added] = load(NdtResult, LPR | {"rate_um_yr": 1})
    assert "Added as reading 2" in added.warning
    assert actions(load(NdtResult, LPR | {"rate_um_yr": 2, "reading": 2})) == ["changed"]
    assert dict(NdtResult.objects.values_list("reading", "rate_um_yr")) == {1: 30, 2: 2}


def test_the_same_reading_twice_in_one_file_needs_numbers(wall):
    _, twin = load(NdtResult, LPR | {"rate_um_yr": 1}, LPR | {"rate_um_yr": 1})
    assert "give each its own `reading`" in twin.errors["reading"][0]


def test_a_reading_given_by_its_resistances_matches_itself(wall):
    row = LPR | {"rate_um_yr": "", "measured_resistance_ohm": 60, "soil_resistance_ohm": 15}
    assert actions([*load(NdtResult, row), *load(NdtResult, row)]) == ["created", "unchanged"]


def test_a_limit_keeps_its_sign_until_a_plain_number_replaces_it(wall):
    sample = {"project": "P1", "backfill": "F-W1", "sample": "1"}
    stored = BackfillSample.objects.values_list("chloride_qualifier", "chloride_ppm")
    load(BackfillSample, sample | {"chloride_ppm": "<10"})
    assert stored.get() == ("<", 10)
    load(BackfillSample, sample | {"chloride_ppm": "12"})
    assert stored.get() == ("", 12)


def test_every_bad_cell_of_a_row_is_named(wall):
    [outcome] = load(Wall, {"project": "P1", "height_m": "tall", "colour": "red"})
    assert set(outcome.errors) == {"wall", "height_m", "colour"}


@pytest.mark.parametrize(
    ("role", "projects", "model", "row", "message"),
    [
        ("engineer", ["P2"], Wall, WALL, "There is no project P1."),
        ("inspector", None, Wall, WALL | {"name": "x"}, "Your role may not change walls."),
        ("viewer", None, NdtResult, LPR | {"rate_um_yr": 1}, "Your role may not add NDT results."),
        ("inspector", None, NdtResult, LPR | {"rate_um_yr": 1, "excluded_reason": "x"}, "Only an engineer"),
    ],
)
def test_loading_passes_the_gate(wall, role, projects, model, row, message):
    [outcome] = load(model, row, user=build.user(role, projects))
    assert message in str(outcome.errors)
    assert (NdtResult.objects.count(), Wall.objects.get().name) == (0, "")


def test_a_row_that_only_adds_to_a_stored_reading_completes_it(wall):
    load(NdtResult, LPR | {"rate_um_yr": 1})
    fuller, other = (LPR | {"rate_um_yr": 1, "potential_mv": mv} for mv in (-600, -700))
    assert actions(load(NdtResult, fuller, other)) == ["changed", "created"]
    assert dict(NdtResult.objects.values_list("reading", "potential_mv")) == {1: -600, 2: -700}


def test_a_stored_reading_that_the_file_repeats_is_not_completed_by_another_row(wall):
    load(NdtResult, plain := LPR | {"rate_um_yr": 1, "potential_mv": ""})
    assert actions(load(NdtResult, plain | {"potential_mv": -600}, plain)) == ["created", "unchanged"]


def test_many_walls_change_in_as_few_queries_as_one_with_history_and_reassessment(wall):
    rows = [WALL | {"wall": f"N{n}", "built": "1990"} for n in range(60)]
    made = load(Wall, *rows)
    assert [Wall.objects.get(pk=each.record.pk).code for each in made] == [row["wall"] for row in rows]
    last = made[-1].record.pk
    revision = Assessment.objects.get(pk=last).revision
    first, *rest = (row | {"built": "1989", "latitude": 40, "longitude": -n} for n, row in enumerate(rows))
    with CaptureQueriesContext(connection) as for_one:
        load(Wall, first)
    with CaptureQueriesContext(connection) as for_many:
        load(Wall, *rest)
    assert len(for_many) == len(for_one)
    assert Wall.objects.values_list("built", "map_longitude", "version").get(pk=last) == ("1989", -59, 2)
    versions = Wall.history.filter(id=last).order_by("pk").values_list("history_type", "built")
    assert list(versions) == [("+", "1990"), ("~", "1989")]
    assert Assessment.objects.get(pk=last).revision > revision


def test_a_loaded_change_is_checked_against_the_rows_below_and_reaches_them(wall):
    element = WALL | {"point": "T", "element": "E1"}
    load(Element, element | {"area_cm2": 100})
    load(NdtResult, LPR | {"measured_resistance_ohm": 60, "soil_resistance_ohm": 15})
    rate = NdtResult.objects.get().rate_um_yr
    assert actions(load(Element, element | {"area_cm2": 50})) == ["changed"]
    assert NdtResult.objects.get().rate_um_yr == pytest.approx(2 * rate)
    [late] = load(Wall, WALL | {"built": build.years_ago(0)})
    assert late.action == "refused" and "contradicts" in late.errors["built"][0]
    assert Wall.objects.get().built == wall.built


def test_a_link_that_cannot_be_blank_is_a_required_column():
    required = [c.required for model in (Level, Element) for c in columns(model) if c.link]
    assert required == [True, False]
