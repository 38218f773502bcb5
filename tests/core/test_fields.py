import math
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from apps.core import display
from apps.core.display.spreadsheet import as_text, as_typed
from apps.core.schema import units
from apps.core.schema.fields import is_before
from apps.core.schema.records import TABLES
from apps.core.schema.tracked import checked_fields


def clean(table, name, value):
    return TABLES[table]._meta.get_field(name).clean(value)


@pytest.mark.parametrize(
    ("table", "name", "typed", "stored"),
    [
        ("walls", "height_m", "30 ft", 9.144),
        ("walls", "height_m", "30'", 9.144),
        ("walls", "height_m", " 9.5 ", 9.5),
        ("walls", "height_m", "", None),
        ("walls", "face_area_m2", "1000 sq ft", 92.90304),
        ("walls", "longitude", "−122.3°", -122.3),
        ("walls", "built", 1989, "1989"),
        ("walls", "built", date(1989, 6, 1), "1989-06-01"),
        ("walls", "kind", "Rock cut", "rock_cut"),
        ("walls", "marine", "No", False),
        ("walls", "in_service", "", True),
        ("walls", "daily_traffic", "7.0", 7),
        ("walls", "daily_traffic", "7,500.0", 7500),
        ("walls", "length_m", "1,000.0 ft", 304.8),
        ("repairs", "cost", "1,200,000", 1_200_000),
        ("repairs", "cost", "1,200,000.50", 1_200_000.5),
        ("walls", "line", "LINESTRING Z (1 2 9, 3 4 9)", "LINESTRING (1 2, 3 4)"),
        ("reinforcements", "zinc_um", "3.4 mils", 86.36),
        ("reinforcements", "zinc_um", "2 oz/ft²", 86),
        ("reinforcements", "yield_mpa", "65 ksi", pytest.approx(448.159, abs=1e-3)),
        ("backfills", "unit_weight_kn_m3", "125 pcf", pytest.approx(19.636, abs=1e-3)),
        ("backfill_samples", "resistivity_ohm_cm", "30 Ω·m", 3000),
        ("ndt_results", "rate_um_yr", "1 mpy", 25.4),
        ("ndt_results", "potential_mv", "-0.9 V", -900),
        ("ndt_results", "temperature_degc", "68 °F", 20),
    ],
)
def test_a_value_is_stored_in_its_fields_own_form(table, name, typed, stored):
    assert clean(table, name, typed) == stored


@pytest.mark.parametrize(
    ("table", "name", "typed"),
    [
        *(
            ("ndt_results", "rate_um_yr", bad)
            for bad in (math.nan, math.inf, "NaN", "1e999", -0.1, True, "1,5")
        ),
        ("walls", "height_m", "30 ksi"),
        ("walls", "height_m", "30 furlongs"),
        ("walls", "height_m", "2 oz/ft2"),
        ("walls", "backslope_deg", "5%"),
        ("walls", "latitude", 91),
        ("walls", "built", "89"),
        ("walls", "built", "2989"),
        ("walls", "kind", "wooden"),
        ("walls", "marine", "maybe"),
        ("walls", "daily_traffic", "7.5"),
        ("walls", "line", "POINT (1 2)"),
        ("walls", "line", "LINESTRING (1 2, NaN 4)"),
        ("walls", "line", "LINESTRING (39 -123, 39.1 -123)"),
        ("ndt_results", "measured_on", "01/02/2020"),
        ("ndt_results", "measured_on", "2999-01-01"),
    ],
)
def test_a_bad_value_is_refused_and_quoted(table, name, typed):
    with pytest.raises(ValidationError) as refusal:
        clean(table, name, typed)
    assert str(typed) in refusal.value.messages[0]


@pytest.mark.parametrize("typed", ["1,5", "0,500", "1,20,000", "1,200,0000", "1,200,000,5", "1.200,5"])
def test_a_number_with_a_comma_is_refused_with_the_way_to_write_it(typed):
    with pytest.raises(ValidationError, match="Use no commas, and a point for decimals"):
        clean("repairs", "cost", typed)


@pytest.mark.parametrize(("table", "name"), [("repairs", "cost"), ("walls", "daily_traffic")])
def test_a_comma_that_may_mark_thousands_or_decimals_is_refused_with_both_readings(table, name):
    with pytest.raises(ValidationError, match=r"Write 7500 or 7\.500"):
        clean(table, name, "7,500")


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=3,
)


@given(ANYTHING)
def test_every_field_refuses_a_value_or_settles_on_one(value):
    for field in (field for model in TABLES.values() for field in checked_fields(model)):
        try:
            stored = field.clean(value)
        except ValidationError:
            continue
        assert field.clean(stored) == stored


@pytest.mark.parametrize("key", units.UNITS)
def test_a_unit_is_found_by_its_symbol_and_converts_to_us_and_back(key):
    assert units.find(units.UNITS[key].symbol) == key
    other = units.shown_as(key, "us")
    assert units.convert(units.convert(7.5, key, other), other, key) == pytest.approx(7.5, rel=1e-10)


def test_a_bare_year_precedes_only_what_it_surely_does():
    assert is_before(date(1988, 12, 31), "1989")
    assert not is_before(date(1989, 1, 1), "1989")
    assert not is_before("1989", "1989-06-01")
    assert not is_before(date(1900, 1, 1), "")


def test_sentences_change_units_and_leave_names_alone():
    text = "Element T/4 m-1 lost 1,270 µm at 25.4 µm/yr in 5,000 Ω·cm fill, 3 m down."
    assert (
        display.sentence(text, "us")
        == "Element T/4 m-1 lost 50 mil at 1 mpy in 5,000 Ω·cm fill, 9.84 ft down."
    )
    assert display.sentence(text, "si") == text


@given(st.text("'=+-@a1\t"))
def test_spreadsheet_text_is_never_a_formula_and_comes_back_as_typed(text):
    assert not as_text(text).startswith(("=", "+", "-", "@", "\t"))
    assert as_typed(as_text(text)) == text
