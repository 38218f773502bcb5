"""A result's figures in words, for every page and report that shows them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apps.assessment.models import BASES, CONDITIONS, Result
from apps.assessment.models.results import status_label
from apps.core import display
from apps.core.admin.links import Outcome
from apps.core.schema.records import Record
from apps.core.templatetags.assetdb import measured
from assetdb import words
from assetdb.assess.agency import uses_adopted_rates
from assetdb.assess.member import LONGEST_LIFE_YR
from assetdb.assess.wall import OPEN_FINDING

# One reinforcement's result, as it is stored in its wall's. One from an earlier release lacks the later keys.
Stored = Mapping[str, Any]
# The years by which an element's records move its reinforcement's life, by the codes of both.
Effects = Mapping[tuple[str, str], float]
_SEEN_ENDS = ("measured loss", "exposed high-strength steel", "design life")
# A stored sentence may stand alone, so it carries this. A page says it once for all of them.
_CAVEAT = "; this is not a probability of collapse"
MODEL_NAMES = {
    "aashto": "AASHTO",
    "stuttgart": "Stuttgart",
    "stuttgart_high_salt": "Stuttgart, high salt",
    "caltrans_select": "Caltrans, select fill",
    "caltrans_neutral": "Caltrans, neutral fill",
    "caltrans_acidic": "Caltrans, acidic fill",
    "caltrans_corrosive": "Caltrans, corrosive fill",
    "marginal_doubled": "marginal fill, doubled rate",
    "darbin": "Darbin",
    "elias": "Elias",
    "plain_high_quality": "plain steel, high-quality fill",
    "stuttgart_plain_high_salt": "Stuttgart, plain steel, high salt",
    "withiam_average": "Withiam, average ground",
    "withiam_corrosive": "Withiam, corrosive ground",
    "withiam_highly_corrosive": "Withiam, highly corrosive ground",
}


class Figure(NamedTuple):
    label: str
    value: str
    detail: str = ""


@dataclass
class Table:
    title: str
    head: list[str]
    rows: list[list[str]]
    total: int
    model: type[Record] | None = None
    pks: list[int] = field(default_factory=list)
    outcomes: list[Outcome | None] = field(default_factory=list)  # one for each row, if any row has one


def without_caveat(sentence: str) -> str:
    return sentence.replace(_CAVEAT, "")


def gives_shares(result: Result) -> bool:
    """Whether any of its figures could be mistaken for a probability of collapse."""
    names = ("p_exceeded_now", "reliability_index")
    return any(part.get(name) is not None for part in result.reinforcements for name in names)


def share(fraction: float) -> str:
    """To two figures, as in the reasons. It never rounds to none or all."""
    return words.share(fraction).replace("under ", "<").replace("over ", ">")


def explanation(result: Result | Stored) -> list[tuple[str, list[str]]]:
    """The sentences under the verdict, by heading. None repeats the verdict or another."""
    names = ("findings", "reasons", "assumptions", "missing")
    stored = {name: getattr(result, name) for name in names} if isinstance(result, Result) else result
    told = list(stored["reasons"][:1])

    def untold(sentences: list[str]) -> list[str]:
        new = [each for each in sentences if not any(each in earlier for earlier in told)]
        told.extend(new)
        return list(map(without_caveat, new))

    findings, missing = untold(stored["findings"]), untold(stored["missing"])
    lists = {
        "Open findings" if len(findings) == len(stored["findings"]) else "Other open findings": findings,
        "Why": untold([reason for reason in stored["reasons"][1:] if not reason.startswith(OPEN_FINDING)]),
        "What was assumed": untold(stored["assumptions"]),
        "What is missing" if len(missing) == len(stored["missing"]) else "What else is missing": missing,
    }
    return [(heading, sentences) for heading, sentences in lists.items() if sentences]


def key_figures(result: Result | Stored, system: str) -> list[Figure]:
    """Of a wall's result, or of one reinforcement's as stored with it."""
    figures = []
    if isinstance(result, Result):
        if result.condition or result.steel_status != result.status:
            steel = status_label(result.steel_status, result.remaining_life_yr)
            condition = CONDITIONS.get(result.condition, "Not rated")
            figures = [
                Figure("Steel", steel),
                Figure("Condition", condition, "its worst part, as last rated"),
            ]
        parts = {part["reinforcement"]: part for part in result.reinforcements}
        result = parts.get(result.governing_reinforcement, {}) | vars(result)
    if result["remaining_life_yr"] is not None:
        figures += [_remaining_life(result), *_grounds(result, system), *_steel(result, system)]
    return figures


def basis_label(basis: str, assumptions: list[str]) -> str:
    if basis == "population" and uses_adopted_rates(assumptions):
        return "Adopted rates"
    return BASES[basis]


def years_left(left_yr: float) -> str:
    return (
        f"over {LONGEST_LIFE_YR:g}" if left_yr >= LONGEST_LIFE_YR else str(round(left_yr)).replace("-", "−")
    )


def _remaining_life(result: Stored) -> Figure:
    left_yr, year = result["remaining_life_yr"], result["end_of_life_year"]
    low_yr, high_yr = result.get("remaining_life_low_yr"), result.get("remaining_life_high_yr")
    if left_yr <= 0 and result["governed_by"] in _SEEN_ENDS:
        return Figure("Remaining life", "None left", f"since {year}")
    details = []
    if low_yr is not None and high_yr is not None and years_left(low_yr) != years_left(high_yr):
        details.append(f"range {years_left(low_yr)} to {years_left(high_yr)} yr")
    if left_yr < LONGEST_LIFE_YR:
        details.append(f"{'life ends about' if left_yr > 0 else 'forecast end'} {year}")
    if left_yr > 0:
        value = f"{years_left(left_yr)} yr" if left_yr >= 1 else "Under a year"
    else:
        value = "Perhaps none" if high_yr and high_yr > 0 else "Probably none"
    return Figure("Remaining life", value, "; ".join(details))


def _grounds(result: Stored, system: str) -> Iterator[Figure]:
    life_yr = result["design_life_yr"]
    yield Figure(
        "Age",
        f"{words.number(round(result['age_yr'], 1))} yr",
        f"design life {life_yr:g} yr" if life_yr else "",
    )
    if result["governed_by"] == "design life":
        yield Figure("Basis", "Design life", "not a forecast")
    else:
        basis = basis_label(result["basis"], result["assumptions"])
        yield Figure("Basis", basis, f"life set by {display.sentence(result['governed_by'], system)}")
    if result.get("protection"):
        ground = (result["ground_class"] or "not known").replace("_", " ")
        yield Figure("Protection", result["protection"].capitalize(), f"ground {ground}")
        return
    ohm_cm = result.get("effective_resistivity_ohm_cm")
    counted = f"counted as {words.ohm_cm(ohm_cm)}" if ohm_cm else ""
    yield Figure("Fill", (result["fill_class"] or "not known").capitalize(), counted)
    by_class_yr = result.get("class_remaining_life_yr")
    if by_class_yr is not None and years_left(by_class_yr) != years_left(result["remaining_life_yr"]):
        yield Figure(
            "By the report's fill class",
            f"{years_left(by_class_yr)} yr",
            "left, by NCHRP 675 with no readings",
        )


def _steel(result: Stored, system: str) -> Iterator[Figure]:
    if result["p_exceeded_now"] is not None:
        later = f"{share(result['p_exceeded_at_design_life'])} at design life"
        yield Figure("Elements past allowance", share(result["p_exceeded_now"]), later)
        first, some, half = (_age(result[f"age_p{percent}_yr"], result) for percent in ("01", "05", "50"))
        yield Figure("Age when 5% are past it", f"{some} yr", f"1% at {first} yr, half at {half} yr")
        yield Figure("Allowance", measured(result["allowance_um"], "um", system), "on each side")
    if result.get("reliability_index") is not None:
        chance = f"{share(result['p_limit_now'])} for one element"
        yield Figure(f"β against {result['limit_state']}", f"{result['reliability_index']:.2f}", chance)
    if result["nominal_model"]:
        now = measured(result["nominal_loss_now_um"], "um", system)
        later = measured(result["nominal_loss_at_design_life_um"], "um", system)
        model = MODEL_NAMES.get(result["nominal_model"], result["nominal_model"].replace("_", " "))
        yield Figure("Design loss by now", now, f"{later} at design life ({model})")


def _age(age_yr: float, result: Stored) -> str:
    farthest_yr = result["age_yr"] + LONGEST_LIFE_YR
    return f"over {farthest_yr:,.0f}" if age_yr >= round(farthest_yr, 2) else f"{age_yr:,.0f}"


def evidence(result: Result, system: str, effects: Effects | None = None) -> list[Table]:
    """Where each element lies on the growth chart. With `effects`, also what it did to the life."""
    tables = []
    for part in result.reinforcements:
        head = ["Element", "Last read", "National percentile", "Effect on the life", "What its records show"]
        rows = []
        for use in part["evidence"]:
            effect_yr = (effects or {}).get((part["reinforcement"], use["element"]))
            effect = _effect(effect_yr) if use["used"] else "None"
            why = display.sentence(use["why"], system)
            rows.append([use["element"], use["measured_on"], _percentile(use), effect, why])
        if not effects:
            for cells in (head, *rows):
                del cells[3]
        if rows:
            whose = f": {part['reinforcement']}" if len(result.reinforcements) > 1 else ""
            tables.append(Table(f"Each element on the growth chart{whose}", head, rows, len(rows)))
    return tables


def _effect(years: float | None) -> str:
    if years is None:
        return "–"
    if abs(years) < 0.05:
        return "None"
    return f"{abs(years):.{1 if abs(years) < 10 else 0}f} yr {'longer' if years > 0 else 'shorter'}"


def _percentile(use: Stored) -> str:
    """Higher is worse."""
    low, high = use.get("percentile_low"), use.get("percentile_high")
    if low is None or high is None or (low, high) == (0, 100):
        return "–"
    if low == high:
        return words.percentile(low)
    if low == 0:
        return f"below {words.percentile(high)}"
    if high == 100:
        return f"above {words.percentile(low)}"
    return f"{words.percentile(low)} to {words.percentile(high)}"
