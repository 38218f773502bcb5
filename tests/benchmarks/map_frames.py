"""How smoothly the full-page map moves in Chromium. The pages benchmark runs it on its own walls.

Each figure is the processor time that the page's thread takes, so that a busy machine does not inflate it.
The peer is the same map with every status unticked, which leaves the outlines alone.
"""

from playwright.sync_api import sync_playwright

from tests.fixtures.browser import QUIET
from tests.processes import program

DRAG_FRAMES = 60
ZOOM_STEPS = 7
NEXT_FRAME = "new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))"


def costs(page):
    """The milliseconds of each step in, and the mean of a drag's frames from the first view."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_ms():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    page.mouse.move(600, 450)
    page.mouse.down()
    start = busy_ms()
    for frame in range(1, DRAG_FRAMES + 1):  # 600 pixels out, and back
        page.mouse.move(1200 - 20 * abs(frame - DRAG_FRAMES / 2), 450)
        page.evaluate(NEXT_FRAME)
    drag_ms = (busy_ms() - start) / DRAG_FRAMES
    page.wait_for_timeout(200)  # so that the map does not coast
    page.mouse.up()

    zooms_ms = []
    for _ in range(ZOOM_STEPS):
        start, zoom = busy_ms(), page.evaluate("location.hash.split('/')[0]")
        page.evaluate("document.querySelector('.leaflet-control-zoom-in').click()")
        page.wait_for_function("zoom => location.hash.split('/')[0] !== zoom", arg=zoom, polling=250)
        page.evaluate(NEXT_FRAME)
        zooms_ms.append(busy_ms() - start)
    session.detach()
    return drag_ms, zooms_ms


def measure(url, cookie):
    name, value = cookie.split("=")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(120_000)
        page.context.add_cookies([{"name": name, "value": value, "url": url}])
        for title in ("The map", "Its peer"):
            page.goto(f"{url}/admin/map/")
            page.wait_for_selector("#adb-map[data-drawn]")
            page.wait_for_selector(".adb-land", state="attached")
            if title == "Its peer":
                page.locator(".adb-legend input").evaluate_all(
                    "ticks => ticks.forEach((tick) => tick.click())"
                )
            drag_ms, zooms_ms = costs(page)
            steps = ", ".join(f"{ms:.0f}" for ms in zooms_ms)
            print(f"{title}: {drag_ms:.1f} ms a frame of a drag; {steps} ms for each step in", flush=True)
        browser.close()
