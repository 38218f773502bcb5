"""One test follows both pages, since a server takes seconds to start."""

from tests.docs.manual import DOCS, Page
from tests.docs.terminal import ADDRESS, Terminal
from tests.docs.walk import Walk

EXAMPLE = "docs/examples/reuse_fill.py"


def test_the_tutorial_and_then_the_python_example_do_what_their_pages_say(on_sqlite, page):
    terminal = Terminal(on_sqlite)
    Walk(terminal, page).follow()
    run_the_example(terminal)


def run_the_example(terminal):
    manual = Page("python.md")
    printed = terminal.run(manual.next_block("sh"))
    assert printed.splitlines() == manual.next_block("text")
    assert manual.unread_blocks == []

    bad_input = terminal.script(EXAMPLE, ADDRESS, *manual.typed("--zinc-um -5").split())
    assert bad_input.stdout.startswith("INVENTED / W-2: No answer. zinc_um: ")

    terminal.run(["export ASSETDB_TOKEN=wrong"])
    refused = terminal.script(EXAMPLE, ADDRESS)
    assert refused.returncode == 1
    assert refused.stderr.startswith('The service answered 401: {"detail":')


def test_each_picture_is_one_that_the_tutorial_retakes_and_is_small():
    sizes = {path.name: path.stat().st_size for path in (DOCS / "images").glob("*.png")}
    assert sorted(sizes) == sorted(Page("tutorial.md").pictures())
    assert max(sizes.values()) < 120_000
