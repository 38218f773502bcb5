"""Retakes the pictures in docs/images by following the tutorial: `python -m tests.docs.screenshots`."""

import io
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.docs.manual import DOCS
from tests.docs.terminal import Terminal
from tests.docs.walk import PATIENCE_MS, Walk
from tests.fixtures.browser import launch
from tests.processes import Installation

WINDOW = {"width": 1300, "height": 1800}  # so tall that no picture needs scrolling
SHARPNESS = 1.5  # a picture's pixels for each of the page's
MARGIN_PX = 12

# The box of the card that holds an element, or its own box if it is in none.
BOX = "element => (element.closest('.adb-card') ?? element).getBoundingClientRect().toJSON()"


def photograph(page, name, top, bottom):
    """The page without its menu, from the card that holds `top` to the one that holds `bottom`."""
    page.wait_for_load_state("networkidle")
    # Without this, letters are unevenly spaced once they are scaled.
    page.evaluate("document.body.style.textRendering = 'geometricPrecision'")
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(0, 0)
    content = page.locator("#content").bounding_box()
    top_px = top.evaluate(BOX)["top"] - MARGIN_PX
    bottom_px = bottom.evaluate(BOX)["bottom"] + MARGIN_PX
    clip = {
        "x": content["x"] - MARGIN_PX,
        "y": top_px,
        "width": content["width"] + 2 * MARGIN_PX,
        "height": bottom_px - top_px,
    }
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip, animations="disabled"))).convert("RGB")
    path = DOCS / "images" / name
    # A palette makes the file a third of the size. This method keeps the colours of small marks,
    # and k-means keeps a tint out of large pale areas.
    picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    picture.save(path, optimize=True)
    print(f"{name}: {path.stat().st_size / 1000:.0f} kB")


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Installation(Path(folder))) as site,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport=WINDOW, device_scale_factor=SHARPNESS)
        page.set_default_timeout(PATIENCE_MS)
        Walk(Terminal(site), page, partial(photograph, page)).follow()


if __name__ == "__main__":
    main()
