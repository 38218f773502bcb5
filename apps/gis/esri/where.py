"""Turns a `where` into a filter of the ORM's. Names must be the layer's fields, and constants are bound."""

import re
from datetime import UTC, datetime

from django.db.models import FloatField, Q, lookups
from django.db.models.functions import Cast, Extract
from django.utils import timezone
from lark import Token, Transformer, v_args
from lark.exceptions import VisitError

from apps.core.schema.fields import quote
from apps.gis.esri import fields, grammar, terms
from apps.gis.esri.terms import DATE, NUMBER, TEXT, Term
from apps.gis.layers import Layer
from apps.gis.sql import Filter

Part = Q | Term  # the grammar lets either stand in brackets

_EVERYTHING = re.compile(r"1 *= *1")  # what nearly every request sends
_LARGEST = 1e18
_MOST_PATTERN_CHARACTERS = 1000
_DAYS_IN = {"day": 1, "hour": 1 / 24, "minute": 1 / 1440, "second": 1 / 86_400}
_COMPARISONS = {
    "=": lookups.Exact,
    "<": lookups.LessThan,
    "<=": lookups.LessThanOrEqual,
    ">": lookups.GreaterThan,
    ">=": lookups.GreaterThanOrEqual,
}


def to_filter(text: str, layer: Layer) -> Filter | None:
    """None where it selects everything. Raises `ValueError` with the cause."""
    if _EVERYTHING.fullmatch(text):
        return None
    translator = _Translator(layer)
    try:
        test = _test(translator.transform(grammar.parse(text)))
    except VisitError as error:
        raise error.orig_exc from None
    return Filter((text, *translator.clock_readings), test)


@v_args(inline=True)
class _Translator(Transformer[Token, Part]):
    """Has a method for each rule of the grammar. Tests are lookups on expressions, and not on names, because
    the ORM would make `NOT height_m > 5` true of a null."""

    def __init__(self, layer: Layer) -> None:
        super().__init__(visit_tokens=False)
        self.layer = layer
        self.clock_readings: list[float] = []  # with these the same text is another filter

    def any_of(self, *parts: Part) -> Q:
        return Q(*map(_test, parts), _connector=Q.OR)

    def all_of(self, *parts: Part) -> Q:
        return Q(*map(_test, parts))

    def opposite(self, part: Part) -> Q:
        return ~Q(_test(part))

    def comparison(self, left: Part, operator: str, right: Part) -> Q:
        first, second = _alike(left, right)
        if operator in ("=", "<>", "!="):
            _check_choices(first, second)
            _check_choices(second, first)
        if operator in ("<>", "!="):
            return ~Q(lookups.Exact(first.expression, second.expression))
        return Q(_COMPARISONS[operator](first.expression, second.expression))

    def is_null(self, part: Part, negated: str | None) -> Q:
        if _value(part).literal is not None:
            raise ValueError("asks whether a constant is null")
        return Q(lookups.IsNull(_value(part).expression, not negated))

    def between(self, part: Part, negated: str | None, low: Part, high: Part) -> Q:
        return _unless(negated, Q(self.comparison(part, ">=", low), self.comparison(part, "<=", high)))

    def within(self, part: Part, negated: str | None, *listed: Part) -> Q:
        value, *options = _alike(part, *listed)
        _check_choices(value, *options)
        return _unless(negated, Q(lookups.In(value.expression, [each.expression for each in options])))

    def like(self, part: Part, negated: str | None, pattern: str, escape: str | None) -> Q:
        if escape is not None and len(escape := _unquoted(escape)) != 1:
            raise ValueError("has an ESCAPE that is not one character")
        if len(pattern) > _MOST_PATTERN_CHARACTERS:
            raise ValueError(f"has a pattern of more than {_MOST_PATTERN_CHARACTERS:,} characters")
        return _unless(negated, Q(terms.like(_value(part, TEXT), _unquoted(pattern), escape)))

    def addition(self, left: Part, sign: str, right: Part) -> Term:
        first, second = _value(left, NUMBER, DATE), _value(right, NUMBER)
        augend, addend = (Cast(each.expression, FloatField()) for each in (first, second))
        return Term(first.kind, augend + addend if sign == "+" else augend - addend)

    def field(self, name: str) -> Term:
        return terms.column(fields.queryable(self.layer, name))

    def number(self, sign: str | None, digits: str) -> Term:
        value = float(f"{sign or ''}{digits}")
        if abs(value) > _LARGEST:
            raise ValueError(f"has {quote(digits)}, which is too large")
        # A whole number stays one, so that the database can use the index of ids.
        return terms.constant(NUMBER, int(value) if value.is_integer() else value)

    def text(self, quoted: str) -> Term:
        return terms.constant(TEXT, _unquoted(quoted))

    def true(self) -> Term:
        return terms.constant(NUMBER, 1)

    def false(self) -> Term:
        return terms.constant(NUMBER, 0)

    def null(self) -> Term:
        raise ValueError("uses NULL as a value, which nothing equals; write IS NULL")

    def moment(self, quoted: str) -> Term:
        return _as_date(_unquoted(quoted))

    def today(self) -> Term:
        return self._clock(timezone.now().astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0))

    def now(self) -> Term:
        return self._clock(timezone.now().replace(microsecond=0))

    def interval(self, quoted: str, unit: str) -> Term:
        count = _unquoted(quoted)
        if unit.lower() not in _DAYS_IN or not re.fullmatch(r"[-+]?[0-9]{1,9}", count):
            raise ValueError(f"has an INTERVAL that is not a whole number of: {', '.join(_DAYS_IN)}")
        return terms.constant(NUMBER, int(count) * _DAYS_IN[unit.lower()])

    def extract(self, unit: str, name: str) -> Term:
        field = fields.queryable(self.layer, name)
        if field.type != "date" or unit.lower() not in ("year", "month", "day"):
            raise ValueError("has an EXTRACT that is not of a date field's YEAR, MONTH or DAY")
        return Term(NUMBER, Extract(field.source, unit.lower()))

    def function(self, name: str, part: Part) -> Term:
        if name.lower() not in ("upper", "lower"):
            raise ValueError(f"calls {quote(name)}, but the functions are UPPER, LOWER and EXTRACT")
        return terms.in_case(name.lower(), _value(part, TEXT))

    def _clock(self, moment: datetime) -> Term:
        self.clock_readings.append(terms.days_since_epoch(moment))
        return terms.constant(DATE, self.clock_readings[-1])


