"""Units. A measured field's name ends in its stored unit; other units exist only at the edges."""

import re
from functools import cache
from typing import Any, NamedTuple


class Unit(NamedTuple):
    symbol: str
    pint: str
    us: str | None = None  # what a user of US customary units sees in its place


UNITS = {
    "m": Unit("m", "m", "ft"),
    "cm": Unit("cm", "cm", "in"),
    "mm": Unit("mm", "mm", "in"),
    "um": Unit("µm", "um", "mil"),
    "ft": Unit("ft", "ft"),
    "in": Unit("in", "inch"),
    "mil": Unit("mil", "thou"),  # pint's own mil is an angle
    "oz_ft2": Unit("oz/ft²", "zinc_ounce"),
    "g_m2": Unit("g/m²", "zinc_gram"),
    "m2": Unit("m²", "m**2", "ft2"),
    "cm2": Unit("cm²", "cm**2", "in2"),
    "mm2": Unit("mm²", "mm**2", "in2"),
    "ft2": Unit("ft²", "ft**2"),
    "in2": Unit("in²", "inch**2"),
    "m3": Unit("m³", "m**3", "yd3"),
    "yd3": Unit("yd³", "yd**3"),
    "m_s": Unit("m/s", "m/s", "ft_s"),
    "ft_s": Unit("ft/s", "ft/s"),
    "um_yr": Unit("µm/yr", "um/yr", "mpy"),
    "mm_yr": Unit("mm/yr", "mm/yr", "mpy"),
    "mpy": Unit("mpy", "thou/yr"),
    "kn": Unit("kN", "kN", "kip"),
    "kip": Unit("kip", "kip"),
    "lbf": Unit("lbf", "lbf"),
    "kn_m": Unit("kN/m", "kN/m", "kip_ft"),
    "kip_ft": Unit("kip/ft", "kip/ft"),
    "kn_m3": Unit("kN/m³", "kN/m**3", "pcf"),
    "pcf": Unit("pcf", "lbf/ft**3"),
    "kpa": Unit("kPa", "kPa", "psf"),
    "mpa": Unit("MPa", "MPa", "ksi"),
    "gpa": Unit("GPa", "GPa", "ksi"),
    "psf": Unit("psf", "lbf/ft**2"),
    "psi": Unit("psi", "psi"),
    "ksi": Unit("ksi", "ksi"),
    "ohm": Unit("Ω", "ohm"),
    "kohm": Unit("kΩ", "kiloohm"),
    "ohm_cm": Unit("Ω·cm", "ohm*cm"),
    "kohm_cm": Unit("kΩ·cm", "kiloohm*cm"),
    "ohm_m": Unit("Ω·m", "ohm*m"),
    "ohm_cm2": Unit("Ω·cm²", "ohm*cm**2"),
    "kohm_cm2": Unit("kΩ·cm²", "kiloohm*cm**2"),
    "ohm_m2": Unit("Ω·m²", "ohm*m**2"),
    "a_cm2": Unit("A/cm²", "A/cm**2"),
    "ma_cm2": Unit("mA/cm²", "mA/cm**2"),
    "ua_cm2": Unit("µA/cm²", "uA/cm**2"),
    "na_cm2": Unit("nA/cm²", "nA/cm**2"),
    "a_m2": Unit("A/m²", "A/m**2"),
    "ma_m2": Unit("mA/m²", "mA/m**2"),
    "mv": Unit("mV", "mV"),
    "v": Unit("V", "V"),
    "g": Unit("g", "g"),
    "yr": Unit("yr", "yr"),
    "h": Unit("h", "hour"),
    "min": Unit("min", "minute"),
    "s": Unit("s", "s"),
    "ms": Unit("ms", "ms"),
    "deg": Unit("°", "angle"),  # not a pure number, so that 5% is never read as degrees
    "degc": Unit("°C", "degC", "degf"),
    "degf": Unit("°F", "degF"),
    "pct": Unit("%", "percent"),
    "ppm": Unit("ppm", "ppm"),
    "ppb": Unit("ppb", "ug/kg"),
    "g_kg": Unit("g/kg", "g/kg"),
}
ZINC_WEIGHTS = ("oz_ft2", "g_m2")  # a weight on an area is a thickness only for zinc

