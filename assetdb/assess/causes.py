"""An error's message as part of a reason. Calculators name their inputs; a reason uses words."""

import re

_SYMBOLS = {
    "kn_m3": "kN/m³",
    "um_yr": "µm/yr",
    "ohm_cm": "Ω·cm",
    "mm2": "mm²",
    "mm": "mm",
    "um": "µm",
    "m": "m",
    "kn_m": "kN/m",
    "kn": "kN",
    "kpa": "kPa",
    "mpa": "MPa",
    "gpa": "GPa",
    "mv": "mV",
    "min": "min",
    "ms": "ms",
    "yr": "yr",
    "deg": "degrees",
    "pct": "%",
    "ppm": "ppm",
    "g": "g",
}
_QUANTITIES = {
    "yield": "yield strength",
    "ultimate": "ultimate strength",
    "modulus": "elastic modulus",
    "friction": "friction angle",
    "retained_friction": "retained friction angle",
    "lock_off_load": "lock-off load",
    "lift_off_load": "lift-off load",
    "signal_at_1ms": "signal at 1 ms",
}
_WITHOUT_UNIT = {
    "tendon_count": "tendon count",
    "time_from to step": "“Time from” to “Each load step”",
    "group_effects": "group effects",
    "gamma_a_sls": "γ a;SLS",
    "acceptance_uls_limit": "“ULS limit for acceptance”",
    "acceptance_sls_limit": "“SLS limit for acceptance”",
}
_MEASURE = re.compile(rf"\b([a-z][a-z0-9_]*?)_({'|'.join(_SYMBOLS)})\b( -?\d[\d.e+-]*(?<!\.))?")


def in_words(error: Exception | str) -> str:
    """Without its full stop.

    >>> in_words("diameter_mm: a value is required, or else tendon_area_mm2 and tendon_count.")
    'diameter: a value is required, or else tendon area and tendon count'
    >>> in_words("yield_mpa"), in_words("reading 3 has load_kn -5.")
    ('yield strength', 'reading 3 has load -5 kN')
    """
    return without_names(str(error).rstrip("."))


def without_names(sentence: str) -> str:
    """
    >>> without_names("Needs active_load_kn_m, or unit_weight_kn_m3 and friction_angle_deg.")
    'Needs active load, or unit weight and friction angle.'
    """
    text = _MEASURE.sub(_measure_in_words, sentence)
    for name, wording in _WITHOUT_UNIT.items():
        text = text.replace(name, wording)
    return text


def _measure_in_words(match: re.Match[str]) -> str:
    name, unit, number = match.groups()
    quantity = _QUANTITIES.get(name, name.replace("_", " "))
    if number:
        return f"{quantity}{number} {_SYMBOLS[unit]}"
    return quantity
