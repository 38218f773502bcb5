"""From what was typed in a calculator's form to all that its page shows of the result."""

import re
from dataclasses import asdict, dataclass

from apps.checks.calculators import Json, labels
from apps.checks.calculators.catalogue import PAGES
from apps.checks.calculators.form import Typed
from apps.checks.calculators.results import Part, parts_of
from apps.checks.calculators.schema import form_of
from apps.core.display import plots
from assetdb.anchors.checks import Check, Overall, overall
from assetdb.calculators import calculate
from assetdb.errors import InputError


@dataclass
class Answer:
    outcome: Overall | None  # `None` for a calculator that only gives figures
    failures: list[str]
    notes: list[str]
    parts: list[Part]
    checks: dict[str, list[Json]]  # by the heading of their table
    plots: dict[str, str]  # data addresses, by title


def answer(calculator: str, case: Json, system: str) -> Answer:
    """Raises `InputError`."""
    page, names = PAGES[calculator], form_of(calculator).names()
    result = calculate(calculator, case)
    tables = {"Criteria": [*page.more_checks(case, result), *_checks_of(result)]}
    for number, level in enumerate(result.get("levels", []), 1):
        tables[f"Level {number}"] = _checks_of(level)

    every_check, failures = [], []
    for heading, checks in tables.items():
        for check in checks:
            check.detail = labels.reworded(check.detail, names)
            every_check.append(check)
            if check.outcome == "failed":
                failures.append(check.brief if heading == "Criteria" else f"{heading}: {check.brief}")
    return Answer(
        outcome=overall(every_check) if every_check else None,
        failures=failures,
        notes=[labels.reworded(note, names) for note in result.get("notes", [])],
        parts=parts_of(result, page.hidden, system),
        checks={heading: [asdict(check) for check in checks] for heading, checks in tables.items() if checks},
        plots={title: plots.data_uri(svg) for title, svg in page.plots(case, result, system).items()},
    )


def _checks_of(record: Json) -> list[Check]:
    return [Check(**check) for check in record.get("checks", [])]


def refusal(calculator: str, error: InputError, typed: Typed) -> str:
    """The error in the form's words. If it begins with a field's name, it also goes beside that field."""
    names = form_of(calculator).names()
    text = str(error)
    if typed.system != "si" and re.search(r"\b\d", text):
        text += " These figures are in SI units."
    name, _, cause = text.partition(": ")
    if name not in names:
        return labels.reworded(text, names)
    cause = labels.reworded(cause, names)
    typed.errors[name] = labels.capitalized(cause)
    return f"{labels.label(name)}: {cause}"
