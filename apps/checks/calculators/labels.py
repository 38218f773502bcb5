"""A calculator's field names in an engineer's words."""

import re
from collections.abc import Collection

from apps.core.schema import units

_WORDS = {
    **{"uls": "ULS", "sls": "SLS", "ph": "pH", "sd": "deviation", "cov": "COV", "p": "probability of"},
    **{"gamma": "γ", "xi": "ξ", "tafel": "Tafel slope", "friction": "friction angle", "1ms": "1 ms"},
    **{"aashto": "AASHTO", "us": "US", "en": "EN", "weibull": "Weibull", "carlo": "Carlo"},
}
# By a name without its unit, where its words would not do.
_NAMES = {
    "age_at_target": "age at the target β",
    "age_p01": "age when 1% are past it",
    "age_p05": "age when 5% are past it",
    "age_p50": "age when 50% are past it",
    "corrected": "corrected for the external length",
    "count": "number of tests",
    "friction_angle": "friction angle",
    "mean_high": "95% interval, high",
    "mean_low": "95% interval, low",
    "national": "national values",
    "p_at_factor": "probability at that factor",
    "p_at_lock_off": "probability at lock-off",
    "p_consumed": "probability that all is lost",
    "p_exceeded": "share past the allowance",
    "p_value": "p-value",
    "provided": "counts provided",
    "reliability_index": "reliability index β",
    "resistance_factor": "resistance factor φ",
    "stern_geary": "constant B",
    "ultimate": "ultimate strength",
    "yield": "yield strength",
    "values": "national values in force",
}
_FIELD_NAME = re.compile(r"\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b")


def words(name: str) -> str:
    """Without its unit: `uls_force_kn` gives "ULS force"."""
    stem, _ = units.split_name(name)
    return _NAMES.get(stem) or spelled(stem)


def spelled(code: str) -> str:
    text = " ".join(_WORDS.get(word, word) for word in code.split("_"))
    return text.replace(" off", "-off")


def capitalized(text: str) -> str:
    if text.startswith("pH") or not text[:1].isascii():
        return text
    return text[:1].upper() + text[1:]


def label(name: str, unit: str | None = None, system: str = "si") -> str:
    text = capitalized(words(name))
    if unit is None:
        return text
    return f"{text} ({units.UNITS[units.shown_as(unit, system)].symbol})"


def reworded(sentence: str, names: Collection[str]) -> str:
    """With each of those field names in words."""

    def reword(match: re.Match[str]) -> str:
        if match[0] in names:
            return f"“{label(match[0])}”"
        return match[0]

    return _FIELD_NAME.sub(reword, sentence)
