"""Prints docs/glossary.md from the terms: `make docs`."""

from apps.glossary import terms

INTRODUCTION = """<!-- `make docs` writes this page from apps/glossary/static/glossary/terms.json. -->
# Glossary

In assetdb, click a word with a dotted underline for its meaning, or choose *Glossary* in the menu.
[Method](method.md) has the full rules."""
DRAWING = "../apps/glossary/static/glossary/wall.svg"


def page() -> str:
    glossary = terms.load()
    blocks = [INTRODUCTION, f"![{glossary.drawing_description}]({DRAWING})"]
    for group in glossary.groups:
        blocks.append(f"## {group.title}")
        for term in group.terms:
            blocks += [f"### {term.name}", term.meaning]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    print(page(), end="")
