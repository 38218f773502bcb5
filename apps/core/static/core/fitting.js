// Shows only the fields that fit the chosen kind or method. One that holds a value or an error always shows.
// Until the choice is made they all show, unless the page says that it `waits` for it.
(() => {
  const { switch: name, fits, errors, waits } = JSON.parse(document.getElementById("adb-fitting").textContent);
  const chooser = document.getElementById(`id_${name}`);
  if (!chooser) return;

  const isBlank = (input) => input.value === "" || (input.tagName === "SELECT" && input.value === "unknown");

  function refresh() {
    for (const [field, values] of Object.entries(fits)) {
      const input = document.getElementById(`id_${field}`);
      if (!input) continue;
      const fitting = chooser.value ? values.includes(chooser.value) : !waits;
      const shown = fitting || !isBlank(input) || errors.includes(field);
      input.closest(".form-row").style.display = shown ? "" : "none";
    }
    for (const group of chooser.form.querySelectorAll("fieldset.module")) {
      const rows = [...group.querySelectorAll(".form-row")];
      group.toggleAttribute("hidden", rows.length > 0 && rows.every((row) => row.style.display === "none"));
    }
  }

  chooser.addEventListener("change", refresh);
  window.addEventListener("pageshow", refresh); // the browser may have put back what was typed
  refresh();
})();
