from dataclasses import replace

import pytest

from assetdb.anchors.facts import Anchor
from assetdb.assess import assess_walls
from assetdb.facts import (
    Anchorage,
    Doubt,
    Inspection,
    Judgement,
    Level,
    Outlook,
    Policy,
    Reinforcement,
    Repair,
    Sample,
    Section,
    SectionedWall,
    UnlinkedFill,
    Wall,
)
from assetdb.survey.readings import rows_of
from tests.assetdb.assess.walls import TODAY, assess, at, element, look, lpr, several, strips, wall

REPLACED = Repair(at(40), "replace", 100)
RELIEVED = Repair(at(40), "reinforce", 100, takes_whole_load=True)
OLD = strips([500], quantity=2000)
RETIRED = replace(OLD, retired_on=at(40))
NEW = strips(code="R2", installed="2024")
BROKEN = element(look(35, broken=True))
URGENT = Inspection(at(39), facing="severe", urgent=True)


def test_a_replacement_starts_the_life_of_a_new_wall_with_nothing_on_record():
    judged = Judgement(at(39), 1, "critical", "It bulges.", "An engineer", at(45), Outlook("good", "site"))
    old_fill = UnlinkedFill("F", True, [Sample(sampled_on=at(30), resistivity_ohm_cm=30_000)])
    facts = wall([BROKEN], OLD, inspections=[URGENT], judgements=[judged], unlinked_fills=[old_fill])
    result, unrecorded = assess(replace(facts, repairs=[REPLACED])), assess(Wall("mse", str(at(40))))
    assert (result.status, result.basis, result.flagged, result.age_yr) == ("watch", "assumed", False, 2)
    assert result.remaining_life_yr == unrecorded.remaining_life_yr
    assert (result.condition, result.judged_status, result.last_reading_on) == (None, None, None)
    assert result.replaced_on == at(40)
    assert "Reinforcement that is not dated as new is left out: R1." in result.reasons
    assert assess(replace(facts, repairs=[REPLACED]), at(39)) == assess(facts, at(39))


@pytest.mark.parametrize(
    ("kind", "status", "life_yr"),
    [
        *[(kind, "watch", 73) for kind in ("anchored", "soil_nail", "tie_down", "rock_cut")],
        ("gravity", "not_applicable", None),
        ("other", "unknown", None),
    ],
)
def test_each_kind_of_wall_starts_again(kind, status, life_yr):
    result = assess(wall([BROKEN], OLD, kind=kind, repairs=[REPLACED]))
    assert (result.status, result.basis, result.remaining_life_yr) == (status, "assumed", life_yr)
    assert not result.flagged


@pytest.mark.parametrize(
    ("installed", "counts"),
    [("2024", True), ("2023-01-15", True), ("2025", True), ("2021", False), ("", False)],
)
def test_steel_is_the_new_walls_by_its_date(installed, counts):
    result = assess(wall([BROKEN], OLD, replace(NEW, installed=installed), repairs=[REPLACED]))
    assert (result.status, result.governing_reinforcement) == (("good", "R2") if counts else ("watch", None))


def test_nails_that_held_a_wall_up_until_it_was_rebuilt_went_with_it():
    propped = Repair(at(39), "reinforce", 20)
    result = assess(wall([], OLD, replace(NEW, installed="2023"), repairs=[propped, REPLACED]))
    assert (result.status, result.governing_reinforcement) == ("watch", None)


def test_of_two_replacements_each_holds_from_its_day():
    facts = wall([], OLD, NEW, repairs=[Repair(at(41), "replace", 100), REPLACED])
    assert (assess(facts, at(40)).status, assess(facts).status, assess(facts).age_yr) == ("good", "watch", 1)


@pytest.mark.parametrize(
    ("found", "status"),
    [
        (element(look(41, broken=True), reinforcement="R2"), "critical"),
        (element(look(41, broken=True), reinforcement=None), "critical"),
        (element(look(30, zinc_state="intact"), look(41, broken=True)), "critical"),
        (element(look(40, broken=True)), "critical"),
        (element(look(41, broken=True), extracted_on=at(39)), "good"),
        (element(look(39, broken=True), reinforcement=None), "good"),
    ],
)
def test_bad_news_since_the_replacement_counts_unless_it_is_of_steel_that_was_dug_out(found, status):
    assert assess(wall([found], OLD, NEW, repairs=[REPLACED])).status == status


def test_good_news_under_an_old_elements_name_earns_the_new_wall_nothing():
    plain = replace(NEW, metal="plain")
    unread, old_names, own = (
        assess(wall(found, OLD, plain, repairs=[REPLACED])).remaining_life_yr
        for found in ([], several(3, look(42, steel_loss_um=0)), several(3, lpr(0.5, 42), reinforcement="R2"))
    )
    assert old_names <= unread < own


