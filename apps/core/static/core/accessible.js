// Unfold's menus and filters are plain elements that answer only to the mouse, and its pages have no main landmark.
// This adds what they lack, so that none of its templates has to be copied.
(() => {
  const FOCUSABLE = "a[href], button, input, select, textarea, summary, [tabindex='0']";
  // For the controls that show only an icon, by the Alpine variable that each one switches.
  const CONTROL_NAMES = {
    sidebarDesktopOpen: "Menu",
    sidebarMobileOpen: "Menu",
    openTheme: "Theme",
    openRelatedWidgetWrapper: "More for this field",
  };
  // By selector, the attributes that Unfold or Django leaves out.
  const ATTRIBUTES = {
    "#content, .login #page": { role: "main", tabindex: "-1" },
    "#nav-sidebar-inner": { "aria-label": "Main" },
    "nav[x-show=openUserLinks]": { "aria-label": "Account" },
    "#changelist-filter": { role: "group", "aria-label": "Filters" },
    "#searchbar": { "aria-label": "Search this list" },
    "select[name=action]": { "aria-label": "Action" },
  };

  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const isShown = (element) => element.getClientRects().length > 0;
  const variableOf = (control) => control.getAttribute("x-on:click").match(/^(\w+) = (!|true)/)?.[1];

  let open = null; // the panel that was last opened from the keyboard, with its control

  function makeButton(control) {
    const variable = variableOf(control);
    control.tabIndex = 0;
    control.setAttribute("role", "button");
    if (variable) control.setAttribute("x-bind:aria-expanded", variable);
    if (variable in CONTROL_NAMES) control.setAttribute("aria-label", CONTROL_NAMES[variable]);
    control.addEventListener("keydown", (event) => {
      if (event.target !== control || !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      control.click();
      if (variable) Alpine.nextTick(() => requestAnimationFrame(() => enterPanel(control, variable)));
    });
  }

  // Most panels lie far from their control in the page, where Tab would not lead next.
  function enterPanel(control, variable) {
    if (!Alpine.evaluate(control, variable) || control.nextElementSibling?.matches("[x-show]")) return;
    for (const panel of all(`[x-show="${variable}"], [x-bind\\:class*="'block!': ${variable}"]`)) {
      const first = all(FOCUSABLE, panel).find((each) => isShown(each) && !each.matches(".simplebar-content-wrapper"));
      if (first) {
        first.focus();
        open = { control, variable, panel };
        return;
      }
    }
  }

  function closePanel() {
    Alpine.evaluate(open.control, `${open.variable} = false`);
    open.control.focus();
    open = null;
  }

  // An icon is a word in a special font, and would be read out as "chevron_right".
  function hideIcon(icon) {
    const control = icon.closest(FOCUSABLE);
    const isItsOnlyName =
      control && !control.matches("[title], [aria-label]") && control.textContent.trim() === icon.textContent.trim();
    if (control !== icon && !isItsOnlyName) icon.setAttribute("aria-hidden", "true");
  }

  // Select2 hides the field that the label names, and draws a box of its own.
  function nameSearchBoxes() {
    for (const field of all("select.select2-hidden-accessible")) {
      const name = field.labels[0]?.textContent.replace("*", "").trim() ?? field.name;
      const box = field.nextElementSibling;
      for (const part of all("[role=textbox], [role=searchbox], .select2-selection--multiple", box)) {
        part.setAttribute("aria-label", name);
      }
    }
  }

  // The arrow keys scroll a wide table only if it can take the focus.
  const wideTables = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });

  for (const [selector, attributes] of Object.entries(ATTRIBUTES)) {
    for (const element of all(selector)) {
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    }
  }
  for (const control of all("[x-on\\:click]")) {
    const isBackdrop = !control.textContent.trim();
    if (!control.matches(FOCUSABLE) && !isBackdrop) makeButton(control);
  }
  all(".material-symbols-outlined").forEach(hideIcon);
  all(".adb-scroll").forEach((box) => wideTables.observe(box));

  // Django starts Select2 on a timer once the page is read, and again for each row that is added to a form.
  for (const form of all("form:has(.admin-autocomplete)")) {
    new MutationObserver(nameSearchBoxes).observe(form, { childList: true, subtree: true });
  }
  nameSearchBoxes();

  document.addEventListener("keyup", (event) => {
    if (!open) return;
    const hasLeft = event.key === "Tab" && !open.panel.contains(document.activeElement);
    if (event.key === "Escape" || hasLeft) closePanel();
  });
  document.addEventListener("pointerdown", () => (open = null));
})();
