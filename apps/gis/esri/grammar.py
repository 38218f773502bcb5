"""The part of SQL that a `where` may use. Whatever this grammar leaves out is refused."""

from functools import cache

from lark import Lark, ParseTree, Tree, UnexpectedInput, UnexpectedToken

from apps.core.schema.fields import quote

MOST_CHARACTERS = 20_000
MOST_DEPTH = 16  # SQLite's own parser gives up not far beyond
MOST_TESTS = 300

# Each rule binds tighter than the one before: OR, AND, NOT, a test, + and -. A name after -> is the method of
# `where._Translator` that takes the match.
_GRAMMAR = r"""
?any_of: all_of ("OR"i all_of)*
?all_of: negation ("AND"i negation)*
?negation: test
    | "NOT"i negation                                      -> opposite
?test: sum
    | sum COMPARISON sum                                   -> comparison
    | sum "IS"i [NOT] "NULL"i                              -> is_null
    | sum [NOT] "BETWEEN"i sum "AND"i sum                  -> between
    | sum [NOT] "IN"i "(" sum ("," sum)* ")"               -> within
    | sum [NOT] "LIKE"i TEXT ["ESCAPE"i TEXT]              -> like
?sum: value
    | sum SIGN value                                       -> addition
?value: "(" any_of ")"
    | NAME                                                 -> field
    | [SIGN] NUMBER                                        -> number
    | TEXT                                                 -> text
    | "TRUE"i                                              -> true
    | "FALSE"i                                             -> false
    | "NULL"i                                              -> null
    | ("DATE"i | "TIMESTAMP"i) TEXT                        -> moment
    | "CURRENT_DATE"i ("(" ")")?                           -> today
    | "CURRENT_TIMESTAMP"i ("(" ")")?                      -> now
    | "INTERVAL"i TEXT NAME                                -> interval
    | "EXTRACT"i "(" NAME "FROM"i NAME ")"                 -> extract
    | NAME "(" sum ")"                                     -> function

NOT: "NOT"i
COMPARISON: "<=" | ">=" | "<>" | "!=" | "=" | "<" | ">"
SIGN: /\+|-(?!-)/
NAME: /[A-Za-z_][A-Za-z0-9_]*|"[^"]+"/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?(?![\w.])/
TEXT.2: /[nN]?'(?:[^']|'')*'/
%ignore /\s+/
"""
_TESTS = ("comparison", "is_null", "between", "within", "like")


@cache
def _parser() -> Lark:
    # The basic lexer reads a whole word before it asks whether that is a keyword, so `ORflagged` is no OR.
    return Lark(_GRAMMAR, start="any_of", parser="lalr", lexer="basic")


def parse(text: str) -> ParseTree:
    """Raises `ValueError` with the cause. The parser does not recurse, so depth is checked afterwards."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"is longer than {MOST_CHARACTERS:,} characters")
    if "\x00" in text:
        raise ValueError("holds a null character")
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise ValueError("ends too soon") from None
        raise ValueError(f"is malformed or not supported from {quote(text[error.pos_in_stream :])}") from None
    level, test_count = [tree], 0
    for _ in range(MOST_DEPTH):
        test_count += sum(node.data in _TESTS for node in level)
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    if level:
        raise ValueError(f"is nested more than {MOST_DEPTH} deep")
    if test_count > MOST_TESTS:
        raise ValueError(f"has more than {MOST_TESTS} tests; use IN for a list")
    return tree
