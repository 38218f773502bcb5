import re
import subprocess
import sys
from pathlib import Path

import pytest

from assetdb.calculators import calculate
from assetdb.validation import appendix_f, calibration, hindcast
from assetdb.validation.table import Column, Figure

ROOT = Path(__file__).parents[2]
OURS = re.compile(r"(?<=[/|] )(-?\d+\.\d+)(?![\d ]*/)")


def same_but_for_rounding(first, second):
    """Another platform may round the last printed digit of our figures the other way."""
    parts, others = OURS.split(first), OURS.split(second)
    return parts[::2] == others[::2] and all(
        abs(int(one.replace(".", "")) - int(other.replace(".", ""))) <= 1
        for one, other in zip(parts[1::2], others[1::2], strict=True)
    )


def test_the_committed_page_is_the_commands_output():
    command = [sys.executable, "-m", "assetdb.validation"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=True).stdout
    committed = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    for old, new in zip(committed.splitlines(), printed.splitlines(), strict=True):
        assert same_but_for_rounding(old, new), "Run python -m assetdb.validation > docs/validation.md"


def test_only_the_last_digit_of_our_own_figures_may_differ():
    assert same_but_for_rounding("| 0.55 / 0.560 |", "| 0.55 / 0.559 |")
    assert not same_but_for_rounding("| 0.55 / 0.560 |", "| 0.55 / 0.558 |")
    assert not same_but_for_rounding("| 0.55 / 0.560 |", "| 0.56 / 0.560 |")


def test_appendix_f_reproduces_but_for_the_slip_in_its_text():
    sections = appendix_f.sections()
    assert sum(len(each.rows) for each in sections if each.title.startswith("Case")) == 14 * 12
    assert [each.title for each in sections if set(each.verdicts()) != {"met"}] == [
        "Step 7.4: the worked text"
    ]


def test_misses_and_slips_are_marked_and_only_published_figures_are_counted():
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    for miss in ("1.35 / 1.24", "86 / 91.", "0.65 / 0.49", "2.36 / 2.48"):
        assert re.search(rf"\*\*{miss}\d?\*\* ✗", page)
    assert re.findall(r"\*\*([\d. /]+)\*\* †", page) == ["30 / 20.0", "9.75 / 10.41"]
    counts = re.findall(r"^\| [A-Z][\w ]+ \| (\d+) \| (\d+) \| \d \|", page, re.M)
    assert sum(int(misses) for _, misses in counts) == page.count("** ✗")
    # Table 25 prints 2 figures and Table 26 prints 12; the paper 4 and 8; the memo 1.
    assert counts[-1][0] == "27"
    assert "ends this bolt at 32 years" in page.replace("\n", " ")


def test_the_calculator_gives_a_calibration_row_at_its_stated_rates_and_the_aside_at_its_own():
    [table_18] = [each for each in calibration.sections() if each.title.startswith("Table 18")]
    [row] = [each for each in table_18.rows if each.label == "W7, 100 years, weibull"]
    assert "grids at zinc 0.5 ± 0.2 and steel 11.5 ± 9.4" in table_18.note
    case = {"shape": "grid", "diameter_mm": 7.595, "life_yr": 100, "nominal_loss_um": 1008}
    case |= {"metal": "galvanized", "fill": "high", "bias_fit": "weibull"}
    stated = {"zinc_rate_um_yr": {"mean": 0.5, "sd": 0.2}, "steel_rate_um_yr": {"mean": 11.5, "sd": 9.4}}
    factors = [each["resistance_factor_at_target"] for each in calculate("calibrate", [case | stated, case])]
    assert factors == pytest.approx([row.figures[0].ours, row.asides[1]])
    assert [round(factor, 2) for factor in factors] == [0.90, 0.80]


def test_no_answer_reproduces_only_no_answer():
    figures = [Figure(None, None), Figure(None, 0.0), Figure(0.0, None), Figure(0.5, float("nan"))]
    assert list(map(Column("φ", 2, 0.05).reproduces, figures)) == [True, False, False, False]


@pytest.mark.parametrize("age_yr", [10, 18, 26])
def test_the_hindcast_flags_every_severe_wall_and_at_most_one_mild_one(age_yr):
    severe, mild = hindcast.flagged_south(age_yr)
    assert (len(severe), len(mild) <= 1) == (4, True)


def test_no_northern_wall_is_past_its_life_on_the_day_that_its_rods_were_found_far_from_it():
    for code, row in hindcast.NORTH.items():
        assert hindcast.verdicts(hindcast.northern_wall(row))[-1].remaining_life_yr > 0, code
