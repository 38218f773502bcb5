"""The glossary's links in a browser. The accessibility test calls this, to spare a server."""

from playwright.sync_api import expect

# What goes in, and the same with each link in brackets.
TEXTS = {
    "<p>LPR on a coupon. LPR on coupons.</p><p>LPR</p>": "[LPR] on a [coupon]. LPR on coupons.LPR",
    "<p>Coupons (half-cell) of an MSE wall</p>": "[Coupons] ([half-cell]) of an [MSE] wall",
    "<p>T/coupon, coupon-1, MSE_2, elemental</p>": "T/coupon, coupon-1, MSE_2, elemental",
    "<p>Level</p><p>Watch the level.</p><h2>Level</h2>": "LevelWatch the level.[Level]",
    "<h2>Growth chart: MSE 2</h2>": "[Growth chart]: MSE 2",
    "<a>LPR</a> <button>LPR</button> <label>LPR</label> <code>LPR</code>": "LPR LPR LPR LPR",
    "<table><tr><td>LPR</table> <b translate=no>LPR</b> <p role=alert>LPR</p>": "LPR LPR LPR",
    "<p role=tabpanel>LPR LPR</p> <p role=tabpanel hidden>LPR</p> LPR": "[LPR] LPR [LPR] [LPR]",
    "LPR <p role=tabpanel>LPR</p>": "[LPR] LPR",
    "<p>&lt;b&gt;LPR &lt;i&gt; LPR</p>": "<b>LPR <i> [LPR]",
}
LINK_TWICE = """async (markup) => {
    const { linkTerms } = await import("/static/glossary/links.js");
    const root = Object.assign(document.createElement("div"), { innerHTML: markup });
    for (const time of [1, 2]) await linkTerms(root, { addressOf: (anchor) => `#${anchor}`, except: "s" });
    for (const link of root.querySelectorAll(".adb-term")) link.replaceWith(`[${link.textContent}]`);
    return root.textContent;
}"""


def look_up_terms(page, url, wall_id, found_by_axe):
    """The wall has MSE in its name."""
    page.goto(f"{url}/admin/walls/{wall_id}/")
    allowance = page.locator("[data-term=allowance]")
    expect(allowance).to_have_count(1)
    expect(allowance).to_have_attribute("href", f"{url}/admin/glossary/#allowance")
    expect(page.locator(".adb-lead .adb-status .adb-term")).to_be_visible()
    expect(page.locator(".adb-title .adb-term")).to_have_count(0)
    for markup, expected in TEXTS.items():
        linked = page.evaluate(LINK_TWICE, markup)
        assert linked == expected, linked

    page.goto(f"{url}/admin/field-sheet/?wall={wall_id}")
    weather = page.get_by_label("Weather")
    weather.fill("Sleet")
    weather.press("Tab")
    expect(page.locator(".adb-term:focus")).to_have_count(0)
    page.get_by_role("link", name="LPR").click()
    meaning = page.get_by_role("dialog", name="LPR")
    expect(meaning).to_contain_text("Linear polarization resistance")
    assert found_by_axe(page) == []
    with page.expect_popup() as opened:
        meaning.get_by_role("link", name="Open the glossary").click()
    expect(opened.value.locator(":target dt")).to_have_text("LPR")
    opened.value.close()
    expect(meaning).to_have_count(0)
    expect(weather).to_have_value("Sleet")
