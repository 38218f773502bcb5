from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.assessment import engine, flags
from apps.assessment.models import Flag, Judgement, PlanningSettings
from apps.inventory.models import Wall
from tests import build


@pytest.fixture
def doubted(db):
    """Near its end on national rates, judged good, and acknowledged on the strength of that."""
    wall = build.wall(age_yr=63)
    build.judgement(wall, "good")
    result = build.assessed(wall)
    assert (result.status, result.flagged, result.judgement_state) == ("near_end", True, "stands")
    flags.acknowledge(wall.flags.get().pk, build.user(), "See the judgement")
    return wall


def days_later(monkeypatch, days):
    then = timezone.now() + timedelta(days=days)
    monkeypatch.setattr(timezone, "now", lambda: then)


def test_rest_carries_a_judgement_beside_the_computed_status(api, doubted):
    [row] = api.rows("assessments/", judged_status="good")
    assert (row["status"], row["flagged"], row["judged_by"]) == ("near_end", True, "The district engineer")
    assert (row["judged_reason"], row["judgement_expires_on"]) == ("Seen on site", str(build.years_ago(-3)))


@pytest.mark.parametrize(
    "worse",
    [
        build.loss,  # dated before the judgement, and entered after it
        lambda wall: build.inspection(wall, movement="severe"),
        lambda wall: wall.reinforcements.update(allowance_um=620),
    ],
)
def test_worse_evidence_overtakes_a_better_judgement_and_raises_the_flag_once(doubted, worse):
    worse(doubted)
    assert build.assessed(doubted).judgement_state == "overtaken"
    Wall.objects.update(name="bears on nothing")
    build.assessed(doubted)
    flag = Flag.objects.get()
    assert (flag.state, flag.times_raised, "overtaken" in flag.events.last().text) == ("open", 2, True)


def test_evidence_that_comes_before_the_first_assessment_overtakes_too(wall):
    build.judgement(wall, "good")
    build.loss(wall)
    assert build.assessed(wall).judgement_state == "overtaken"


def test_another_broken_element_overtakes_a_judgement_of_a_critical_wall(wall):
    build.loss(wall, broken=True)
    build.judgement(wall, "watch")
    assert build.assessed(wall).judgement_state == "stands"
    build.loss(wall, None, broken=True)
    assert (build.assessed(wall).judgement_state, Flag.objects.get().times_raised) == ("overtaken", 2)


def test_neither_mild_evidence_nor_an_edit_of_the_reason_moves_a_judgement(doubted):
    build.reading(doubted, rate_um_yr=0.5, potential_mv=-900)
    assert (build.assessed(doubted).judgement_state, Flag.objects.get().state) == ("stands", "acknowledged")
    build.loss(doubted)
    Judgement.objects.update(reason="Reworded")
    assert build.assessed(doubted).judgement_state == "overtaken"
    build.judgement(doubted, "watch")
    assert build.assessed(doubted).judgement_state == "stands"


def test_a_judgement_lapses_after_its_last_day_and_that_raises_the_flag(doubted, monkeypatch):
    build.judgement(doubted, "watch", expires_on=timezone.localdate())
    assert (build.assessed(doubted).judged_status, Flag.objects.get().state) == ("watch", "acknowledged")
    days_later(monkeypatch, 1)
    result = build.assessed(doubted)
    assert (result.judged_status, result.judgement_state, Flag.objects.get().state) == ("", "lapsed", "open")


@pytest.mark.parametrize("status", ["critical", "near_end", "watch"])
def test_a_warning_outlasts_its_last_day_until_the_wall_is_judged_again(staff, wall, monkeypatch, status):
    build.judgement(wall, status, expires_on=timezone.localdate())
    likelihood = build.assessed(wall).likelihood
    flags.acknowledge(wall.flags.get().pk, build.user(), "Propped for now")
    days_later(monkeypatch, 1)
    result = build.assessed(wall)
    assert (result.status, result.flagged, result.likelihood) == ("good", True, likelihood)
    assert (result.judged_status, result.judgement_state) == (status, "lapsed")
    assert Flag.objects.get().state == "open"
    assert ", lapsed" in staff.get("/admin/due/?show=judgements").text
    assert "counts until the wall is judged again" in staff.get(wall.page_path).text

    build.judgement(wall, "good", judged_on=timezone.localdate())
    assert (build.assessed(wall).flagged, Flag.objects.get().state) == (False, "closed")


def test_a_worse_judgement_flags_the_wall_and_leaves_its_status(wall):
    life_yr = build.assessed(wall).remaining_life_yr
    build.judgement(wall, "near_end", reason="Brine drains into it")
    result = build.assessed(wall)
    assert (result.status, result.remaining_life_yr, result.flagged) == ("good", life_yr, True)
    assert "Brine drains into it" in Flag.objects.get().reason
    build.judgement(wall, "critical")
    assert (build.assessed(wall).likelihood, Flag.objects.get().times_raised) == (16, 2)
    assert not engine.compute([wall.pk], build.years_ago(1))[wall.pk].result.flagged


def test_a_flag_does_not_close_when_the_computed_status_catches_up_with_a_judgement(wall):
    build.judgement(wall, "watch")
    assert build.assessed(wall).flagged
    Wall.objects.update(stray_current=True)
    assert (build.assessed(wall).status, Flag.objects.get().state) == ("watch", "open")


@pytest.mark.parametrize(("status", "flagged"), [("good", False), ("critical", True)])
def test_a_wall_with_no_steel_can_be_judged(db, status, flagged):
    wall = Wall.objects.create(project=build.project(), code="G", kind="gravity")
    build.judgement(wall, status)
    result = build.assessed(wall)
    assert (result.status, result.flagged) == ("not_applicable", flagged)


def test_only_an_engineer_judges_and_never_without_reason_name_and_expiry(api, wall):
    row = {"project": "P1", "wall": "W1", "judged_on": str(build.years_ago(0)), "status": "good"}
    assert set(api.send("post", "judgements/", row).json()) == {"reason", "engineer", "expires_on"}
    row |= {"reason": "r", "engineer": "e", "expires_on": str(build.years_ago(-1))}
    assert build.Api(build.user("inspector")).send("post", "judgements/", row).status_code == 403
    assert api.send("post", "judgements/", row).status_code == 201
    with pytest.raises(ValidationError, match="before the judgement"):
        build.judgement(wall, expires_on=build.years_ago(1))


def test_a_new_unit_cost_reassesses_nothing(wall):
    build.assessed(wall)
    PlanningSettings(pk=1, unit_cost=900).save()
    assert engine.assess_due() == 0