def test_the_old_walls_sections_go_with_it_and_its_rates_stay_in_the_statistics():
    section = Section("A", 6, 7, 1.5, 19.6, 34, 30, levels=[Level(0.4, "R1", 2)])
    facts = SectionedWall(
        "mse", "1984", reinforcements=[OLD, NEW], elements=[element(lpr(9))], sections=[section]
    )
    facts.repairs = [REPLACED]
    assert assess(facts).status == "good"
    rows = rows_of(facts, Policy(), TODAY)
    assert rows and {(row.age_yr // 1, row.replaced) for row in rows} <= {(36, True), (37, True)}


@pytest.mark.parametrize(
    ("repair", "steels", "status", "said"),
    [
        (RELIEVED, [OLD, NEW], "good", "Only the new steel counts"),
        (RELIEVED, [OLD, replace(NEW, quantity=40)], "good", "Only the new steel counts"),
        (RELIEVED, [OLD, replace(NEW, quantity=4)], "critical", "more than 50 old ones"),
        (RELIEVED, [OLD], "critical", "no new reinforcement is on record"),
        (replace(RELIEVED, takes_whole_load=None), [OLD, NEW], "critical", "not recorded as taking"),
        (replace(RELIEVED, extent_pct=90), [OLD, NEW], "critical", "does not clear the rest"),
        (replace(REPLACED, extent_pct=99.9), [OLD, NEW], "critical", "does not clear the rest"),
        (replace(REPLACED, extent_pct=None), [OLD, NEW], "critical", "extent of that work is not on record"),
    ],
)
def test_old_steel_counts_until_new_steel_on_record_takes_its_whole_load(repair, steels, status, said):
    result = assess(wall([BROKEN], *steels, repairs=[repair]))
    assert result.status == status
    assert said in " ".join(result.reasons)


def test_the_steel_of_earlier_work_on_a_part_does_not_stand_for_that_which_takes_the_whole_load():
    patch, repairs = (
        strips(code="R3", installed="2023", quantity=4),
        [Repair(at(39), "reinforce", 1), RELIEVED],
    )
    assert assess(wall([BROKEN], OLD, patch, repairs=repairs)).status == "critical"
    assert assess(wall([BROKEN], OLD, patch, NEW, repairs=repairs)).status == "good"


def test_reinforcing_leaves_the_walls_condition_as_it_was():
    assert assess(wall([], OLD, NEW, inspections=[URGENT], repairs=[RELIEVED])).status == "critical"


@pytest.mark.parametrize(
    ("completed_at", "resolves", "status"),
    [(40, True, "watch"), (40, None, "critical"), (39, True, "critical"), (43, True, "critical")],
)
def test_a_repair_resolves_earlier_inspections_only_where_it_says_so(completed_at, resolves, status):
    mended = Repair(at(completed_at), "repair", 100, resolves_inspections=resolves)
    result = assess(wall(inspections=[URGENT], repairs=[mended]))
    assert (result.status, result.flagged, result.steel_status) == (status, status == "critical", "good")


@pytest.mark.parametrize(
    ("steels", "status"),
    [
        ([RETIRED, replace(NEW, quantity=4)], "critical"),
        ([RETIRED, replace(NEW, quantity=1999)], "critical"),
        ([RETIRED, replace(NEW, quantity=2000)], "good"),
        ([RETIRED, replace(NEW, quantity=1000), replace(NEW, code="R3", quantity=1000)], "good"),
        ([RETIRED, NEW], "unknown"),
        ([replace(RETIRED, quantity=None), replace(NEW, quantity=4)], "unknown"),
        ([RETIRED, strips(code="R2", quantity=5000)], "critical"),
        ([strips(retired_on=at(40))], "unknown"),
        ([RETIRED, replace(RETIRED, code="R0"), replace(NEW, quantity=2000)], "critical"),
        ([RETIRED, replace(RETIRED, code="R0", retired_on=at(30)), replace(NEW, quantity=2000)], "critical"),
        ([RETIRED, Reinforcement("G", "geosynthetic", installed="2024", quantity=4)], "critical"),
        ([RETIRED, Reinforcement("G", "geosynthetic", installed="2024")], "unknown"),
        (
            [Reinforcement("G", "geosynthetic", retired_on=at(40), quantity=90), replace(NEW, quantity=4)],
            "unknown",
        ),
        ([replace(RETIRED, retired_on=at(1), quantity=3), strips(code="R2", quantity=2000)], "good"),
        (
            [Anchorage("T", "ground_anchor", retired_on=at(9), anchor=Anchor(temporary=True)), strips()],
            "good",
        ),
        (
            [
                replace(RETIRED, retired_on=at(20)),
                replace(RETIRED, code="R0", installed="2004"),
                replace(NEW, quantity=2000),
            ],
            "good",
        ),
    ],
)
def test_retired_steel_stops_counting_only_when_as_much_new_steel_is_on_record(steels, status):
    assert assess(wall([], *steels)).status == status


def test_a_later_addition_does_not_hide_that_the_first_steel_is_not_on_record():
    screened = assess(Wall("mse", "1962"))
    patched = assess(Wall("mse", "1962", reinforcements=[NEW]))
    assert (patched.status, patched.remaining_life_yr) == ("near_end", screened.remaining_life_yr)
    assert assess(Wall("anchored", "1962", reinforcements=[NEW])).status == "unknown"
    assert assess(Wall("mse", "1962", reinforcements=[NEW], repairs=[RELIEVED])).status == "good"


@pytest.mark.parametrize(
    ("steel_id", "field", "status"),
    [(1, "zinc_um", "good"), (2, "zinc_um", "watch"), (1, "installed", "watch")],
)
def test_a_doubt_about_replaced_steel_counts_only_if_it_is_about_its_date(steel_id, field, status):
    doubt = Doubt("reinforcements", steel_id, field, "A reinforcement", "It is odd.", "odd")
    steels = [replace(OLD, id=1), replace(NEW, id=2)]
    rebuilt = Wall(kind="mse", built="1980", reinforcements=steels, repairs=[REPLACED], doubts=[doubt])
    [result] = assess_walls([rebuilt], Policy(), TODAY)
    assert (result.status, "doubtful" in result.next_action) == (status, status == "watch")
