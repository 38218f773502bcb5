import random
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import pytest

from apps.gis.esri import grammar
from tests.gis.esri.conftest import NAMES

NUMBERS = {
    0: ["height_m", "remaining_life_yr", "built_year", "flagged", "pending", "OBJECTID"],
    3: ["remaining_life_yr", "wall_count", "critical_count", "flagged_count", "pending"],
}
TEXTS = {0: ["name", "district"], 3: ["name", "project"]}
PATTERNS = ["%", "N%", "n%", "_", "%'%", "a_b", "a*b", "[x]", "a\\b", "a?b", "%ñ_n", "P_"]
MAY_1_MS, MAY_2_MS = 1_588_291_200_000, 1_588_377_600_000


def quoted(text):
    return "'{}'".format(text.replace("'", "''"))


def random_test(draw, layer):
    negated = draw.choice(["", "NOT "])
    numbers = [draw.choice(["0", "1", "2", "3.5", "5", "-4", "8", "1980", ".5e1"]) for _ in range(2)]
    texts = [quoted(draw.choice([*NAMES, "1", "P1"])) for _ in range(2)]
    number, other, text = draw.choice(NUMBERS[layer]), draw.choice(NUMBERS[layer]), draw.choice(TEXTS[layer])
    compare = draw.choice(["=", "<>", "!=", "<", "<=", ">", ">="])
    return draw.choice(
        [
            f"{number} {compare} {numbers[0]}",
            f"{numbers[0]}{compare}{number}",
            f"{number} - {numbers[0]} + 1 {compare} {other}",
            f"{number} {negated}BETWEEN {numbers[0]} AND {numbers[1]}",
            f"{number} {negated}IN ({numbers[0]}, {numbers[1]}, {other})",
            f"{draw.choice([number, text, 'last_reading_on'])} IS {negated}NULL",
            f"{text} {draw.choice(['=', '<>'])} {texts[0]}",
            f"{text} {negated}in ({texts[0]},{texts[1]})",
            f"{text} {negated}like {quoted(draw.choice(PATTERNS))}",
            f"{text} {negated}LIKE {quoted(draw.choice(['%!%', 'a!_b']))} ESCAPE '!'",
            f"status {draw.choice(['=', '<>'])} {quoted(draw.choice(['good', 'critical']))}",
            draw.choice(["1=1", "1=0"]),
        ]
    )


def random_clause(draw, layer, depth=2):
    """Brackets come only by chance, so precedence decides the rest."""
    words = []
    for _ in range(draw.randint(1, 4)):
        is_nested = depth and draw.random() < 0.25
        part = f"({random_clause(draw, layer, depth - 1)})" if is_nested else random_test(draw, layer)
        words += [draw.choice(["", "", "NOT ", "not NOT "]) + part, draw.choice(["AND", "OR", "or"])]
    return " ".join(words[:-1])


@pytest.mark.parametrize("layer", [0, 3])
def test_a_where_selects_what_sqlite_selects_by_the_same_text_from_the_features_as_sent(esri, varied, layer):
    rows, draw, counts = esri.rows(layer), random.Random(675), set()
    with closing(sqlite3.connect(":memory:")) as oracle:
        oracle.execute("PRAGMA case_sensitive_like = ON")
        oracle.execute(f"CREATE TABLE sent ({', '.join(rows[0])})")
        oracle.executemany(f"INSERT INTO sent VALUES ({', '.join(f':{name}' for name in rows[0])})", rows)
        for _ in range(150):
            clause = random_clause(draw, layer)
            expected = [
                pk for (pk,) in oracle.execute(f"SELECT OBJECTID FROM sent WHERE {clause} ORDER BY 1")
            ]
            assert esri.query(layer, where=clause, returnIdsOnly="true")["objectIds"] == expected, clause
            counts.add(len(expected))
    assert len(counts) > len(rows) / 2


def test_and_binds_before_or_and_a_null_passes_neither_a_test_nor_its_opposite(esri, varied):
    assert esri.codes(where="wall = 'W1' OR wall = 'W2' AND wall = 'W3'") == ["W1"]
    assert esri.codes(where="NOT wall = 'W1' AND wall IN ('W1', 'W2')") == ["W2"]
    unknown = esri.codes(where="height_m IS NULL")
    known = esri.codes(where="height_m > 4 OR NOT height_m > 4")
    assert (len(unknown) + len(known), bool(unknown)) == (40, True)


