// The search box that Ctrl+K opens.
(() => {
  const PAUSE_MS = 150;
  const dialog = document.getElementById("adb-search-parts").content.firstElementChild;
  const input = dialog.querySelector("input");
  const found = dialog.querySelector(".adb-found");
  const outcome = dialog.querySelector("[role=status]");
  let latest = { text: "", done: Promise.resolve() };
  let timer;

  async function fetchResults(text) {
    const answer = await fetch(`${dialog.dataset.address}?${new URLSearchParams({ q: text })}`).catch(() => null);
    const markup = answer?.ok && !answer.redirected ? await answer.text() : null;
    if (text !== latest.text) return; // more has been typed
    found.innerHTML = markup ?? ""; // the server has escaped it
    const said = found.querySelector("[data-outcome]");
    said?.remove();
    outcome.textContent = markup === null ? "The search did not answer. Reload the page." : (said?.textContent ?? "");
  }

  // Resolves once the results are those of what is typed.
  function search() {
    clearTimeout(timer);
    const text = input.value.trim();
    if (text !== latest.text) {
      latest = { text };
      latest.done = fetchResults(text);
    }
    return latest.done;
  }

  function open() {
    if (!dialog.isConnected) document.body.append(dialog);
    if (!dialog.open) dialog.showModal();
    input.focus();
    input.select();
  }

  function step(by) {
    const stops = [input, ...found.querySelectorAll("a")];
    stops.at((stops.indexOf(document.activeElement) + by) % stops.length).focus();
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  input.addEventListener("keydown", async (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    await search();
    if (input.value.trim() === latest.text) found.querySelector("a")?.click();
  });
  dialog.addEventListener("keydown", (event) => {
    const act = { ArrowDown: () => step(1), ArrowUp: () => step(-1), Escape: () => dialog.close() }[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  });
  dialog.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
  });
  dialog.querySelector("button").addEventListener("click", () => dialog.close());
  document.getElementById("adb-open-search")?.addEventListener("click", open);
  document.addEventListener("keydown", (event) => {
    if (event.key?.toLowerCase() !== "k" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    event.preventDefault();
    open();
  });
})();
