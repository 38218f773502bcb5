"""Quantities in sentences: number, space, symbol, so that a page can find and convert them."""

import math
import re

_NUMBER = re.compile(r"(?<![\w.,])(?<!\d-)\d+(?:\.\d+)?(?![\w,]\d|\.\d|e[-+])")


def number(value: float) -> str:
    """Whole numbers from 10 up, else two figures."""
    return f"{value:,.0f}" if value >= 9.95 else f"{round(value, 4):.2g}"


def um(value: float) -> str:
    return f"{number(value)} µm"


def um_yr(value: float) -> str:
    return f"{number(value)} µm/yr"


def ohm_cm(value: float) -> str:
    return f"{number(value)} Ω·cm"


def count(how_many: int, noun: str) -> str:
    return f"{how_many} {noun}" if how_many == 1 else f"{how_many:,} {noun}s"


def years(value: float, most: float = math.inf) -> str:
    if value > most:
        return f"more than {most:g} years"
    return "less than a year" if value < 1 else count(round(value), "year")


def share(probability: float) -> str:
    if probability < 0.001:
        return "under 0.1%"
    return "over 99%" if probability > 0.99 else f"{number(100 * probability)}%"


def listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def percentile(percent: float) -> str:
    """Never rounds to none or all.

    >>> [percentile(each) for each in (0.13, 2, 11.2, 63, 99.9)]
    ['0.1st', '2nd', '11th', '63rd', '99.9th']
    """
    figure = f"{percent:.0f}" if 1 <= percent <= 99 else f"{percent:.1f}"
    endings = {} if figure[-2:] in ("11", "12", "13") else {"1": "st", "2": "nd", "3": "rd"}
    return figure + endings.get(figure[-1], "th")


def with_fewer_figures(sentence: str) -> str:
    """Decimals keep three figures, or more where a value would otherwise read as its limit.

    >>> with_fewer_figures("The creep at 1250.5 kN is 0.41918 mm, and must be at most 2 mm.")
    'The creep at 1250 kN is 0.419 mm, and must be at most 2 mm.'
    >>> with_fewer_figures("The resistance is 539.83 kN, under the least allowed, 540 kN.")
    'The resistance is 539.8 kN, under the least allowed, 540 kN.'
    """
    values = set(map(float, _NUMBER.findall(sentence)))
    for digits in range(3, 10):
        if len({_rounded(value, digits) for value in values}) == len(values):
            break

    def shortened(match: re.Match[str]) -> str:
        rounded = _rounded(float(match[0]), digits)
        return match[0] if rounded == float(match[0]) else f"{rounded:.12g}"

    return _NUMBER.sub(shortened, sentence)


def _rounded(value: float, digits: int) -> float:
    """To that many figures, or to a whole number if that has more."""
    if value >= 10**digits:
        return round(value, 0)
    return float(f"{value:.{digits}g}")
