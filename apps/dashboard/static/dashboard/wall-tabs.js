// Turns the links to a wall's sections into tabs, as in the WAI-ARIA pattern: arrows, Home and End choose one.
(() => {
  const list = document.getElementById("adb-wall-tabs");
  const tabs = [...list.querySelectorAll("a")];
  const panelOf = (tab) => document.getElementById(tab.hash.slice(1));
  const tabFor = (hash) => tabs.find((tab) => tab.hash === hash);

  function choose(chosen) {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panelOf(tab).hidden = tab !== chosen;
    }
    // So that a form that was opened from a tab comes back to it.
    sessionStorage.setItem(`tab of ${location.pathname}`, chosen.hash);
  }

  list.setAttribute("role", "tablist");
  for (const tab of tabs) {
    const panel = panelOf(tab);
    tab.id = `${panel.id}-tab`;
    tab.setAttribute("role", "tab");
    tab.setAttribute("aria-controls", panel.id);
    panel.setAttribute("role", "tabpanel");
    panel.setAttribute("aria-labelledby", tab.id);
    panel.tabIndex = 0;
  }

  document.addEventListener("click", (event) => {
    const tab = tabFor(event.target.closest("a")?.getAttribute("href"));
    if (!tab) return;
    event.preventDefault();
    choose(tab);
    history.replaceState(null, "", tab.hash);
    if (list.contains(event.target)) return;
    tab.focus({ preventScroll: true });
    list.scrollIntoView();
  });

  list.addEventListener("keydown", (event) => {
    const at = tabs.indexOf(event.target);
    const place = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (place === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    tabs.at(place).focus();
    tabs.at(place).click();
  });

  window.addEventListener("hashchange", () => tabFor(location.hash) && choose(tabFor(location.hash)));
  choose(tabFor(location.hash) ?? tabFor(sessionStorage.getItem(`tab of ${location.pathname}`)) ?? tabs[0]);
})();
