"""A wall's page and report are in a reader's words: no raw names, no false precision, and no caveat twice."""

import html
import re

import pytest

from apps import demo
from apps.assessment import engine, figures
from apps.assessment.models import Assessment
from apps.dashboard.wall import next_step
from apps.inventory.models import Reinforcement, Wall
from assetdb.anchors.checks import within
from assetdb.corrosion import metal_loss
from tests import build
from tests.dashboard.test_report import report, text_of

pytestmark = pytest.mark.standalone  # these are about words, not about the database

RAW_NAME = re.compile(r"\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b")
NUMBER = re.compile(r"(?<![\w.,-])\d[\d,]*\.\d+")
CAVEAT = "probability of collapse"


def words_of(page):
    content = page.text.partition('id="content"')[2]
    content = re.sub(r"(?s)<script.*?</script>|<dt>L\w+itude</dt><dd>[^<]*", "", content)
    content = re.sub(r"material-symbols[^>]*>[^<]*", ">", content)  # an icon is written as its name
    return html.unescape(re.sub(r"<[^>]*>", " ", content))


def faults(text):
    """A number with decimals may have three figures. A depth or a milepost may have four."""
    text = re.sub(r"(?i)[\d.]+ (m|ft) deep|milepost\s+[\d.]+", "", text)
    too_precise = [each for each in NUMBER.findall(text) if len(re.sub(r"\D", "", each).lstrip("0")) > 3]
    return RAW_NAME.findall(text) + too_precise + [CAVEAT] * (text.count(CAVEAT) - 1)


def test_the_check_catches_each_kind_of_fault():
    text = f"By caltrans_neutral, 0.41918 mm and 0.419 mm. No {CAVEAT}. No {CAVEAT}."
    assert faults(text) == ["caltrans_neutral", "0.41918", CAVEAT]


def test_the_demos_walls_read_well_and_each_has_a_next_step(db):
    demo.load()
    engine.assess_due()
    kinds = {}
    for result in Assessment.objects.select_related("wall").order_by("pk"):
        sentences = [*result.reasons, *result.missing, *result.assumptions, result.next_action]
        sentences += [" ".join(each) for each in figures.key_figures(result, "si")]
        assert [fault for sentence in sentences for fault in faults(sentence)] == [], result
        assert next_step.kinds_of(result.next_action), result.next_action
        kinds[result.wall.kind, result.status, result.basis, bool(result.replaced_on)] = result.wall

    assert len(kinds) > 15
    clients = [build.signed_in(build.user("viewer", units=units)) for units in ("si", "us")]
    for place, wall in enumerate(kinds.values()):
        page = clients[place % 2].get(wall.page_path)
        text = words_of(page)
        assert faults(text) == [], wall
        assert (CAVEAT in text) == figures.gives_shares(page.context["result"]), wall
        assert not wall.project.caveat or text.count(wall.project.caveat) == 1


def test_what_cannot_be_computed_is_told_without_field_names(staff, wall):
    build.section(wall)
    Reinforcement.objects.update(yield_mpa=None)
    test = build.load_test(build.anchors(wall), time_from="test")
    test.readings.filter(reading=3).update(time_min=0.5)
    Reinforcement.objects.create(wall=wall, code="B1", kind="rock_bolt", metal="plain", lock_off_load_kn=100)
    build.assessed(wall)
    text = words_of(staff.get(wall.page_path))
    assert faults(text) == []
    expected = ("no usable yield strength", "time 0.5 min follows 1", "tendon area and tendon count")
    assert [each for each in expected if each not in text] == []


def test_a_report_has_no_raw_name_and_one_caveat(staff):
    wall = build.wall(age_yr=40, resistivity_ohm_cm=500, height_m=9.144)
    build.assessed(wall)
    text = text_of(report(staff, wall))
    assert (faults(text), CAVEAT in text) == ([], True)


def test_what_is_missing_is_said_once(db):
    wall = Wall.objects.create(project=build.project(), code="B", kind="rock_cut", built="1990")
    Reinforcement.objects.create(wall=wall, code="B1", kind="rock_bolt", metal="plain")
    result = build.assessed(wall)
    shown = [result.reasons[0], *(each for _, listed in figures.explanation(result) for each in listed)]
    assert len(result.missing) > 2
    assert {" ".join(shown).count(sentence) for sentence in result.missing} == {1}


def test_every_design_model_has_a_name():
    assert set(figures.MODEL_NAMES) == set(metal_loss.MODELS)


@pytest.mark.parametrize(
    ("value", "told"), [(0.41918, "0.419 mm"), (2.0004, "2.0004 mm"), (1234.5, "1234 mm")]
)
def test_a_criterion_has_three_figures_unless_it_would_then_read_as_its_limit(value, told):
    assert within("creep", "It", value, "mm", high=2).brief.startswith(f"It is {told},")
