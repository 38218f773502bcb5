// The form of one visit: an inspection, photos and readings, each if the inspector wishes.

import { FORM, actions, button, buttonLink, card, make, paragraph, showTrouble } from "./dom.js";
import { Draft } from "./draft.js";
import { rateOf, warningAbout } from "./hints.js";
import { inputFor, textOf } from "./inputs.js";
import { photosSection } from "./photos-section.js";
import { errorLines } from "./queue-page.js";
import { fieldsOf, readingsSection } from "./readings-section.js";
import { sync } from "./sending.js";
import { cellsOf, fitToWall, isEmpty, isNewRow, rowLabel } from "./visit.js";
import { capitalized, count, wallName } from "./words.js";

const ALWAYS_ASKED = ["measured_on", "operator"];

export async function visitPage(store, id) {
  const found = await store.get("visits", id);
  if (!found) return { title: "Visit", nodes: [paragraph("", "This visit is no longer on the device."), buttonLink("Visits", "#visits")] };
  // As after Back. Only "Correct" takes a finished visit out of the queue.
  if (found.state !== "draft") return { title: "Visit", nodes: [paragraph("", "This visit is finished."), buttonLink("Visits", "#visits")] };
  const copy = await store.get("walls", found.wall.id);
  const wall = copy?.code === found.wall.code ? copy : null;
  const visit = wall && !found.stored ? await store.changeVisit(id, (kept) => fitToWall(kept, wall)) : found;

  const draft = new Draft(store, visit);
  const fields = FORM.systems[visit.units];
  const lastOf = (row) => wall?.elements.find((element) => `e${element.id}` === row.name)?.last ?? {};
  const inputs = (row, chosen) => make("div", { className: "fields" },
    chosen.map((field) => inputFor(field, `${row}-${field.name}`, visit.cells[`${row}-${field.name}`])));
  const values = (...children) => make("fieldset", { disabled: visit.stored }, ...children);
  const review = () => showHints(form, visit, lastOf);

  const rarer = fields.visit.filter(({ name }) => !ALWAYS_ASKED.includes(name));
  const scale = Object.entries(FORM.scale).map(([rating, meaning]) => make("li", {}, `${capitalized(rating)}: ${meaning}.`));
  const form = make("form", { autocomplete: "off", noValidate: true },
    errorLines(visit),
    visit.stored && paragraph("notice", "The server has this visit's values. Only its photos can be changed here."),
    values(
      card("When and who",
        inputs("visit", fields.visit.filter(({ name }) => ALWAYS_ASKED.includes(name))),
        make("details", { open: rarer.some(({ name }) => visit.cells[`visit-${name}`]) },
          make("summary", {}, "Instrument, electrode and weather"), inputs("visit", rarer))),
      card("Inspection",
        make("details", {}, make("summary", {}, "What the ratings mean"), make("ul", {}, scale)),
        inputs("inspection", fields.inspection))),
    photosSection(store, draft),
    values(readingsSection(draft, lastOf, review)),
    paragraph("quiet", "All that you enter is kept on this device as you type."),
    actions(button("Finish the visit", finish, "primary"), buttonLink("Finish later", "#visits")));

  form.onsubmit = (event) => event.preventDefault();
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
    event.preventDefault();
    focusNext(form, event.target);
  };
  form.oninput = ({ target }) => {
    const { name } = target;
    if (!name) return;
    const text = textOf(target);
    draft.change((changed) => {
      delete changed.errors[name];
      if (text) changed.cells[name] = text;
      else delete changed.cells[name];
    });
  };
  // Not at each key: on the way to -850, -8 would be called doubtful.
  // Nor in the middle of a tap, since a new hint would push the button from under the finger.
  form.addEventListener("change", () => form.matches(":active") || review());
  form.addEventListener("click", review);

  async function finish() {
    const missing = whatIsMissing(visit);
    if (missing) return showTrouble(missing);
    if (!form.reportValidity()) return;
    const warnings = review();
    if (warnings.length && !confirm([...warnings, "Finish with these as they are?"].join("\n\n"))) return;
    if (!(await draft.finish())) return;
    location.replace("#visits");
    sync(store);
  }

  review();
  return { title: `Visit to ${wallName(visit.wall)}`, nodes: [form] };
}

// The server would refuse these too, but perhaps only after the inspector has left the wall.
function whatIsMissing(visit) {
  const { cells } = visit;
  if (isEmpty(visit) && !visit.stored) return "Nothing has been entered yet.";
  if (cells["inspection-urgent"] && !cells["inspection-findings"]) return "Say under Findings what is urgent.";
  const isUnnamed = (row) => isNewRow(row) && !(cells[`${row.name}-point`] && cells[`${row.name}-code`]);
  if (visit.rows.some(isUnnamed)) return "Give each new element its point and its name, or remove it.";
  return "";
}

function focusNext(form, input) {
  const isShown = (each) => each.matches("summary") || !each.closest("details:not([open])");
  const shown = [...form.querySelectorAll("input, select, textarea, summary")].filter(isShown);
  shown[shown.indexOf(input) + 1]?.focus();
}

// Puts the server's error, or else our warning, under each field. Returns the warnings.
function showHints(form, visit, lastOf) {
  const warnings = [];
  const show = (name, label, warning) => {
    const hint = form.querySelector(`[id="${name}-hint"]`);
    const text = visit.errors[name] ?? warning;
    if (hint.textContent !== text) hint.textContent = text;
    hint.classList.toggle("refused", name in visit.errors);
    if (warning) warnings.push(`${label}: ${warning}`);
    return Boolean(text);
  };
  const fields = FORM.systems[visit.units];
  for (const row of ["visit", "inspection"]) {
    for (const field of fields[row]) {
      show(`${row}-${field.name}`, field.label, warningAbout(field, visit.cells[`${row}-${field.name}`]));
    }
  }
  for (const row of visit.rows) {
    const fold = form.querySelector(`[data-row="${row.name}"]`);
    const { rate, lacks } = rateOf(visit, row);
    let doubted = 0;
    for (const field of fieldsOf(visit, row)) {
      const name = `${row.name}-${field.name}`;
      const isComputed = field.name === "rate_um_yr" && !visit.cells[name];
      const text = isComputed ? rate : visit.cells[name];
      let warning = warningAbout(field, text, lastOf(row)[field.name], visit.cells["visit-reference_electrode"]);
      if (isComputed && lacks) warning = `The rate needs ${lacks}.`;
      if (isComputed) fold.querySelector(`[id="${name}"]`).placeholder = rate ?? "";
      doubted += show(name, `${rowLabel(visit, row)}, ${field.label}`, warning);
    }
    const entered = cellsOf(visit, row.name).length;
    fold.querySelector("summary b").textContent = rowLabel(visit, row);
    fold.querySelector("summary small").textContent = [entered && count(entered, "value"), doubted && `${doubted} to check`].filter(Boolean).join(", ");
  }
  return visit.stored ? [] : warnings;
}