def test_a_date_compares_as_its_midnight_in_utc(esri, varied, monkeypatch):
    def days(where):
        return {row["last_reading_on"] for row in esri.rows(where=where)}

    assert days("last_reading_on = DATE '2020-05-01'") == days("last_reading_on = '2020-05-01'") == {MAY_1_MS}
    assert days("last_reading_on >= timestamp '2020-05-01 00:00:01'") == {MAY_2_MS}
    assert days("last_reading_on BETWEEN timestamp '2020-04-30 07:00:00' AND '2020-05-01 23:59:59'") == {
        MAY_1_MS
    }
    assert days("last_reading_on < DATE '1970-01-01'") == {-184 * 86_400_000}
    assert days("EXTRACT(YEAR FROM last_reading_on) = 2020 AND EXTRACT(day FROM last_reading_on) = 2") == {
        MAY_2_MS
    }
    assert {row["last_reading_on"] for row in esri.rows(3, where="last_reading_on > '2020-05-01'")} == {
        MAY_2_MS
    }
    for day, recent in ((11, {MAY_1_MS, MAY_2_MS}), (12, {MAY_2_MS})):  # the same text, a day later
        monkeypatch.setattr(
            "django.utils.timezone.now", lambda day=day: datetime(2020, 5, day, 6, tzinfo=UTC)
        )
        assert days("last_reading_on >= CURRENT_DATE - 10") == recent
        assert days("last_reading_on > CURRENT_TIMESTAMP - INTERVAL '11' DAY") == recent


def test_case_can_be_set_aside_beyond_ascii_and_names_come_in_any_case(esri, varied):
    def names(where):
        return {row["name"] for row in esri.rows(where=where)}

    assert names("UPPER(Name) LIKE N'%CAÑÓN%'") == {"Cañón"}
    assert names("lower(\"NAME\") = LOWER('NORTH')") == {"North", "north"}
    assert esri.codes(where="flagged = true") == esri.codes(where="NOT (FLAGGED = 0)") != []


def test_text_stays_text(esri, varied):
    for text in ("x' OR '1'='1", "%s", "%(name)s", "{0}", "'); DELETE FROM inventory_wall; --", "\\"):
        assert esri.codes(where=f"name = {quoted(text)} OR name LIKE {quoted(text + 'x')}") == []


def test_what_is_malformed_or_unsupported_is_refused_with_its_cause(esri):
    causes = {
        "height_m >": "ends too soon",
        "height_m BETWEEN 1 2": "from “2”",
        "height_m IN (1,,2)": "from “,2)”",
        "height_m = 1; SELECT 1": "from “; SELECT 1”",
        "height_m = 1 --1": "from “--1”",
        "height_m = 1 /* x */": "not supported",
        "height_m = 1 ORflagged = 1": "from “ORflagged",
        "height_m = 1OR 1=1": "not supported",
        "height_m = 1 = 1": "from “= 1”",
        "height_m * 2 > 1": "from “* 2",
        "OBJECTID IN (SELECT id FROM core_user)": "not supported",
        "name = 'open": "not supported",
        "name = '\x00'": "null character",
        "owner = 'x'": "“owner”, which is not a field",
        "project__caveat IS NULL": "not a field",
        "url LIKE '%1%'": "can only be returned",
        "sleep(1) = 1": "calls “sleep”",
        "flagged": "a value where a test",
        "(flagged = 1) = 1": "a test where a value",
        "height_m = '5'": "compares a number with text",
        "last_reading_on > 2020": "compares a date with a number",
        "last_reading_on > '1/5/2020'": "not a time",
        "height_m LIKE '5%'": "a number where text belongs",
        "name + 1 = 2": "text where a number or a date belongs",
        "height_m NOT IN (1, NULL)": "write IS NULL",
        "1 IS NULL": "constant",
        "height_m < 1e999": "too large",
        "status = 'Critical'": "status is one of critical,",
        "status IN ('good', 'near end')": "“near end”",
        "name LIKE 'a!' ESCAPE '!'": "escape is not followed",
        "name LIKE 'a' ESCAPE ''": "not one character",
        "EXTRACT(YEAR FROM height_m) = 1": "EXTRACT",
        "last_reading_on > CURRENT_DATE - INTERVAL '1' YEAR": "INTERVAL",
        "NOT " * 3000 + "1=1": "nested more than",
        "1" + "+1" * 3000 + "=1": "nested more than",
        " OR ".join(["1=0"] * (grammar.MOST_TESTS + 1)): "use IN",
        "name = '" + "x" * grammar.MOST_CHARACTERS + "'": "longer than",
    }
    for clause, cause in causes.items():
        assert cause in esri.refusal(where=clause), clause[:60]


@pytest.mark.parametrize("layer", [0, 3])
def test_the_largest_clauses_that_are_allowed_run(esri, varied, layer):
    alternating, negated = "remaining_life_yr < 1", "remaining_life_yr < 1"
    for level in range(grammar.MOST_DEPTH - 2):
        alternating = f"1={level % 2} {('OR', 'AND')[level % 2]} ({alternating})"
        negated = f"NOT ({negated})"
    wrapped = grammar.MOST_DEPTH - 2
    clauses = [
        alternating,
        negated,
        "(" * 5000 + "remaining_life_yr < 1" + ")" * 5000,
        " OR ".join(["remaining_life_yr BETWEEN -9 AND 1"] * grammar.MOST_TESTS),
        f"remaining_life_yr IN ({','.join(str(-number) for number in range(3000))})",
        f"{'(0+' * wrapped}remaining_life_yr{')' * wrapped} < 1",
    ]
    expected = esri.codes(layer, where="remaining_life_yr < 1", orderByFields="pending")
    for clause in clauses:
        assert esri.codes(layer, where=clause, orderByFields="pending") == expected != [], clause[:60]
