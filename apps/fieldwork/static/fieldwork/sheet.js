// Saves the sheet without leaving it, so that no failure can take away what was typed.

import * as draft from "./draft.js";
import { addRow, carryPoint, isUntouched, move, paste, showRate, unfold } from "./grid.js";

const form = document.getElementById("sheet");
const answer = document.getElementById("answer");
const button = document.getElementById("save");
const PATIENCE_MS = 60_000;

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children); // as text, never as markup
  return node;
}

const problem = (...children) => make("p", { className: "adb-error" }, ...children);

function tell(...nodes) {
  answer.replaceChildren(...nodes);
  answer.focus();
  button.scrollIntoView({ block: "nearest" });
}

// A button that names a cell, or else its row, and leads to it.
function pointTo(where) {
  const cell = form.elements[where], row = form.querySelector(`[data-row="${where.split("-")[0]}"]`);
  const target = cell ?? row?.querySelector("[name]");
  if (!target) return "";
  const onclick = () => {
    unfold(target);
    target.focus();
  };
  return make("button", { type: "button", className: "sheet-link", onclick }, cell?.ariaLabel ?? row.dataset.label);
}

function unmark(cell) {
  for (const name of ["aria-invalid", "data-doubted", "title"]) cell.removeAttribute(name);
}

function mark(where, attribute, message) {
  unfold(form.elements[where]);
  form.elements[where]?.setAttribute(attribute, "true");
  form.elements[where]?.setAttribute("title", message);
}

function showRefusal({ errors, doubts }, confirmed) {
  const lines = Object.entries(errors).map(([where, message]) => {
    mark(where, "aria-invalid", message);
    return problem(pointTo(where), " ", message);
  });
  const questions = doubts.map(({ where, message, key }) => {
    mark(where, "data-doubted", message);
    const box = make("input", { type: "checkbox", name: "confirmed", value: key, checked: confirmed.includes(key) });
    return make("label", { className: "adb-notice" }, box, pointTo(where), " ", message);
  });
  const steps = [lines.length && "Mend the errors.", doubts.length && "Correct each unusual value, or tick it if it is right."];
  tell(make("h2", {}, ["Nothing is stored yet.", ...steps.filter(Boolean)].join(" ")), ...lines, ...questions);
}

function showFailure(response) {
  if (response?.redirected || response?.status === 403) {
    const link = make("a", { href: form.dataset.signIn, target: "_blank" }, "Sign in again in a new tab");
    tell(problem("You have been signed out, or may no longer enter readings. ", link, ", then save here again."));
  } else if (response?.status === 404) {
    tell(problem("This wall is gone, or is no longer in your projects. All that you typed is still here."));
  } else if (response?.status === 503) {
    tell(problem("The database is busy with a long write, such as an import. All that you typed is still here. Save again in a moment."));
  } else {
    const cause = response ? `The server answered with error ${response.status}.` : "The server did not answer.";
    tell(problem(`${cause} All that you typed is still here. Save again: nothing is stored twice.`));
  }
}

async function save() {
  const body = new URLSearchParams([...new FormData(form)].filter(([, text]) => text));
  // A spare row is passed over, though a point was carried into it.
  for (const row of form.querySelectorAll(".sheet-new")) {
    if (isUntouched(row)) body.delete(`${row.dataset.row}-point`);
  }
  // Signing in again changes the token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  if (token) body.set("csrfmiddlewaretoken", token[1]);
  form.querySelectorAll("[name]").forEach(unmark);
  const response = await fetch(location.href, { method: "POST", body, signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok || response.redirected) return showFailure(response);
  const reply = await response.json();
  if (!reply.next) return showRefusal(reply, body.getAll("confirmed"));
  draft.forget();
  location.assign(reply.next);
  return true;
}

// Nothing can be typed during a save, since it would be neither sent nor kept.
function freeze(frozen) {
  button.disabled = frozen;
  for (const section of form.querySelectorAll("section:not(:last-of-type)")) section.inert = frozen;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (button.disabled) return;
  freeze(true);
  freeze(Boolean(await save().catch(() => showFailure())));
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    form.requestSubmit();
  } else if (event.target.dataset.column) move(event);
  else if (event.key === "Enter" && event.target.matches("input, select")) event.preventDefault();
});

form.addEventListener("paste", (event) => {
  const refusal = event.target.dataset.column && paste(event);
  if (refusal) tell(problem(pointTo(event.target.name), " ", refusal));
});

form.addEventListener("input", ({ target }) => {
  unmark(target);
  // A coupon is likely to have a metal and a date of its own.
  if (target.name.endsWith("-role") && target.value === "coupon") unfold(target.closest("tbody").querySelector("details"));
  if (target.closest("tbody")) showRate(target.closest("tbody"));
  draft.keep();
});

form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add]")) {
    const numbers = [...form.querySelectorAll(".sheet-new")].map((row) => Number(row.dataset.row.slice(1)));
    const row = addRow(target.closest(".sheet-grid"), `n${Math.max(0, ...numbers) + 1}`);
    carryPoint(row);
    row.querySelector("input").focus();
    row.querySelector("input").select();
  } else if (target.matches("[data-remove]")) {
    const row = target.closest("tbody");
    if (isUntouched(row) || confirm("Remove this row and what is typed in it?")) row.remove();
    draft.keep();
  } else if (target.id === "discard" && confirm("Discard all that is typed on this sheet?")) {
    draft.forget();
    location.replace(location.href.replace(/&units=\w*/, ""));
  }
});

// Back from the next page, a browser may show this one as it was left.
addEventListener("pageshow", (event) => event.persisted && button.disabled && location.reload());

draft.restore();
form.querySelectorAll("tbody").forEach(showRate);
freeze(false);