_SIGNS = str.maketrans(
    {
        "µ": "u",
        "μ": "u",
        "ω": "ohm",
        "²": "2",
        "³": "3",
        "°": "deg",
        "%": "pct",
        "'": "ft",
        '"': "in",
        "^": "",
    }
)
_OTHER_SPELLINGS = {
    "m": ("meter", "meters", "metre", "metres"),
    "mm": ("millimeter", "millimeters", "millimetre", "millimetres"),
    "um": ("micron", "microns", "micrometer", "micrometers"),
    "ft": ("foot", "feet"),
    "in": ("inch", "inches"),
    "mil": ("mils", "thou"),
    "yr": ("y", "yrs", "year", "years"),
    "kip": ("kips",),
    "lbf": ("lb", "lbs"),
    "ohm": ("ohms",),
    "v": ("volt", "volts"),
    "mv": ("millivolt", "millivolts"),
    "kohm": ("kohms",),
    "s": ("sec", "seconds"),
    "min": ("minutes",),
    "deg": ("degree", "degrees"),
    "pct": ("percent",),
}
_WORDS = {word: key for key, words in _OTHER_SPELLINGS.items() for word in words}
_PHRASES = {
    "mil_yr": "mpy",
    "mg_kg": "ppm",
    "mm_a": "mm_yr",
    "um_a": "um_yr",
    "lf": "ft",
    "ft_in": "ft",
    "parts_million": "ppm",
    "ug_g": "ppm",
    "ug_kg": "ppb",
    "mg_g": "g_kg",
    "gsm": "g_m2",
    "oz_sf": "oz_ft2",
    "oz_sq_ft": "oz_ft2",
    "k_ohm": "kohm",
    "k_ohm_cm": "kohm_cm",
    "ohmcm": "ohm_cm",
    "ohmm": "ohm_m",
    "sq_ft": "ft2",
    "sqft": "ft2",
    "sf": "ft2",
    "sq_m": "m2",
    "sq_in": "in2",
    "cy": "yd3",
    "c": "degc",
    "f": "degf",
    "deg_c": "degc",
    "deg_f": "degf",
}


def find(spelling: str) -> str | None:
    """The key in `UNITS` for a unit as people write it: `ohm-m`, `µm/yr`, `Feet`."""
    words = re.findall(r"[^\W_]+", spelling.lower().translate(_SIGNS))
    key = "_".join(_WORDS.get(word, word) for word in words if word != "per")
    key = _PHRASES.get(key, key)
    return key if key in UNITS else None


def is_physical(word: str) -> bool:
    """Whether a word is any unit at all, such as "yards", though it is none of ours."""
    return bool(_registry().parse_unit_name(word) or _registry().parse_unit_name(word.lower()))


def split_name(name: str) -> tuple[str, str | None]:
    """`rate_um_yr` gives `rate` and `um_yr`; a name with no unit gives itself and `None`."""
    words = name.split("_")
    for cut in range(1, len(words)):
        if (unit := "_".join(words[cut:])) in UNITS:
            return "_".join(words[:cut]), unit
    return name, None


def shown_as(unit: str, system: str) -> str:
    """The unit in which a user of that system, "si" or "us", sees a stored one."""
    if system == "us":
        return UNITS[unit].us or unit
    return unit


@cache
def alike(unit: str) -> list[str]:
    """The units that measure the same thing, itself among them."""
    one = _registry().Quantity(1, UNITS[unit].pint)
    return [key for key, other in UNITS.items() if one.is_compatible_with(other.pint)]


def convert(value: float, source: str, target: str) -> float:
    """Raises `ValueError` where the two units measure different things."""
    if source == target:
        return value
    scale, offset = _scale_and_offset(source, target)
    return float(f"{value * scale + offset:.12g}")  # 30 ft is 9.144 m, not 9.143999999999998


def show(value: float, unit: str | None, system: str) -> str:
    """A stored value as a number in the user's unit."""
    if unit is None:
        return f"{value:.12g}"
    converted = convert(value, unit, shown_as(unit, system))
    six_figures = float(f"{converted:.6g}")
    return f"{six_figures:.12g}"  # so that a million is written out, with no exponent


@cache
def _scale_and_offset(source: str, target: str) -> tuple[float, float]:
    quantity = _registry().Quantity
    if not quantity(1, UNITS[source].pint).is_compatible_with(UNITS[target].pint):
        raise ValueError(f"{UNITS[source].symbol} cannot be converted to {UNITS[target].symbol}")
    # Every conversion is a straight line, so two points give it.
    at_zero = quantity(0.0, UNITS[source].pint).to(UNITS[target].pint).magnitude
    at_thousand = quantity(1e3, UNITS[source].pint).to(UNITS[target].pint).magnitude
    return (at_thousand - at_zero) / 1e3, at_zero


@cache
def _registry() -> Any:
    import pint  # slow to load, and most requests convert nothing

    registry: Any = pint.UnitRegistry()
    registry.define("angle = [slope]")
    registry.define("zinc_ounce = 43 * um")  # the standard coating of 2 oz/ft² is 86 µm
    registry.define("zinc_gram = um / 7.14")  # zinc weighs 7.14 g/cm³
    return registry
