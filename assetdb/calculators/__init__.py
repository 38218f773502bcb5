"""JSON in, JSON out. Each module here is a calculator: a docstring, an `Input` model and `run`."""

import math
import pkgutil
import reprlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from assetdb.errors import InputError

__all__ = ["calculate"]

_MOST_ERRORS = 50  # a case can hold a million faults


@cache
def names() -> list[str]:
    modules = pkgutil.iter_modules(__path__)
    return sorted(module.name.replace("_", "-") for module in modules if not module.name.startswith("_"))


def load(name: str) -> ModuleType:
    if name not in names():
        raise InputError(f"There is no calculator {name!r}. Choose from {', '.join(names())}.")
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def calculate(name: str, cases: Any, before_each: Callable[[], None] = lambda: None) -> Any:
    """Run a calculator on one case (a dict) or on a list of them. Raises `InputError` on bad input.

    `before_each` is called before each case of a list. It may raise, to give up the rest.
    """
    calculator = load(name)
    if not isinstance(cases, list):
        return _run(calculator, cases)
    results = []
    for number, case in enumerate(cases, 1):
        before_each()
        try:
            results.append(_run(calculator, case))
        except InputError as error:
            raise InputError(f"Case {number}: {error}") from None
    return results


def _run(calculator: ModuleType, case: Any) -> Any:
    if not isinstance(case, dict):
        raise InputError(f"A case must be a JSON object, not {_quoted(case):.60}.")
    try:
        result = calculator.run(calculator.Input.model_validate(case))
        _require_finite(result)
    except ValidationError as error:
        raise InputError(" ".join(map(_describe, error.errors()[:_MOST_ERRORS]))) from None
    except ArithmeticError:
        raise InputError(
            f"These values are too large or too small to compute: {_quoted(case):.300}."
        ) from None
    return result


def _require_finite(value: object) -> None:
    if isinstance(value, float) and not math.isfinite(value):
        raise ArithmeticError
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            _require_finite(item)


def _describe(error: ErrorDetails) -> str:
    field = ".".join(map(str, error["loc"]))
    message = error["msg"].removeprefix("Value error, ").rstrip(".")
    if not field:
        return f"{message}."
    if error["type"] == "missing":
        return f"{field}: a value is required."
    if error["type"] == "extra_forbidden":
        return f"{field}: this calculator has no such input."
    return f"{field}: {message}; got {_quoted(error['input']):.60}."


def _quoted(value: object) -> str:
    try:
        return repr(value)
    except RecursionError:
        return reprlib.repr(value)
