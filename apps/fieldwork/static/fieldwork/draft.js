// Keeps what was typed in this browser until the server has it.

import { addRow, unfold } from "./grid.js";

const form = document.getElementById("sheet");
const grids = [...form.querySelectorAll(".sheet-grid")];
const KEY = form.dataset.draft;

export function keep() {
  const values = Object.fromEntries([...new FormData(form)].filter(([name, text]) => name.includes("-") && text));
  const added = grids.map((grid) => [...grid.querySelectorAll(".sheet-new")].map((row) => row.dataset.row));
  const labels = Object.fromEntries(Object.keys(values).map((name) => [name, form.elements[name].ariaLabel]));
  try {
    localStorage.setItem(KEY, JSON.stringify({ units: form.elements.units.value, values, added, labels }));
  } catch {
    document.getElementById("kept").textContent = "This browser keeps no draft: save before you leave the page.";
    window.onbeforeunload = (event) => event.preventDefault();
  }
}

export function forget() {
  window.onbeforeunload = null;
  try {
    localStorage.removeItem(KEY);
  } catch {} // then none was kept
}

function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null;
  }
}

export function restore() {
  const draft = stored();
  if (!draft || Object.keys(draft.values).every((name) => name.startsWith("visit-"))) return;
  if (draft.units !== form.elements.units.value) {
    const address = new URL(location);
    address.searchParams.set("units", draft.units);
    location.replace(address);
    return;
  }
  draft.added.forEach((names, index) => names.forEach((name) => addRow(grids[index] ?? grids[0], name)));
  const homeless = [];
  for (const [name, text] of Object.entries(draft.values)) {
    const input = form.elements[name];
    if (input) input.value = text;
    unfold(input);
    if (input?.value !== text) homeless.push(`${draft.labels[name]} ${text}`);
  }
  const notice = document.getElementById("restored");
  notice.hidden = false;
  notice.firstElementChild.append(` Its date is ${form.elements["visit-measured_on"].value}.`);
  if (homeless.length) notice.firstElementChild.append(` These no longer have a cell: ${homeless.join("; ")}.`);
}
