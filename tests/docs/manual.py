"""A page of the manual, as the source of what a test types and expects."""

import re

from tests.processes import ROOT

DOCS = ROOT / "docs"


class Page:
    """Each method fails if the page does not hold what is asked for, so that page and test stay in step."""

    def __init__(self, name):
        self.name = name
        self.text = (DOCS / name).read_text(encoding="utf-8")
        self._unwrapped = " ".join(self.text.split())
        self.unread_blocks = re.findall(r"^```(\w*)\n(.*?)^```", self.text, re.MULTILINE | re.DOTALL)

    def label(self, words):
        """The name of a control."""
        return self._holding(words, "*")

    def typed(self, words):
        return self._holding(words, "`")

    def quoted(self, words):
        """What the screen is to say."""
        return self._holding(words, '"')

    def says(self, words):
        return self._holding(words, "")

    def next_block(self, language):
        """The lines of the next code block: `sh` for commands, and `text` for what they print."""
        found, content = self.unread_blocks.pop(0)
        assert found == language, content
        return content.splitlines()

    def table(self, first_heading):
        """Each row of a table, by heading."""
        lines = re.search(rf"\| {re.escape(first_heading)} \|.*\n(?: *\|.*\n)+", self.text)[0].splitlines()
        headings, _rule, *rows = [re.split(r" *\| *", line.strip(" |")) for line in lines]
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def pictures(self):
        return re.findall(r"!\[[^]]+]\(images/([^)]+)\)", self.text)

    def _holding(self, words, mark):
        assert f"{mark}{words}{mark}" in self._unwrapped, f"{self.name} lacks {mark}{words}{mark}"
        return words
