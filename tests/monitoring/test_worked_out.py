"""Rates from Tafel slopes, and losses from masses and breaking loads."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from apps.assessment.models import Assessment
from apps.monitoring.models import DirectObservation, Element, NdtResult
from assetdb.calculators import calculate
from assetdb.errors import InputError
from tests import build

SCAN = {"measured_resistance_ohm": 31.67, "soil_resistance_ohm": 15}
SLOPES = {"anodic_tafel_v": 0.26, "cathodic_tafel_v": 0.26}
ZINC_G = 86e-4 * 7.14 * 6000  # the coat of the usual element
STEEL_G_UM = 1e-4 * 7.87 * 6000


@pytest.fixture
def wall(db):
    made = build.wall(age_yr=12)
    Element.objects.update(initial_mass_g=10_000)
    made.reinforcements.update(ultimate_mpa=550)  # 110 kN
    return made


def weighed(wall, lost_g, **fields):
    return build.loss(wall, None, remaining_mass_g=10_000 - lost_g, **fields)


@pytest.mark.parametrize(
    ("given", "rate_um_yr"),
    [
        ({}, 5.24),
        (SLOPES, 8.45),
        (SLOPES | {"stern_geary_v": 0.02}, 8.45),
        (SLOPES | {"stern_geary_v": 0.07}, 10.48),
        ({"anodic_tafel_v": 0.06, "cathodic_tafel_v": 0.12}, 2.60),
    ],
)
def test_tafel_slopes_set_the_rate_on_record_and_in_the_calculator(wall, given, rate_um_yr):
    assert round(build.reading(wall, rate_um_yr=None, **SCAN, **given).rate_um_yr, 2) == rate_um_yr
    case = SCAN | given | {"metal": "galvanized", "area_cm2": 6000}
    assert round(calculate("lpr", case)["rate_um_yr"], 2) == rate_um_yr


@pytest.mark.parametrize("cathodic_v", [None, 0, 0.0012])
def test_slopes_that_cannot_be_right_never_lower_a_rate(wall, cathodic_v):
    given = SCAN | SLOPES | {"cathodic_tafel_v": cathodic_v}
    assert round(build.reading(wall, rate_um_yr=None, **given).rate_um_yr, 2) == 5.24
    with pytest.raises(InputError, match="cathodic_tafel_v"):
        calculate("lpr", given | {"metal": "galvanized", "area_cm2": 6000})


def test_a_mass_gives_the_steel_lost_after_the_zinc_and_follows_its_element(wall):
    seen = weighed(wall, ZINC_G + 400 * STEEL_G_UM)
    assert seen.uniform_loss_um == 400
    assert "had lost 800 µm a side" in build.assessed(wall).reasons[0]
    wall.reinforcements.update(zinc_um=0)
    seen.refresh_from_db()
    assert seen.uniform_loss_um == pytest.approx(478.02, abs=0.01)
    Element.objects.update(initial_mass_g=None)
    seen.refresh_from_db()
    assert seen.uniform_loss_um is None


def test_a_mass_within_the_coat_is_zinc_unless_steel_was_seen(wall):
    seen = weighed(wall, ZINC_G / 2)
    assert (seen.uniform_loss_um, seen.zinc_remaining_um, build.assessed(wall).status) == (0, 43, "good")
    seen.corrosion = "pitting"
    seen.save()
    assert (seen.uniform_loss_um, seen.zinc_remaining_um) == (None, None)
    assert "but no loss is on record" in str(build.assessed(wall).missing)
    assert weighed(wall, ZINC_G / 2, corrosion="pitting", zinc_remaining_um=86).uniform_loss_um == 39.011
    assert weighed(wall, -5).uniform_loss_um is None


def test_a_zinc_coupon_loses_only_zinc(wall):
    Element.objects.update(role="coupon", metal="zinc")
    assert weighed(wall, 2 * ZINC_G).uniform_loss_um == 172


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"remaining_mass_g": 7000, "uniform_loss_um": 1}, "uniform_loss_um"),
        ({"tensile_strength_kn": 55, "strength_loss_pct": 1}, "strength_loss_pct"),
    ],
)
def test_an_entered_loss_stays_on_record_but_never_hides_a_larger_one(wall, fields, name):
    assert getattr(build.loss(wall, None, **fields), name) == 1
    assert build.assessed(wall).status == "critical"


def test_a_breaking_load_is_set_against_an_intact_length_or_else_the_specified_strength(wall):
    assert build.loss(wall, None, tensile_strength_kn=99, intact_strength_kn=132).strength_loss_pct == 25
    assert build.loss(wall, None, tensile_strength_kn=99).strength_loss_pct == 10
    assert build.loss(wall, None, tensile_strength_kn=108).strength_loss_pct is None
    rod = build.loss(wall, None, tensile_strength_kn=21.6, initial_diameter_mm=10)
    assert round(rod.strength_loss_pct) == 50


def test_the_specified_strength_never_vouches_for_a_wall(db):
    wall = build.wall(age_yr=40, resistivity_ohm_cm=50_000)
    wall.reinforcements.update(metal="plain", thickness_mm=8, yield_mpa=450, allowance_um=2500)
    national_yr = build.assessed(wall).remaining_life_yr
    seen = build.loss(wall, None, tensile_strength_kn=171)
    result = build.assessed(wall)
    assert (seen.strength_loss_pct, result.status) == (5, "watch")
    assert result.remaining_life_yr <= national_yr
    assert "may have lost more" in str(result.missing)
    seen.intact_strength_kn = 180
    seen.save()
    assert build.assessed(wall).remaining_life_yr > national_yr


def test_an_upgrade_corrects_stored_rows_and_reassesses_their_walls(wall):
    followed = build.reading(wall, rate_um_yr=None, **SCAN)
    typed = build.reading(wall, rate_um_yr=3, **SCAN)
    seen = build.loss(wall, None)
    build.assessed(wall)
    # As the release before stored them.
    NdtResult._base_manager.update(**SLOPES)
    DirectObservation._base_manager.update(tensile_strength_kn=55, remaining_mass_g=10_000 - ZINC_G / 2)
    Assessment.objects.update(method_version="3")

    migration = import_module("apps.monitoring.migrations.0002_slopes_masses_and_breaking_loads")
    models = MigrationLoader(connection).project_state().apps
    migration.work_out_stored_rows(models, SimpleNamespace(connection=connection))

    for row in (followed, typed, seen):
        row.refresh_from_db()
        assert (row.version, row.history.first().history_change_reason) == (2, "upgrade")
        row.save()  # today's rules find nothing more to change
        assert row.version == 2
    assert (round(followed.rate_um_yr, 2), typed.rate_um_yr, round(typed.computed_rate_um_yr, 2)) == (
        8.45,
        3,
        8.45,
    )
    assert (seen.strength_loss_pct, seen.zinc_remaining_um) == (50, 43)
    assert build.assessed(wall).status == "critical"
