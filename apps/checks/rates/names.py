"""The names that groups are shown under."""

from collections.abc import Mapping

from apps.core.templatetags.assetdb import measured

# What readings can be grouped by: fields of `Row`, with their labels.
GROUPINGS = {
    "fill_class": "Fill class",
    "within_limits": "Within the fill limits",
    "age_band": "Age",
    "kind": "Kind of steel",
    "role": "Coupon or in service",
    "position": "Position",
    "near_drain": "Near a drain",
    "drainage": "Drainage",
    "deicing": "De-icing",
    "marine": "Marine exposure",
    "season": "Season",
    "region": "Region",
    "coating": "Coating",
    "zinc_um": "Zinc thickness",
    "grout": "Grout",
    "instrument": "Instrument",
    "method": "Method",
    "replaced": "Replaced steel",
    "project": "Project",
}
_NO_AND_YES = {
    "within_limits": ("outside the limits", "within the limits"),
    "near_drain": ("away from drains", "near a drain"),
    "deicing": ("not salted", "salted"),
    "marine": ("inland", "marine"),
    "replaced": ("standing", "replaced"),
}
_WORDINGS = {"fill_class": "{} fill", "age_band": "{} yr", "drainage": "drainage: {}", "grout": "grout: {}"}
_WORDS = {"high": "high-quality", "lpr": "LPR", "direct": "gauged"}
_AS_TYPED = ("coating", "instrument", "project")


def metal_name(metal: object, quantity: object) -> str:
    if metal == "zinc":
        return "Pure zinc coupons"
    if quantity == "zinc":
        return "Zinc"
    return f"Steel, {metal}"


def value_name(grouping: str, value: object, system: str = "si") -> str:
    if value is None or value == "":
        return f"{GROUPINGS[grouping].lower()}: not known"
    if isinstance(value, bool):
        return _NO_AND_YES[grouping][value]
    if isinstance(value, float):
        return f"{measured(value, 'um', system)} of zinc"
    if grouping in _AS_TYPED:
        return str(value)
    word = _WORDS.get(str(value), str(value).replace("_", " "))
    return _WORDINGS.get(grouping, "{}").format(word)


def group_name(group: Mapping[str, object], system: str = "si") -> str:
    """Such as "Zinc, good fill, 16–30 yr". A group has a key for each grouping that was chosen."""
    parts = [value_name(name, value, system) for name, value in group.items() if name in GROUPINGS]
    return ", ".join([metal_name(group["metal"], group["quantity"]), *parts])
