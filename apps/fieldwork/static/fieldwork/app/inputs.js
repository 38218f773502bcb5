// The control for each kind of field. Its name is that of its cell.

import { FORM, make, select } from "./dom.js";
import { dayOf } from "./words.js";

const DECIMAL_COMMA = (1.5).toLocaleString().includes(",");

// `aside` is a line under it, such as the last value.
export function inputFor(field, name, text = "", aside = "") {
  if (field.choices?.length && field.choices.every(([code]) => code in FORM.scale)) return rating(field, name, text);
  const about = { name, id: name, "aria-describedby": `${name}-aside ${name}-hint` };
  const notes = make("div", {},
    make("small", { id: `${name}-aside`, className: "quiet" }, aside),
    make("small", { id: `${name}-hint`, className: "hint", "aria-live": "polite" }));
  const label = make("label", { htmlFor: name }, field.label, field.unit && ` (${field.unit})`);
  if (field.kind === "BooleanField") {
    const box = make("input", { ...about, type: "checkbox", value: "yes", checked: Boolean(text) });
    return make("div", { className: "field wide" }, make("div", { className: "tick" }, box, label), notes);
  }
  const className = field.kind === "TextField" ? "field wide" : "field";
  return make("div", { className }, label, control(field, { ...about, value: text }), notes);
}

function control(field, about) {
  if (field.choices?.length) {
    // A value that is no longer among the choices must still be seen.
    const isListed = !about.value || field.choices.some(([code]) => code === about.value);
    return select([["", "–"], ...field.choices, ...(isListed ? [] : [[about.value, about.value]])], about);
  }
  if (field.kind === "TextField") return make("textarea", { ...about, rows: 2 });
  if (field.kind === "DateField") return make("input", { type: "date", ...about, required: true, max: dayOf(Date.now()) });
  if (field.to_stored) return number(field, about);
  return make("input", { ...about, maxLength: field.length ?? 200 });
}

// A phone's number pad has no minus and no "less than", so each is a button beside its field.
function number(field, about) {
  const input = make("input", { ...about, inputMode: "decimal", enterKeyHint: "next" });
  input.oninput = () => {
    if (DECIMAL_COMMA && input.value.includes(",")) input.value = input.value.replace(",", "."); // the pad has no point
  };
  const signs = [];
  if (field.low < 0) signs.push(signButton(input, "-", "±", `${field.label}: change the sign`));
  if (field.name === "rate_um_yr") signs.push(signButton(input, "<", "<", `${field.label}: less than`));
  return make("div", { className: "number" }, signs, input);
}

function signButton(input, sign, text, label) {
  const onclick = () => {
    input.value = input.value.startsWith(sign) ? input.value.slice(1) : sign + input.value;
    input.focus();
    input.setSelectionRange(input.value.length, input.value.length);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const onmousedown = (event) => event.preventDefault(); // so that the pad stays open
  return make("button", { type: "button", "aria-label": label, onclick, onmousedown }, text);
}

function rating(field, name, text) {
  const options = [["", "Not seen"], ...field.choices].map(([value, words]) => {
    const radio = make("input", { type: "radio", className: "unseen", name, value, checked: value === text });
    return make("label", { className: value }, radio, words);
  });
  return make("fieldset", { className: "rating wide" },
    make("legend", {}, field.label),
    make("div", {}, options),
    make("small", { id: `${name}-hint`, className: "hint" }));
}

// A sign that was tapped, and no digit after it, is no value.
export function textOf(input) {
  if (input.type === "checkbox" && !input.checked) return "";
  const text = input.value.trim();
  return input.inputMode === "decimal" && ["-", "<"].includes(text) ? "" : text;
}
