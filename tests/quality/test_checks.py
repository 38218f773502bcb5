import random
from datetime import date

import pytest

from apps.core.schema.records import TABLES
from apps.inventory.models import BackfillSample, Wall
from apps.quality import codes, places, records
from apps.quality.usual import BANDS
from tests import build


@pytest.mark.parametrize(
    ("first", "second", "are_alike"),
    [
        *[("W1", other, True) for other in ("w1", "W-1", "W 01", "W_001", "W1.0", "W‑1", "W1.")],
        ("1-12", "11-2", False),
        ("12.01", "12.1", False),
        ("12.1", "12.10", False),
        ("W1", "W10", False),
        ("W1", "W1A", False),
        ("A+", "A", False),
        ("Øst", "øst", True),
    ],
)
def test_codes_are_alike_when_only_case_separators_or_leading_zeros_differ(first, second, are_alike):
    rows = [(1, "P", first), (2, "P", second), (3, "another project", second)]
    assert [name for name, _ in codes.suspicions(Wall, rows)] == [2] * are_alike


@pytest.mark.parametrize("code", ["1-Mar", "3/1/2024", "2024-03-01 00:00:00", "1.2E+11", "TBD", "#N/A"])
def test_a_code_that_a_spreadsheet_rewrote_or_that_names_nothing_is_doubted(code):
    assert len(list(codes.suspicions(Wall, [(1, "P", code)]))) == 1


@pytest.mark.parametrize("code", ["10-0277", "91A-7", "12.5", "2024-03", "MAR-A"])
def test_an_ordinary_code_is_not(code):
    assert list(codes.suspicions(Wall, [(1, "P", code)])) == []


def test_a_sample_may_be_named_after_its_day():
    assert list(codes.suspicions(BackfillSample, [(1, "F", "2024-03-01")])) == []


def around(project, longitude, latitude, spread_deg, count):
    draw = random.Random(1)
    return {
        (project, number): places.Place(
            project, longitude + draw.uniform(-1, 1) * spread_deg, latitude + draw.uniform(-1, 1) * spread_deg
        )
        for number in range(count)
    }


@pytest.mark.parametrize(
    ("longitude", "latitude", "question"),
    [
        (85, 40, "Is the longitude's sign right?"),
        (-85, -40, "Is the latitude's sign right?"),
        (-85, 44, "other walls."),
    ],
)
def test_a_stray_wall_is_found_with_its_likely_cause(longitude, latitude, question):
    found = places.strays(around("P", -85, 40, 0.1, 5) | {"stray": places.Place("P", longitude, latitude)})
    assert list(found) == ["stray"]
    assert found["stray"].text.endswith(question)


def test_swapped_coordinates_are_named_as_the_cause():
    found = places.strays(around("P", 8, 47, 0.1, 5) | {"stray": places.Place("P", 47, 8)})
    assert found["stray"].text.endswith("Are latitude and longitude swapped?")


def test_a_project_as_wide_as_a_state_has_no_strays():
    assert places.strays(around("P", -150, 62, 8, 300)) == {}


def test_a_whole_project_with_a_lost_sign_is_found_beside_the_others():
    lost = around("NEW", 105, 40, 0.1, 4)
    assert places.strays(around("P", -105, 40, 1, 9) | lost).keys() == lost.keys()


def test_nearly_half_a_sheet_with_a_lost_sign_is_found():
    lost = {number: places.Place("P", 105, 40) for number in range(4)}
    assert places.strays(around("P", -105, 40, 0.1, 5) | lost).keys() == lost.keys()


def test_a_point_is_doubted_far_from_its_wall_and_so_is_a_wall_at_zero(db):
    wall = build.wall(latitude=40, longitude=-105, length_m=2500)
    point = wall.points.get()
    point.latitude, point.longitude = 40.03, -105
    assert records.suspicions(point) == []
    point.latitude = 40.3
    assert "33 km from its wall" in records.suspicions(point)[0].text
    wall.latitude = wall.longitude = 0
    wall.derive()
    assert "may stand for a blank" in records.suspicions(wall)[0].text


@pytest.mark.parametrize(
    ("fields", "is_doubted"),
    [
        ({"resistivity_ohm_cm": 4.5}, True),
        ({"resistivity_ohm_cm": 25, "taken_from": "groundwater"}, False),
        ({"resistivity_ohm_cm": 4_500_000}, True),
        ({"resistivity_ohm_cm": 99999}, True),
        ({"resistivity_ohm_cm": 999}, False),
        ({"chloride_ppm": 0.09}, True),
        ({"chloride_ppm": 0.5, "chloride_qualifier": "<"}, False),
        ({"chloride_ppm": 0}, False),
        ({"ph": 0}, True),
        ({"sampled_on": date(1899, 12, 30)}, True),
        ({"resistivity_ohm_cm": 4.5, "excluded_reason": "A slip"}, False),
    ],
)
def test_a_sample_is_judged_with_what_else_it_says(fields, is_doubted):
    assert bool(records.suspicions(BackfillSample(code="1", **fields))) == is_doubted


def test_steel_in_grout_may_read_slightly_positive(db):
    strips, anchored = build.wall(), build.wall("W2", kind="anchored")
    for wall, potential_mv, is_doubted in ((strips, 80, True), (anchored, 80, False), (anchored, 300, True)):
        assert bool(records.suspicions(build.reading(wall, potential_mv=potential_mv))) == is_doubted
    assert records.suspicions(build.reading(strips, potential_mv=-999)) == []


def test_the_query_finds_what_the_check_in_memory_finds_at_the_edge_of_every_band(wall):
    build.reading(wall)
    build.loss(wall, 100)
    doubted = 0
    for table, bands_by_field in BANDS.items():
        rows = TABLES[table]._base_manager.all()
        for name, bands in bands_by_field.items():
            field, [before] = rows.model._meta.get_field(name), rows.values_list(name, flat=True)
            edges = {end + step for band in bands for end in band[:2] for step in (-0.01, 0, 0.01)}
            for value in (each for each in {*edges, 0, 9999} if field.low <= each <= field.high):
                rows.update(**{name: value})
                in_memory = [each.text for each in records.suspicions(rows.get())]
                assert [each.text for each in records.doubts(rows)] == in_memory, (name, value)
                doubted += len(in_memory)
            rows.update(**{name: before})
    assert doubted > 60
