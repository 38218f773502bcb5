import html
import re
from pathlib import Path

from apps.assessment.models.results import BASES, STATUSES, status_label
from apps.glossary import manual, terms
from tests import build

DOCS = Path(__file__).parents[2] / "docs"
TERMS = terms.load().alphabetical


def test_the_manual_has_the_same_terms_and_drawing_as_the_product():
    assert (DOCS / "glossary.md").read_text("utf-8") == manual.page(), "run `make docs`"
    assert (DOCS / manual.DRAWING).samefile(terms.SOURCE.with_name("wall.svg"))


def test_a_viewer_finds_each_term_under_an_anchor_of_its_own(db):
    page = build.signed_in(build.user("viewer")).get("/admin/glossary/").text
    for term in TERMS:
        assert re.fullmatch(r"[a-z0-9-]+", term.anchor), "GitHub would make another anchor of it"
        assert page.count(f' id="{term.anchor}"') == 1
        assert term.meaning in html.unescape(page)


def test_every_status_and_basis_is_explained_in_the_words_that_pages_use():
    shown = {*STATUSES.values(), status_label("near_end", 5), status_label("near_end", -5)}
    assert {badge for term in TERMS for badge in term.badges} == shown
    [basis] = [term for term in TERMS if term.name == "Basis"]
    assert [name for name in BASES.values() if name.lower() not in basis.meaning] == []


def test_no_phrase_holds_a_pattern_or_lies_in_another_terms_phrase():
    """links.js puts them in a regular expression as they are, and cannot link two that overlap."""
    phrases = {phrase.lower(): term.name for term in TERMS for phrase in term.phrases}
    for phrase, name in phrases.items():
        assert re.fullmatch(r"[\w' -]+", phrase)
        assert {phrases[other] for other in phrases if f" {phrase} " in f" {other} "} == {name}
