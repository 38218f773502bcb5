// Shows a term's meaning over the page. A phone has no hover, and to leave the page could lose a half-filled form.

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

export function showMeaning(term, link) {
  const dialog = make("dialog", { className: "adb-meaning" });
  const close = () => dialog.close();
  const more = make("a", { href: link.href, textContent: "Open the glossary", onclick: close });
  if (link.pathname !== location.pathname) {
    more.target = "_blank";
    more.append(" in a new tab");
  }
  const actions = make("footer", {});
  actions.append(more, make("button", { type: "button", autofocus: true, textContent: "Close", onclick: close }));
  const body = make("div", {});
  body.append(
    make("h2", { id: "adb-meaning-name", textContent: term.name }),
    make("p", { id: "adb-meaning-text", textContent: term.meaning }),
    actions);

  dialog.append(body);
  dialog.setAttribute("aria-labelledby", "adb-meaning-name");
  dialog.setAttribute("aria-describedby", "adb-meaning-text");
  dialog.addEventListener("click", (event) => {
    if (event.target === dialog) close(); // its body fills it, so this is the backdrop
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
