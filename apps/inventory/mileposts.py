"""Reads a milepost as a number, however the agency writes it."""

import re

_MILEPOST = re.compile(
    r"""
    (?: (?: mile\ ?(?:post|point|marker)? | post\ ?mile | mp | pm | mm | rp ) [.:-]? \ * )?
    [a-z]{0,2} \ *                     # such as R, for a realigned stretch
    ( \d{1,5} (?:[.,]\d+)? | \.\d+ )
    (?: \ ?\+\ ? (\d?\.\d+) )?         # the miles past a reference post
    [a-z .()]*                         # such as a side
    """,
    re.VERBOSE,
)
_RANGE_SIGN = re.compile(r"(?<=\d)[a-z]? *(?:-|–|to) *(?=[a-z ]*\.?\d)")


def miles(text: str) -> float | None:
    """12.5 for "12.5", "R12.5", "MP 12.5 L", "12,5" and "012+0.500". `None` for anything else."""
    match = _MILEPOST.fullmatch(text.strip().casefold())
    if not match:
        return None
    post, offset = match.groups()
    return round(float(post.replace(",", ".")) + float(offset or 0), 6)


def milepost_span(text: str) -> tuple[float, float] | None:
    """The least and greatest milepost, which differ for a wall given as "12.3-12.8"."""
    ends = [miles(end) for end in _RANGE_SIGN.split(text.casefold(), maxsplit=1)]
    known = [end for end in ends if end is not None]
    if len(known) < len(ends):
        return None
    return min(known), max(known)
