"""The tutorial's steps, for the test and the screenshots. They check only what holds as the walls age."""

import re
from datetime import datetime

from playwright.sync_api import expect

from tests.docs.manual import Page
from tests.processes import PASSWORD, ROOT

PATIENCE_MS = 60_000


class Walk:
    def __init__(self, terminal, page, photograph=lambda name, top, bottom: None):
        """`photograph` is given each picture's file name, and something at its top and at its bottom."""
        self.terminal, self.page, self._photograph = terminal, page, photograph
        self.tutorial = Page("tutorial.md")
        self.main = page.get_by_role("main")
        self.verdict = page.get_by_role("region", name="Verdict")
        self.pictures = []

    def follow(self):
        self.start()
        self.import_the_sheet()
        self.read_a_verdict()
        self.enter_a_visit()
        self.answer_the_flag()
        self.record_a_repair()
        works = self.plan_a_budget()
        self.plan_without_a_browser(works)
        assert self.tutorial.unread_blocks == []
        assert self.pictures == self.tutorial.pictures()

    def start(self):
        for _command in ("adduser", "serve"):
            printed = self.terminal.run(self.tutorial.next_block("sh"))
            assert printed.splitlines() == self.tutorial.next_block("text")
        self.page.goto(f"{self.terminal.site.url}/admin/")
        expect(self.page.get_by_role("heading", level=1)).not_to_contain_text("Welcome back")
        expect(self.page.get_by_role("button", name="Theme", exact=True)).to_be_visible()
        self.type("Username", "me")
        self.field("Password").fill(PASSWORD)
        self.press("Log in")
        self.see("No walls yet")

    def import_the_sheet(self):
        sheet = ROOT / self.tutorial.typed("docs/examples/walls.csv")
        self.field("Import a spreadsheet or GIS file").set_input_files(sheet)
        self.press("Upload")
        self.type("Project, for all rows", "INVENTED")
        table = self.main.get_by_role("table").first
        self.picture("tutorial-match.png", table, table)
        self.press("Preview")
        self.see("is ambiguous")
        self.select("Decimal mark", "Point: 1,234.5")
        self.press("Preview again")
        self.see("Passed over a row of totals")
        self.press("Confirm the import")
        self.see("6 of 7 walls have a verdict")
        for wall in ("INVENTED / W-2", "INVENTED / W-3", "W-5"):  # two flags, and the missing fact
            expect(self.link(wall)).to_be_visible()
        expect(self.main.get_by_role("link", name=re.compile("^2 .*Not applicable"))).to_be_visible()
        reason = self.main.get_by_text("this is not a probability of collapse").first
        assert reason.evaluate("text => text.scrollHeight <= text.clientHeight"), "Its caveat is cut off."
        self.picture("home.png", self.heading("7 walls"), self.heading("End of life"))

    def read_a_verdict(self):
        self.open_from_the_menu("Walls")
        self.follow_link("W-1")
        self.see("On national rates for this fill")
        self.see("The forecast end is about 2076")
        expect(self.verdict).to_contain_text("life ends about 2076")
        self.see("What was assumed")
        expect(self.verdict).to_contain_text(self.tutorial.says("708 µm"))
        self.picture("tutorial-verdict.png", self.verdict, self.verdict)

    def enter_a_visit(self):
        self.follow_link("Field sheet")
        day = datetime.strptime(self.tutorial.says("12 June 2025"), "%d %B %Y").date()
        save = self.button("Save the visit")
        expect(save).to_be_enabled(timeout=PATIENCE_MS)
        self.field("Date").fill(day.isoformat())
        point = self.main.get_by_label("New element: point").last
        for number, strip in enumerate(self.tutorial.table("Point, old or new")):
            self.press("Add an element or point")
            if number == 0:
                point.fill(strip["Point, old or new"])
            expect(point).to_have_value(strip["Point, old or new"])
            self.main.get_by_label("New element: name").last.fill(strip["Element"])
            self.main.get_by_label("New element: Steel lost a side").last.fill(strip["Steel lost a side"])
        table = self.main.get_by_role("table")
        self.picture("tutorial-visit.png", table, table)
        save.click()
        self.see("On the wall's own readings")
        self.see("The forecast end is about 2031")
        self.picture("wall.png", self.heading("W-1"), self.verdict)

    def answer_the_flag(self):
        self.see("Nobody has acknowledged it yet")
        self.follow_link("Acknowledge the flag")
        note = "Shoulder closed. Replacement ordered."
        self.type("What has been done, or will be", note)
        self.press("Acknowledge")
        self.see("This flag is acknowledged")
        history = self.main.get_by_role("table")
        expect(history).to_contain_text(re.compile(rf"me\s*{note}"))
        self.picture("tutorial-flag.png", history, history)

    def record_a_repair(self):
        self.follow_link("Record a repair")
        self.select("Treatment", "Replace")
        self.type("Extent (%)", "100")
        self.type("Cost", "1,200,000")
        self.press("Save")
        self.see("The new wall's reinforcement is not on record")
        expect(self.verdict).to_contain_text(self.tutorial.quoted("Watch"))
        self.page.wait_for_load_state()  # the tabs need their script
        self.main.get_by_role("tab", name=self.tutorial.label("History")).click()
        self.see("Flag closed")
        history = self.main.get_by_role("tabpanel")
        self.picture("tutorial-repair.png", history, history)

    def plan_a_budget(self):
        """Returns the wall, year and treatment of each work."""
        self.open_from_the_menu("Budgets")
        self.type("Budget a year", "500000")
        self.type("Cost of replacing", "1400")
        self.press("Plan")
        self.see("With 500k a year")
        self.follow_link("Works and map")
        self.see("Works by year")
        self.page.wait_for_load_state()
        table = self.main.get_by_role("table").filter(has_text="INVENTED / W-2")
        works = re.findall(r"(W-\d)\D+(\d{4})\s+(\w+)", table.inner_text())
        years = {(wall, treatment): year for wall, year, treatment in works}
        for wall in ("W-2", "W-3"):
            assert years[wall, "Measure"] < years[wall, "Reinforce"]
        expect(table.get_by_role("row", name="W-7")).to_contain_text("Life assumed")
        self.picture("tutorial-budget.png", table, table)
        self.follow_link("Left out")
        self.see("No life to plan by")
        expect(self.link("INVENTED / W-5")).to_be_visible()
        return works

    def plan_without_a_browser(self, works):
        self.terminal.open_another()
        printed = self.terminal.run(self.tutorial.next_block("sh"))
        assert self.tutorial.quoted("With 500k a year") in printed
        listed = printed.partition("\nWorks (")[2].partition("\n\n")[0]
        assert re.findall(r"(W-\d) +(\d{4}) +(\w+)", listed) == works

    def field(self, label):
        """By the start of its label, which may go on with a star or with help."""
        return self.main.get_by_label(re.compile(rf"^\s*{re.escape(self.tutorial.label(label))}"))

    def type(self, label, text):
        self.field(label).fill(self.tutorial.typed(text))

    def select(self, label, choice):
        self.field(label).select_option(label=self.tutorial.label(choice))

    def button(self, label):
        return self.page.get_by_role("button", name=self.tutorial.label(label), exact=True)

    def press(self, label):
        self.button(label).click()

    def link(self, name):
        return self.page.locator("#content").get_by_role("link", name=name, exact=True).first

    def follow_link(self, label):
        self.link(self.tutorial.label(label)).click()

    def open_from_the_menu(self, label):
        self.page.locator("#nav-sidebar").get_by_role("link", name=self.tutorial.label(label)).click()

    def heading(self, words):
        return self.page.locator("#content").get_by_role("heading", name=words).first

    def see(self, words):
        shown = self.main.get_by_text(self.tutorial.quoted(words)).filter(visible=True)
        expect(shown.first).to_be_visible(timeout=PATIENCE_MS)

    def picture(self, name, top, bottom):
        self.pictures.append(name)
        self._photograph(name, top, bottom)
