"""Derives a calculator's form from the JSON Schema of its input."""

from functools import cache

from apps.checks.calculators import Json
from apps.checks.calculators.entries import Choice, Entry, Group, Groups, Number, Series, Table
from apps.core.api.calculators import input_schema
from apps.core.schema import units

MOST_COLUMNS = 4  # a list of longer records gets a box for each field


@cache
def form_of(calculator: str) -> Group:
    form = _entry("", input_schema(calculator), is_required=True, unit_above=None)
    assert isinstance(form, Group)
    return form


def _entry(name: str, schema: Json, is_required: bool, unit_above: str | None) -> Entry:
    """A field with no unit in its name, such as `mean`, has that of the record around it."""
    schema = _without_null(schema)
    unit = units.split_name(name)[1] or unit_above
    if "enum" in schema:
        return Choice(name, schema, None, is_required, {str(value): value for value in schema["enum"]})
    match schema["type"]:
        case "boolean":
            return Choice(name, schema, None, is_required, {"yes": True, "no": False})
        case "number" | "integer":
            return Number(name, schema, unit, is_required)
        case "object":
            return Group(name, schema, unit, is_required, members=_members(schema, unit))
        case "array":
            return _list(name, schema, unit, is_required)
    return Entry(name, schema, None, is_required)


def _without_null(schema: Json) -> Json:
    """`X | None` is X, since any entry can be left blank."""
    for option in schema.get("anyOf", []):
        if option.get("type") != "null":
            return {**option, **schema}
    return schema


def _members(schema: Json, unit: str | None) -> list[Entry]:
    """The required come first, and those that fold away last."""
    required = schema.get("required", [])
    members = [_entry(name, each, name in required, unit) for name, each in schema["properties"].items()]
    return sorted(members, key=lambda member: (not member.is_required, isinstance(member, Group | Groups)))


def _list(name: str, schema: Json, unit: str | None, is_required: bool) -> Entry:
    item = _entry(name, schema["items"], is_required=False, unit_above=unit)
    if not isinstance(item, Group):
        return Series(name, schema, unit, is_required, item=item)
    if len(item.members) > MOST_COLUMNS:
        return Groups(name, schema, unit, is_required, item=item)
    # A line cannot hold a list of its own.
    columns = [member for member in item.members if member.schema["type"] not in ("array", "object")]
    return Table(name, schema, unit, is_required, columns=columns)
