"""Which of our columns a header names, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from apps.core.schema import units
from apps.core.schema.columns import Column, columns, key_columns
from apps.core.schema.fields import Measure, Text
from apps.core.schema.records import Record
from apps.exchange.importing.convert import meanings, quantities

# By column, the other names that it usually goes by, squashed.
_SPELLINGS = {
    "latitude": ("lat", "y", "northing", "pointy", "ycoord"),
    "longitude": ("lon", "long", "lng", "x", "easting", "pointx", "xcoord"),
    "built": ("yearbuilt", "builtyear", "datebuilt", "yrbuilt"),
    "completed_on": ("completed", "datecompleted", "completiondate"),
    "notes": ("note",),
    "organics_pct": ("organic", "organicmatter"),
    "chloride_ppm": ("chlorides", "cl"),
    "sulfate_ppm": ("sulfates", "sulphate", "sulphates", "so4"),
}
# By column, the words that may stand around its name and leave it the same quantity.
_ANALYSIS = "water|soluble|sol|extractable|total|soil|ions?|content|conc|concentration|result|value|as|in"
_IDLE_WORDS = {
    "chloride_ppm": f"{_ANALYSIS}|(?<=chloride )cl|(?<=as )cl",
    "sulfate_ppm": f"{_ANALYSIS}|(?<=ate )so4|(?<=as )so4",
    "organics_pct": _ANALYSIS,
    "moisture_pct": "content",
    "ph": "soil|value|result",
    "resistivity_ohm_cm": "soil|min|minimum|electrical|saturated|result|value",
    "potential_mv": "half|cell|corrosion",
    "height_m": "max|maximum",
}
COORDINATES = ("latitude", "longitude")
HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
POTENTIALS = ("potential_mv", "raw_potential_mv")
GEOMETRY_HEADERS = ("geometry", "geom", "thegeom", "shape", "wkt")


class Target(NamedTuple):
    column: Column
    unit: str | None = None
    exact: bool = True  # by our own name or label, not by a usual other one
    negated: bool = False  # the heading holds the minus sign, as in "Potential (-mV)"
    electrode: str = ""
    hemisphere: str = ""
    packed: str = ""  # see `meanings.Angle`


def unit_of(column: Column) -> str | None:
    if isinstance(column.field, Measure):
        return column.field.unit
    return None


def squash(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@cache
def _names(model: type[Record]) -> dict[str, Target]:
    """Our names win over labels, and labels over other spellings."""
    found: dict[str, Target] = {}
    for column in columns(model):
        found[squash(column.name)] = Target(column, unit_of(column))
    for column in columns(model):
        if unit_of(column):
            stem, _ = units.split_name(column.name)
            found.setdefault(squash(stem), Target(column))
    for column in columns(model):
        label = column.field.quantity if isinstance(column.field, Measure) else column.field.verbose_name
        found.setdefault(squash(str(label)), Target(column))
    for column in columns(model):
        for name in _other_spellings(model, column):
            found.setdefault(name, Target(column, exact=False))
    return found


def _other_spellings(model: type[Record], column: Column) -> Iterator[str]:
    yield from _SPELLINGS.get(column.name, ())
    if isinstance(column.field, Text) and (column.link or column in key_columns(model)):
        for ending in ("id", "no", "number", "code"):
            yield squash(column.name) + ending
    if column.path == "code":
        yield "code"


@lru_cache(maxsize=20_000)
def find(model: type[Record], header: str) -> Target | None:
    if len(header) > 200:
        return None
    names = _names(model)
    for stem, unit in meanings.splits(header):
        target = names.get(squash(stem))
        if target and isinstance(target.column.field, Measure) and not target.unit:
            if unit == "min" and target.column.field.unit not in ("h", "min", "s", "ms"):
                return None  # "Height min" is a least height, and no time in minutes
            return target._replace(unit=unit)
    # "Built (YYYY-MM-DD)" and "Wall #"; but the bracket in "Height (hands)" is a unit that we do not know.
    hint = r"year|date|y/n|yes/no|required|wgs ?84|dd|(?=.*(?:yy|dd))[ymd/.-]+|[ymd]([/.-]?[ymd]){2}"
    plain = squash(re.sub(rf"\s*[(\[]({hint}|utc|gmt)[)\]]$", "", header, flags=re.I))
    return names.get(plain) or _find_coordinate(names, header) or _find_among_words(names, header)


def _find_coordinate(names: dict[str, Target], header: str) -> Target | None:
    """As in "Longitude (°W)"."""
    said = meanings.of_angle(header)
    if not (said.hemisphere or said.packed):
        return None
    target = names.get(re.sub("(decimal)?deg(rees)?", "", squash(said.rest)))
    if target and target.column.name in COORDINATES:
        return target
    return None


def _find_among_words(names: dict[str, Target], header: str) -> Target | None:
    """As in "Water-soluble chloride (mg/kg)" or "Half-cell potential (mV vs SCE)"."""
    if "potential" in header.lower():
        header = meanings.of_potential(header).rest
    for name, idle in _IDLE_WORDS.items():
        own = names.get(squash(name))
        if not own or not _mentions(own, header):
            continue
        said = meanings.of_measure(header)
        words = " ".join(re.findall(r"[^\W_]+", said.name.lower()))
        target = names.get(squash(re.sub(rf"\b({idle})\b", "", words)))
        if target and target.column == own.column and not said.unknown_unit:
            return Target(own.column, said.unit, exact=False)
    return None


def _mentions(own: Target, header: str) -> bool:
    stem, _ = units.split_name(own.column.name)
    return any(word in squash(header) for word in (stem, *_SPELLINGS.get(own.column.name, ())))


def unit_in(header: str, column: Column) -> str | None:
    """The unit in any header, if the column can be given in it."""
    if stored := unit_of(column):
        if column.name in POTENTIALS:
            header = meanings.of_potential(header).rest
        unit = meanings.of_measure(header).unit
        if unit in units.alike(stored):
            return unit
    return None


def near(model: type[Record], header: str) -> Column | None:
    """The column that a header may be a slip for: a typo, an unknown unit, or a name cut short."""
    names = {name: target for name, target in _names(model).items() if target.exact}
    stems = [header, re.split(r"[(\[,]", header)[0], *(stem for stem, _ in meanings.splits(header[:200]))]
    for stem in map(squash, stems):
        close = []
        if len(stem) > 4 or stem in names:
            close += difflib.get_close_matches(stem[:200], names, n=1, cutoff=0.82)
        if len(header) == 10 and len(stem) > 6:  # a Shapefile cuts names off at ten characters
            close += [name for name in names if name.startswith(stem)]
        if close:
            return names[close[0]].column
    return None


def is_plain_extra(model: type[Record], header: str) -> bool:
    """Whether a column of this name would be read as an extra attribute with no question."""
    known = find(model, header) or near(model, header) or squash(header) in GEOMETRY_HEADERS
    if known or quantities.decisive_in(header):
        return False
    return bool(squash(header)) and header == " ".join(header.split())