def _test(part: Part) -> Q:
    if not isinstance(part, Q):
        raise ValueError("has a value where a test such as flagged = 1 belongs")
    return part


def _value(part: Part, *kinds: str) -> Term:
    if not isinstance(part, Term):
        raise ValueError("has a test where a value belongs")
    if kinds and part.kind not in kinds:
        raise ValueError(f"has {part.kind} where {' or '.join(kinds)} belongs")
    return part


def _alike(*parts: Part) -> list[Term]:
    """Values of one kind. Beside a date, a constant in quotes is a date too."""
    values = [_value(part) for part in parts]
    if any(each.kind == DATE for each in values):
        values = [_as_date(each.literal) if isinstance(each.literal, str) else each for each in values]
    for each in values:
        if each.kind != values[0].kind:
            raise ValueError(f"compares {values[0].kind} with {each.kind}")
    return values


def _check_choices(value: Term, *options: Term) -> None:
    """A misspelt status must not pass for "there are none". Clients test for a blank with ''."""
    field = value.field
    for each in options:
        if field and field.choices and each.literal and each.literal not in field.choices:
            raise ValueError(
                f"has {quote(each.literal)}, but {field.name} is one of {', '.join(field.choices)}"
            )


def _unless(negated: str | None, test: Q) -> Q:
    return ~test if negated else test


def _unquoted(quoted: str) -> str:
    return quoted.lstrip("nN")[1:-1].replace("''", "'")


def _as_date(text: str) -> Term:
    try:
        return terms.constant(DATE, terms.days_since_epoch(datetime.fromisoformat(text)))
    except ValueError:
        raise ValueError(f"has {quote(text)}, which is not a time such as 2020-05-01 13:30:00") from None
